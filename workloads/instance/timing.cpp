#include "workloads/instance/timing.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>

namespace rtlock {
namespace {

class Stopwatch {
public:
    Stopwatch(const System& system, ExecutionSite site, LockWaits waits)
        : system_(system), hosts_(hosts_of(system, site)), switch_(longest_switch(system, site)),
          at_locks_(switches_at_locks(system, site, waits) ? switch_ : zero_time),
          roams_(site == ExecutionSite::AnyCluster && system.platform.clusters() > 1) {
        for (const ClusterId cluster : IdRange<ClusterId>{system.platform.all_clusters()}) {
            speeds_.push_back(system.platform.speeds_of(cluster));
            if (cluster.index() < system.platform.clusters()) {
                slowest_ = std::min(slowest_, speeds_.back().back());
            }
        }
    }

    [[nodiscard]] Timing time(const Task& task) const {
        const std::vector<Speed>& home = speeds_[task.cluster];
        // A run's time is rounded up to a nanosecond. The short form's gaps can have any length, so each may
        // round up and gets an extra nanosecond.
        const bool rounds = millionths_of(Speed::Unit) % millionths_of(home.back()) != 0;
        Timing timing;
        // A job switches in, and so does the job that it preempted. So it is after each of the short form's
        // suspensions.
        timing.total = checked_product(2, switch_);
        if (task.body.short_form() != nullptr) {
            timing.total = checked_sum(timing.total, checked_product(task.body.suspensions(), timing.total));
        }
        const std::vector<bool> scalable = scalable_steps(system_, task);
        walk_steps(task.body.steps(), [&](const StepInBody& at) {
            const Step& step = at.step;
            const bool scales = scalable[at.index];
            const ClusterId host = at.held.empty() ? ClusterId{} : hosts_[at.held.back().resource];
            const bool hosted = static_cast<bool>(host);
            const bool away = hosted || (!at.held.empty() && roams_);
            Speed speed = away ? slowest_ : home.back();
            speed = hosted ? speeds_[host].back() : speed;
            const Time duration = step.match(
                [&](const RunStep& run) { return scales ? time_at(speed, run.length) : run.length; },
                [&](const LockStep&) { return at_locks_; }, [&](const UnlockStep&) { return at_locks_; },
                [&](const SuspendStep&) { return 2 * switch_; }, [](const YieldStep&) { return zero_time; });
            const bool free_gap = task.body.short_form() != nullptr && at.held.empty();
            timing.steps.push_back(duration + step.suspension());
            timing.total = checked_sum(timing.total, duration + (free_gap && rounds ? one_tick : zero_time));
            timing.hosted += hosted ? duration : zero_time;
            timing.on_fastest += scales && !away && (free_gap || step.execution() != zero_time)
                                     ? time_at(home.front(), step.execution()) + one_tick
                                     : duration;
        });
        return timing;
    }

private:
    const System& system_;
    PerResource<ClusterId> hosts_;
    Time switch_;
    Time at_locks_;
    bool roams_;
    PerCluster<std::vector<Speed>> speeds_;
    Speed slowest_ = Speed::Fastest;
};

} // namespace

bool needs_timing(const System& system, ExecutionSite site) {
    return !system.platform.speeds.empty() || is_distributed(site) || system.platform.overheads.any() ||
           std::ranges::any_of(system.tasks,
                               [](const Task& task) { return task.body.suspensions_in_sections() != 0; });
}

Time longest_switch(const System& system, ExecutionSite site) {
    const Platform& platform = system.platform;
    const bool migrates =
        platform.cluster_size > 1 || (site != ExecutionSite::Home && platform.all_clusters() > 1);
    return platform.overheads.context_switch + (migrates ? platform.overheads.migration : zero_time);
}

bool switches_at_locks(const System& system, ExecutionSite site, LockWaits waits) {
    // A job takes its steps only after a context switch, but it does not wait for a migration alone.
    return waits == LockWaits::GiveWay ||
           (waits == LockWaits::InPlace &&
            (site != ExecutionSite::Home || system.platform.overheads.context_switch == zero_time));
}

std::vector<bool> scalable_steps(const System& system, const Task& task) {
    std::vector<bool> scalable(task.body.steps().size(), true);
    const auto is_unscalable = [&](ResourceId resource) { return !system.resources[resource].scalable; };
    for (const HeldInterval& interval : intervals_holding(task.body.steps(), is_unscalable)) {
        std::fill(scalable.begin() + interval.first_step, scalable.begin() + interval.last_step, false);
    }
    return scalable;
}

PerTask<Timing> timing_of(const System& system, ExecutionSite site, LockWaits waits) {
    PerTask<Timing> timing;
    if (needs_timing(system, site)) {
        const Stopwatch stopwatch{system, site, waits};
        for (const Task& task : system.tasks) {
            timing.push_back(stopwatch.time(task));
        }
    }
    return timing;
}

} // namespace rtlock
