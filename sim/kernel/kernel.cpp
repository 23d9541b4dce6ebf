#include "sim/kernel/kernel.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

Kernel::Kernel(const Instance& instance, std::unique_ptr<Locking> locking)
    : instance_(instance), locking_(std::move(locking)),
      locking_watches_jobs_(locking_ && locking_->watches_jobs()),
      has_non_preemptive_tasks_(instance.features.has(ModelFeature::NonPreemption)),
      steps_await_switches_(instance.platform.overheads.context_switch != zero_time),
      time_is_work_(instance.platform.speeds.empty() && !instance.platform.overheads.any()),
      priorities_(instance.priorities), dispatcher_(instance), idle_(instance.platform),
      timers_(instance.tasks.size()), jobs_(instance.tasks.size()) {
    summary_.tasks.resize(jobs_.size());
    scripts_.reserve(jobs_.size());
    for (const Task& task : instance.tasks) {
        scripts_.emplace_back(instance, task, locking_ != nullptr);
    }
    if (!instance.platform.is_plain()) {
        placement_.emplace(instance.platform);
    }
    if (instance.platform.overheads.any()) {
        stalls_.emplace().processors.resize(instance.platform.all_processors());
    }
}

const RunSummary& Kernel::run(JobSource& source, std::span<Observer* const> observers) {
    begin(source, observers);
    return finish();
}

const RunSummary& Kernel::finish() {
    for (Time next = timers_.earliest(); next != never; next = timers_.earliest()) {
        run_instant(next);
    }
    return end();
}

[[gnu::always_inline]] inline void Kernel::run_instant(Time now) {
    pass_time(now);
    handle_timers();
    take_instant_steps();
    settle_instant();
}

void Kernel::run_next_instant() {
    run_instant(timers_.earliest());
}

void Kernel::run_until(Time time) {
    while (next_instant() < time) {
        run_next_instant();
    }
}

void Kernel::expect_job(TaskId task, Time arrival) {
    if (!std::exchange(jobs_[task].is_active, true)) {
        summary_.active.push_back(task);
    }
    fetch_job(task);
    timers_.set(task, std::max(arrival, jobs_[task].record.ready()));
}

void Kernel::end_activity(TaskId task, Time now) {
    pass_time(now);
    if (jobs_[task].stage == Stage::Spinning) {
        jobs_[task].alarm = now;
    }
    handle_timer(task);
    take_instant_steps();
    settle_instant();
}

const RunSummary& Kernel::end() {
    summary_.end = now_;
    summary_.stuck = std::ranges::count_if(summary_.active,
                                           [&](TaskId task) { return jobs_[task].stage != Stage::Absent; });
    emit(EventKind::End, {});
    return summary_;
}

void Kernel::begin(JobSource& source, std::span<Observer* const> observers) {
    use_source(source);
    observers_ = observers;
    now_ = zero_time;
    spinners_ = 0;
    // Only the tasks of the last run have left a trace, which keeps a short run of a large system cheap.
    dispatcher_.forget(summary_.active);
    for (const TaskId task : summary_.active) {
        jobs_[task] = {};
        summary_.tasks[task] = {};
    }
    summary_.active.clear();
    idle_.clear();
    if (placement_) {
        placement_->clear();
    }
    if (stalls_) {
        std::ranges::fill(stalls_->processors, Stalls::Processor{});
    }
    timers_.clear();

    if (locking_) {
        locking_->start(*this);
    }
    if (const auto tasks = source.tasks_with_jobs()) {
        for (const TaskId task : *tasks) {
            expect_job(task, zero_time);
        }
        return;
    }
    for (const TaskId task : jobs_.ids()) {
        expect_job(task, zero_time);
    }
}

void Kernel::use_source(JobSource& source) {
    source_ = &source;
    order_ = source.order();
    moves_ = source.moves();
    has_instant_steps_ = has_instant_steps_ || moves_ != nullptr;
}

