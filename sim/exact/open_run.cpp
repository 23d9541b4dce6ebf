#include "sim/exact/open_run.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

OpenRun::OpenRun(const Behaviours& behaviours)
    : behaviours_(behaviours), instance_(behaviours.instance),
      kernel_(instance_, behaviours.locks(instance_)),
      reorders_(behaviours.reorders && (kernel_.locking() != nullptr || instance_.platform.overheads.any())),
      has_rounds_(reorders_ && allows_rounds(instance_)),
      only_unlocks_need_order_(behaviours.prunes && reorders_ && !instance_.platform.overheads.any() &&
                               !kernel_.locking()->watches_jobs()),
      tasks_(instance_.tasks.size()), order_(instance_.tasks.size()) {
    for (const TaskId task : tasks_.ids()) {
        plans_.emplace_back(instance_, task, behaviours.grid, kernel_.locking() != nullptr,
                            behaviours.prunes);
    }
    // The first jobs may have arrived a whole jitter ago.
    for (const TaskId task : behaviours.tasks) {
        clock_.now =
            std::max(clock_.now, divide_up(instance_.tasks[task].jitter, behaviours.grid) * behaviours.grid);
    }
    kernel_.begin(*this, {});
    kernel_.run_round(clock_.now);
}

void OpenRun::cover(Checkpoint& checkpoint) {
    kernel_.cover(checkpoint);
    checkpoint.cover(tasks_, clock_);
}

bool OpenRun::run_round() {
    const bool adds_round = may_add_round() && choices_.yes();
    if (adds_round) {
        ++clock_.round;
    } else {
        go_to_next_instant();
    }
    bool has_released = false;
    for (const TaskId task : behaviours_.tasks) {
        has_released = choose_release(task) || has_released;
    }
    if (adds_round && !has_released) {
        return false;
    }
    order_.clear();
    kernel_.run_round(clock_.now);
    if (listed_) {
        note_order();
    }
    return true;
}

bool OpenRun::may_add_round() const {
    return releases_jobs_ && std::ranges::any_of(behaviours_.tasks, [&](TaskId task) {
               return tasks_[task].may_come_late && !tasks_[task].is_pending &&
                      tasks_[task].earliest <= clock_.now;
           });
}

/// That is the next at which anything can happen. It chooses the runs and suspensions that end there.
void OpenRun::go_to_next_instant() {
    const Time grid = behaviours_.grid;
    const Time last_point = floor_to_grid(clock_.now);
    Time next = std::min(last_point + grid, kernel_.next_instant());
    ends_.clear();
    for (const TaskId task : behaviours_.tasks) {
        OfTask& of_task = tasks_[task];
        of_task.may_come_late = false;
        Time end = never;
        if (of_task.is_pending && of_task.job.takes_time()) {
            end = kernel_.when_left(task, of_task.job.left_at_next_end(kernel_.left_of_move(task)));
        } else if (const Time jitter = instance_.tasks[task].jitter;
                   !of_task.is_pending && jitter != zero_time && last_point + jitter % grid > clock_.now) {
            next = std::min(next, last_point + jitter % grid);
        }
        ends_.push_back(end);
        next = std::min(next, end);
    }
    for (std::size_t index = 0; index < ends_.size(); ++index) {
        if (ends_[index] == next) {
            choose_end(behaviours_.tasks[index], next);
        }
    }
    clock_ = {next, 0};
}

/// On a fast processor, several lengths of a run can end in the same nanosecond.
void OpenRun::choose_end(TaskId task, Time instant) {
    OpenJob& job = tasks_[task].job;
    Time left = kernel_.left_of_move(task);
    do {
        left = job.left_at_next_end(left);
        if (kernel_.when_left(task, left) != instant) {
            return;
        }
    } while (left != zero_time && !choices_.yes());
    job.end_move(left);
    if (left != zero_time) {
        kernel_.end_move_at(task, instant);
    }
}

bool OpenRun::choose_release(TaskId task) {
    const OfTask& of_task = tasks_[task];
    if (of_task.is_pending || of_task.earliest > clock_.now ||
        (clock_.round != 0 && !of_task.may_come_late)) {
        return false;
    }
    list_arrivals(task, false);
    const std::size_t chosen = choices_.choose(arrivals_.size() + 1);
    if (chosen != 0) {
        begin_job(task, arrivals_[chosen - 1], clock_.round);
        is_handing_over_ = true;
        kernel_.expect_job(task, clock_.now);
    }
    return chosen != 0;
}

