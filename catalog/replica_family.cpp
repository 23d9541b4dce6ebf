#include "sim/configurations/replica_family.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/fifo.hpp"
#include "analysis/bounds/replicas/replicas.hpp"
#include "catalog/families.hpp"

#include <fmt/format.h>

namespace rtlock::families {
namespace {

std::string too_large_a_wheel(const System& system) {
    constexpr std::int64_t most_slots = 10'000'000;
    const auto wheel =
        sim::configurations::ReplicaWheel::settings<sim::Simulated>(system, sections_of(system));
    const WideInt slots =
        WideInt{2} * wheel.slots_for(wheel.longest) * wheel.requests * std::ssize(system.resources);
    return slots <= most_slots
               ? ""
               : fmt::format("its wheels would have more than {} slots; raise options.replica-wheel.slot",
                             most_slots);
}

} // namespace

void add_replica_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "replica-ticket",
        .summary = "several replicas a request, by two counters (Algorithm 2)",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "group lock",
        .locks = built_by<sim::configurations::ReplicaTicket>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::replica_fifo_per_task),
                   coarse_bound(analysis::coarse_fifo_spin),
                   counting_bound("holistic", analysis::replica_holistic, Measure::Holistic),
                   delay_bound("exact", analysis::replica_fifo_exact)},
        .constraints = analysis::queue_constraints_for({}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    // The semaphore grants in the same order as the ticket lock, so it shares the rest of that entry.
    catalog.push_back(catalog.back());
    Protocol& semaphore = catalog.back();
    semaphore.name = "replica-semaphore";
    semaphore.summary = "several replicas a request, by a counting semaphore (Algorithm 3)";
    semaphore.locks = built_by<sim::configurations::ReplicaSemaphore>;
    catalog.push_back({
        .name = "replica-wheel",
        .summary = "several replicas a request, cutting ahead on a timing wheel (Algorithm 4)",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "group lock",
        .unmet_precondition = too_large_a_wheel,
        .locks = built_by<sim::configurations::ReplicaWheel>,
        .guarantees = {.at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::replica_wheel_per_task),
                   coarse_bound(analysis::replica_wheel_coarse),
                   {"exact", Standing::Refuted, Measure::Acquisition, Premise::None,
                    analysis::replica_wheel_exact}},
        .blocks_once_a_window = true,
        .reads_clock = true,
        .never_run = {ModelFeature::SuspensionInSections, ModelFeature::SchedulerOverheads},
    });
    catalog.push_back({
        .name = "replica-queues",
        .summary = "several replicas a request, from the shortest queues (Algorithm 5)",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "group lock",
        .locks = built_by<sim::configurations::ReplicaQueues>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::fifo_spin_per_task),
                   coarse_bound(analysis::coarse_fifo_spin)},
        .constraints = analysis::queue_constraints_for({.is_complete = true}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
}

} // namespace rtlock::families