inline void Kernel::fetch_job(TaskId task) {
    JobRecord& record = jobs_[task].record;
    record = {};
    record.task = task;
    record.release = never;
    if (const ListedJob* next = source_->next(task, now_)) {
        record.release = next->release;
        record.delay = next->delay;
        scripts_[task].load(*next);
        has_instant_steps_ = has_instant_steps_ || scripts_[task].has_instant_steps();
    }
}

/// Rule 1 of an instant: runs end, in file order.
inline void Kernel::handle_timers() {
    if (order_ != nullptr) [[unlikely]] {
        handle_timers_in_order(*order_);
        return;
    }
    if (timers_.earliest_is_alone()) {
        // Its timer can stay: settling the instant sets it anew.
        handle_timer(timers_.earliest_task());
        return;
    }
    while (timers_.is_due(now_)) {
        const TaskId task = timers_.earliest_task();
        timers_.set(task, never);
        handle_timer(task);
    }
}

/// Jobs that are due keep their places, so they become pending in file order.
[[gnu::noinline]] void Kernel::handle_timers_in_order(EventOrder& order) {
    order.begin_round(now_);
    std::vector<TaskId>& left = starting_; // free until the instant settles
    left.clear();
    while (timers_.is_due(now_)) {
        timers_.set(left.emplace_back(timers_.earliest_task()), never);
    }
    while (!left.empty()) {
        const auto is_present = [&](TaskId task) { return jobs_[task].stage != Stage::Absent; };
        TaskId task = left.front();
        if (is_present(task)) {
            simultaneous_.clear();
            std::ranges::copy_if(left, std::back_inserter(simultaneous_), is_present);
            task = order.first_of(simultaneous_, EventOrder::Among::Timers);
        }
        std::erase(left, task);
        handle_timer(task);
    }
}

inline void Kernel::handle_timer(TaskId task) {
    if (jobs_[task].stage == Stage::Absent) {
        due_.push_back(task);
    } else if (jobs_[task].accrual == Accrual::Executing && jobs_[task].move->kind == Move::Kind::Run) {
        end_run(task);
    } else if (jobs_[task].stage == Stage::SelfSuspended) {
        wake(task);
    } else {
        dispatcher_.changed().add(task); // for its alarm, or for the step that waited for a context switch
    }
}

/// Rule 2: jobs become pending, on their release or on their predecessor's completion.
[[gnu::always_inline]] inline void Kernel::admit_due_jobs() {
    while (!due_.empty()) {
        arriving_.swap(due_);
        for (const TaskId task : arriving_) {
            if (order_ != nullptr && order_->waits_for_round(task)) [[unlikely]] {
                dispatcher_.changed().add(task); // settling sets its timer to this instant again
            } else {
                arrive(task);
            }
        }
        arriving_.clear();
    }
}

[[gnu::always_inline]] inline void Kernel::arrive(TaskId task) {
    Job& job = jobs_[task];
    job.move = scripts_[task].begin();
    job.end = scripts_[task].end();
    job.remaining = job.move->length;
    if (moves_ != nullptr) [[unlikely]] {
        ask_for_move(job);
    }
    job.stage = Stage::Stepping;
    job.processor = {};
    job.all_spin_before = all_spin_;
    dispatcher_.arrive(task, priorities_.of_job(task, job.record.release));
    emit(EventKind::Arrive, task);
    if (stalls_ && job.record.ready() == now_ && !instance_.tasks[task].is_background()) {
        stalls_->releases.push_back(task);
    }
    if (locking_watches_jobs_) {
        locking_->arrived(task);
    }
}

inline void Kernel::end_run(TaskId task) {
    Job& job = jobs_[task];
    job.accrual = Accrual::Nothing;
    dispatcher_.changed().add(task);
    advance(job);
    while (job.move != job.end && job.move->kind >= Move::Kind::Unlock && job.stage == Stage::Stepping) {
        take_move_behind_run(task);
    }
    finish_if_over(task);
}

