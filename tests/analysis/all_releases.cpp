#include "tests/analysis/all_releases.hpp"

#include <algorithm>
#include <set>

namespace rtlock {
namespace {

class AllReleases {
public:
    explicit AllReleases(const System& system) : system_(system), worst_(system.tasks.size()) {}

    PerTask<Time> longest_responses() && {
        State start;
        for (const Task& task : system_.tasks) {
            start.push_back({task.period.ns(), 0, false, {}});
        }
        std::set<State> seen{start};
        for (std::vector<State> open{start}; !open.empty();) {
            const State state = open.back();
            open.pop_back();
            for (State& next : choices_in(state)) {
                pass_tick(next);
                if (seen.insert(next).second) {
                    open.push_back(std::move(next));
                }
            }
        }
        return worst_;
    }

private:
    struct TaskState {
        std::int64_t since_release; ///< Up to the period.
        std::int64_t done;          ///< Of the oldest job.
        bool is_ready;              ///< That job.
        std::vector<std::int64_t> ages;

        auto operator<=>(const TaskState&) const = default;
    };
    using State = std::vector<TaskState>;

    static std::vector<TaskState> choices_of(const Task& task, TaskState state) {
        std::vector<TaskState> released{state};
        if (state.since_release == task.period.ns()) {
            state.since_release = 0;
            state.ages.push_back(0);
            released.push_back(state);
        }
        std::vector<TaskState> choices;
        for (TaskState& choice : released) {
            if (!choice.ages.empty() && !choice.is_ready && choice.ages.front() < task.jitter.ns()) {
                choices.push_back(choice);
            }
            choice.is_ready = !choice.ages.empty();
            choices.push_back(choice);
        }
        return choices;
    }

    [[nodiscard]] std::vector<State> choices_in(const State& state) const {
        std::vector<State> starts{{}};
        for (const TaskId id : system_.tasks.ids()) {
            std::vector<State> longer;
            for (const TaskState& choice : choices_of(system_.tasks[id], state[id.index()])) {
                for (const State& start : starts) {
                    longer.emplace_back(start).push_back(choice);
                }
            }
            starts = std::move(longer);
        }
        return starts;
    }

    [[nodiscard]] std::int64_t priority(TaskId id, const TaskState& state) const {
        const Task& task = system_.tasks[id];
        if (!task.is_preemptive() && state.done != 0) {
            return -never.ns();
        }
        if (system_.scheduler == Scheduler::FixedPriority) {
            return task.priority.value_or(id.index());
        }
        return (system_.scheduler == Scheduler::Edf ? task.deadline.ns() : 0) - state.ages.front();
    }

    void pass_tick(State& state) {
        std::vector<std::tuple<std::int64_t, std::int64_t, TaskId>> ready;
        for (const TaskId id : system_.tasks.ids()) {
            TaskState& task = state[id.index()];
            if (task.is_ready) {
                ready.emplace_back(priority(id, task), system_.ties == Ties::Fifo ? -task.ages.front() : 0,
                                   id);
            }
            task.since_release = std::min(task.since_release + 1, system_.tasks[id].period.ns());
            std::ranges::for_each(task.ages, [](std::int64_t& age) { ++age; });
        }
        std::ranges::sort(ready);
        ready.resize(std::min<std::size_t>(ready.size(), system_.platform.processors));
        for (const auto& [level, arrival, id] : ready) {
            if (TaskState& task = state[id.index()]; ++task.done == system_.tasks[id].wcet().ns()) {
                worst_[id] = std::max(worst_[id], Time{task.ages.front()});
                task.ages.erase(task.ages.begin());
                task.done = 0;
                task.is_ready = false;
            }
        }
    }

    const System& system_;
    PerTask<Time> worst_;
};

} // namespace

PerTask<Time> longest_responses_by_brute_force(const System& system) {
    return AllReleases{system}.longest_responses();
}

} // namespace rtlock
