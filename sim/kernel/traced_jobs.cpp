#include "sim/kernel/traced_jobs.hpp"

namespace rtlock::sim {

TracedJobs::TracedJobs(const Instance& instance, const PerTask<std::vector<TracedJob>>& jobs, bool with_locks)
    : with_locks_(with_locks) {
    for (const TaskId task : instance.tasks.ids()) {
        streams_.push_back({stated_moves(instance, instance.tasks[task]), jobs[task], {task, {}, {}, {}}});
    }
}

const ListedJob* TracedJobs::next(TaskId task, Time /*now*/) {
    Stream& stream = streams_[task];
    if (stream.later_jobs.empty()) {
        return nullptr;
    }
    stream.job.release = stream.later_jobs.front().release;
    stream.later_steps = stream.later_jobs.front().steps;
    stream.later_jobs = stream.later_jobs.subspan(1);
    stream.has_moved = false;
    return &stream.job;
}

const Move* TracedJobs::next_move(TaskId task) {
    Stream& stream = streams_[task];
    while (!stream.later_steps.empty()) {
        const auto [index, length] = stream.later_steps.front();
        stream.later_steps = stream.later_steps.subspan(1);
        const Move::Kind kind = stream.stated[index].kind;
        if (kind == Move::Kind::Lock || kind == Move::Kind::Unlock ? with_locks_ : length != zero_time) {
            stream.move = stream.stated[index];
            (kind == Move::Kind::Suspend ? stream.move.suspension : stream.move.length) = length;
            stream.has_moved = true;
            return &stream.move;
        }
    }
    if (std::exchange(stream.has_moved, true)) {
        return nullptr;
    }
    stream.move = {Move::Kind::Run, true, 0, zero_time, stream.stated.front().step}; // a job needs one move
    return &stream.move;
}

} // namespace rtlock::sim
