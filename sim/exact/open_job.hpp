#pragma once

#include "base/fingerprint.hpp"
#include "sim/exact/choices.hpp"
#include "sim/kernel/script.hpp"

#include <array>

namespace rtlock::sim {

/// What is the same for all jobs of a task.
struct JobPlan {
    static constexpr std::size_t most_sections = 64;

    JobPlan(const Instance& instance, TaskId id, Time step, bool has_locks, bool prunes);

    const Task* task;
    Time grid;
    bool with_locks;
    std::vector<Move> moves;
    std::vector<bool> is_gap;
    std::vector<bool> is_locked;            ///< The job holds a resource when it comes to that step.
    std::vector<std::uint32_t> first_steps; ///< Of the short form's sections.
    std::uint64_t repeats = 0;              ///< Those of them that cannot be told from the one before.
};

/// A job whose lengths, suspensions and order of sections are chosen only when the kernel needs them. So
/// states that differ only in what a job is going to do are one.
class OpenJob {
public:
    /// What a job may still spend, in grid steps: on its current move, on gaps, and on suspensions. With
    /// more, it can do all that it could with less.
    using Allowances = std::array<std::int64_t, 3>;

    OpenJob() = default;
    /// If `listed` is not null, the choices are written there.
    OpenJob(const JobPlan& plan, ListedJob* listed);

    /// Null at the end of the job.
    const Move* next_move(Choices& choices) { return advance(choices, false) ? &move_ : nullptr; }
    bool fill_in_move(Choices& choices) { return is_open_ && advance(choices, true); }

    /// Its move is a run or a suspension that takes time.
    [[nodiscard]] bool takes_time() const { return most_ != zero_time; }
    /// With that much left of the move: what will be left at the next point where it may end.
    [[nodiscard]] Time left_at_next_end(Time left) const;
    /// The move ends with that much left.
    void end_move(Time left);
    [[nodiscard]] bool holds_resource() const { return is_locked_; }
    /// Makes the remaining choices of a job that the kernel will never run again.
    void finish_as_stated();

    /// Adds all but the allowances.
    Allowances describe(Time left, Fingerprint& fingerprint) const;

private:
    static constexpr std::uint32_t between_sections = ~std::uint32_t{0};

    [[nodiscard]] bool is_short_form() const { return plan_->task->body.short_form() != nullptr; }
    [[nodiscard]] bool has_suspension_left() const {
        return suspension_left_ != zero_time && pieces_left_ != 0;
    }

    /// False at the end of the job.
    bool advance(Choices& choices, bool is_scheduled);
    /// False if the step makes no move.
    bool take_step(Choices& choices, bool is_scheduled);
    bool take_run(Choices& choices, bool is_scheduled);
    bool take_suspension(Choices& choices);
    enum class Next : std::uint8_t { Move, Section, End };
    Next go_on_between_sections(Choices& choices, bool is_scheduled);
    Next go_on_after_sections(Choices& choices, bool is_scheduled);
    void begin_section(std::uint64_t candidates, std::size_t which);
    void begin_gap(Time least);
    void leave_open(const Move& stated);
    [[nodiscard]] Time least_to_reach_bcet(Time most, Time room_later) const;
    [[nodiscard]] Time locked_time_left() const;
    void note_run(Time length);
    void note_suspension(Time length);

    const JobPlan* plan_ = nullptr;
    ListedJob* listed_ = nullptr;
    Move move_ = {};
    Time least_; ///< The range of lengths of a move that takes time.
    Time most_;
    std::uint32_t next_step_ = 0;
    bool is_open_ = false; ///< `move_` only stands in for one that needs a processor.
    bool is_locked_ = false;
    bool has_moved_ = false;

    // Of the short form.
    bool gap_has_ended_ = false;
    bool may_suspend_here_ = true; ///< A listed job cannot suspend right behind an empty section.
    std::uint64_t sections_left_ = 0;
    std::int64_t pieces_left_ = 0;
    Time gaps_left_;
    Time suspension_left_;
    Time owed_; ///< What is missing to its BCET.
};

} // namespace rtlock::sim
