#include "analysis/least_blocking.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::analysis {
namespace {

/// A bound that is a formula and no LP: a variable for each of its terms.
LinearProgram program_of_terms(const AnalysisContext& context, const Bound& bound, TaskId task) {
    LinearProgram program;
    const BlockingTerms blocking = computed_or_too_long(context, bound, task);
    for (const auto& [cause, term] : blocking.explanation()) {
        const std::string section =
            term.section.task
                ? fmt::format("task{}_section{}", term.section.task.index() + 1, term.section.section + 1)
                : "any";
        program.add({fmt::format("{}_term{}", section, program.variables.size() + 1),
                     static_cast<double>(term.length.ns()), static_cast<double>(term.count)});
    }
    return program;
}

class LeastBlocking {
public:
    LeastBlocking(const AnalysisContext& context, Delays& delays, TaskId explained, bool with_programs)
        : context_(context), delays_(delays), is_settled_(context.system.tasks.size()),
          verdict_{BlockingTerms{is_settled_.size(), explained}, context.responses} {
        verdict_.premises.resize(is_settled_.size());
        verdict_.programs.resize(with_programs ? is_settled_.size() : 0);
    }

    /// Gives a bound, under the context's response times, to each task that `wants` one and has none yet.
    template <class Wants> void settle(Premise premise, Wants wants) {
        bool is_renewed = false;
        for (const TaskId task : context_.tasks()) {
            if (is_settled_[task] || !wants(task) || context_.task(task).is_background()) {
                continue;
            }
            if (!std::exchange(is_renewed, true)) {
                delays_.renew_job_bounds(verdict_.blocking.explained());
            }
            is_settled_[task] = take_least(task, premise);
        }
    }

    Verdict finish() && {
        // Where a named bound takes the system, only an overflow leaves a task without a figure.
        for (const TaskId task : context_.tasks()) {
            if (!is_settled_[task] && !delays_.knowledge().job_bounds.empty()) {
                throw TimeOverflow{};
            }
            if (!is_settled_[task]) {
                verdict_.blocking.mark_unbounded(task);
            }
        }
        return std::move(verdict_);
    }

private:
    bool take_least(TaskId task, Premise premise) {
        const std::vector<BlockingTerms>& computed = delays_.job_bounds();
        const auto least = std::ranges::min_element(
            computed, {}, [&](const BlockingTerms& each) { return each.total(task); });
        WindowBlocking* program = delays_.program_of_job(task);
        const Time by_program = program != nullptr
                                    ? program->in(Window::of_job(context_, task, context_.responses[task]))
                                    : too_long;
        const Time by_formula = least != computed.end() ? least->total(task) : too_long;
        if (std::min(by_program, by_formula) >= too_long) {
            return false;
        }
        verdict_.premises[task] = premise;
        if (by_program <= by_formula) {
            const std::vector<BlockingTerms::Entry> entries = program->entries();
            for (const auto& [cause, term] : entries) {
                if (cause != Cause::Overhead || entries.size() > 1) { // it can only draw out other blocking
                    verdict_.blocking.charge(task, cause, term);
                }
            }
            if (!verdict_.programs.empty()) {
                verdict_.programs[task] = program->literal();
            }
            return true;
        }
        const Bound& bound =
            *delays_.knowledge().job_bounds[static_cast<std::size_t>(least - computed.begin())];
        verdict_.blocking.adopt(task, *least);
        if (!verdict_.programs.empty()) {
            verdict_.programs[task] = bound.literal != nullptr ? bound.literal(context_, task)
                                                               : program_of_terms(context_, bound, task);
        }
        for (const std::string& note : least->notes()) {
            if (std::ranges::count(verdict_.blocking.notes(), note) == 0) {
                verdict_.blocking.note(note);
            }
        }
        return true;
    }

    const AnalysisContext& context_;
    Delays& delays_;
    PerTask<bool> is_settled_;
    Verdict verdict_;
};

} // namespace

Verdict least_blocking(AnalysisContext& context, Delays& delays, TaskId explained, bool with_programs) {
    const PerTask<Time> proved = context.responses;
    const auto any = [](TaskId) { return true; };
    LeastBlocking least{context, delays, explained, with_programs};
    std::ranges::fill(context.responses, unbounded);
    least.settle(Premise::None, [&](TaskId task) { return proved[task] >= unbounded; });
    context.responses = proved;
    least.settle(Premise::Sporadic, any);
    for (const TaskId task : context.tasks()) {
        context.responses[task] =
            proved[task] < unbounded ? proved[task] : context.system.tasks[task].deadline;
    }
    least.settle(Premise::NoMisses, any);
    Verdict verdict = std::move(least).finish();
    verdict.responses = context.responses;
    return verdict;
}

} // namespace rtlock::analysis
