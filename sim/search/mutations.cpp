#include "sim/search/mutations.hpp"

#include "sim/search/timing_mutations.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

class Mutator {
public:
    Mutator(JobSequence& jobs, const Moments& moments, TaskId under_analysis, std::size_t most_jobs,
            const SeedSchedules& seed_schedules, Random& random)
        : jobs_(jobs), moments_(moments), under_analysis_(under_analysis), most_jobs_(most_jobs),
          instance_(seed_schedules.index().instance), seed_schedules_(seed_schedules), random_(random) {}

    void mutate() {
        enum class Change : std::uint8_t {
            Add,
            Replace,
            Remove,
            AimRequest,
            AimRelease,
            Nudge,
            Shift,
            Resize,
            ResizeAll,
            Reorder
        };
        using enum Change;
        static constexpr std::array changes{Add,        Add,        Replace,    Replace, Remove, AimRequest,
                                            AimRequest, AimRequest, AimRelease, Nudge,   Shift,  Shift,
                                            Resize,     Resize,     ResizeAll,  Reorder};
        switch (random_.pick(changes)) {
        case Add:
            return add_job();
        case Replace:
            return replace_job();
        case Remove:
            return remove_job();
        case AimRequest:
            return aim_request();
        case AimRelease:
            return aim_release();
        case Nudge:
            return nudge();
        case Shift:
            return shift_tail();
        case Resize:
            return resize_run();
        case ResizeAll:
            return resize_all();
        case Reorder:
            return reorder();
        }
    }

    /// Of a job that may be new.
    void change_timing() {
        std::size_t job = some_job();
        if (jobs_.size() < most_jobs_ && random_.one_in(4)) {
            job = jobs_.size();
            jobs_.push_back(aimed_job(seed_schedules_.some_task(random_)));
        }
        const bool has_changed = mutate_timing(jobs_, job, layout(job), some_moment(), random_);
        settle(job);
        if (!has_changed) {
            nudge();
        }
    }

    /// Puts another task's request for the same group just ahead of a request, preferably a local one. That
    /// delays what follows, so the later remote requests may be put off by as much.
    void obstruct(const Neighbourhood& near) {
        Moments::Request request = random_.pick(moments_.requests);
        for (int tries = 0; tries < 6 && jobs_[request.job].task != under_analysis_ &&
                            (tries < 2 || !near.is_local(jobs_[request.job].task));
             ++tries) {
            request = random_.pick(moments_.requests);
        }
        const ListedJob& delayed = jobs_[request.job];
        const LockId group =
            near.group_of({delayed.task, layout(request.job).section_at(delayed, request.lock)});
        const std::span<const TaskId> users = near.users(group);
        const TaskId task = random_.pick(users);
        if (task == delayed.task || task == under_analysis_) {
            aim_request();
            return;
        }
        const Time time =
            (random_.one_in(3) ? turn_after(request.time) : request.time) - Time{random_.between(0, 2)};
        ListedJob job = seed_schedules_.aimed_job(task, group, time, random_);
        if (random_.one_in(2)) {
            Time longest;
            for (const Section& section : instance_.sections[task]) {
                longest = near.group_of(section.first_resource()) == group ? std::max(longest, section.length)
                                                                           : longest;
            }
            put_off_remote_requests(time + Time{2}, longest, near);
        }
        // Jobs of the task that are too close give way, or are pushed aside.
        if (random_.one_in(2)) {
            const Time period = instance_.tasks[task].period;
            std::erase_if(jobs_, [&](const ListedJob& other) {
                return other.task == task && other.release > job.release - period &&
                       other.release < job.release + period;
            });
        }
        jobs_.push_back(std::move(job));
        settle(jobs_.size() - 1);
    }

private:
    /// One of the next few arrivals, unlocks and completions.
    Time turn_after(Time time) {
        const auto next = std::ranges::upper_bound(moments_.turns, time);
        const std::ptrdiff_t left = std::min<std::ptrdiff_t>(moments_.turns.end() - next, 8);
        return left == 0 ? time : next[random_.between(0, left - 1)];
    }

