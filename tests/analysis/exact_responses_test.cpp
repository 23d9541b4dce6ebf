#include "analysis/response/look_back.hpp"
#include "experiments/check.hpp"
#include "tests/analysis/all_releases.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

/// With a utilization from 3/4 to 1.
System loaded_processor(Scheduler scheduler, Random& random) {
    for (;;) {
        System system;
        system.scheduler = scheduler;
        RatioSum load;
        for (std::int64_t left = random.between(2, 3); left > 0; --left) {
            const Time period{random.between(2, 11)};
            const Time wcet = random.between(one_tick, period);
            system.tasks.push_back({"T" + std::to_string(left), period, random.between(wcet, 2 * period),
                                    zero_time, ClusterId{0}, random.between(1, 3), Body{Step::run(wcet)}});
            load.add(wcet, period);
        }
        if (load <= RatioSum{1} && load.approximate() >= 0.75) {
            return system;
        }
    }
}

/// With a utilization below 1, and some tasks that have jitter or are not preemptive.
System with_jitter_or_non_preemption(Scheduler scheduler, Random& random) {
    for (;;) {
        System system = loaded_processor(scheduler, random);
        system.ties = random.one_in(3) ? Ties::Fifo : Ties::FileOrder;
        const std::size_t kinds = 1 + random.below(3);
        RatioSum load;
        for (Task& task : system.tasks) {
            if (kinds != 1 && !random.one_in(3)) {
                task.jitter = random.between(one_tick, task.period + Time{2});
            }
            if (kinds != 2 && !random.one_in(3)) {
                task.preemption = Preemption::Never;
            }
            load.add(task.wcet(), task.period);
        }
        if (load.approximate() < 0.96) {
            return system;
        }
    }
}

void compare_with_jitter_or_non_preemption(Scheduler scheduler, int systems, Random random) {
    for (int round = 0; round < systems; ++round) {
        const TestSystem system = with_jitter_or_non_preemption(scheduler, random);
        INFO(system_yaml(system));
        const PerTask<Time> exact = longest_responses_by_brute_force(system);
        const ProtocolCheck checked =
            check(with_first_bound(system, find_protocol("none")), {}, {.budget = 500}).front();
        const PerTask<Time>& bounds = checked.bounds.front().analysis.verdict.response_bounds;
        for (const TaskId task : system.tasks.ids()) {
            // Among peers the bound also allows for the order in which jobs become ready.
            CHECK((PriorityRule{system}.has_peers(task) ? bounds[task] >= exact[task]
                                                        : bounds[task] == exact[task]));
            CHECK(checked.longest_responses[task]->outcome.value == exact[task]);
        }
    }
}

/// Three or four tasks on two processors, or four on three, whose backlogs are bounded.
System loaded_cluster(Scheduler scheduler, std::int64_t longest_period, Random& random) {
    for (;;) {
        System system;
        system.scheduler = scheduler;
        system.platform.processors = system.platform.cluster_size = random.one_in(4) ? 3 : 2;
        for (std::int64_t left = random.between(system.platform.processors + 1, 4); left > 0; --left) {
            const Time period{random.between(2, longest_period)};
            const Time wcet = random.between(one_tick, period);
            system.tasks.push_back({"T" + std::to_string(left), period,
                                    random.one_in(2) ? period : random.between(wcet, 2 * period), zero_time,
                                    ClusterId{0}, random.between(1, 9), Body{Step::run(wcet)}});
        }
        if (std::ranges::max(best_of(system, "none").response_bounds) <= Time{2 * longest_period}) {
            return system;
        }
    }
}

/// `look-back` is given the true response times of the others, which is the least that it may assume.
void compare_look_back(Scheduler scheduler, int systems, std::int64_t longest_period, Random random) {
    int exact = 0;
    for (int round = 0; round < systems; ++round) {
        const TestSystem system = loaded_cluster(scheduler, longest_period, random);
        INFO(system_yaml(system));
        const Instance instance = instance_of(system);
        analysis::AnalysisContext context{instance};
        const PerTask<Time> worst = context.responses = longest_responses_by_brute_force(system);
        const analysis::ProtocolKnowledge knowledge = find_protocol("none").knowledge(instance);
        analysis::Delays delays{context, knowledge};
        delays.renew_job_bounds();
        const PerTask<Time> best = best_of(system, "none").response_bounds;
        for (const TaskId task : system.tasks.ids()) {
            const Time wcet = system.tasks[task].wcet();
            const Time bound = analysis::look_back_response(delays, task, {wcet, never}).response.value;
            REQUIRE(std::min(bound, best[task]) >= worst[task]);
            exact += bound == worst[task] && bound > wcet ? 1 : 0;
        }
    }
    CHECK(exact >= systems / 10); // so a bound that is a tick too low would be caught
}

