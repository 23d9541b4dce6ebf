#include "sim/search/steered_jobs.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

void empty_runs(ListedJob& job, std::size_t from, std::size_t until) {
    for (std::size_t run = from; run < until; ++run) {
        job.runs[run] = zero_time;
    }
}

std::size_t runs_to_skip(const BodyLayout& layout, std::size_t lock, SteeredJobs::Pace pace) {
    const std::size_t runs = layout.runs_before(lock);
    return pace == SteeredJobs::Pace::Waiting && runs != 0 && !layout.is_locked(runs - 1) ? runs - 1 : runs;
}

} // namespace

SteeredJobs::SteeredJobs(Kernel& kernel, const Neighbourhood& near, Time margin)
    : kernel_(kernel), near_(near), margin_(margin), tasks_(near.instance().tasks.size()),
      last_completion_(near.instance().platform.clusters()) {}

void SteeredJobs::begin(Time start, Time origin) {
    for (const Record& record : std::span{records_}.first(count_)) {
        tasks_[record.job.task] = {};
        last_completion_[near_.instance().tasks[record.job.task].cluster] = zero_time;
    }
    count_ = 0;
    now_ = start;
    origin_ = origin;
    work_ = zero_time;
    kernel_.begin(*this, {});
}

bool SteeredJobs::advance(Time wake) {
    const Time instant = kernel_.next_instant();
    if (std::min(instant, wake) == never) {
        return false;
    }
    now_ = std::min(instant, wake);
    if (instant == now_) {
        kernel_.run_next_instant();
    }
    return true;
}

const ListedJob* SteeredJobs::next(TaskId task, Time /*now*/) {
    State& state = tasks_[task];
    if (std::exchange(state.is_offered, false)) {
        return &records_[state.record].job;
    }
    state.has_job = false;
    last_completion_[near_.instance().tasks[task].cluster] = now_;
    return nullptr;
}

void SteeredJobs::write(JobSequence& jobs, Time until) const {
    std::vector<const Record*> kept;
    Time first = never;
    for (const Record& record : std::span{records_}.first(count_)) {
        if (record.job.release < until) {
            kept.push_back(&record);
            first = std::min(first, record.job.release);
        }
    }
    std::ranges::sort(kept, {}, [](const Record* record) {
        return std::pair{record->job.task, record->job.release};
    });
    jobs.resize(kept.size());
    for (std::size_t index = 0; index < kept.size(); ++index) {
        jobs[index] = kept[index]->job;
        jobs[index].release -= first;
        if (kept[index]->head_start != zero_time) {
            jobs[index].runs.front() += kept[index]->head_start;
        }
    }
}

bool SteeredJobs::is_in_gap(TaskId task) const {
    const Move* move = position(task).move;
    return move != nullptr && move->kind == Move::Kind::Run && move->length != zero_time &&
           !near_.layout(task).is_locked(move->run);
}

SteeredJobs::Record& SteeredJobs::add(TaskId task, Time release, Length length) {
    if (count_ == records_.size()) {
        records_.emplace_back();
    }
    tasks_[task] = {true, true, length, count_, {}};
    work_ += near_.instance().longest_execution(task) + near_.layout(task).task().body.suspension();
    Record& record = records_[count_++];
    record.job.task = task;
    record.job.release = release;
    record.head_start = zero_time;
    const BodyLayout& layout = near_.layout(task);
    layout.restate(record.job);
    if (layout.is_floating()) { // a suspension would split the runs that are steered
        layout.skip_suspensions(record.job, layout.runs());
    }
    for (std::size_t lock = 0; length != Length::Full && lock < layout.locks(); ++lock) {
        const bool is_useful =
            length == Length::WhileUseful &&
            near_.is_used_locally(near_.group_of({task, layout.section_at(record.job, lock)}));
        const std::size_t until = lock + 1 < layout.locks() ? layout.runs_before(lock + 1) : layout.runs();
        for (std::size_t run = layout.runs_before(lock); !is_useful && run < until && layout.is_locked(run);
             ++run) {
            record.job.runs[run] = zero_time;
        }
    }
    return record;
}

void SteeredJobs::offer(Record& record, Time arrival) {
    const TaskId task = record.job.task;
    tasks_[task].earliest = record.job.release + near_.instance().tasks[task].period;
    if (!near_.layout(task).is_floating()) {
        near_.layout(task).lengthen_to_least(record.job);
    }
    kernel_.expect_job(task, arrival);
}

/// A short-form job is lengthened only for the replay, since that could change what it has done already.
void SteeredJobs::amend(ListedJob& job) {
    if (!near_.layout(job.task).is_floating()) {
        near_.layout(job.task).lengthen_to_least(job);
    }
    kernel_.amend_job(job.task, job);
}

/// Returns the lock at which the section then begins.
std::size_t SteeredJobs::bring_forward(Record& record, std::size_t first_lock, std::uint32_t section) const {
    const BodyLayout& layout = near_.layout(record.job.task);
    std::size_t lock = first_lock;
    while (layout.section_at(record.job, lock) != section) {
        ++lock;
    }
    if (layout.is_floating() && lock != first_lock) {
        layout.swap_sections(record.job, first_lock, std::exchange(lock, first_lock));
    }
    return lock;
}