    void put_off_remote_requests(Time after, Time delay, const Neighbourhood& near) {
        std::vector<bool> is_moved(jobs_.size());
        for (const Moments::Request& request : moments_.requests) {
            ListedJob& job = jobs_[request.job];
            if (request.time > after && !near.is_local(job.task) && !is_moved[request.job]) {
                is_moved[request.job] = true;
                job.release +=
                    request.lock == 0 ? delay : layout(request.job).stretch_lead(job, request.lock, delay);
            }
        }
        for (std::size_t index = 1; index < jobs_.size(); ++index) {
            if (jobs_[index - 1].task == jobs_[index].task) {
                jobs_[index].release =
                    std::max(jobs_[index].release, jobs_[index - 1].release + layout(index).task().period);
            }
        }
    }

    std::size_t some_job() { return random_.below(jobs_.size()); }
    [[nodiscard]] const BodyLayout& layout(std::size_t job) const {
        return seed_schedules_.layout(jobs_[job].task);
    }
    void settle(std::size_t job) { make_legal(jobs_, job, instance_); }

    /// A time at, just before or just after an event of the current job sequence's schedule.
    Time some_moment() {
        Time time;
        if (!moments_.own_turns.empty() && random_.one_in(3)) {
            time = random_.pick(moments_.own_turns);
        } else if (!moments_.requests.empty() && !random_.one_in(3)) {
            time = random_.pick(moments_.requests).time;
        } else if (!moments_.turns.empty()) {
            time = random_.pick(moments_.turns);
        }
        constexpr std::array<std::int64_t, 8> offsets{0, 0, 0, -1, -1, -1, 1, -2};
        return time + Time{random_.pick(offsets)};
    }

    /// Mostly a nanosecond or two, and otherwise of any size up to `scale`.
    Time some_change(Time scale) {
        const Time most = std::max(one_tick, scale / (std::int64_t{1} << random_.below(8)));
        const Time size = random_.between(one_tick, random_.one_in(2) ? Time{2} : most);
        return random_.one_in(2) ? size : zero_time - size;
    }

    ListedJob aimed_job(TaskId task) {
        const TaskId rival = random_.one_in(2) ? under_analysis_ : jobs_[some_job()].task;
        const LockId group = seed_schedules_.some_group(rival, random_);
        const Time time = some_moment();
        return seed_schedules_.aimed_job(task, group, time, random_);
    }

    void add_job() {
        if (jobs_.size() >= most_jobs_) {
            remove_job();
            return;
        }
        jobs_.push_back(aimed_job(seed_schedules_.some_task(random_)));
        settle(jobs_.size() - 1);
    }

    /// Replaces a random job by a new job of the same task or of another.
    void replace_job() {
        const std::size_t job = some_job();
        const bool same = jobs_[job].task == under_analysis_ || random_.one_in(2);
        jobs_[job] = aimed_job(same ? jobs_[job].task : seed_schedules_.some_task(random_));
        settle(job);
    }

    void remove_job() {
        const std::size_t job = some_job();
        if (jobs_[job].task != under_analysis_ ||
            std::ranges::count(jobs_, under_analysis_, &ListedJob::task) > 1) {
            jobs_.erase(jobs_.begin() + static_cast<std::ptrdiff_t>(job));
            settle(0);
        }
    }

    void aim_request() {
        if (moments_.requests.empty()) {
            aim_release();
            return;
        }
        const Moments::Request request = random_.pick(moments_.requests);
        ListedJob& job = jobs_[request.job];
        Time change = some_moment() - request.time;
        if (!random_.one_in(3)) {
            change = layout(request.job).stretch_lead(job, request.lock, change);
        }
        job.release += change;
        settle(request.job);
    }

