#include "tests/sim/tick_twin.hpp"
#include "tests/support/reference.hpp"

using namespace rtlock;

TEST_CASE("the kernel reproduces the reference schedules", "[sim]") {
    for (const ReferenceCase& reference : reference_cases("schedules.jsonl")) {

        CAPTURE(reference.line, reference.protocol);
        std::vector<sim::JobRecord> jobs = jobs_of(reference.system, reference.protocol);
        for (sim::JobRecord& job : jobs) {
            job.longest_acquisition = job.spin_of_all = zero_time;
            job.preemptions = job.migrations = 0;
        }
        CHECK(jobs == reference.jobs);
    }
}

TEST_CASE("the kernel agrees with its tick-by-tick twin", "[sim]") {
    const std::string protocol = GENERATE("none", "mcs", "fifo-spin", "omlp-global", "omip");
    const Arrangement arrangement = GENERATE(Arrangement::Identical, Arrangement::Mixed);
    const ModelFeatures features = GENERATE(ModelFeatures{}, ModelFeatures::all());
    Random random{2};
    for (int round = 0; round < affordable(600); ++round) {
        TestSystem system = system_for(
            find_protocol(protocol),
            {.roominess = round % 2 == 0 ? 0.2 : 1, .arrangement = arrangement, .features = features},
            random);
        if (SchedulerOverheads& costs = system.platform.overheads; system.platform.cluster_size > 1) {
            costs = {.context_switch = system.platform.is_plain() ? costs.context_switch : zero_time};
        }
        system.jobs = stress_jobs(system, 3, random);
        std::vector<sim::JobRecord> jobs = jobs_of(system, protocol);
        for (sim::JobRecord& job : jobs) {
            job.longest_acquisition = job.spin_of_all = zero_time;
            job.migrations = 0;
        }
        INFO(protocol << "\n" << system_yaml(system));
        REQUIRE(jobs == tick_by_tick(system, protocol));
    }
}