inline void Kernel::take_move_behind_run(TaskId task) {
    Job& job = jobs_[task];
    if (job.move->kind == Move::Kind::Unlock) [[likely]] {
        emit(EventKind::Unlock, task);
        locking_->unlock(task, *job.move->step);
    } else if (job.move->kind == Move::Kind::Yield) {
        emit(EventKind::Yield, task);
        let_go(task);
    } else {
        suspend_itself(task);
        return;
    }
    advance(job);
}

[[gnu::always_inline]] inline void Kernel::finish_if_over(TaskId task) {
    const Job& job = jobs_[task];
    if (job.move != job.end) {
        return;
    }
    if (locking_watches_jobs_ && !locking_->may_complete(task)) {
        set_stage(task, Stage::Finished);
    } else {
        complete(task);
    }
}

/// The job needs no processor to complete, but it does for any step.
void Kernel::wake(TaskId task) {
    Job& job = jobs_[task];
    emit(EventKind::Wake, task);
    set_stage(task, Stage::Stepping);
    advance(job);
    if (job.move != job.end && locking_watches_jobs_) {
        locking_->sleeps(task, false);
    }
    finish_if_over(task);
}

void Kernel::complete(TaskId task) {
    Job& job = jobs_[task];
    if (job.stage == Stage::Finished) {
        set_stage(task, Stage::Stepping);
    }
    accrue(job);
    job.accrual = Accrual::Nothing;
    job.stage = Stage::Absent;
    job.record.completion = now_;
    job.record.spin_of_all = Time{static_cast<std::int64_t>(all_spin_ - job.all_spin_before)};
    if (job.cluster) {
        take_processor(task);
    }
    let_go(task);
    dispatcher_.depart(task);
    summary_.tasks[task].add(job.record, instance_.tasks[task].deadline);
    emit(EventKind::Complete, task);
    fetch_job(task);
    if (job.record.ready() <= now_) {
        due_.push_back(task);
    }
    if (locking_watches_jobs_) {
        locking_->departed(task);
    }
}

/// Rules 3 and 4. A job can be due for a step only if something happened to it in this instant.
inline void Kernel::take_instant_steps() {
    while (true) {
        admit_due_jobs();
        dispatcher_.dispatch();
        if (has_non_preemptive_tasks_) [[unlikely]] {
            put_runners_under_way();
        }
        if (!has_instant_steps_) {
            return;
        }
        TaskId first;
        if (order_ != nullptr || moves_ != nullptr) [[unlikely]] {
            first = step_in_order();
        } else {
            for (const TaskId task : dispatcher_.changed()) {
                first = stands_at_step(task) ? std::min(first, task) : first;
            }
        }
        if (first) {
            take_instant_step(first);
        } else if (spinners_ == 0 || !ring_alarms()) {
            return;
        }
    }
}

[[gnu::always_inline]] inline bool Kernel::stands_at_step(TaskId task) const {
    const Job& job = jobs_[task];
    return job.remaining == zero_time && job.stage == Stage::Stepping && dispatcher_.running_in(task) &&
           (!steps_await_switches_ || is_switched_in(task));
}

/// The job that takes the next step, if any can.
[[gnu::noinline]] TaskId Kernel::step_in_order() {
    simultaneous_.clear();
    for (const TaskId task : dispatcher_.changed()) {
        if (moves_ != nullptr && dispatcher_.running_in(task) && moves_->fill_in_move(task)) {
            jobs_[task].remaining = jobs_[task].move->length;
        }
        if (stands_at_step(task)) {
            simultaneous_.push_back(task);
        }
    }
    if (simultaneous_.empty()) {
        return {};
    }
    std::ranges::sort(simultaneous_);
    return order_ != nullptr ? order_->first_of(simultaneous_, EventOrder::Among::Steps)
                             : simultaneous_.front();
}

