#include "analysis/response/delays.hpp"
#include "experiments/check.hpp"
#include "tests/analysis/weak_spots.hpp"

using namespace rtlock;

namespace {

struct Comparisons {
    int below_each_job = 0; ///< The bound on several jobs was less than the sum of each one's.
    int nearly_reached = 0; ///< Of those, a schedule passed three quarters of it.
};

/// Every stretch of up to 40 consecutive jobs of one task against the bound on them together.
void compare_stretches(analysis::Delays& delays, std::vector<sim::JobRecord> jobs, Comparisons& comparisons) {
    std::ranges::sort(jobs, {}, [](const sim::JobRecord& job) { return std::pair{job.task, job.release}; });
    for (auto first = jobs.begin(); first != jobs.end(); ++first) {
        Time blocked;
        for (auto last = first; last != jobs.end() && last - first < 40 && last->task == first->task;
             ++last) {
            blocked += last->pi_oblivious;
            const Time bound =
                delays.of_jobs_within(first->task, last->completion - first->release + one_tick);
            if (blocked > bound) {
                FAIL("task " << first->task.index() << " is blocked for " << blocked << " against " << bound);
            }
            if (bound < (last - first + 1) * delays.of_job(first->task)) {
                ++comparisons.below_each_job;
                comparisons.nearly_reached += 4 * blocked > 3 * bound ? 1 : 0;
            }
        }
    }
}

/// The longest responses of the low priorities have many jobs of the others in them, with requests in their
/// way.
void attack_across_jobs(const Protocol& protocol, TestSystem system, Comparisons& comparisons) {
    INFO(system_yaml(system));
    const std::vector<Choice> choices = with_first_bound(system, protocol);
    const ProtocolCheck found = check(choices, {}, {.budget = 100}).front();
    REQUIRE_FALSE(found.has_finding());
    analysis::AnalysisContext context{*choices.front().instance};
    std::ranges::transform(found.bounds.front().analysis.verdict.response_bounds, context.responses.begin(),
                           [](Time response) { return std::min(response, analysis::unbounded); });
    const analysis::ProtocolKnowledge knowledge = protocol.knowledge(*choices.front().instance);
    analysis::Delays delays{context, knowledge};
    delays.renew_job_bounds();
    compare_stretches(delays, jobs_of(system, protocol.name, Time{3000}), comparisons);
    for (const SharedWitness& witness : found.longest_responses) {
        system.jobs = witness->jobs;
        compare_stretches(delays, jobs_of(system, protocol.name), comparisons);
    }
}

void attack_each_protocol(int systems, Random random) {
    using weak_spots::Layout;
    for (const auto& [name, layout] :
         {std::pair{"omip", Layout::Clustered}, std::pair{"gipp", Layout::Clustered},
          std::pair{"omlp-global", Layout::Global}, std::pair{"r2dglp", Layout::Global}}) {
        INFO(name);
        const Protocol& protocol = find_protocol(name);
        Comparisons comparisons;
        for (int round = 0; round < systems; ++round) {
            const auto sections =
                random.one_in(2) ? weak_spots::Sections::Plain : weak_spots::Sections::Nested;
            System system = weak_spots::crowded_system(protocol, layout, sections, random);
            if (Task& task = system.tasks.front(); random.one_in(3)) { // a backlog, and a far deadline
                task.period = random.between(task.wcet(), 3 * task.wcet());
                task.deadline = random.between(task.period, 100 * task.period);
            }
            attack_across_jobs(protocol, system, comparisons);
        }
        CAPTURE(comparisons.below_each_job);
        CHECK(comparisons.nearly_reached > 0);
    }
}

} // namespace

TEST_CASE("several jobs of a task are blocked for no longer than their bound together", "[analysis]") {
    attack_each_protocol(affordable(60), Random{163});
}

TEST_CASE("the bound on several jobs together holds on 2,000 systems a protocol", "[.soak][across-jobs]") {
    attack_each_protocol(2000, Random{164});
}