    void aim_release() {
        const std::size_t job = some_job();
        move_release(job, some_moment() - jobs_[job].release - jobs_[job].delay);
    }

    void nudge() {
        const std::size_t job = some_job();
        move_release(job, some_change(layout(job).usual_deadline()));
    }

    /// Half the time, the runs before the job's first request make up for the move, so that the request keeps
    /// its time and only the job's priority and who runs when change.
    void move_release(std::size_t job, Time change) {
        if (layout(job).locks() != 0 && random_.one_in(2)) {
            layout(job).stretch_lead(jobs_[job], 0, zero_time - change);
        }
        jobs_[job].release += change;
        settle(job);
    }

    /// Opens or closes a gap: all jobs from some release on move together.
    void shift_tail() {
        const std::size_t first = some_job();
        const auto from = std::pair{jobs_[first].release, random_.one_in(2) ? jobs_[first].task : TaskId{0}};
        const Time change = random_.one_in(3) ? some_moment() - from.first : some_change(Time{4});
        for (std::size_t index = 0; index < jobs_.size(); ++index) {
            ListedJob& job = jobs_[index];
            job.release += std::pair{job.release, job.task} >= from ? change : zero_time;
            if (index > 0 && jobs_[index - 1].task == job.task) {
                job.release = std::max(job.release, jobs_[index - 1].release + layout(index).task().period);
            }
        }
        settle(first);
    }

    void resize_run() {
        const std::size_t index = some_job();
        ListedJob& job = jobs_[index];
        const std::size_t run = random_.below(job.runs.size());
        const Time longest = layout(index).longest(job, run);
        const std::array lengths{zero_time, longest, longest, one_tick, job.runs[run] + some_change(longest)};
        const Time length = std::clamp(random_.pick(lengths), zero_time, longest);
        if (random_.one_in(3)) { // what follows the run stays where it is
            job.release -= length - job.runs[run];
        }
        job.runs[run] = length;
        settle(index);
    }

    /// Resizes either all of a job's runs inside critical sections, or all its runs outside them.
    void resize_all() {
        const std::size_t index = some_job();
        ListedJob& job = jobs_[index];
        const bool locked = random_.one_in(2);
        const bool longest = locked || random_.one_in(2);
        for (std::size_t run = job.runs.size(); run-- > 0;) {
            if (layout(index).is_locked(run) == locked) {
                job.runs[run] = longest ? layout(index).longest(job, run) : zero_time;
            }
        }
    }

    void reorder() {
        const std::size_t job = some_job();
        const std::size_t sections = layout(job).locks();
        if (!layout(job).is_floating() || sections < 2) {
            resize_run();
            return;
        }
        const std::size_t first = random_.below(sections);
        layout(job).swap_sections(jobs_[job], first, (first + 1 + random_.below(sections - 1)) % sections);
    }

    JobSequence& jobs_;
    const Moments& moments_;
    TaskId under_analysis_;
    std::size_t most_jobs_;
    const Instance& instance_;
    const SeedSchedules& seed_schedules_;
    Random& random_;
};

} // namespace

void mutate(JobSequence& jobs, const Moments& moments, TaskId under_analysis, std::size_t most_jobs,
            const SeedSchedules& seed_schedules, Random& random) {
    Mutator mutator{jobs, moments, under_analysis, most_jobs, seed_schedules, random};
    const Neighbourhood* near = seed_schedules.neighbourhood();
    const ModelFeatures& features = seed_schedules.index().instance.features;
    if ((features.has(ModelFeature::Jitter) || features.has(ModelFeature::Suspension) ||
         features.has(ModelFeature::NonPreemption)) &&
        random.one_in(4)) {
        mutator.change_timing();
    } else if (near != nullptr && !moments.requests.empty() && jobs.size() < most_jobs && random.one_in(4)) {
        mutator.obstruct(*near);
    } else {
        mutator.mutate();
    }
}

} // namespace rtlock::sim
