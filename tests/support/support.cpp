#include "tests/support/support.hpp"

#include "experiments/loading.hpp"

#include <fmt/format.h>

namespace rtlock {

std::ostream& sim::operator<<(std::ostream& out, const JobRecord& job) {
    return out << fmt::format("task {} released {} done {} oblivious {} aware {} spin {} acquisition {}",
                              job.task.index(), job.release.ns(), job.completion.ns(), job.pi_oblivious.ns(),
                              job.pi_aware.ns(), job.spin.ns(), job.longest_acquisition.ns());
}

std::string source_path(const std::string& relative) {
    return RTLOCK_SOURCE_DIR "/" + relative;
}

TestSystem system_from(const std::string& yaml) {
    LoadOptions options;
    options.overrides.time_unit = TimeUnit::Nanoseconds;
    return TestSystem{load_system_text(yaml, "test.yaml", options)};
}

TestSystem system_in(const std::string& relative_path) {
    return TestSystem{load_system(source_path(relative_path))};
}

std::vector<sim::JobRecord> jobs_of(const TestSystem& system, std::string_view protocol,
                                    std::optional<Time> until) {
    const Simulation simulation =
        simulate(system, find_protocol(protocol), {.until = until, .per_job = true, .monitors = true});
    for (const sim::Violation& violation : simulation.violations) {
        FAIL(violation.monitor << " at " << violation.time << ": " << violation.detail << "\n"
                               << system_yaml(system));
    }
    return simulation.jobs.value_or(std::vector<sim::JobRecord>{});
}

Numbers each(const std::vector<sim::JobRecord>& jobs, Time sim::JobRecord::*figure) {
    Numbers numbers;
    for (const sim::JobRecord& job : jobs) {
        numbers.push_back((job.*figure).ns());
    }
    return numbers;
}

Numbers bounds_of(const System& system, std::string_view protocol, std::string_view bound) {
    const std::vector<BoundResult> results =
        analyze(select_protocols(system, protocol, bound.empty() ? main_bound_of(protocol) : bound).choices);
    Numbers numbers;
    for (const TaskId task : system.tasks.ids()) {
        numbers.push_back(results.at(0).verdict.blocking.total(task).ns());
    }
    return numbers;
}

TestSystem system_for(const Protocol& protocol, const StressLimits& limits, Random& random) {
    while (true) {
        TestSystem system = stress_system(limits, random);
        if (unmet_precondition(protocol, system).empty()) {
            return system;
        }
    }
}

TestSystem tau_seq(const Numbers& releases, int processors, int cluster_size) {
    std::string tasks;
    std::string jobs;
    for (std::size_t index = 0; index < releases.size(); ++index) {
        tasks += fmt::format(
            "- {{name: T{}, period: {}, cluster: {}, wcet: 1, requests: [{{resource: l1, length: 1}}]}}\n",
            index + 1, 2 * releases.size(), static_cast<int>(index) % (processors / cluster_size));
        jobs += fmt::format("- {{task: T{}, release: {}}}\n", index + 1, releases[index]);
    }
    return system_from(fmt::format("platform: {{processors: {}, cluster_size: {}}}\nresources: {{l1: {{wait: "
                                   "suspend}}}}\ntasks:\n{}jobs:\n{}",
                                   processors, cluster_size, tasks, jobs));
}

} // namespace rtlock
