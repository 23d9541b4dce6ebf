#include "analysis/window/window_blocking.hpp"

#include "analysis/window/literal_program.hpp"

#include <fmt/format.h>

namespace rtlock::analysis {
namespace {

const BlockingProgram& stated(const Constraints& constraints, BlockingProgram& program) {
    constraints.state(program);
    return program;
}

} // namespace

WindowBlocking::WindowBlocking(const AnalysisContext& context, const Constraints& constraints, Delay delay,
                               std::vector<TaskId> waiters)
    : program_(context, delay, std::move(waiters)), solver_(stated(constraints, program_)) {}

Time WindowBlocking::in(const Window& window) {
    if (program_.counts.evaluate(window) || !is_solved_) {
        optimum_ = solver_.solve(false);
        is_solved_ = true;
    }
    if (program_.chosen_terms) {
        chosen_ = program_.chosen_terms(window);
    }
    if (program_.overhead) {
        overhead_ = program_.overhead->in(window);
    }
    return std::min(optimum_ + total_or_too_long(chosen_) + overhead_, too_long);
}

std::vector<BlockingTerms::Entry> WindowBlocking::entries() const {
    std::vector<BlockingTerms::Entry> entries = solver_.entries();
    for (const Term& term : chosen_) {
        entries.push_back({Cause::Direct, term});
    }
    if (overhead_ != zero_time) {
        entries.push_back({Cause::Overhead, {{}, 1, overhead_}});
    }
    std::vector<BlockingTerms::Entry> merged; // those of one piece are next to each other
    for (const auto& [cause, term] : entries) {
        if (!merged.empty() && merged.back().cause == cause && merged.back().term.section == term.section &&
            merged.back().term.length == term.length) {
            merged.back().term.count += term.count;
        } else {
            merged.push_back({cause, term});
        }
    }
    return merged;
}

LinearProgram WindowBlocking::literal() const {
    LinearProgram literal = literal_program(program_, false);
    for (const Term& term : chosen_) {
        literal.add(
            {fmt::format("task{}_section{}_chosen", term.section.task.index() + 1, term.section.section + 1),
             static_cast<double>(term.length.ns()), 1});
    }
    if (overhead_ != zero_time) {
        literal.add({"scheduler_overhead", static_cast<double>(overhead_.ns()), 1});
    }
    return literal;
}

PerTask<Time> WindowBlocking::separate_parts() const {
    PerTask<Time> parts(program_.context.system.tasks.size());
    solver_.add_separate_parts(parts);
    return parts;
}

Time WindowBlocking::lent() {
    is_solved_ = false;
    const Time with_lent = solver_.solve(true);
    return with_lent == too_long ? too_long : with_lent - optimum_;
}

} // namespace rtlock::analysis
