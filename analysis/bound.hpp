#pragma once

#include "analysis/blocking_terms.hpp"
#include "analysis/context.hpp"
#include "analysis/solver/linear_program.hpp"
#include "workloads/model/measure.hpp"

#include <functional>

namespace rtlock::analysis {

enum class Standing : std::uint8_t {
    Default,
    Alternative,
    Refuted, ///< A legal schedule exceeds it. It is kept to reproduce published numbers.
};
inline constexpr EnumNames<Standing, 3> standing_names{"status", {"default", "alternative", "refuted"}};

enum class Premise : std::uint8_t {
    None,
    Sporadic, ///< Releases are at least a period apart. Deadlines may be missed.
    NoMisses, ///< The bound counts overlapping jobs: releases must be a period apart, and deadlines met.
};

inline constexpr EnumNames<Premise, 3> premise_names{"premise", {"nothing", "sporadic", "responses"}};

/// A costly bound, computed per task on demand, so that a test can skip tasks for which `ceiling` suffices.
struct PiecewiseBound {
    std::function<Time(TaskId)> ceiling; ///< Cheap, and never below the bound.
    std::function<Time(TaskId)> value;
};

struct Bound {
    std::string_view name;
    Standing standing;
    Measure measure;
    Premise premise;
    void (*compute)(const AnalysisContext&, BlockingTerms&);

    /// For a bound that is an LP in its paper: that LP for one task, with every variable and constraint.
    LinearProgram (*literal)(const AnalysisContext&, TaskId) = nullptr;
    PiecewiseBound (*piecewise)(const AnalysisContext&) = nullptr;

    /// The bound also counts the time for which a lower-priority job holds up a higher-priority one while the
    /// job under analysis is pending. That is no pi-blocking of this job, but a suspension-aware test needs
    /// it.
    bool covers_all_delay = false;

    [[nodiscard]] bool is_best() const { return compute == nullptr; }
};

/// The default: for each task, the least of all that is known of the protocol. best.hpp computes it.
constexpr Bound best_bound(Measure measure) {
    return {"best", Standing::Default, measure, Premise::Sporadic, nullptr};
}

/// Throws TimeOverflow.
BlockingTerms computed(const AnalysisContext& context, const Bound& bound, TaskId explained = {});
/// A task whose bound overflows gets `too_long`.
BlockingTerms computed_or_too_long(const AnalysisContext& context, const Bound& bound, TaskId explained = {});

} // namespace rtlock::analysis
