#include "sim/search/seed_schedules.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace rtlock::sim {
namespace {

constexpr std::int64_t most_jobs_per_task = 24;

JobSequence finished(JobSequence jobs, const Instance& instance) {
    sort_jobs(jobs);
    make_legal(jobs, 0, instance);
    return jobs;
}

std::size_t outermost_lock(const BodyLayout& layout, std::size_t section) {
    std::size_t lock = 0;
    while (!layout.is_outermost(lock) || section-- > 0) {
        ++lock;
    }
    return lock;
}

} // namespace

SeedSchedules::SeedSchedules(const Instance& instance)
    : instance_(instance), index_(std::make_shared<const TaskIndex>(instance)), layouts_(index_->layouts),
      tasks_(index_->all), weighted_(tasks_), sections_(instance.sections), groups_(instance.groups()),
      below_(instance.nested_below()), priorities_(instance.priorities) {}

SeedSchedules SeedSchedules::within(const Neighbourhood& near) const {
    SeedSchedules narrowed = *this;
    narrowed.near_ = &near;
    narrowed.tasks_ = near.tasks();
    narrowed.weighted_ = near.weighted();
    return narrowed;
}

LockId SeedSchedules::some_group(TaskId task, Random& random) const {
    return sections_[task].empty() ? LockId{}
                                   : groups_.lock_of[random.pick(sections_[task]).first_resource()];
}

bool SeedSchedules::uses(TaskId task, LockId group) const {
    return std::ranges::any_of(sections_[task], [&](const Section& section) {
        return groups_.lock_of[section.first_resource()] == group;
    });
}

std::size_t SeedSchedules::choose_section(TaskId task, LockId group, bool longest, Random& random) const {
    const std::vector<Section>& sections = sections_[task];
    const auto appeal = [&](std::size_t index) {
        return std::pair{groups_.lock_of[sections[index].first_resource()] == group,
                         longest ? sections[index].length : zero_time};
    };
    const std::size_t start = longest ? 0 : random.below(sections.size());
    std::size_t chosen = start;
    for (std::size_t step = 1; step < sections.size(); ++step) {
        const std::size_t index = (start + step) % sections.size();
        chosen = appeal(index) > appeal(chosen) ? index : chosen;
    }
    return chosen;
}

ListedJob SeedSchedules::job_at_section(TaskId task, std::size_t section, Time time, Pace pace) const {
    const BodyLayout& layout = layouts_[task];
    ListedJob job = layout.stated_job(task, time);
    if (sections_[task].empty()) {
        return job;
    }
    std::size_t lock = outermost_lock(layout, section);
    if (layout.is_floating() && lock != 0) {
        layout.swap_sections(job, 0, std::exchange(lock, 0));
    }
    if (pace != Pace::AsStated) {
        for (std::size_t run = 0; run < layout.runs(); ++run) {
            if (run < layout.runs_before(lock)) {
                job.runs[run] = zero_time;
            } else if (!layout.is_locked(run)) {
                job.runs[run] = std::min(job.runs[run], pace == Pace::Ticks ? one_tick : zero_time);
            }
        }
    }
    if (section != 0 && lock != 0) {
        // Release the job early, so that its earlier sections end before the queue forms.
        constexpr Time head_start{8};
        layout.stretch_lead(job, lock, pace == Pace::AsStated ? zero_time : head_start);
    }
    layout.skip_suspensions(job, layout.runs_before(lock));
    layout.lengthen_to_least(job);
    job.release -= layout.lead(job, lock);
    return job;
}

ListedJob SeedSchedules::aimed_job(TaskId task, LockId group, Time time, Random& random) const {
    const std::size_t section =
        sections_[task].empty() ? 0 : choose_section(task, group, random.one_in(2), random);
    return job_at_section(task, section, time, static_cast<Pace>(random.below(3)));
}

std::vector<TaskId> SeedSchedules::queue_of(std::vector<TaskId> others, TaskId last, LockId group,
                                            Random& random) const {
    const bool bystanders_too = !group || random.one_in(4);
    const bool thinned = random.one_in(3);
    std::erase_if(others, [&](TaskId task) {
        return task != last && ((!bystanders_too && !uses(task, group)) || (thinned && random.one_in(3)));
    });

    random.shuffle(others);
    // The lowest priority first, so that each can issue its request before the next comes.
    if (random.one_in(2)) {
        std::ranges::stable_sort(others, std::greater{},
                                 [&](TaskId task) { return priorities_.level(task); });
    }
    if (!others.empty() && random.one_in(3)) { // the longest section at the head of the queue
        std::iter_swap(others.begin(), std::ranges::max_element(others, {}, [&](TaskId task) {
                           return sections_[task][choose_section(task, group, true, random)].length;
                       }));
    }
    std::ranges::stable_partition(others, [&](TaskId task) { return task != last; });
    return others;
}

