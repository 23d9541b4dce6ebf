#include "sim/exact/open_job.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace rtlock::sim {

JobPlan::JobPlan(const Instance& instance, TaskId id, Time step, bool has_locks, bool prunes)
    : task(&instance.tasks[id]), grid(step), with_locks(has_locks), moves(stated_moves(instance, *task)) {
    std::size_t held = 0;
    task->body.for_each_step({}, [&](std::size_t index, bool gap) {
        if (!is_gap.empty() && is_gap.back()) {
            first_steps.push_back(static_cast<std::uint32_t>(index));
        }
        is_gap.push_back(gap);
        is_locked.push_back(held != 0);
        held = held + moves[index].step->locked().size() - moves[index].step->unlocked().size();
    });
    // The CGLP may put two equal sections into different groups.
    for (std::size_t section = 1;
         prunes && instance.concurrency.groups.empty() && section < first_steps.size(); ++section) {
        const auto steps = task->body.steps().begin();
        if (std::equal(steps + first_steps[section - 1], steps + first_steps[section] - 1,
                       steps + first_steps[section])) {
            repeats |= std::uint64_t{1} << section;
        }
    }
}

OpenJob::OpenJob(const JobPlan& plan, ListedJob* listed) : plan_(&plan), listed_(listed) {
    if (!is_short_form()) {
        return;
    }
    const Body& body = plan.task->body;
    next_step_ = between_sections;
    sections_left_ = plan.first_steps.empty()
                         ? 0
                         : ~std::uint64_t{0} >> (JobPlan::most_sections - plan.first_steps.size());
    pieces_left_ = body.suspensions();
    gaps_left_ = body.total_gap();
    suspension_left_ = body.suspension();
    owed_ = body.bcet();
    if (listed_ != nullptr) {
        listed_->runs = {zero_time};
        listed_->suspensions.resize(pieces_left_ != 0 ? 1 : 0); // without any, it would suspend as stated
    }
}

bool OpenJob::advance(Choices& choices, bool is_scheduled) {
    while (true) {
        if (next_step_ == between_sections ||
            (next_step_ != plan_->moves.size() && plan_->is_gap[next_step_])) {
            next_step_ = between_sections;
            is_locked_ = false;
            if (const Next next = go_on_between_sections(choices, is_scheduled); next != Next::Section) {
                has_moved_ = has_moved_ || !is_open_;
                return next == Next::Move;
            }
        } else if (next_step_ == plan_->moves.size()) {
            // Even a job with nothing to do needs a processor.
            move_ = {Move::Kind::Run, true, 0, zero_time, plan_->moves.front().step};
            return !std::exchange(has_moved_, true);
        } else if (take_step(choices, is_scheduled)) {
            has_moved_ = true;
            return true;
        }
    }
}

bool OpenJob::take_step(Choices& choices, bool is_scheduled) {
    move_ = plan_->moves[next_step_];
    is_locked_ = plan_->is_locked[next_step_];
    is_open_ = false;
    if (move_.kind == Move::Kind::Run) {
        return take_run(choices, is_scheduled);
    }
    ++next_step_;
    if (move_.kind == Move::Kind::Suspend) {
        return take_suspension(choices);
    }
    return move_.kind == Move::Kind::Yield ? !plan_->task->is_preemptive() : plan_->with_locks;
}

bool OpenJob::take_run(Choices& choices, bool is_scheduled) {
    const Time least = is_short_form() ? least_to_reach_bcet(move_.length, gaps_left_ + locked_time_left())
                                       : move_.step->least_execution();
    const bool may_be_empty = least == zero_time && move_.length != zero_time;
    if (may_be_empty && !is_scheduled) {
        leave_open(move_);
        return true;
    }
    ++next_step_;
    if (move_.length == zero_time || (may_be_empty && choices.yes())) {
        move_.length = zero_time;
        may_suspend_here_ = false;
        note_run(zero_time);
    } else {
        least_ = least;
        most_ = move_.length;
    }
    return true;
}

bool OpenJob::take_suspension(Choices& choices) {
    if (move_.suspension != zero_time && !choices.yes()) {
        most_ = move_.suspension;
        return true;
    }
    note_suspension(zero_time);
    move_.kind = Move::Kind::Yield;
    move_.suspension = zero_time;
    return !plan_->task->is_preemptive();
}

OpenJob::Next OpenJob::go_on_between_sections(Choices& choices, bool is_scheduled) {
    const bool must_run_again = gap_has_ended_ && sections_left_ == 0 && owed_ != zero_time;
    if (!std::exchange(is_open_, false) && may_suspend_here_ && has_suspension_left() &&
        (must_run_again || choices.yes())) {
        most_ = std::exchange(suspension_left_, zero_time);
        move_ = {Move::Kind::Suspend, true, 0, zero_time, plan_->moves.front().step, most_};
        pieces_left_ -= pieces_left_ != Body::any_number ? 1 : 0;
        gap_has_ended_ = false;
        return Next::Move;
    }
    if (sections_left_ == 0) {
        return go_on_after_sections(choices, is_scheduled);
    }
    const std::uint64_t sections = sections_left_ & ~(sections_left_ << 1U & plan_->repeats);
    const std::size_t gaps = !gap_has_ended_ && gaps_left_ != zero_time ? 1 : 0;
    const std::size_t options = gaps + static_cast<std::size_t>(std::popcount(sections));
    if (options > 1 && !is_scheduled) {
        leave_open(plan_->moves.front());
        return Next::Move;
    }
    if (const std::size_t chosen = choices.choose(options); chosen >= gaps) {
        begin_section(sections, chosen - gaps);
        return Next::Section;
    }
    begin_gap(zero_time);
    return Next::Move;
}