/// Calls Locking::alarm for the first job, in file order, whose alarm is due. False if there is none.
bool Kernel::ring_alarms() {
    TaskId first;
    for (const TaskId task : dispatcher_.changed()) {
        first = jobs_[task].alarm <= now_ ? std::min(first, task) : first;
    }
    if (first) {
        jobs_[first].alarm = never;
        locking_->alarm(first);
    }
    return static_cast<bool>(first);
}

inline void Kernel::take_instant_step(TaskId task) {
    Job& job = jobs_[task];
    switch (job.move->kind) {
    case Move::Kind::Lock:
        if (!std::exchange(job.requested, true)) {
            job.issued_at = now_;
            emit(EventKind::Request, task);
        }
        locking_->lock(task, *job.move->step);
        return;
    case Move::Kind::Unlock:
    case Move::Kind::Yield:
    case Move::Kind::Suspend:
        take_move_behind_run(task);
        break;
    case Move::Kind::Run:
        advance(job);
        break;
    }
    finish_if_over(task);
}

[[gnu::always_inline]] inline void Kernel::settle_job(TaskId task) {
    Job& job = jobs_[task];
    if (job.stage == Stage::Absent) {
        timers_.set(task, job.record.ready());
        return;
    }
    if (job.stage == Stage::SelfSuspended) [[unlikely]] {
        settle_asleep(task);
        return;
    }
    accrue(job);
    const ClusterId cluster = dispatcher_.running_in(task);
    if (cluster != job.cluster) {
        if (job.cluster) {
            job.record.preemptions += cluster || dispatcher_.is_suspended(task) ? 0 : 1;
            take_processor(task);
        }
        if (cluster) {
            starting_.push_back(task);
        }
    }
    if (cluster) {
        job.accrual = job.stage == Stage::Stepping ? Accrual::Executing : Accrual::Spinning;
    } else if (dispatcher_.among_highest_ready(task)) {
        job.accrual =
            dispatcher_.among_highest_pending(task) ? Accrual::BlockedOblivious : Accrual::BlockedAware;
    } else {
        job.accrual = Accrual::Nothing;
    }
    timers_.set(task, job.accrual == Accrual::Executing ? std::max(now_, job.stalled_until) + job.remaining
                                                        : job.alarm);
}

void Kernel::settle_asleep(TaskId task) {
    Job& job = jobs_[task];
    accrue(job);
    job.accrual = Accrual::Nothing;
    if (job.cluster) {
        take_processor(task);
    }
    timers_.set(task, job.wakes_at);
}

/// Only what holds at the end of an instant moves processors, so a job that is displaced and scheduled again
/// within the instant is neither preempted nor migrated.
void Kernel::settle_instant() {
    starting_.clear();
    if (placement_) [[unlikely]] {
        settle_by_speed(*placement_);
        return;
    }
    dispatcher_.changed().drain([this](TaskId task) { settle_job(task); });

    // Jobs that can go back to their last processor choose first.
    if (starting_.size() > 1) {
        std::erase_if(starting_, [&](TaskId task) {
            const bool can_return = idle_.has(dispatcher_.running_in(task), jobs_[task].processor);
            if (can_return) {
                give_processor(task);
            }
            return can_return;
        });
    }
    for (const TaskId task : starting_) {
        give_processor(task);
    }
    if (stalls_) [[unlikely]] {
        charge_overheads(*stalls_);
    }
    emit(EventKind::Settled, {});
}

[[gnu::noinline]] void Kernel::settle_by_speed(Placement& placement) {
    dispatcher_.changed().drain([&](TaskId task) {
        settle_job(task);
        if (const ClusterId cluster = dispatcher_.running_in(task)) {
            placement.disturb(cluster);
        }
    });
    placement.drain_disturbed([&](ClusterId cluster) { place_runners(placement, cluster); });
    if (stalls_) [[unlikely]] {
        charge_overheads(*stalls_);
    }
    emit(EventKind::Settled, {});
}

