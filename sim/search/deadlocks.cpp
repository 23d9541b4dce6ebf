#include "sim/search/deadlocks.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

std::vector<TaskId> some_nesting_tasks(const Neighbourhood& near, Random& random) {
    const Instance& instance = near.instance();
    const TaskId own = near.under_analysis();
    std::vector<TaskId> tasks;
    if (!instance.tasks[own].body.nests()) {
        return tasks;
    }
    std::ranges::copy_if(near.users(near.group_of(random.pick(instance.sections[own]).first_resource())),
                         std::back_inserter(tasks),
                         [&](TaskId task) { return task != own && instance.tasks[task].body.nests(); });
    random.shuffle(tasks);
    tasks.resize(std::min(tasks.size(), 1 + random.below(1 + random.below(6))));
    tasks.push_back(own);
    random.shuffle(tasks);
    if (!random.one_in(4)) { // each can then preempt the one before it
        std::ranges::stable_sort(tasks, std::greater{},
                                 [&](TaskId task) { return instance.priorities.key(task); });
    }
    return tasks;
}

std::size_t some_nested_lock(const BodyLayout& layout, Random& random) {
    std::size_t lock = random.below(layout.locks());
    while (layout.is_outermost(lock)) {
        lock = (lock + 1) % layout.locks();
    }
    return lock;
}

} // namespace

JobSequence interleaved_nestings(Trials& trials, const Neighbourhood& near, Random& random) {
    const Instance& instance = near.instance();
    const bool side_by_side = instance.platform.processors > 1 && random.one_in(2);
    JobSequence jobs;
    Moments moments;
    Time time;
    for (const TaskId task : some_nesting_tasks(near, random)) {
        const BodyLayout& layout = near.layout(task);
        const std::size_t lock = some_nested_lock(layout, random);
        ListedJob job = layout.stated_job(task, time);
        layout.skip_suspensions(job, layout.runs_before(lock) -
                                         std::min<std::size_t>(layout.runs_before(lock), 1));
        job.release -= side_by_side ? layout.lead(job, lock) : zero_time;
        const Time shift = std::max(zero_time, zero_time - job.release);
        jobs.push_back(std::move(job));
        for (ListedJob& each : jobs) {
            each.release += shift;
        }
        time += shift;
        sort_jobs(jobs);
        moments.start(jobs, instance.tasks.size(), task);
        trials.run(jobs, &moments);
        const auto request = std::ranges::find_if(moments.requests, [&](const Moments::Request& each) {
            return each.task == task && each.lock == lock;
        });
        if (request != moments.requests.end()) {
            time = side_by_side ? request->time : request->time - one_tick;
        }
    }
    return jobs;
}

} // namespace rtlock::sim
