#include "analysis/response/global.hpp"

#include "analysis/constraints/lower_segments.hpp"
#include "analysis/window/crowding.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// Work in a window, and for how long it keeps growing as fast as the window.
struct Growing {
    Time work;
    Time growth;
};

/// A job is kept from running only while higher priorities fill all processors.
class GlobalResponse {
public:
    GlobalResponse(Delays& delays, TaskId task, bool is_aware)
        : delays_(delays), context_(delays.context), task_(task), own_(context_.system.tasks[task]),
          program_(is_aware ? &delays.program(Delay::All, task) : nullptr),
          limits_carry_in_(!is_aware && context_.priorities.is_fixed() &&
                           !context_.priorities.has_peers(task)),
          final_run_(context_.priorities.threshold(task) ? zero_time
                                                         : final_run_of(context_.instance, task)) {
        for (const TaskId other : delays.tasks_of(own_.cluster)) {
            if (other != task && context_.priorities.may_outrank(other, task)) {
                add_rival(other, is_aware ? delays.cost(other) - context_.instance.hosted_execution(other)
                                          : delays.demand(other) + delays.of_job(other));
            }
        }
        if (is_aware && context_.has(ModelFeature::NonPreemption)) {
            add_tasks_under_way();
        }
        if (std::ssize(rivals_) < context_.cluster_size()) {
            rivals_.clear();
        }
    }

    WorstJob run(Range range) && {
        const auto finish = [&](std::int64_t jobs, Time from, Time limit, std::int64_t& steps_left) {
            return this->finish(jobs, from, limit, steps_left);
        };
        const auto keeps_up = [&] {
            const Time length = long_run(delays_, task_);
            begin(own_.arrivals().most_in(length), length);
            renew_waits(length);
            return next_after(length) <= length.ns();
        };
        return longest_response(delays_, task_, range, finish, keeps_up);
    }

private:
    struct Rival {
        TaskId task;
        Arrivals arrivals;
        Time cost;
        Time response;
        Time most = too_long; ///< Its work at a higher priority, however long the window.
        Time waited_for = {}; ///< The part of its work that counts in full as the job's wait.
        Time jitter = {};
        bool outranks = true;
        Time under_way = {}; ///< Its work at a lower priority, for each job in the window.
    };

    void add_rival(TaskId task, Time cost) {
        const Task& stated = context_.task(task);
        const Time response = context_.responses[task];
        rivals_.push_back({.task = task,
                           .arrivals = stated.arrivals(),
                           .cost = std::min(cost, response - stated.jitter),
                           .response = response,
                           .jitter = stated.jitter});
    }

    /// A lower job that is under way keeps a processor as a higher one does.
    void add_tasks_under_way() {
        const std::int64_t starts = waits_only_at_starts(context_, task_) ? starts_of_job(own_) : unlimited;
        for (const TaskId other : context_.tasks()) {
            const TaskId threshold = context_.priorities.threshold(other);
            if (other == task_ || context_.cluster(other) != own_.cluster ||
                context_.task(other).is_preemptive() ||
                (threshold && !context_.is_at_least(threshold, task_))) {
                continue;
            }
            if (std::ranges::count(rivals_, other, &Rival::task) == 0) {
                add_rival(other, delays_.cost(other));
                rivals_.back().outranks = false;
            }
            const Time longest =
                std::ranges::max(segments_of(context_.instance, other), {}, &Segment::length).length;
            std::ranges::find(rivals_, other, &Rival::task)->under_way =
                at_most_too_long(WideInt{starts} * longest.ns());
        }
    }

    [[nodiscard]] static Time work_until(const Rival& rival, Time end) {
        return end <= zero_time ? zero_time : rival.arrivals.workload(end, rival.cost);
    }
    [[nodiscard]] static bool is_always_pending(const Rival& rival) {
        return rival.response >= unbounded || rival.cost > rival.arrivals.distance_over(1);
    }

    /// For the first `jobs` jobs, of which the last is released by `last_release`.
    void begin(std::int64_t jobs, Time last_release) {
        window_ = Window::of_job(context_, task_, zero_time);
        window_.jobs = jobs;
        window_.last_point += last_release;
        const Time each = delays_.demand(task_) + (program_ != nullptr ? zero_time : delays_.of_job(task_));
        own_work_ = at_most_too_long(WideInt{jobs} * each.ns());
        own_work_ -= own_work_ != too_long ? spared() : zero_time;
        for (Rival& rival : rivals_) {
            Time as_higher = rival.outranks ? too_long : zero_time;
            if (rival.outranks && !context_.priorities.is_fixed() && !is_always_pending(rival)) {
                as_higher = work_until(
                    rival, window_.last_point - Time{context_.priorities.level(rival.task)} + rival.response);
            }
            rival.most = at_most_too_long(as_higher.ns() + WideInt{jobs} * rival.under_way.ns());
        }
    }