JobSequence SeedSchedules::line_up(TaskId under_analysis, Random& random) const {
    const ClusterId home = instance_.tasks[under_analysis].cluster;
    std::vector<TaskId> others;
    std::vector<TaskId> neighbours;
    for (const TaskId task : tasks_) {
        if (task != under_analysis && !sections_[task].empty()) {
            others.push_back(task);
            if (instance_.tasks[task].cluster == home) {
                neighbours.push_back(task);
            }
        }
    }
    // The queue forms just before a request of the task under analysis, or just before the request of another
    // task of its cluster, which then keeps the task under analysis from running.
    const bool at_release = !neighbours.empty() && (sections_[under_analysis].empty() || random.one_in(2));
    const TaskId last = at_release ? random.pick(neighbours) : under_analysis;
    const LockId group = random.one_in(8) ? LockId{} : some_group(last, random);
    const std::vector<TaskId> queue = queue_of(std::move(others), last, group, random);

    const bool longest = !random.one_in(3);
    const bool staggered = random.one_in(2);
    const auto pace = static_cast<Pace>(random.below(2));
    JobSequence jobs;
    Time time;
    // Higher-priority jobs that overtake the task under analysis arrive at the last moment: while they are
    // pending, its wait may not count as pi-blocking.
    const bool overtaking = random.one_in(3);
    Time first_unlock;
    for (const TaskId task : queue) {
        time += staggered || task == last ? one_tick : zero_time;
        const std::size_t section = choose_section(task, group, longest, random);
        const bool is_late = overtaking && !jobs.empty() && task != last &&
                             priorities_.may_outrank(task, under_analysis) && !random.one_in(3);
        jobs.push_back(job_at_section(task, section, is_late ? first_unlock - one_tick : time, pace));
        first_unlock = jobs.size() == 1 ? time + sections_[task][section].length : first_unlock;
    }
    const bool from_the_start = at_release || sections_[under_analysis].empty() || random.one_in(2);
    const std::size_t section = from_the_start ? 0 : choose_section(under_analysis, group, false, random);
    if (!at_release && !sections_[under_analysis].empty() && first_unlock > time && random.one_in(5)) {
        // Where requests may cut ahead, the task under analysis comes too late to finish beside the first
        // holder.
        time = random.between(std::max(time, first_unlock - sections_[under_analysis][section].length),
                              first_unlock);
    }
    jobs.push_back(
        job_at_section(under_analysis, section, time + one_tick, static_cast<Pace>(random.below(2))));
    return finished(std::move(jobs), instance_);
}

bool SeedSchedules::can_withhold(const Section& holder, const Section& waiter) const {
    return std::ranges::any_of(holder.claims, [&](const Claim& held) {
        return std::ranges::any_of(waiter.claims, [&](const Claim& wanted) {
            return held.resource == wanted.resource ||
                   std::ranges::count(below_[held.resource], wanted.resource) != 0;
        });
    });
}

JobSequence SeedSchedules::chain(TaskId under_analysis, Random& random) const {
    if (sections_[under_analysis].empty()) {
        return line_up(under_analysis, random);
    }
    JobSequence jobs;
    PerTask<bool> used(instance_.tasks.size());
    std::vector<RequestName> links{
        {under_analysis, static_cast<std::uint32_t>(random.below(sections_[under_analysis].size()))}};
    for (Time time; !links.empty() && jobs.size() < 2 * std::size_t{instance_.platform.processors};
         time -= one_tick) {
        const RequestName link = random.pick(links);
        jobs.push_back(job_at_section(link.task, link.section, time, Pace::BackToBack));
        used[link.task] = true;
        links.clear();
        for (const TaskId task : tasks_) {
            if (used[task]) {
                continue;
            }
            for (std::uint32_t section = 0; section < sections_[task].size(); ++section) {
                if (can_withhold(sections_[task][section], sections_[link.task][link.section])) {
                    links.push_back({task, section});
                }
            }
        }
    }
    return finished(std::move(jobs), instance_);
}

Time SeedSchedules::window(TaskId under_analysis) const {
    return layouts_[under_analysis].usual_deadline();
}

JobSequence SeedSchedules::crowd(TaskId under_analysis, Random& random) const {
    JobSequence jobs = line_up(under_analysis, random);
    const Time start = std::ranges::find(jobs, under_analysis, &ListedJob::task)->release;
    for (const TaskId task : tasks_) {
        const BodyLayout& layout = layouts_[task];
        auto first = std::ranges::find(jobs, task, &ListedJob::task);
        if (first == jobs.end()) {
            first = jobs.insert(first, layout.stated_job(task, start));
        } else if (random.one_in(2)) {
            *first = layout.stated_job(task, start);
        }
        for (std::size_t run = layout.locks() == 0 ? 0 : layout.runs_before(0); run < layout.runs(); ++run) {
            first->runs[run] = layout.longest(*first, run);
        }
        const Time period = std::max(layout.task().period, layout.usual_period());
        first->delay = layout.task().jitter;
        first->release -= first->delay;
        Time release = first->release + period;
        for (std::int64_t count = 1; count < most_jobs_per_task && release < start + window(under_analysis);
             ++count) {
            jobs.push_back(layout.stated_job(task, release));
            release += period;
        }
    }
    return finished(std::move(jobs), instance_);
}

JobSequence SeedSchedules::by_chance(TaskId under_analysis, Random& random) const {
    JobSequence jobs;
    for (const TaskId task : tasks_) {
        const BodyLayout& layout = layouts_[task];
        const Time period = layout.usual_period();
        Time release =
            task == under_analysis ? zero_time : zero_time - random.between(zero_time, period - one_tick);
        for (std::int64_t count = 0; count < most_jobs_per_task && release < window(under_analysis);
             ++count) {
            ListedJob& job = jobs.emplace_back(layout.stated_job(task, release));
            for (Time& run : job.runs) {
                run = random.one_in(2) ? run : random.between(zero_time, run);
            }
            layout.lengthen_to_least(job);
            job.delay = layout.task().jitter == zero_time ? zero_time
                                                          : random.between(zero_time, layout.task().jitter);
            release += std::max(period, layout.task().period) +
                       (random.one_in(2) ? zero_time : random.between(zero_time, period / 2));
        }
    }
    return finished(std::move(jobs), instance_);
}

} // namespace rtlock::sim
