#include "analysis/window/overhead_time.hpp"

#include "analysis/fixed_point.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// The clusters that share a lock with `home`. Where holders roam, one can push out another, so this goes on
/// from those.
PerCluster<bool> clusters_in_reach(const AnalysisContext& context, ClusterId home, bool holders_roam) {
    PerCluster<bool> reached(context.system.platform.clusters());
    reached[home] = true;
    PerLock<bool> used(context.groups.locks);
    for (bool grew = context.instance.waits != LockWaits::Ignored; std::exchange(grew, false);) {
        for (const TaskId task : context.tasks()) {
            const ClusterId cluster = context.cluster(task);
            for (const Section& section : context.sections[task]) {
                const LockId lock = context.groups.lock_of[section.first_resource()];
                const bool spreads = cluster == home || (holders_roam && reached[cluster]);
                grew = grew || (used[lock] ? !reached[cluster] : spreads);
                used[lock] = used[lock] || spreads;
                reached[cluster] = reached[cluster] || used[lock];
            }
        }
    }
    return reached;
}

Time release_backlog(const AnalysisContext& context, ClusterId cluster) {
    std::int64_t steps_left = 1000;
    const FixedPoint found = least_fixed_point(one_tick, longest_time, steps_left, [&](Time length) {
        WideInt busy = 0;
        for (const Task& task : context.system.tasks) {
            if (task.cluster == cluster && !task.is_background()) {
                busy += at_most_too_long(WideInt{task.arrivals().ready_in(length)} *
                                         context.system.platform.overheads.release.ns())
                            .ns();
            }
        }
        return busy;
    });
    return std::min(found.value, too_long);
}

} // namespace

OverheadTime::OverheadTime(const AnalysisContext& context, ClusterId home)
    : context_(context), home_(home), holders_roam_(context.instance.site == ExecutionSite::AnyCluster) {
    const Instance& instance = context.instance;
    const bool locks_switch = switches_at_locks(context.system, instance.site, instance.waits) ||
                              context.system.platform.mixes_speeds();
    const PerCluster<bool> reached = clusters_in_reach(context, home, holders_roam_);
    PerCluster<Time> backlogs;
    PerCluster<std::int64_t> in_background(reached.size());
    for (const ClusterId cluster : reached.ids()) {
        backlogs.push_back(reached[cluster] ? release_backlog(context, cluster) : zero_time);
    }
    for (const TaskId id : context.tasks()) {
        const Task& task = context.task(id);
        if (!reached[task.cluster]) {
            continue;
        }
        const auto steps = [&](auto is_counted) {
            return std::ranges::count_if(task.body.steps(), is_counted);
        };
        const std::int64_t at_locks = !locks_switch ? 0 : steps([](const Step& step) {
                                                              return !step.claims().empty();
                                                          }) + 2 * task.body.suspensions_in_sections();
        const std::int64_t others =
            count_sum(2 + steps(&Step::yields), count_product(2, task.body.suspensions()));
        sources_.push_back({id, backlogs[task.cluster], count_sum(at_locks, others), at_locks});
        // A chain of waits can pass through any number of a background task's sections. And one background
        // job can chase another, for which a job waits, from cluster to cluster.
        in_background[task.cluster] += task.is_background() && !context.sections[id].empty() ? 1 : 0;
        if (instance.waits == LockWaits::GiveWay && !holders_roam_ && task.body.nests()) {
            limits_background_ = false;
        }
    }
    for (const Source& source : sources_) {
        const Task& task = context.task(source.task);
        const bool chases = task.is_background() &&
                            in_background[task.cluster] > (context.sections[source.task].empty() ? 0 : 1);
        if (chases && holders_roam_ && context.clusters_in_use > 1) {
            limits_background_ = false;
        }
    }
}

/// `requests` are those of all jobs in reach that are not in the background.
std::int64_t OverheadTime::events_of(const Source& source, const Window& window,
                                     std::int64_t requests) const {
    const TaskId task = source.task;
    const std::int64_t jobs = context_.jobs_within(window.length, task);
    const bool is_local = context_.cluster(task) == home_;
    if (task == window.lowest || !(is_local || holders_roam_)) {
        return 0;
    }
    if (is_local && context_.cluster_size() == 1) {
        return window.is_busy ? 0 : count_product(source.events, window.higher_jobs(context_, task));
    }
    if (context_.task(task).is_background() && !context_.system.platform.mixes_speeds()) {
        return count_product(source.lock_events, count_product(limits_background_ ? 2 : unlimited, requests));
    }
    if (!is_local || context_.system.platform.mixes_speeds()) {
        return count_product(source.events, jobs);
    }
    return count_sum(count_product(source.lock_events, jobs),
                     count_product(source.events - source.lock_events, window.higher_jobs(context_, task)));
}

Time OverheadTime::in(const Window& window) const {
    std::int64_t requests = 0;
    std::int64_t releases = 0;
    for (const Source& source : sources_) {
        if (const Task& task = context_.task(source.task); !task.is_background()) {
            requests = count_sum(requests, count_product(std::ssize(context_.sections[source.task]),
                                                         context_.jobs_within(window.length, source.task)));
            const Time span = window.length + source.backlog;
            releases = count_sum(releases, span >= unbounded ? unlimited : task.arrivals().ready_in(span));
        }
    }
    // Whoever blocks a job when it becomes ready may not have paid for its own switch yet.
    std::int64_t switches =
        window.is_busy
            ? 0
            : count_product(window.jobs, count_sum(1, context_.task(window.lowest).body.suspensions()));
    for (const Source& source : sources_) {
        switches = count_sum(switches, events_of(source, window, requests));
    }
    return at_most_too_long(WideInt{releases} * context_.system.platform.overheads.release.ns() +
                            WideInt{switches} * longest_switch(context_.system, context_.instance.site).ns());
}

} // namespace rtlock::analysis