/// Gives the gap before that lock, or the last gap, all the time that the earlier ones and the margins of the
/// later ones leave.
void SteeredJobs::spread_gaps(Record& record, std::size_t first_lock) const {
    const BodyLayout& layout = near_.layout(record.job.task);
    if (!layout.is_floating()) {
        return;
    }
    const auto gap = [&](std::size_t lock) -> Time& {
        return lock < layout.locks() ? record.job.runs[layout.runs_before(lock) - 1] : record.job.runs.back();
    };
    Time left = layout.task().body.total_gap() - record.head_start;
    for (std::size_t lock = 0; lock < first_lock; ++lock) {
        left -= gap(lock);
    }
    const Time each = std::min(margin_, left / static_cast<std::int64_t>(layout.locks() + 1 - first_lock));
    for (std::size_t lock = layout.locks(); lock > first_lock; --lock) {
        gap(lock) = lock == layout.locks() ? std::min(each, one_tick) : each;
        left -= gap(lock);
    }
    gap(first_lock) = left;
}

void SteeredJobs::cut_section(Record& record, std::size_t lock, Time most) const {
    const BodyLayout& layout = near_.layout(record.job.task);
    Time left = most;
    for (std::size_t run = layout.runs_before(lock); run < layout.runs() && layout.is_locked(run); ++run) {
        record.job.runs[run] = std::min(record.job.runs[run], left);
        left -= record.job.runs[run];
    }
}

/// Ends the job behind the section at that lock, unless a later section is of use.
void SteeredJobs::end_when_useless(Record& record, std::size_t lock) const {
    if (length(record.job.task) != Length::WhileUseful) {
        return;
    }
    const BodyLayout& layout = near_.layout(record.job.task);
    std::size_t behind = layout.runs_before(lock);
    while (behind < layout.runs() && layout.is_locked(behind)) {
        ++behind;
    }
    for (std::size_t run = behind; run < layout.runs(); ++run) {
        if (layout.is_locked(run) && record.job.runs[run] != zero_time) {
            return;
        }
    }
    empty_runs(record.job, behind, layout.runs());
}

void SteeredJobs::release(TaskId task, Time release, Length length, std::size_t rotation) {
    Record& record = add(task, release, length);
    const BodyLayout& layout = near_.layout(task);
    for (std::size_t lock = 0; layout.is_floating() && rotation != 0 && lock < layout.locks(); ++lock) {
        bring_forward(record, lock, static_cast<std::uint32_t>((lock + rotation) % layout.locks()));
    }
    spread_gaps(record, 0);
    offer(record, now_);
}

void SteeredJobs::release_briefly(TaskId task, Time duration) {
    Record& record = add(task, now_ + one_tick, Length::WhileUseful);
    empty_runs(record.job, 0, record.job.runs.size());
    record.job.runs.front() = std::min(duration, near_.layout(task).longest(record.job, 0));
    offer(record, now_);
}

Time SteeredJobs::idle_time(ClusterId cluster) const {
    const bool is_busy =
        std::ranges::any_of(near_.members(cluster), [&](TaskId task) { return has_job(task); });
    return is_busy ? zero_time : now_ - last_completion_[cluster];
}

void SteeredJobs::release_at_section(RequestName request, Time head_start, Pace pace, Time most) {
    const BodyLayout& layout = near_.layout(request.task);
    const Time arrival = now_ + one_tick;
    head_start =
        std::min({head_start, arrival - earliest_release(request.task), idle_time(layout.task().cluster)});
    Record& record = add(request.task, arrival, Length::WhileUseful);
    const std::size_t lock = bring_forward(record, 0, request.section);
    empty_runs(record.job, 0, runs_to_skip(layout, lock, pace));
    layout.skip_suspensions(record.job, layout.runs_before(lock));
    if (layout.runs_before(0) != 0 && record.job.runs.front() == zero_time &&
        layout.task().body.bcet() == zero_time) {
        record.head_start = std::min(head_start, layout.is_floating() ? layout.task().body.total_gap()
                                                                      : layout.stated(record.job, 0));
        record.job.release -= record.head_start;
    }
    cut_section(record, lock, most);
    spread_gaps(record, lock + 1);
    end_when_useless(record, lock);
    for (std::size_t run = 0; pace == Pace::Eager && run < layout.runs(); ++run) {
        record.job.runs[run] = layout.is_locked(run) ? record.job.runs[run] : zero_time;
    }
    offer(record, arrival);
}

void SteeredJobs::hurry_to(RequestName request, Time delay, Pace pace) {
    Record& record = records_[tasks_[request.task].record];
    const std::size_t run = position(request.task).move->run;
    const std::size_t lock = bring_forward(record, next_lock(request.task), request.section);
    record.job.runs[run] = std::min(record.job.runs[run], kernel_.work_done(request.task, now_) + delay);
    empty_runs(record.job, run + 1, runs_to_skip(near_.layout(request.task), lock, pace));
    spread_gaps(record, lock + 1);
    end_when_useless(record, lock);
    amend(record.job);
}

void SteeredJobs::dismiss(TaskId task) {
    ListedJob& job = records_[tasks_[task].record].job;
    const std::size_t run = position(task).move->run;
    job.runs[run] = std::min(job.runs[run], kernel_.work_done(task, now_) + one_tick);
    empty_runs(job, run + 1, job.runs.size());
    amend(job);
}

} // namespace rtlock::sim
