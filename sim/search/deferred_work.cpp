#include "sim/search/deferred_work.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

/// The windows in which one rival defers its work.
class Deferral {
public:
    Deferral(Trials& trials, const Neighbourhood& near, std::span<const TaskId> rivals, TaskId deferrer)
        : trials_(trials), near_(near), instance_(near.instance()), rivals_(rivals), deferrer_(deferrer) {
        for (const TaskId task : near.tasks()) { // remote jobs start before the window
            origin_ = std::max(origin_, instance_.tasks[task].wcet() + one_tick);
        }
    }

    void visit_each(std::int64_t pieces, const std::function<void(const JobSequence&)>& visit) {
        const TaskId own = near_.under_analysis();
        const Time end =
            origin_ + near_.layout(deferrer_).usual_deadline() + near_.layout(own).usual_deadline();
        JobSequence jobs{first_job(pieces)};
        add_periodic(jobs, deferrer_, origin_ + instance_.tasks[deferrer_].period, end);
        for (const TaskId task : rivals_) {
            if (outranks_deferrer(task)) {
                add_periodic(jobs, task, origin_, end);
            }
        }
        for (const Time resumption : resumptions_in(jobs)) {
            JobSequence window = jobs;
            window.push_back(near_.layout(own).stated_job(own, resumption));
            for (const TaskId task : rivals_) {
                if (task != deferrer_ && !outranks_deferrer(task)) {
                    add_periodic(window, task, resumption, end);
                }
            }
            sort_jobs(window);
            make_legal(window, 0, instance_);
            visit(window);
        }
    }

private:
    [[nodiscard]] bool outranks_deferrer(TaskId task) const {
        return task != deferrer_ && instance_.priorities.key(task) <= instance_.priorities.key(deferrer_);
    }

    /// It gives way as early in its body as it can.
    [[nodiscard]] ListedJob first_job(std::int64_t pieces) const {
        const BodyLayout& layout = near_.layout(deferrer_);
        ListedJob job = layout.stated_job(deferrer_, origin_);
        if (layout.is_floating()) {
            for (std::size_t run = 0; run + 1 < layout.runs(); ++run) {
                job.runs.back() +=
                    layout.is_locked(run) ? zero_time : std::exchange(job.runs[run], zero_time);
            }
            if (!job.suspensions.empty()) {
                job.suspensions.assign(static_cast<std::size_t>(pieces),
                                       {layout.task().body.suspension() / pieces});
            }
        }
        return job;
    }

    void add_periodic(JobSequence& jobs, TaskId task, Time release, Time end) const {
        constexpr int most_jobs = 60;
        const BodyLayout& layout = near_.layout(task);
        for (int count = 0; release < end && count < most_jobs; ++count, release += layout.task().period) {
            layout.skip_suspensions(jobs.emplace_back(layout.stated_job(task, release)), layout.runs());
        }
    }

    void observe(JobSequence& jobs) {
        sort_jobs(jobs);
        moments_.start(jobs, instance_.tasks.size(), deferrer_);
        trials_.run(jobs, &moments_);
    }

    /// Adds a job of a remote task that has none yet, which takes the lock just before that time.
    void add_holder(JobSequence& jobs, LockId group, Time time) const {
        std::optional<RequestName> longest;
        for (const TaskId task : near_.users(group)) {
            const bool is_free =
                !near_.is_local(task) && std::ranges::count(jobs, task, &ListedJob::task) == 0;
            for (RequestName request{task, 0}; is_free && request.section < instance_.sections[task].size();
                 ++request.section) {
                if (near_.group_of(request) == group &&
                    (!longest || near_.section(request).length > near_.section(*longest).length)) {
                    longest = request;
                }
            }
        }
        if (longest) {
            const BodyLayout& layout = near_.layout(longest->task);
            ListedJob& job = jobs.emplace_back(layout.stated_job(longest->task, time));
            std::size_t lock = 0;
            while (layout.section_at(job, lock) != longest->section) {
                ++lock;
            }
            layout.skip_suspensions(job, layout.runs_before(lock));
            layout.stretch_lead(job, lock, zero_time - layout.lead(job, lock));
            layout.lengthen_to_least(job);
            job.release -= layout.lead(job, lock) + one_tick;
        }
    }

    /// Puts a remote holder ahead of the first job's requests, and gives the last times at which it goes on.
    std::vector<Time> resumptions_in(JobSequence& jobs) {
        constexpr std::size_t most_waits = 4;
        const BodyLayout& layout = near_.layout(deferrer_);
        const ListedJob first = jobs.front();
        observe(jobs);
        for (std::size_t lock = 0; lock < std::min(layout.locks(), most_waits); ++lock) {
            const auto request = std::ranges::find_if(moments_.requests, [&](const Moments::Request& each) {
                return each.task == deferrer_ && each.lock == lock;
            });
            if (request != moments_.requests.end() && layout.is_outermost(lock)) {
                add_holder(jobs, near_.group_of(RequestName{deferrer_, layout.section_at(first, lock)}),
                           request->time);
                observe(jobs);
            }
        }
        std::vector<Time> times = moments_.own_resumptions;
        const auto next_job = std::ranges::lower_bound(times, origin_ + layout.usual_period());
        return {next_job - std::min<std::ptrdiff_t>(next_job - times.begin(), 3), next_job};
    }

    Trials& trials_;
    const Neighbourhood& near_;
    const Instance& instance_;
    std::span<const TaskId> rivals_;
    TaskId deferrer_;
    Time origin_;
    Moments moments_;
};

} // namespace

void for_each_deferral(Trials& trials, const Neighbourhood& near,
                       const std::function<void(const JobSequence&)>& visit) {
    const Instance& instance = near.instance();
    const bool waits_give_way =
        trials.kernel().locking() != nullptr && near.tasks().size() > near.local().size();
    std::vector<TaskId> rivals;
    std::ranges::copy_if(near.periodic(), std::back_inserter(rivals), [&](TaskId task) {
        return task != near.under_analysis() && instance.priorities.may_outrank(task, near.under_analysis());
    });
    std::ranges::stable_sort(rivals, std::greater{},
                             [&](TaskId task) { return instance.tasks[task].wcet(); });
    int deferrers_left = 3;
    for (const TaskId task : rivals) {
        const Body& body = instance.tasks[task].body;
        if ((body.suspensions() == 0 && (!waits_give_way || instance.sections[task].empty())) ||
            deferrers_left-- <= 0) {
            continue;
        }
        Deferral deferral{trials, near, rivals, task};
        const std::int64_t most_pieces =
            body.short_form() == nullptr
                ? 1
                : std::clamp<std::int64_t>(body.suspensions(), 1, Script::usual_suspensions);
        for (std::int64_t pieces = 1; pieces <= most_pieces; ++pieces) {
            deferral.visit_each(pieces, visit);
        }
    }
}

} // namespace rtlock::sim
