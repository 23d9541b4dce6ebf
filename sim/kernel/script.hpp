#pragma once

#include "workloads/instance/instance.hpp"

#include <vector>

namespace rtlock::sim {

/// A step as one job takes it.
struct Move {
    /// From Unlock on, a job takes the move right behind a run, before any job is released in that instant.
    enum class Kind : std::uint8_t { Run, Lock, Unlock, Yield, Suspend };

    Kind kind;
    bool scalable;
    std::uint32_t run; ///< How many runs the job has before this move.
    Time length;       ///< Of a run.
    const Step* step;
    Time suspension = {};
};

/// One for each step of the body, each at its full length.
std::vector<Move> stated_moves(const Instance& instance, const Task& task);

/// The moves of a task's current job.
class Script {
public:
    /// A search lets a short-form job suspend at most this often.
    static constexpr std::size_t usual_suspensions = 6;

    Script(const Instance& instance, const Task& task, bool with_locks);

    void load(const ListedJob& job) {
        const bool as_stated = job.runs.empty() && job.order.empty() && job.suspensions.empty();
        if (!as_stated || !as_stated_) {
            write(job);
            as_stated_ = as_stated;
        }
    }

    [[nodiscard]] bool has_instant_steps() const { return has_instant_steps_; }
    [[nodiscard]] const Move* begin() const { return moves_.data(); }
    [[nodiscard]] const Move* end() const { return moves_.data() + moves_.size(); }

private:
    void write(const ListedJob& job);
    [[nodiscard]] bool matters(const Move& move, bool is_gap) const;
    void insert_suspensions(std::span<const ListedSuspension> suspensions);

    const Task* task_;
    std::vector<Move> stated_; ///< One for each step of the body.
    std::vector<ListedSuspension> stated_suspensions_;
    std::vector<Move> moves_;
    bool with_locks_;
    bool as_stated_ = true;
    bool has_instant_steps_ = false;
};

/// Makes up each job's moves one at a time, in place of a script.
class MoveSource {
public:
    virtual ~MoveSource() = default;

    /// Null if the job has no more. The move stays where it is until the next call for that task.
    virtual const Move* next_move(TaskId task) = 0;
    /// The job is scheduled. True if its move was left open until now, and has been overwritten.
    virtual bool fill_in_move(TaskId task) = 0;
};

} // namespace rtlock::sim
