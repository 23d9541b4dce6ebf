#include "analysis/response/look_back.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace rtlock::analysis {
namespace {

/// So many releases of a rival are followed back, for so many rivals with the longest jobs. More gain little.
constexpr std::int64_t followed_releases = 4;
constexpr std::size_t followed_rivals = 16;

/// Only responses with eight binary digits are tried. That keeps the search short, and its result the same
/// wherever it starts.
Time on_grid(Time response) {
    return Time{rounded_up(response.ns(), 8)};
}

/// All times are distances back from the instant at which the job is supposed to be still pending.
class LookBack {
public:
    LookBack(Delays& delays, TaskId task)
        : delays_(delays), context_(delays.context), task_(task), cost_(delays.inflated_cost(task)) {
        for (const TaskId other : delays.tasks_of(context_.cluster(task))) {
            if (other == task || context_.priorities.may_outrank(other, task)) {
                rivals_.push_back({other, context_.system.tasks[other].arrivals(),
                                   delays.inflated_cost(other), context_.responses[other]});
            }
        }
        std::ranges::stable_sort(rivals_, std::greater{}, &Rival::cost);
    }

    [[nodiscard]] Time cost() const { return cost_; }

    /// Whether the job is done that long after its release. That is at least its cost, and at most the
    /// period.
    bool is_done_after(Time response) {
        least_crowding_ = response - cost_ + one_tick;
        const PriorityRule& priorities = context_.priorities;
        for (Rival& rival : rivals_) {
            rival.crowding.fill(unknown);
            if (rival.task == task_) {
                rival.response = response;
                rival.last_release = response + rival.arrivals.distance_over(1);
            } else if (!priorities.is_fixed()) {
                rival.last_release = std::max(
                    one_tick, response - Time{priorities.level(task_) - priorities.level(rival.task)});
            }
        }
        return !can_be_crowded(shares_in(response), response, least_crowding_);
    }

private:
    static constexpr Time unknown{-1};

    struct Rival {
        TaskId task;
        Arrivals arrivals;
        Time cost;
        Time response;
        Time last_release = one_tick; ///< The latest with which its job outranks the job under analysis.
        std::array<Time, followed_releases> crowding =
            {}; ///< The most since that release and each before it.
    };

    /// A rival's work in a window.
    struct Share {
        Time most;
        Time released = {};      ///< By the jobs that are released in the window.
        Time carried = {};       ///< By the job before them, plus the window's crowding.
        Time most_crowding = {}; ///< Since that job's release. It is not carried into a window that has more.

        [[nodiscard]] Time work(Time crowding) const {
            return crowding > most_crowding
                       ? std::min(most, released)
                       : std::min(most, released + std::max(zero_time, carried - crowding));
        }
    };

    /// Bertogna and Cirinei's bound on work of that cost a job.
    [[nodiscard]] static Time plain_work(const Rival& rival, Time cost, Time length) {
        if (cost > rival.arrivals.distance_over(1)) {
            return length;
        }
        const Time until_done = length - rival.last_release + rival.response;
        return rival.arrivals.workload(std::min(until_done, length + rival.response - cost), cost);
    }

    Share share_of(Rival& rival, Time length, bool is_followed) {
        if (rival.response >= unbounded) {
            return {length, length};
        }
        const Time reach = std::min(length, length - rival.last_release + rival.response);
        if (reach <= zero_time) {
            return {zero_time}; // its jobs that outrank the job are done before the window
        }
        const Time cost = std::min(rival.cost, rival.response);
        Time most = std::min(reach, plain_work(rival, cost, length));
        if (most > cost && cost > delays_.least_response(rival.task)) {
            most = std::min(most, plain_work(rival, delays_.least_response(rival.task), length) +
                                      delays_.of_jobs_within(rival.task, reach));
        }
        const std::int64_t jobs =
            length < rival.last_release ? 0 : rival.arrivals.most_in(length - rival.last_release + one_tick);
        const Time release = rival.last_release + rival.arrivals.distance_over(jobs);
        if (!is_followed || jobs >= followed_releases || release > longest_time ||
            rival.response > rival.arrivals.distance_over(1) || most <= jobs * cost) {
            return {most, most};
        }
        Time& crowding = rival.crowding.at(static_cast<std::size_t>(jobs));
        if (crowding == unknown) {
            crowding = most_crowding_in(release);
        }
        return {most, jobs * cost, cost - (release - length) + crowding, crowding};
    }

    std::vector<Share> shares_in(Time length) {
        std::vector<Share> shares;
        shares.reserve(rivals_.size());
        for (Rival& rival : rivals_) {
            shares.push_back(share_of(rival, length, shares.size() < followed_rivals));
        }
        return shares;
    }

    /// Crowding takes all processors, and one of each rival at most. Any other instant takes one processor,
    /// unless the job under analysis runs in it.
    [[nodiscard]] bool can_be_crowded(const std::vector<Share>& shares, Time length, Time crowding) const {
        WideInt all = 0;
        WideInt in_crowding = 0;
        for (const Share& share : shares) {
            const Time work = share.work(crowding);
            all += work.ns();
            in_crowding += std::min(work, crowding).ns();
        }
        const WideInt needed = WideInt{context_.cluster_size()} * crowding.ns();
        return in_crowding >= needed && all >= needed + (length - crowding - cost_ + one_tick).ns();
    }

    /// Rounded up. Zero if rivals cannot be pending all the way from the window's start to the job's release.
    Time most_crowding_in(Time length) {
        const std::vector<Share> shares = shares_in(length);
        if (!can_be_crowded(shares, length, least_crowding_)) {
            return zero_time;
        }
        Time possible = least_crowding_;
        Time impossible = length + one_tick;
        const Time precision = std::max(one_tick, least_crowding_ / 256);
        while (impossible - possible > precision) {
            const Time middle = possible + (impossible - possible) / 2;
            (can_be_crowded(shares, length, middle) ? possible : impossible) = middle;
        }
        return impossible - one_tick;
    }

    Delays& delays_;
    const AnalysisContext& context_;
    TaskId task_;
    Time cost_;
    std::vector<Rival> rivals_; ///< With the job's own task, for its earlier jobs.
    Time least_crowding_;       ///< Between its release and the end, if it is still pending.
};

} // namespace

WorstJob look_back_response(Delays& delays, TaskId task, Range range) {
    const Task& stated = delays.context.system.tasks[task];
    LookBack look_back{delays, task};
    const Time limit = std::min(stated.deadline, stated.period);
    Time done = std::min(range.known, limit);
    Time pending = range.start <= look_back.cost() ? look_back.cost() : std::min(on_grid(range.start), limit);
    if (done < std::max(pending, range.start)) {
        return {};
    }
    if (look_back.is_done_after(pending)) {
        done = pending;
    } else if (!look_back.is_done_after(done)) {
        return {};
    }
    while (on_grid(pending + one_tick) < done) {
        Time middle = on_grid(pending + (done - pending) / 2);
        middle = middle < done ? middle : on_grid(pending + one_tick);
        (look_back.is_done_after(middle) ? done : pending) = middle;
    }
    return {{FixedPoint::Kind::Converged, done}, Window::of_job(delays.context, task, done - stated.jitter)};
}

} // namespace rtlock::analysis
