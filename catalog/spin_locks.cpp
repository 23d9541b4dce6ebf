#include "sim/configurations/spin_locks.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/fifo.hpp"
#include "analysis/bounds/phase_fair.hpp"
#include "catalog/families.hpp"

namespace rtlock::families {

void add_spin_locks(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "mcs",
        .summary = "one MCS queue lock for all resources",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "one lock",
        .locks = built_by<sim::configurations::Mcs>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::mcs_per_task),
                   coarse_bound(analysis::coarse_fifo_spin)},
        .constraints = analysis::queue_constraints_for({.locks = one_lock_for_all, .is_complete = true}),
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = ModelFeatures::all().without({ModelFeature::SchedulerOverheads}),
    });
    catalog.push_back({
        .name = "fifo-spin",
        .summary = "a ticket lock per resource group",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "group lock",
        .locks = built_by<sim::configurations::FifoSpin>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::fifo_spin_per_task),
                   coarse_bound(analysis::coarse_fifo_spin)},
        .constraints = analysis::queue_constraints_for({.is_complete = true}),
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = ModelFeatures::all(),
    });
    catalog.push_back({
        .name = "phase-fair",
        .summary = "a phase-fair reader-writer ticket lock per resource group",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "group lock",
        .locks = built_by<sim::configurations::PhaseFair>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::spin_phase_fair_per_task),
                   coarse_bound(analysis::spin_phase_fair_coarse)},
        .constraints = analysis::queue_constraints_for({QueueOrder::PhaseFair}),
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = arrival_features,
    });
}

} // namespace rtlock::families
