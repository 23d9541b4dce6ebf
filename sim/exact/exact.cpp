#include "sim/exact/exact.hpp"

#include "sim/exact/parts.hpp"
#include "sim/exact/sweep.hpp"
#include "sim/exact/trim.hpp"

#include <algorithm>
#include <stdexcept>

namespace rtlock::sim {
namespace {

/// A task asks for more than its period, or a cluster for more than its processors have, even without locks.
bool is_overloaded(const Behaviours& behaviours) {
    const Instance& instance = behaviours.instance;
    PerCluster<double> loads(instance.platform.clusters());
    for (const TaskId id : behaviours.tasks) {
        if (const Task& task = instance.tasks[id]; task.is_sporadic()) {
            const double load =
                static_cast<double>(
                    (instance.execution_on_fastest(id) - instance.hosted_execution(id)).ns()) /
                static_cast<double>((divide_up(task.period, behaviours.grid) * behaviours.grid).ns());
            constexpr double rounding = 1e-9;
            loads[task.cluster] += load;
            if (load > 1 || loads[task.cluster] > instance.platform.cluster_size + rounding) {
                return true;
            }
        }
    }
    return false;
}

/// How long each task's jobs are followed. Where the backlog is sure to grow, one miss is enough.
PerTask<Time> longest_followed(const Behaviours& behaviours, const PerTask<Time>& response_bounds) {
    const Instance& instance = behaviours.instance;
    Time longest_period;
    Time work;
    for (const TaskId id : behaviours.tasks) {
        const Task& task = instance.tasks[id];
        longest_period = std::max(longest_period, task.is_sporadic() ? task.period : zero_time);
        work = checked_sum(work, instance.longest_execution(id) + task.body.suspension() + task.jitter);
    }
    const Time grace = checked_sum(checked_product(2, longest_period), work);
    const bool grows = is_overloaded(behaviours);
    PerTask<Time> longest(instance.tasks.size(), never);
    for (const TaskId id : behaviours.tasks) {
        if (const Task& task = instance.tasks[id]; !task.is_background()) {
            longest[id] = task.has_deadline() ? checked_sum(task.deadline, grows ? zero_time : grace)
                                              : checked_product(4, grace);
            if (response_bounds[id] != never) {
                longest[id] = std::max(longest[id], checked_sum(response_bounds[id], behaviours.grid));
            }
        }
    }
    return longest;
}

class PartExplorer {
public:
    PartExplorer(const Behaviours& behaviours, std::span<const Goal> goals, const ExplorationLimits& limits,
                 ExactResult& result)
        : behaviours_(behaviours), trials_(behaviours.instance, behaviours.locks), goals_(goals),
          limits_(limits), result_(result) {
        for (std::size_t index = 0; index < goals.size(); ++index) {
            if (std::ranges::count(behaviours.tasks, goals[index].under_analysis) != 0) {
                own_goals_.push_back(index);
            }
        }
    }

    void find_worst(const PerTask<Time>& response_bounds) {
        const SweepResult swept =
            sweep(behaviours_, own_goals_, longest_followed(behaviours_, response_bounds), false);
        for (std::size_t place = 0; place < own_goals_.size(); ++place) {
            note_record(own_goals_[place], swept.records[place], behaviours_);
        }
        for (const std::optional<Path>& path : {swept.deadlock, swept.backlog}) {
            if (path) {
                note_failure(*path);
            }
        }
    }

    /// Where a goal's worst run has a job that takes longer than the goal assumes, finds the worst without
    /// one.
    void find_worst_timely() {
        Behaviours by_age = behaviours_;
        by_age.earlier_covers_later = false; // an earlier job is late sooner
        std::vector<std::size_t> open = own_goals_;
        std::erase_if(open, [&](std::size_t index) {
            const Findings& found = result_.found[index];
            return !goals_[index].measure || found.worst_timely.value == found.worst.value ||
                   behaviours_.instance.tasks[goals_[index].under_analysis].is_background();
        });
        while (!open.empty() && result_.exploration.is_complete()) {
            const PerTask<Time> assumed = assumed_by(goals_[open.front()]);
            const auto alike = std::ranges::stable_partition(
                open, [&](std::size_t index) { return assumed_by(goals_[index]) != assumed; });
            const SweepResult swept = sweep(by_age, alike, assumed, true);
            for (std::size_t place = 0; place < alike.size(); ++place) {
                note_record(alike[static_cast<std::ptrdiff_t>(place)], swept.records[place], by_age);
            }
            open.erase(alike.begin(), alike.end());
        }
    }

private:
    [[nodiscard]] PerTask<Time> assumed_by(const Goal& goal) const {
        PerTask<Time> assumed = longest_;
        for (const TaskId id : behaviours_.tasks) {
            if (const Task& task = behaviours_.instance.tasks[id]; !task.is_background()) {
                assumed[id] = std::min(assumed[id], goal.assumed_responses ? (*goal.assumed_responses)[id]
                                                                           : task.deadline);
            }
        }
        return assumed;
    }

