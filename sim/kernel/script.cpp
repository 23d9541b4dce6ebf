#include "sim/kernel/script.hpp"

#include <algorithm>

namespace rtlock::sim {

std::vector<Move> stated_moves(const Instance& instance, const Task& task) {
    const std::vector<bool> scalable = scalable_steps(instance.system, task);
    std::vector<Move> moves;
    moves.reserve(scalable.size());
    for (const Step& step : task.body.steps()) {
        const Move::Kind kind = step.match([](const RunStep&) { return Move::Kind::Run; },
                                           [](const LockStep&) { return Move::Kind::Lock; },
                                           [](const UnlockStep&) { return Move::Kind::Unlock; },
                                           [](const SuspendStep&) { return Move::Kind::Suspend; },
                                           [](const YieldStep&) { return Move::Kind::Yield; });
        moves.push_back({kind, scalable[moves.size()], 0, step.execution(), &step, step.suspension()});
    }
    return moves;
}

Script::Script(const Instance& instance, const Task& task, bool with_locks)
    : task_(&task), stated_(stated_moves(instance, task)), stated_suspensions_(stated_suspensions(task.body)),
      with_locks_(with_locks) {
    // A checkpoint keeps pointers to them.
    moves_.reserve(stated_.size() + (stated_suspensions_.empty() ? 0 : 2 * usual_suspensions));
    write({});
}

void Script::write(const ListedJob& job) {
    moves_.clear();
    std::span<const ListedSuspension> suspensions =
        job.suspensions.empty() ? stated_suspensions_ : job.suspensions;
    std::uint32_t run = 0;
    task_->body.for_each_step(job.order, [&](std::size_t index, bool is_gap) {
        Move move = stated_[index];
        move.run = run;
        if (move.kind == Move::Kind::Run) {
            move.length = job.runs.empty() ? move.length : job.runs[run];
            ++run;
        } else if (move.kind == Move::Kind::Suspend) {
            move.suspension = suspensions.front().length;
            move.kind = move.suspension == zero_time ? Move::Kind::Yield : move.kind;
            suspensions = suspensions.subspan(1);
        }
        if (matters(move, is_gap)) {
            moves_.push_back(move);
        }
    });
    if (!suspensions.empty()) {
        insert_suspensions(suspensions);
    }
    if (!with_locks_) { // only now, so that a job suspends at the same place under every protocol
        std::erase_if(moves_, [](const Move& move) {
            return move.kind == Move::Kind::Lock || move.kind == Move::Kind::Unlock;
        });
    }
    if (moves_.empty()) {
        moves_.push_back({Move::Kind::Run, true, 0, zero_time, stated_.front().step});
    }
    has_instant_steps_ = std::ranges::count(moves_, zero_time, &Move::length) != 0;
}

bool Script::matters(const Move& move, bool is_gap) const {
    switch (move.kind) {
    case Move::Kind::Run:
        // As a step, an empty gap between the sections of a short-form body would add a preemption point.
        return move.length != zero_time || !is_gap;
    case Move::Kind::Yield:
        return !task_->is_preemptive();
    case Move::Kind::Lock:
    case Move::Kind::Unlock:
    case Move::Kind::Suspend:
        break;
    }
    return true;
}

/// Of the short form. Each goes to the first place outside a section by which the job has run for long
/// enough.
void Script::insert_suspensions(std::span<const ListedSuspension> suspensions) {
    const auto is_in_section = [&](const Move& move) {
        return move.kind == Move::Kind::Unlock || (move.kind == Move::Kind::Run && move.run % 2 == 1);
    };
    std::size_t place = 0;
    Time done;
    for (const ListedSuspension& suspension : suspensions) {
        if (suspension.length == zero_time) {
            continue;
        }
        for (; place < moves_.size() && (done < suspension.after || is_in_section(moves_[place])); ++place) {
            if (const Time rest = done + moves_[place].length - suspension.after;
                rest > zero_time && !is_in_section(moves_[place])) {
                Move second_half = moves_[place];
                second_half.length = rest;
                moves_[place].length -= rest;
                moves_.insert(moves_.begin() + static_cast<std::ptrdiff_t>(place) + 1, second_half);
            }
            done += moves_[place].length;
        }
        moves_.insert(moves_.begin() + static_cast<std::ptrdiff_t>(place),
                      {Move::Kind::Suspend, true, 0, zero_time, stated_.front().step, suspension.length});
        ++place;
    }
}

} // namespace rtlock::sim
