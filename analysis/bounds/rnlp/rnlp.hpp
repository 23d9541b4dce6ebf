#pragma once

#include "analysis/bound.hpp"
#include "analysis/bounds/rnlp/literal_lp.hpp"

namespace rtlock::analysis {

void charge_lp(const AnalysisContext& context, const RnlpVariant& variant, BlockingTerms& blocking);
PiecewiseBound piecewise_lp(const AnalysisContext& context, LockMap instances, Conflicts conflicts);

/// The chapter 5 LP as a bound, for one RNLP over the CKIP for each of `Locks`.
template <LockMap (*Locks)(const System&), Conflicts Kind> constexpr Bound thesis_lp() {
    constexpr bool published = Kind == Conflicts::AsPublished;
    return {
        published ? "lp-published" : "lp",
        published ? Standing::Refuted : Standing::Alternative,
        Measure::Oblivious,
        Premise::NoMisses,
        [](const AnalysisContext& context, BlockingTerms& blocking) {
            charge_lp(context, {Locks(context.system), context.cluster_size(), true, Kind}, blocking);
        },
        [](const AnalysisContext& context, TaskId under_analysis) {
            return literal_lp(context, Locks(context.system), Kind, under_analysis);
        },
        [](const AnalysisContext& context) { return piecewise_lp(context, Locks(context.system), Kind); }};
}

void rnlp_spin_per_task(const AnalysisContext& context, BlockingTerms& blocking);
void rnlp_donate_per_task(const AnalysisContext& context, BlockingTerms& blocking);
void rnlp_inherit_per_task(const AnalysisContext& context, BlockingTerms& blocking);
void rnlp_inherit_coarse(const AnalysisContext& context, BlockingTerms& blocking);
void rnlp_boost_per_task(const AnalysisContext& context, BlockingTerms& blocking);
void rnlp_boost_coarse(const AnalysisContext& context, BlockingTerms& blocking);

} // namespace rtlock::analysis