    /// Nothing preempts the last job once it has run for a nanosecond of its final run. The windows end
    /// there.
    [[nodiscard]] Time spared() const { return std::max(zero_time, final_run_ - one_tick); }

    void renew_waits(Time length) {
        if (program_ == nullptr) {
            return;
        }
        window_.length = std::min(length + spared(), unbounded);
        waits_ = program_->in(window_);
        // Without fixed priorities, a section that the job waits for may be of a job that is no rival.
        if (context_.priorities.is_fixed() && context_.system.platform.dedicated == 0 && !rivals_.empty() &&
            !interrupts_holders(context_) && !context_.has(ModelFeature::SchedulerOverheads)) {
            const PerTask<Time> parts = program_->separate_parts();
            for (Rival& rival : rivals_) {
                rival.waited_for = parts[rival.task];
            }
        }
        lent_ = rivals_.empty() ? zero_time : program_->lent();
    }

    FixedPoint finish(std::int64_t jobs, Time from, Time limit, std::int64_t& steps_left) {
        begin(jobs, jobs == 1 ? zero_time : from); // a job that is released later starts a window of its own
        from = std::max(one_tick, from - spared());
        for (renew_waits(from);;) {
            FixedPoint found = least_fixed_point(from, limit - spared(), steps_left,
                                                 [&](Time length) { return next_after(length); });
            if (!found.converged() || program_ == nullptr || found.value == from) {
                found.value += found.converged() ? spared() : zero_time;
                return found;
            }
            from = found.value;
            steps_left -= steps_per_program;
            renew_waits(from);
        }
    }

    /// No more than `cap` counts: the job runs whenever this rival has run for longer.
    [[nodiscard]] static Growing work_of(const Rival& rival, Time length, bool carries_in, Time cap) {
        if (is_always_pending(rival)) {
            return rival.most < too_long
                       ? Growing{std::min(cap, rival.most), std::max(zero_time, rival.most - cap)}
                       : Growing{cap, too_long};
        }
        const Time span = length + (carries_in ? rival.response - rival.cost : rival.jitter);
        const Time work = std::max(zero_time, work_until(rival, span) - rival.waited_for);
        const Time counted = std::min({work, rival.most, cap});
        const Time job_left =
            work == zero_time ? zero_time : rival.arrivals.unfinished_after(span, rival.cost);
        return {counted, std::min(rival.most - counted, work - counted + job_left)};
    }

    /// `length` if the jobs are done by then, and else the next length at which they can be.
    WideInt next_after(Time length) {
        const Time cap = length - own_work_ - waits_ + one_tick;
        if (cap <= zero_time || rivals_.empty()) {
            return (own_work_ + waits_).ns();
        }
        const std::int64_t processors = context_.cluster_size();
        terms_.clear();
        for (const Rival& rival : rivals_) {
            const Growing with = work_of(rival, length, true, cap);
            terms_.emplace_back(with, limits_carry_in_ ? work_of(rival, length, false, cap) : with);
        }
        if (limits_carry_in_) {
            std::ranges::nth_element(terms_, terms_.begin() + (processors - 1), std::greater{},
                                     [](const auto& term) { return term.first.work - term.second.work; });
        }
        WideInt excess = lent_.ns() - WideInt{processors} * cap.ns();
        growths_.clear();
        for (const auto& [with, without] : terms_) {
            const Growing& term = std::ssize(growths_) < processors - 1 ? with : without;
            excess += term.work.ns();
            growths_.push_back(term.growth);
        }
        return excess < 0 ? length.ns() : length.ns() + 1 + longest_crowding(growths_, excess, processors);
    }

    Delays& delays_;
    const AnalysisContext& context_;
    TaskId task_;
    const Task& own_;
    WindowBlocking* program_;
    bool limits_carry_in_;
    Time final_run_;
    std::vector<Rival> rivals_;
    Window window_;
    Time own_work_;
    Time waits_;
    Time lent_;
    std::vector<std::pair<Growing, Growing>> terms_; ///< With carry-in and without.
    std::vector<Time> growths_;
};

} // namespace

WorstJob global_oblivious_response(Delays& delays, TaskId task, Range range) {
    return GlobalResponse{delays, task, false}.run(range);
}

WorstJob global_aware_response(Delays& delays, TaskId task, Range range) {
    return GlobalResponse{delays, task, true}.run(range);
}

} // namespace rtlock::analysis
