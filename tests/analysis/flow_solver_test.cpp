#include "analysis/response/delays.hpp"
#include "analysis/window/literal_program.hpp"
#include "tests/support/support.hpp"

#include <cmath>

using namespace rtlock;
using namespace rtlock::analysis;

namespace {

Time literal_optimum(const LinearProgram& program) {
    if (program.variables.empty()) {
        return zero_time;
    }
    const bool has_cases =
        std::ranges::count(program.variables, true, &LinearProgram::Variable::integer) != 0;
    return Time{std::llround(has_cases ? solve_ilp(program, {}, 10'000).value().objective
                                       : solve_lp(program).objective)};
}

Time total_of_entries(const std::vector<BlockingTerms::Entry>& entries) {
    Time total;
    for (const BlockingTerms::Entry& entry : entries) {
        total += entry.term.total();
    }
    return total;
}

void check_against_literal(WindowBlocking& blocking, const Window& window) {
    const Time optimum = blocking.in(window);
    CHECK(optimum == literal_optimum(blocking.literal()));
    CHECK(optimum == total_of_entries(blocking.entries()));
    if (blocking.program().context.cluster_size() > 1 && blocking.program().delay == Delay::All) {
        CHECK(optimum + blocking.lent() == literal_optimum(literal_program(blocking.program(), true)));
    }
}

} // namespace

TEST_CASE("flows solve random programs as the literal LP does", "[analysis]") {
    const Instance instance =
        instance_of(system_from("platform: {processors: 2}\ntasks: [{name: a, period: 10, wcet: 1}]"));
    const AnalysisContext context{instance};
    const TaskId task{0};
    Random random{151};
    for (int round = 0; round < affordable(600); ++round) {
        BlockingProgram program{context, Delay::All, {task}};
        std::vector<SumId> sums{SumId{}};
        for (int left = 7; left > 0; --left) {
            sums.push_back(program.limit_sum({Lemma::Once, {random.between(1, 6)}}, random.pick(sums)));
        }
        for (std::size_t id = 0; id < 7; ++id) {
            const Piece piece{
                {{task, 0}, {}, Time{random.between(1, 50)}, Access::Write, random.between(1, 2)},
                PieceId{id},
                {}};
            for (std::int64_t left = random.between(1, 3); left > 0; --left) {
                program.allow(piece, {}, random.pick(sums), {Lemma::Overlap, {random.between(1, 4)}});
            }
        }
        program.counts.evaluate(Window::of_job(context, task, one_tick));
        CAPTURE(round);
        REQUIRE(FlowSolver{program}.solve(false) == literal_optimum(literal_program(program, false)));
    }
}

TEST_CASE("flows solve each protocol's programs as the literal LP does", "[analysis]") {
    Random random{152};
    for (const Protocol& protocol : catalog()) {
        for (int round = 0; round < affordable(8); ++round) {
            const TestSystem system =
                system_for(protocol, {.most_processors = 4, .longest_run = Time{100}}, random);
            INFO(protocol.name << "\n" << system_yaml(system));
            const Prepared prepared = prepare(system, protocol);
            const AnalysisContext context{*prepared.instance};
            const ProtocolKnowledge knowledge = protocol.knowledge(*prepared.instance);
            Delays delays{context, knowledge};
            const TaskId task{random.below(system.tasks.size())};
            Window window =
                Window::of_job(context, task, random.between(one_tick, 4 * system.tasks[task].period));
            if (delays.covers(Delay::All)) {
                check_against_literal(delays.program(Delay::All, task), window);
            }
            if (delays.covers(Delay::PiBlocking)) {
                window.is_busy = context.cluster_size() == 1;
                check_against_literal(delays.program(Delay::PiBlocking, task), window);
            }
        }
    }
}

TEST_CASE("the LP that is written for a task has its bound as optimum", "[analysis]") {
    Random random{153};
    for (const Protocol& protocol : catalog()) {
        const TestSystem system = system_for(protocol, {.most_processors = 3, .most_tasks = 4}, random);
        INFO(protocol.name << "\n" << system_yaml(system));
        const Verdict verdict = best_of(system, protocol.name, {.test = "", .with_programs = true});
        for (const TaskId task : system.tasks.ids()) {
            // The GIPP's LP can have a fraction as its optimum, and a bound is rounded up.
            const Time gap = verdict.blocking.total(task) - literal_optimum(verdict.programs[task]);
            CHECK((gap == zero_time || (gap == one_tick && protocol.main_bound().literal != nullptr)));
        }
    }
}