/// The kernel asks when a job completes. The next may have been released long ago, and have waited for it.
const ListedJob* OpenRun::next(TaskId task, Time /*now*/) {
    if (std::exchange(is_handing_over_, false)) {
        return &handed_over_;
    }
    tasks_[task].is_pending = false;
    list_arrivals(task, true);
    const std::size_t chosen = choices_.choose(arrivals_.size() + 1);
    return chosen != 0 ? begin_job(task, arrivals_[chosen - 1], 0) : nullptr;
}

/// The ways in which a job can become pending now, the earliest release first.
void OpenRun::list_arrivals(TaskId task, bool follows_predecessor) {
    arrivals_.clear();
    const Task& model = instance_.tasks[task];
    const Time now = clock_.now;
    const Time grid = behaviours_.grid;
    if (!releases_jobs_ || tasks_[task].earliest > now) {
        return;
    }
    const Time last_point = floor_to_grid(now);
    const Time longest_wait = follows_predecessor && !model.is_background() ? now : model.jitter;
    // A job that is ready just now pays for its release, and one that has waited does not.
    const bool tells_ready_times_apart =
        !follows_predecessor || instance_.platform.overheads.release != zero_time;
    const bool needs_only_earliest = behaviours_.earlier_covers_later &&
                                     !instance_.priorities.goes_by_release(task) &&
                                     !(follows_predecessor && tells_ready_times_apart);
    for (Time release =
             std::max(tasks_[task].earliest, floor_to_grid(std::max(now - longest_wait, zero_time)));
         release <= last_point && (arrivals_.empty() || !needs_only_earliest); release += grid) {
        const Time wait = now - release;
        const bool may_be_delay = wait == model.jitter || (wait < model.jitter && now == last_point);
        if (follows_predecessor && (wait != zero_time || !tells_ready_times_apart)) {
            arrivals_.push_back({release, zero_time});
        }
        if (tells_ready_times_apart && may_be_delay &&
            (follows_predecessor || may_come_after_pending_jobs(task, release))) {
            arrivals_.push_back({release, wait});
        }
    }
}

bool OpenRun::may_come_after_pending_jobs(TaskId task, Time release) const {
    return clock_.round == 0 || std::ranges::all_of(behaviours_.tasks, [&](TaskId other) {
               const bool may_be_new =
                   tasks_[other].is_pending && age_of(other) <= instance_.tasks[other].jitter;
               return !may_be_new ||
                      may_follow(instance_.priorities, task, release, other, tasks_[other].release);
           });
}

const ListedJob* OpenRun::begin_job(TaskId task, Arrival arrival, std::uint32_t round) {
    const Task& model = instance_.tasks[task];
    handed_over_.task = task;
    handed_over_.release = arrival.release;
    handed_over_.delay = arrival.delay;
    handed_over_.round = round;
    OfTask& of_task = tasks_[task];
    of_task.job = {plans_[task], listed_ ? &(*listed_)[task].emplace_back(handed_over_) : nullptr};
    of_task.is_pending = true;
    of_task.release = arrival.release;
    of_task.earliest = model.recurrence == Recurrence::Once
                           ? never
                           : arrival.release + divide_up(model.period, behaviours_.grid) * behaviours_.grid;
    return &handed_over_;
}

TaskId OpenRun::first_of(std::span<const TaskId> tasks, Among among) {
    if (among == Among::Timers && only_unlocks_need_order_) {
        const auto harmless =
            std::ranges::find_if(tasks, [&](TaskId task) { return !tasks_[task].job.holds_resource(); });
        if (harmless != tasks.end()) {
            return *harmless;
        }
    }
    const TaskId first = tasks.size() == 1 ? tasks.front() : order_.first_of(tasks, choices_);
    if (has_rounds_ && among == Among::Steps && kernel_.position_of(first).move->kind == Move::Kind::Lock) {
        for (const TaskId task : behaviours_.tasks) {
            tasks_[task].may_come_late = true;
        }
    }
    return first;
}

bool OpenRun::is_idle() const {
    return std::ranges::none_of(behaviours_.tasks, [&](TaskId task) { return is_pending(task); });
}