OpenJob::Next OpenJob::go_on_after_sections(Choices& choices, bool is_scheduled) {
    const bool may_run = !gap_has_ended_ && gaps_left_ != zero_time;
    if (may_run && owed_ == zero_time && !has_moved_ && !is_scheduled) {
        leave_open(plan_->moves.front());
    } else if (may_run && (owed_ != zero_time || !choices.yes())) {
        begin_gap(has_suspension_left() ? zero_time : least_to_reach_bcet(gaps_left_, zero_time));
    } else if (has_moved_) {
        return Next::End;
    } else {
        move_ = {Move::Kind::Run, true, 0, zero_time, plan_->moves.front().step};
        gap_has_ended_ = true;
        may_suspend_here_ = false;
    }
    return Next::Move;
}

void OpenJob::begin_section(std::uint64_t candidates, std::size_t which) {
    for (; which > 0; --which) {
        candidates &= candidates - 1;
    }
    const auto section = static_cast<std::uint32_t>(std::countr_zero(candidates));
    sections_left_ &= ~(std::uint64_t{1} << section);
    next_step_ = plan_->first_steps[section];
    gap_has_ended_ = false;
    if (listed_ != nullptr) {
        listed_->order.push_back(section);
        listed_->runs.resize(listed_->runs.size() + 2);
    }
}

void OpenJob::begin_gap(Time least) {
    least_ = least;
    most_ = std::exchange(gaps_left_, zero_time);
    move_ = {Move::Kind::Run, true, 0, most_, plan_->moves.front().step};
}

void OpenJob::leave_open(const Move& stated) {
    move_ = {Move::Kind::Run, stated.scalable, 0, one_tick, stated.step};
    is_open_ = true;
}

Time OpenJob::least_to_reach_bcet(Time most, Time room_later) const {
    return owed_ <= room_later ? zero_time
                               : std::min(most, divide_up(owed_ - room_later, plan_->grid) * plan_->grid);
}

Time OpenJob::locked_time_left() const {
    Time locked;
    for (std::uint64_t left = owed_ != zero_time ? sections_left_ : 0; left != 0; left &= left - 1) {
        locked +=
            plan_->moves[plan_->first_steps[static_cast<std::size_t>(std::countr_zero(left))] + 1].length;
    }
    return locked;
}

Time OpenJob::left_at_next_end(Time left) const {
    const Time done = most_ - left;
    return most_ - (done < least_ ? least_ : std::min(most_, done - done % plan_->grid + plan_->grid));
}

void OpenJob::end_move(Time left) {
    const Time length = std::exchange(most_, zero_time) - left;
    least_ = zero_time;
    may_suspend_here_ = true;
    if (move_.kind == Move::Kind::Suspend) {
        suspension_left_ = is_short_form() ? left : zero_time;
        note_suspension(length);
        return;
    }
    if (next_step_ == between_sections) {
        gaps_left_ = left;
        gap_has_ended_ = true;
    }
    owed_ = std::max(owed_ - length, zero_time);
    note_run(length);
}

void OpenJob::finish_as_stated() {
    Choices longest;
    longest.replay(ChoiceCode{});
    do {
        if (takes_time()) {
            end_move(zero_time);
        }
    } while (advance(longest, true));
}

void OpenJob::note_run(Time length) {
    if (listed_ != nullptr && !is_short_form()) {
        listed_->runs.push_back(length);
    } else if (listed_ != nullptr) {
        listed_->runs[listed_->runs.size() - (next_step_ == between_sections ? 1 : 2)] += length;
    }
}

void OpenJob::note_suspension(Time length) {
    if (listed_ != nullptr) {
        std::erase_if(listed_->suspensions, [&](const ListedSuspension& piece) {
            return is_short_form() && piece.length == zero_time;
        });
        listed_->suspensions.push_back(
            {length, is_short_form() ? std::accumulate(listed_->runs.begin(), listed_->runs.end(), zero_time)
                                     : zero_time});
    }
}

OpenJob::Allowances OpenJob::describe(Time left, Fingerprint& fingerprint) const {
    left = takes_time() ? left : zero_time;
    const Time done = most_ - left;
    const Time grid = plan_->grid;
    // A length that is off the grid can be reached only by using all of an allowance, so a larger one cannot
    // stand in for it.
    const auto allowance = [&](Time rest, Time spent) {
        if ((rest + spent) % grid != zero_time) {
            fingerprint.add(zero_time - rest, spent % grid);
            return std::int64_t{0};
        }
        fingerprint.add(rest % grid);
        return rest / grid;
    };
    fingerprint.add(next_step_ + 1, move_.kind, is_open_, takes_time(), std::max(least_ - done, zero_time));
    if (!is_short_form()) {
        return {allowance(left, done), 0, 0};
    }
    const bool may_suspend_again = pieces_left_ != 0;
    fingerprint.add(sections_left_, gap_has_ended_, may_suspend_again && may_suspend_here_ && !takes_time(),
                    pieces_left_ == Body::any_number ? 0 : pieces_left_,
                    std::max(owed_ - (move_.kind == Move::Kind::Run ? done : zero_time), zero_time));
    return {allowance(left, done), allowance(gaps_left_, zero_time),
            allowance(may_suspend_again ? suspension_left_ : zero_time, zero_time)};
}

} // namespace rtlock::sim
