// The exact explorer against other ways to find the same worst cases.
#include "tests/analysis/all_releases.hpp"
#include "tests/exact/figures.hpp"

using namespace rtlock;

namespace {

bool fits_into(const Witness& witness, const sim::Grid& grid) {
    const auto [first, last] = std::ranges::minmax(witness.jobs, {}, &ListedJob::release);
    return last.release - (grid.starts_at_zero ? first.release : zero_time) <= grid.span;
}

/// Returns whether the span sufficed.
bool agrees_with_exhaustive(const System& system, const Protocol& protocol, Time grid) {
    const std::vector<Choice> choices = with_first_bound(system, protocol);
    const ProtocolCheck exact = explored(choices, {.grid = grid, .reorders = false});
    const ProtocolCheck listed = check(choices, {}, {.exhaustive = CheckOptions::Exhaustive{grid}}).front();
    const sim::Grid covered = listed.exhausted.value_or(sim::Grid{});
    bool suffices = is_complete(exact) && !exact.deadlocks();
    for (const TaskId task : suffices ? system.tasks.ids() : IdRange<TaskId>{0}) {
        suffices = suffices && fits_into(*exact.longest_responses[task], covered) &&
                   fits_into(*exact.bounds.front().tasks[task].witness, covered);
    }
    if (suffices) {
        CHECK(figures_of(exact) == figures_of(listed));
    } else if (is_complete(exact) && !exact.deadlocks()) {
        CHECK(std::ranges::equal(figures_of(exact), figures_of(listed), std::greater_equal{}));
    }
    return suffices;
}

bool has_few_schedules(const System& system, const Protocol& protocol, Time grid) {
    const auto suspends_anywhere = [](const Task& task) {
        return task.body.short_form() != nullptr && task.body.suspensions() != 0;
    };
    if (std::ranges::any_of(system.tasks, suspends_anywhere)) {
        return false;
    }
    const Prepared prepared = prepare(system, protocol);
    return sim::schedules_on(sim::grid_for(*prepared.instance, grid, {}), *prepared.instance) <= 20'000;
}

void compare_with_exhaustive(int systems_each) {
    Random random{18};
    int compared = 0;
    int equal = 0;
    for (const Protocol& protocol : catalog()) {
        for (int done = 0; done < systems_each;) {
            const Time grid{compared % 3 == 2 ? 2 : 1}; // with 2, some lengths are off the grid
            const System system = tiny_system(protocol, 3, random, compared % 2 == 1, compared % 5 == 4);
            if (has_few_schedules(system, protocol, grid)) {
                INFO(protocol.name << " on a grid of " << grid << "\n" << system_yaml(system));
                equal += agrees_with_exhaustive(system, protocol, grid) ? 1 : 0;
                ++compared;
                ++done;
            }
        }
    }
    CHECK(equal > compared / 2);
}

void compare_with_no_pruning(int systems_each) {
    Random random{19};
    int tried = 0;
    int compared = 0;
    for (const Protocol& protocol : catalog()) {
        for (int round = 0; round < systems_each; ++round, ++tried) {
            const System system = tiny_system(protocol, 3, random, tried % 2 == 1, tried % 5 == 4);
            const Time grid{tried % 3 == 2 ? 2 : 1};
            INFO(protocol.name << " on a grid of " << grid << "\n" << system_yaml(system));
            // Named bounds bring the other measures.
            const std::vector<Choice> choices =
                select_protocols(system, protocol.name, tried % 4 == 0 ? "all" : "").choices;
            const ProtocolCheck whole =
                explored(choices, {.grid = grid, .prunes = false, .most_states = 15'000});
            if (is_complete(whole)) {
                const ProtocolCheck pruned = explored(choices, {.grid = grid});
                CHECK(is_complete(pruned));
                CHECK(figures_of(pruned) == figures_of(whole));
                CHECK(pruned.deadlocks() == whole.deadlocks());
                ++compared;
            }
        }
    }
    CHECK(compared > tried / 3);
}

System lock_free_system(Random& random) {
    System system;
    system.platform.processors = system.platform.cluster_size =
        static_cast<std::uint32_t>(random.between(1, 3));
    system.scheduler = random.one_in(2) ? Scheduler::Edf : Scheduler::FixedPriority;
    for (std::int64_t left =
             system.platform.processors + random.between(1, system.platform.processors == 3 ? 1 : 2);
         left > 0; --left) {
        const Time period{random.between(2, 7)};
        const Time wcet = random.between(one_tick, period - period / 3);
        // Without locks, a shorter run is never worse, so the twin runs each job in full.
        system.tasks.push_back({"T" + std::to_string(left), period, random.between(wcet, period + Time{2}),
                                zero_time, ClusterId{0}, std::nullopt, Body{Step::run(wcet)}});
    }
    return system;
}

void compare_with_plain_search(int systems) {
    Random random{20};
    int with_miss = 0;
    for (int done = 0; done < systems;) {
        const System system = lock_free_system(random);
        const ProtocolCheck exact =
            explored(with_first_bound(system, find_protocol("none")), {.grid = one_tick});
        if (is_complete(exact)) { // else the twin would not end
            INFO(system_yaml(system));
            const PerTask<Time> expected = longest_responses_by_brute_force(system);
            bool misses = false;
            for (const TaskId task : system.tasks.ids()) {
                CHECK(exact.longest_responses[task]->outcome.value == expected[task]);
                misses = misses || expected[task] > system.tasks[task].deadline;
            }
            CHECK((exact.bounds.front().outcome == CheckOutcome::Unschedulable) == misses);
            with_miss += misses ? 1 : 0;
            ++done;
        }
    }
    CHECK(with_miss > 0);
}

} // namespace

TEST_CASE("in file order, the explorer equals --exhaustive where that one's span suffices", "[exact]") {
    compare_with_exhaustive(affordable(4));
}

TEST_CASE("the explorer equals itself with all pruning off", "[exact]") {
    compare_with_no_pruning(affordable(4));
}

TEST_CASE("without locks, the explorer equals a plain state search", "[exact]") {
    compare_with_plain_search(affordable(100));
}

TEST_CASE("the explorer equals its three twins on many systems", "[.soak][exact-twins]") {
    SECTION("--exhaustive") {
        compare_with_exhaustive(50);
    }
    SECTION("no pruning") {
        compare_with_no_pruning(50);
    }
    SECTION("a plain state search") {
        compare_with_plain_search(2000);
    }
}
