#include "sim/configurations/fmlp_family.hpp"
#include "analysis/bounds/classics/classics.hpp"
#include "analysis/bounds/fmlp.hpp"
#include "catalog/families.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::families {
namespace {

std::string long_inside_short(const System& system) {
    const ShortAndLong kinds{system};
    const auto below = resources_depended_on(system);
    for (const ResourceId outer : below.ids()) {
        for (const ResourceId inner : below[outer]) {
            if (kinds.is_short(outer) && !kinds.is_short(inner)) {
                return fmt::format("a job may not suspend while it holds a short resource, and the long {} "
                                   "is locked with or within the short {}",
                                   in_quotes(system.resources[inner].name),
                                   in_quotes(system.resources[outer].name));
            }
        }
    }
    return "";
}

/// For systems whose resources are all short, or all long.
analysis::OwnedConstraints fmlp_constraints(const analysis::AnalysisContext& context) {
    const ShortAndLong kinds{context.system};
    const auto is_empty = [](const LockMap& map) {
        return std::ranges::count(map.lock_of, LockId{}) == std::ssize(map.lock_of);
    };
    if (is_empty(kinds.long_groups)) {
        return analysis::queue_constraints(context, {.is_complete = true});
    }
    if (!is_empty(kinds.short_groups)) {
        return nullptr;
    }
    return context.system.platform.clusters() > 1
               ? analysis::boosted_fifo_constraints(context, context.groups)
               : analysis::inheritance_constraints(context, analysis::InheritanceOrder::Fifo, context.groups);
}

analysis::OwnedConstraints spfp_constraints(const analysis::AnalysisContext& context) {
    return analysis::boosted_fifo_constraints(context, one_lock_for_all(context.system));
}

} // namespace

void add_fmlp_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "fmlp",
        .summary = "the flexible protocol: spins for short resources, suspends for long ones",
        .waiting = "per resource",
        .progress = "inheritance or boosting",
        .nesting = "group lock",
        .clusters = SupportedClusters::GlobalOrPartitioned,
        .unmet_precondition = long_inside_short,
        .locks = built_by<sim::configurations::Fmlp>,
        .guarantees = {.progress = Related::All},
        .bounds = {counting_bound("per-task", analysis::fmlp_per_task),
                   counting_bound("s-aware", analysis::fmlp_s_aware, Measure::Aware),
                   coarse_bound(analysis::fmlp_coarse)},
        .constraints = fmlp_constraints,
        .chooses_waits = true,
    });
    catalog.push_back({
        .name = "fmlp-plus",
        .summary = "a FIFO semaphore per resource group, with holders boosted in order of issue",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .locks = built_by<sim::configurations::FmlpPlus>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("per-task", analysis::fmlp_plus_per_task, Measure::Aware)},
        .constraints = analysis::fmlp_plus_constraints,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "spfp",
        .summary = "one FIFO semaphore for all resources, with boosting",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "one lock",
        .clusters = SupportedClusters::Partitioned,
        .locks = built_by<sim::configurations::Spfp>,
        .guarantees = {.progress = Related::All},
        .bounds = {counting_bound("per-task", analysis::spfp_per_task),
                   counting_bound("s-aware", analysis::spfp_per_task, Measure::Aware),
                   coarse_bound(analysis::spfp_coarse, Measure::Aware)},
        .constraints = spfp_constraints,
        .analysed = arrival_features,
    });
}

} // namespace rtlock::families
