#include "analysis/response/global.hpp"

#include "base/ratio_sum.hpp"

#include <algorithm>
#include <numeric>

namespace rtlock::analysis {
namespace {

struct TardyTask {
    Time cost;
    Time period;
    Time point; ///< Relative to its release. Moving all tasks' points alike changes no schedule.

    /// C·x/T, rounded up.
    [[nodiscard]] WideInt share_of(Time time) const {
        return (WideInt{cost.ns()} * time.ns() + period.ns() - 1) / period.ns();
    }
    /// S in the paper, rounded up: the demand that can be due early because the point comes before the
    /// period's end.
    [[nodiscard]] WideInt early_demand() const { return share_of(std::max(zero_time, period - point)); }
    /// x in the paper.
    [[nodiscard]] Time excess(Time backlog, std::int64_t processors) const {
        return Time{divide_up(std::max(zero_time, backlog - cost).ns(), processors)};
    }
};

} // namespace

std::vector<WorstJob> tardy_responses(const Delays& delays, ClusterId cluster) {
    const AnalysisContext& context = delays.context;
    const std::int64_t processors = context.cluster_size();
    const std::vector<TaskId>& ids = delays.tasks_of(cluster);
    std::vector<WorstJob> responses(ids.size());
    std::vector<TardyTask> tasks;
    RatioSum load;
    WideInt early = 0;
    for (const TaskId id : ids) {
        const TardyTask task{delays.cost(id) + delays.of_job(id), context.system.tasks[id].period,
                             Time{context.priorities.level(id) - context.priorities.level(ids.front())}};
        if (task.cost > task.period) {
            return responses;
        }
        load.add(task.cost, task.period);
        early += task.early_demand();
        tasks.push_back(task);
    }
    if (load > RatioSum{processors}) {
        return responses;
    }
    std::int64_t steps_left = most_steps;
    std::vector<WideInt> lags;
    const FixedPoint backlog = least_fixed_point(zero_time, longest_time, steps_left, [&](Time current) {
        lags.clear();
        for (const TardyTask& task : tasks) {
            lags.push_back(task.share_of(task.excess(current, processors)) + task.cost.ns() -
                           task.early_demand());
        }
        const auto end = lags.begin() + std::min(processors - 1, std::ssize(lags));
        std::nth_element(lags.begin(), end, lags.end(), std::greater{});
        return std::accumulate(lags.begin(), end, early);
    });
    for (std::size_t index = 0; index < tasks.size() && backlog.converged(); ++index) {
        const TardyTask& task = tasks[index];
        responses[index].response = {FixedPoint::Kind::Converged,
                                     task.point + task.excess(backlog.value, processors) + task.cost};
    }
    return responses;
}

} // namespace rtlock::analysis
