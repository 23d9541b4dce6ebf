#pragma once

#include "workloads/instance/instance.hpp"

#include <algorithm>

namespace rtlock::sim {

/// A step as one job takes it.
struct Move {
    enum class Kind : std::uint8_t { Run, Lock, Unlock };

    Kind kind;
    bool scalable;
    std::uint32_t run; ///< How many runs the job has before this move.
    Time length;
    const Step* step;
};

/// The moves of a task's current job.
class Script {
public:
    Script(const Instance& instance, const Task& task, bool with_locks)
        : body_(&task.body), with_locks_(with_locks) {
        const std::vector<bool> scalable = scalable_steps(instance.system, task);
        for (const Step& step : task.body.steps()) {
            const Move::Kind kind = step.match([](const RunStep&) { return Move::Kind::Run; },
                                               [](const LockStep&) { return Move::Kind::Lock; },
                                               [](const UnlockStep&) { return Move::Kind::Unlock; });
            stated_.push_back({kind, scalable[stated_.size()], 0, step.execution(), &step});
        }
        moves_.reserve(stated_.size()); // a checkpoint keeps pointers to them
        write({});
    }

    void load(const ListedJob& job) {
        const bool as_stated = job.runs.empty() && job.order.empty();
        if (!as_stated || !as_stated_) {
            write(job);
            as_stated_ = as_stated;
        }
    }

    [[nodiscard]] bool has_instant_steps() const { return has_instant_steps_; }
    [[nodiscard]] const Move* begin() const { return moves_.data(); }
    [[nodiscard]] const Move* end() const { return moves_.data() + moves_.size(); }

private:
    void write(const ListedJob& job) {
        moves_.clear();
        std::uint32_t run = 0;
        body_->for_each_step(job.order, [&](std::size_t index, bool is_gap) {
            Move move = stated_[index];
            const bool is_run = move.kind == Move::Kind::Run;
            if (is_run && !job.runs.empty()) {
                move.length = job.runs[run];
            }
            move.run = run;
            run += is_run ? 1 : 0;
            // Drop an empty gap between the sections of a short-form body: as a step, it would add a
            // preemption point.
            if (is_run ? move.length != zero_time || !is_gap : with_locks_) {
                moves_.push_back(move);
            }
        });
        if (moves_.empty()) {
            moves_.push_back({Move::Kind::Run, true, 0, zero_time, stated_.front().step});
        }
        has_instant_steps_ = std::ranges::count(moves_, zero_time, &Move::length) != 0;
    }

    const Body* body_;
    std::vector<Move> stated_; ///< One for each step of the body.
    std::vector<Move> moves_;
    bool with_locks_;
    bool as_stated_ = true;
    bool has_instant_steps_ = false;
};

} // namespace rtlock::sim
