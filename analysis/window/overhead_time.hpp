#pragma once

#include "analysis/window/window.hpp"

namespace rtlock::analysis {

/// The scheduler's overheads that can delay the waiters of one cluster, besides the context switches that are
/// part of each job's cost and of each section's length. docs/lemmas.md has the argument.
class OverheadTime {
public:
    OverheadTime(const AnalysisContext& context, ClusterId home);

    /// May be `too_long`.
    [[nodiscard]] Time in(const Window& window) const;

private:
    /// A task whose jobs can delay the waiters in that way.
    struct Source {
        TaskId task;
        Time backlog;             ///< The longest that its cluster can be busy with releases alone.
        std::int64_t events;      ///< Of one job: the instants at which it can cause switches.
        std::int64_t lock_events; ///< Among those.
    };

    [[nodiscard]] std::int64_t events_of(const Source& source, const Window& window,
                                         std::int64_t requests) const;

    const AnalysisContext& context_;
    ClusterId home_;
    bool holders_roam_;
    bool limits_background_ = true;
    std::vector<Source> sources_;
};

} // namespace rtlock::analysis