    SweepResult sweep(const Behaviours& behaviours, std::span<const std::size_t> goals,
                      const PerTask<Time>& longest, bool is_timely) {
        Sweep sweep{behaviours, {}, longest, is_timely};
        for (const std::size_t index : goals) {
            sweep.goals.push_back(goals_[index]);
        }
        longest_ = is_timely ? longest_ : longest;
        return sweep_states(sweep, limits_, result_.exploration);
    }

    void note_record(std::size_t index, const std::pair<Time, Path>& record, const Behaviours& behaviours) {
        const auto& [value, path] = record;
        if (value < zero_time) {
            return;
        }
        const Goal& goal = goals_[index];
        const JobSequence jobs = trimmed(OpenRun{behaviours}.jobs_along(path), trials_, goal, false);
        Outcome outcome = trials_.run(jobs, goal);
        const bool is_worst = result_.exploration.is_complete() && !outcome.stuck &&
                              !behaviours.instance.tasks[goal.under_analysis].is_background();
        if (outcome.value < value || (is_worst && outcome.value != value)) {
            throw std::logic_error("a witness did not replay to the figure that the exploration had seen");
        }
        outcome.stuck = false; // the job in question has completed
        result_.found[index].note(jobs, outcome);
    }

    /// A deadlock or a very late job.
    void note_failure(const Path& path) {
        const JobSequence jobs = OpenRun{behaviours_}.jobs_along(path);
        for (const std::size_t index : own_goals_) {
            const RunSummary& run = trials_.run(jobs);
            const Outcome outcome = outcome_of(run, goals_[index], behaviours_.instance);
            if (outcome.stuck) {
                result_.found[index].note(trimmed(jobs, trials_, goals_[index], true), outcome);
            } else if (run.tasks[goals_[index].under_analysis].jobs != 0) {
                result_.found[index].note(jobs, outcome);
            }
        }
    }

    const Behaviours& behaviours_;
    Trials trials_;
    std::span<const Goal> goals_;
    const ExplorationLimits& limits_;
    ExactResult& result_;
    std::vector<std::size_t> own_goals_;
    PerTask<Time> longest_; ///< For how long the first sweep has followed each task's jobs.
};

} // namespace

ExactResult explore(const Instance& instance, LockingFactory locks, std::span<const Goal> goals,
                    const PerTask<Time>& response_bounds, const ExactSettings& settings) {
    // The spinning of all jobs together takes in every part.
    const bool splits = settings.prunes && std::ranges::count(goals, Measure::Holistic, &Goal::measure) == 0;
    std::vector<std::vector<TaskId>> parts = independent_parts(instance, locks, settings.site);
    if (!splits) {
        parts.assign(1, {});
        for (const TaskId task : instance.tasks.ids()) {
            parts.front().push_back(task);
        }
    }
    ExactResult result{{settings.grid, settings.reorders}, std::vector<Findings>(goals.size())};
    for (const std::vector<TaskId>& tasks : parts) {
        const Behaviours behaviours{instance,          locks,           settings.grid,  tasks,
                                    settings.reorders, settings.prunes, settings.prunes};
        if (result.exploration.is_complete()) {
            PartExplorer part{behaviours, goals, settings.limits, result};
            part.find_worst(response_bounds);
            part.find_worst_timely();
        }
    }
    for (Findings& found : result.found) {
        found.schedules = 0;
    }
    return result;
}

} // namespace rtlock::sim