void Kernel::place_runners(Placement& placement, ClusterId cluster) {
    runners_.clear();
    const auto add_if_here = [&](TaskId task) {
        if (task && dispatcher_.running_in(task) == cluster) {
            runners_.push_back({task, dispatcher_.rank(task), dispatcher_.non_preemptive_section_of(task),
                                jobs_[task].move->scalable, jobs_[task].processor});
        }
    };
    for (const ProcessorId processor : placement.processors_of(cluster)) {
        add_if_here(placement.occupant(processor));
    }
    std::ranges::for_each(starting_, add_if_here);
    placement.place(cluster, runners_);
    for (const Placement::Runner& runner : runners_) {
        if (Job& job = jobs_[runner.task]; job.cluster && job.processor != runner.processor) {
            job.cluster = {};
            emit(EventKind::Stop, runner.task);
        }
    }
    for (const Placement::Runner& runner : runners_) {
        Job& job = jobs_[runner.task];
        if (!job.cluster) {
            start_on(runner.task, runner.processor);
        }
        accrue(job);
        job.speed = runner.scalable ? instance_.platform.speed_of(runner.processor) : Speed::Unit;
        if (job.accrual == Accrual::Executing) {
            timers_.set(runner.task, end_of_run(job));
        }
    }
}

Time Kernel::end_of_run(const Job& job) const {
    const WideInt work = WideInt{job.remaining.ns()} * millionths_of(Speed::Unit) - job.surplus;
    const WideInt left = (work + millionths_of(job.speed) - 1) / millionths_of(job.speed);
    return std::max(now_, job.stalled_until) + Time{static_cast<std::int64_t>(left)};
}

void Kernel::do_work(Job& job, Time elapsed) const {
    elapsed = std::clamp(now_ - job.stalled_until, zero_time, elapsed);
    if (job.speed == Speed::Unit) {
        job.remaining -= elapsed;
        return;
    }
    const WideInt work = WideInt{elapsed.ns()} * millionths_of(job.speed) + job.surplus;
    job.remaining -= Time{static_cast<std::int64_t>(work / millionths_of(Speed::Unit))};
    job.surplus = static_cast<std::int64_t>(work % millionths_of(Speed::Unit));
}

inline void Kernel::give_processor(TaskId task) {
    start_on(task, idle_.take(dispatcher_.running_in(task), jobs_[task].processor));
}

inline void Kernel::start_on(TaskId task, ProcessorId processor) {
    Job& job = jobs_[task];
    job.cluster = dispatcher_.running_in(task);
    const ProcessorId last = std::exchange(job.processor, processor);
    job.record.migrations += last && last != job.processor ? 1 : 0;
    emit(EventKind::Start, task);
    if (stalls_) [[unlikely]] {
        stalls_->starts.push_back({task, last && last != job.processor});
    }
}

inline void Kernel::take_processor(TaskId task) {
    Job& job = jobs_[task];
    const ClusterId cluster = std::exchange(job.cluster, {});
    if (placement_) [[unlikely]] {
        placement_->vacate(job.processor);
    } else {
        idle_.give_back(cluster, job.processor);
    }
    emit(EventKind::Stop, task);
}

void Kernel::notify(EventKind kind, TaskId task) const {
    Event event{kind, now_, task, nullptr, {}, nullptr, {}};
    if (task) {
        const Job& job = jobs_[task];
        event.step = job.move != job.end ? job.move->step : nullptr;
        event.processor = job.processor;
        event.job = &job.record;
        event.until = job.stalled_until;
        if (kind == EventKind::Grant) {
            event.replicas = locking_->replicas_of(task);
        }
    }
    for (Observer* observer : observers_) {
        observer->observe(event);
    }
}

} // namespace rtlock::sim