bool OpenRun::is_deadlocked() const {
    if (kernel_.next_instant() == never) {
        return !is_idle();
    }
    return instance_.features.has(ModelFeature::OppositeOrders) && kernel_.locking() != nullptr &&
           kernel_.locking()->has_cycle_of_waits();
}

/// After this many grid steps, a task's last release no longer limits its next.
std::int64_t OpenRun::steps_until_free(TaskId task) const {
    const Task& model = instance_.tasks[task];
    return (model.is_sporadic() ? divide_up(model.period, behaviours_.grid) : 1) +
           divide_up(model.jitter, behaviours_.grid);
}

std::int64_t OpenRun::describe_age(TaskId task, Fingerprint& fingerprint) const {
    const OfTask& of_task = tasks_[task];
    const Task& model = instance_.tasks[task];
    const Time grid = behaviours_.grid;
    if (!of_task.is_pending || model.is_background()) {
        if (of_task.is_pending && instance_.priorities.goes_by_release(task)) {
            // Such a job may wait for ever, so only its place among the other background jobs is told.
            fingerprint.add(of_task.earliest > clock_.now,
                            std::ranges::count_if(behaviours_.tasks, [&](TaskId other) {
                                return is_pending(other) && instance_.tasks[other].is_background() &&
                                       tasks_[other].release < of_task.release;
                            }));
        }
        if (of_task.earliest == never) {
            return 0;
        }
        const Time unrestricted_at = of_task.earliest + divide_up(model.jitter, grid) * grid;
        return steps_until_free(task) - divide_up(std::max(unrestricted_at - clock_.now, zero_time), grid);
    }
    const std::int64_t age = age_of(task) / grid;
    if (behaviours_.earlier_covers_later && !instance_.priorities.goes_by_release(task)) {
        return age;
    }
    fingerprint.add(age);
    return 0;
}

void OpenRun::describe(Fingerprint& fingerprint, std::vector<std::int64_t>& allowances) const {
    fingerprint.start(clock_.now);
    fingerprint.add(clock_.now % behaviours_.grid);
    kernel_.describe(fingerprint, !behaviours_.prunes);
    allowances.clear();
    for (const TaskId task : behaviours_.tasks) {
        const OfTask& of_task = tasks_[task];
        allowances.push_back(describe_age(task, fingerprint));
        const OpenJob::Allowances of_job = of_task.is_pending
                                               ? of_task.job.describe(kernel_.left_of_move(task), fingerprint)
                                               : OpenJob::Allowances{};
        allowances.insert(allowances.end(), of_job.begin(), of_job.end());
        allowances.push_back(of_task.may_come_late && of_task.earliest <= clock_.now ? 1 : 0);
    }
}

std::vector<std::int64_t> OpenRun::largest_allowances(const PerTask<Time>& longest) const {
    const Time grid = behaviours_.grid;
    std::vector<std::int64_t> largest;
    for (const TaskId task : behaviours_.tasks) {
        const Body& body = instance_.tasks[task].body;
        largest.insert(largest.end(),
                       {std::max(steps_until_free(task),
                                 instance_.tasks[task].is_background() ? 0 : longest[task] / grid),
                        std::max(body.wcet(), body.suspension()) / grid, body.total_gap() / grid,
                        body.short_form() != nullptr ? body.suspension() / grid : 0, 1});
    }
    return largest;
}

void OpenRun::note_order() {
    std::uint32_t place = 0;
    for (const TaskId task : order_.places()) {
        if (listed_) {
            ListedJob& job = (*listed_)[task].back();
            job.turns.push_back({clock_.now - job.release, clock_.round, place++});
        }
    }
}

JobSequence OpenRun::jobs_along(std::span<const ChoiceCode> path) {
    const PerTask<std::deque<ListedJob>>& listed = listed_.emplace(tasks_.size());
    for (const ChoiceCode code : path) {
        choices_.replay(code);
        run_round();
    }
    releases_jobs_ = false;
    choices_.replay(ChoiceCode{});
    while (kernel_.next_instant() != never) {
        run_round();
    }
    JobSequence jobs;
    for (const TaskId task : behaviours_.tasks) {
        if (is_pending(task)) {
            tasks_[task].job.finish_as_stated();
        }
        jobs.insert(jobs.end(), listed[task].begin(), listed[task].end());
    }
    return jobs;
}

} // namespace rtlock::sim