/// The longest that the first task is blocked, if the others stand in their sections in every possible way.
Time longest_blocking_of_first(TestSystem system) {
    const auto sections = sections_of(system);
    Time longest;
    PerTask<std::size_t> stands(system.tasks.size());
    for (bool has_next = true; has_next;) {
        system.jobs.emplace();
        Time now;
        for (std::size_t index = stands.size(); index-- > 1;) {
            if (const TaskId task{index}; stands[task] < sections[task].size()) {
                // It runs up to its section in no time, and is a nanosecond into it when the next one comes.
                ListedJob& job = system.jobs->emplace_back(ListedJob{task, now, {}, {}});
                for (std::size_t section = 0; section < sections[task].size(); ++section) {
                    job.runs.push_back(section == stands[task] ? sections[task][section].length : zero_time);
                }
                now += one_tick;
            }
        }
        system.jobs->push_back({TaskId{0}, now, {}, {}});
        sort_jobs(*system.jobs);
        const auto jobs = jobs_of(system, "pip");
        longest = std::max(longest, std::ranges::find(jobs, TaskId{0}, &sim::JobRecord::task)->pi_oblivious);
        has_next = false;
        for (std::size_t index = 1; index < stands.size() && !has_next; ++index) {
            const TaskId task{index};
            stands[task] = (stands[task] + 1) % (sections[task].size() + 1);
            has_next = stands[task] != 0;
        }
    }
    return longest;
}

} // namespace

TEST_CASE("without locks on one processor, response times are those of brute force", "[analysis]") {
    const Scheduler scheduler = GENERATE(Scheduler::FixedPriority, Scheduler::Edf, Scheduler::Fifo);
    Random random{154};
    int past_the_period = 0;
    for (int round = 0; round < affordable(300); ++round) {
        const TestSystem system = loaded_processor(scheduler, random);
        INFO(system_yaml(system));
        const PerTask<Time> exact = longest_responses_by_brute_force(system);
        REQUIRE(best_of(system, "none").response_bounds == exact);
        past_the_period += exact.back() > system.tasks.back().period ? 1 : 0;
    }
    CHECK(past_the_period > 0);
}

TEST_CASE("with jitter and non-preemptive tasks, the analysis and the search give brute force's responses",
          "[analysis]") {
    compare_with_jitter_or_non_preemption(GENERATE(Scheduler::FixedPriority, Scheduler::Edf, Scheduler::Fifo),
                                          affordable(100), Random{171});
}

TEST_CASE("jitter and non-preemptive tasks are exact on 6,000 systems", "[.soak][textbook]") {
    compare_with_jitter_or_non_preemption(GENERATE(Scheduler::FixedPriority, Scheduler::Edf, Scheduler::Fifo),
                                          2000, Random{172});
}

TEST_CASE("in a cluster, no way of releasing jobs exceeds the bound of look-back", "[analysis]") {
    compare_look_back(GENERATE(Scheduler::FixedPriority, Scheduler::Edf, Scheduler::Fifo), affordable(40), 7,
                      Random{161});
}

TEST_CASE("look-back holds on 3,000 systems", "[.soak][look-back]") {
    compare_look_back(GENERATE(Scheduler::FixedPriority, Scheduler::Edf, Scheduler::Fifo), 1000, 10,
                      Random{162});
}

TEST_CASE("on one processor, the blocking of pip is that of the worst combination of sections",
          "[analysis]") {
    Random random{155};
    int below_classic = 0;
    for (int round = 0; round < affordable(120); ++round) {
        TestSystem system;
        system.scheduler = Scheduler::FixedPriority;
        system.resources = {{"a"}, {"b"}, {"c"}};
        for (int index = 0; index < 4; ++index) {
            std::vector<Step> steps;
            for (std::int64_t left = random.between(index == 0 ? 3 : 1, 3); left > 0; --left) {
                const Claim claim{ResourceId{random.below(3)}};
                steps.insert(steps.end(), {Step::lock({claim}), Step::run(random.between(1, 9) * Time{100}),
                                           Step::unlock({claim})});
            }
            system.tasks.push_back({"T" + std::to_string(index), Time{100'000}, Time{100'000}, zero_time,
                                    ClusterId{0}, index, Body{steps}});
        }
        INFO(system_yaml(system));
        const Time bound = best_of(system, "pip").blocking.total(TaskId{0});
        // The schedule spends a nanosecond of each section, and the lengths are multiples of 100.
        REQUIRE(bound == divide_up(longest_blocking_of_first(system), Time{100}) * Time{100});
        below_classic += bound.ns() < bounds_of(system, "pip").front() ? 1 : 0;
    }
    CHECK(below_classic > 0);
}
