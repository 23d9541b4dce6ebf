#pragma once

#include "sim/monitors/schedule_view.hpp"
#include "sim/search/trial.hpp"
#include "workloads/resources/nesting.hpp"

#include <optional>
#include <set>
#include <utility>

namespace rtlock::sim {

/// The state of a job in an episode: the job under analysis, or one that blocks it.
struct Party {
    TaskId task;
    std::vector<Claim> held;
    std::vector<Claim> awaited;
    ProcessorId processor;
    bool is_asleep = false;

    bool operator==(const Party&) const = default;
};

/// An interval in which the task under analysis is blocked and the state of the jobs involved is constant.
struct Episode {
    Time from;
    Time until;
    Party under_analysis;
    std::vector<Party> others;
};

struct BlockingTrace {
    JobRecord job;
    std::vector<Episode> episodes;
    Time behind_predecessor; ///< From when it is ready until it is pending.
    Time executing;          ///< Without spinning.
    Time asleep;
};

/// Follows a run, and keeps the blocking trace of the worst job of the task under analysis.
class BlockingTracer final : public Observer {
public:
    BlockingTracer(const Instance& instance, Goal goal)
        : view_(instance), goal_(std::move(goal)), groups_(instance.groups()) {}

    void observe(const Event& event) override;
    [[nodiscard]] const std::optional<BlockingTrace>& blocking_trace() const { return worst_; }

private:
    void close_episode(Time now);
    void close_execution(Time now);
    [[nodiscard]] Party party(TaskId task) const;
    void add_jobs_under_way(std::set<TaskId>& involved) const;
    [[nodiscard]] std::vector<Party> parties_in_the_way() const;

    ScheduleView view_;
    Goal goal_;
    const LockMap& groups_;
    std::optional<Episode> open_;
    std::vector<Episode> episodes_;
    Time arrival_;
    Time executing_;
    Time asleep_;
    Time executing_since_ = never;
    std::optional<BlockingTrace> worst_;
};

} // namespace rtlock::sim
