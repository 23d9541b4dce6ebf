#include "tests/sim/tick_twin.hpp"

#include "tests/sim/twin_job.hpp"
#include "workloads/resources/nesting.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

namespace rtlock {
namespace {

using twin::Job;
using twin::nowhere;
using twin::TimedStep;
using Jobs = std::vector<Job*>;

struct Lock {
    Jobs global;
    std::map<int, Jobs> fifo;
    std::map<int, Jobs> by_priority;
};

struct Processor {
    Job* linked = nullptr;
    Job* scheduled = nullptr;
};

bool higher(const Job* left, const Job* right) {
    return left->priority < right->priority;
}

bool placed_higher(const Job* left, const Job* right) {
    return left->own_place() < right->own_place();
}

class Twin {
public:
    Twin(const TestSystem& system, std::string_view protocol)
        : system_(system), c_(system.platform.cluster_size),
          spins_(protocol == "mcs" || protocol == "fifo-spin"),
          map_(protocol == "mcs" ? one_lock_for_all(system) : resource_groups(system)), locks_(map_.locks),
          processors_(system.platform.clusters(), std::vector<Processor>(c_)),
          releases_left_(processors_.size()) {
        for (const ListedJob& listed : system.jobs.value_or(std::vector<ListedJob>{})) {
            jobs_.emplace_back(system, listed, protocol == "none");
        }
    }

    std::vector<sim::JobRecord> run() {
        for (; !std::ranges::all_of(jobs_, &Job::done); now_ += one_tick) {
            for (Job& job : jobs_) {
                end_run_or_sleep(job);
            }
            while (take_instant_step()) {
            }
            pass_one_tick();
        }
        std::vector<sim::JobRecord> records;
        records.reserve(jobs_.size());
        for (const Job& job : jobs_) {
            records.push_back(job.record);
        }
        return records;
    }

private:
    void end_run_or_sleep(Job& job) {
        if (job.sleeps()) {
            job.sleep_left -= one_tick;
            if (!job.sleeps()) {
                leave_step(job);
            }
        } else if (std::exchange(job.run_ends_now, false)) {
            do {
                take_step(job);
            } while (!job.done && !job.sleeps() && !job.steps.front().is_run() &&
                     job.steps.front().locked().empty());
        }
    }

    void admit_jobs() {
        for (std::size_t index = 0; index < jobs_.size(); ++index) {
            Job& job = jobs_[index];
            const bool first_in_line =
                index == 0 || jobs_[index - 1].task != job.task || jobs_[index - 1].done;
            const Time ready = job.record.release + job.record.delay;
            if (!job.pending && !job.done && first_in_line && ready <= now_) {
                job.pending = true;
                if (ready == now_ && !job.task->is_background()) {
                    released_.push_back(&job);
                }
            }
        }
    }

    void dispatch() {
        if (spins_) {
            dispatch_by_links();
        } else {
            dispatch_with_lending();
        }
    }

    [[nodiscard]] bool is_stalled(const Job& job) const {
        return job.running_in != job.ran_in || job.switch_left != zero_time ||
               releases_left_[static_cast<std::size_t>(job.running_in)] != zero_time;
    }

    bool take_instant_step() {
        admit_jobs();
        dispatch();
        for (Job& job : jobs_) {
            job.under_way = job.under_way || (job.running_in == job.home && !job.task->is_preemptive());
        }
        dispatch();
        const auto next = std::ranges::find_if(jobs_, [&](const Job& job) {
            return job.running_in != nowhere && !job.waiting && job.steps.front().execution() == zero_time &&
                   (system_.platform.overheads.context_switch == zero_time || !is_stalled(job));
        });
        if (next != jobs_.end()) {
            take_step(*next);
        }
        return next != jobs_.end();
    }

    void take_step(Job& job) {
        const TimedStep step = job.steps.front();
        job.lock_is_scalable = step.scalable;
        job.work_done = 0;
        job.sleep_left = step.suspension();
        if (!step.locked().empty() && std::exchange(job.claims, job.claims + step.claims().size()) == 0) {
            job.lock = map_.lock_of[step.claims().front().resource];
            request(job);
        } else if (!step.unlocked().empty() &&
                   std::exchange(job.claims, job.claims - step.claims().size()) == step.claims().size()) {
            release(job);
            job.keeps_speed = false;
        }
        job.under_way = job.under_way && !step.yields() && !step.suspends() && (spins_ || !job.waiting);
        if (job.sleeps()) {
            job.running_in = nowhere;
        } else {
            leave_step(job);
        }
    }

    void leave_step(Job& job) const {
        job.steps.pop_front();
        if (job.steps.empty()) {
            job.done = true;
            job.pending = false;
            job.running_in = job.ran_in = nowhere;
            job.record.completion = now_;
        }
    }

    void request(Job& job) {
        Lock& lock = locks_[job.lock];
        Jobs& fifo = lock.fifo[job.home];
        if (spins_ || fifo.empty()) {
            lock.global.push_back(&job);
        }
        if (!spins_) {
            (fifo.size() < c_ ? fifo : lock.by_priority[job.home]).push_back(&job);
        }
        job.waiting = lock.global.front() != &job;
    }

    void release(Job& job) {
        Lock& lock = locks_[job.lock];
        Jobs& fifo = lock.fifo[job.home];
        Jobs& by_priority = lock.by_priority[job.home];
        std::erase(lock.global, &job);
        std::erase(fifo, &job);
        if (!by_priority.empty()) {
            fifo.push_back(std::ranges::min(by_priority, higher));
            std::erase(by_priority, fifo.back());
        }
        if (!fifo.empty()) {
            lock.global.push_back(fifo.front());
        }
        if (!lock.global.empty()) {
            lock.global.front()->waiting = false;
        }
    }

    Jobs pending_in(int cluster) {
        Jobs pending;
        for (Job& job : jobs_) {
            if (job.pending && job.home == cluster) {
                pending.push_back(&job);
            }
        }
        std::ranges::sort(pending, higher);
        return pending;
    }

    Jobs awake_in(int cluster) {
        Jobs awake = pending_in(cluster);
        std::erase_if(awake, [](const Job* job) { return job->sleeps(); });
        std::ranges::sort(awake, placed_higher);
        return awake;
    }

    static void link(Job* job, std::vector<Processor>& processors) {
        Processor& lowest =
            *std::ranges::max_element(processors, [](const Processor& left, const Processor& right) {
                return left.linked != nullptr &&
                       (right.linked == nullptr || placed_higher(left.linked, right.linked));
            });
        lowest.linked = job;
        if (const auto own = std::ranges::find(processors, job, &Processor::scheduled);
            own != processors.end()) {
            std::swap(own->linked, lowest.linked);
        }
    }

    void dispatch_by_links() {
        for (Job& job : jobs_) {
            job.running_in = nowhere;
        }
        for (int cluster = 0; cluster < std::ssize(processors_); ++cluster) {
            std::vector<Processor>& processors = processors_[static_cast<std::size_t>(cluster)];
            for (Processor& processor : processors) {
                processor.linked =
                    processor.linked != nullptr && processor.linked->pending && !processor.linked->sleeps()
                        ? processor.linked
                        : nullptr;
                processor.scheduled = processor.scheduled != nullptr && processor.scheduled->claims != 0
                                          ? processor.scheduled
                                          : nullptr;
            }
            Jobs top = awake_in(cluster);
            top.resize(std::min(top.size(), c_));
            for (Job* job : top) {
                if (std::ranges::count(processors, job, &Processor::linked) == 0) {
                    link(job, processors);
                }
            }
            for (Processor& processor : processors) {
                processor.scheduled = processor.scheduled != nullptr ? processor.scheduled : processor.linked;
                if (processor.scheduled != nullptr) {
                    processor.scheduled->running_in = cluster;
                    processor.scheduled->place = processor.scheduled->own_place();
                }
            }
        }
    }

    /// Who runs in the cluster, of those that currently try it.
    Jobs accepted_by(int cluster, const std::map<Job*, std::deque<int>>& choices) {
        Jobs accepted;
        for (Job* job : awake_in(cluster)) {
            Job* runner = job->waiting ? locks_[job->lock].global.front() : job;
            if (runner->sleeps()) {
                continue;
            }
            const std::deque<int>& left = choices.at(runner);
            if (accepted.size() < c_ && !left.empty() && left.front() == cluster &&
                std::ranges::count(accepted, runner) == 0) {
                accepted.push_back(runner);
                runner->place = job->own_place();
            }
        }
        return accepted;
    }

    void dispatch_with_lending() {
        std::map<Job*, std::deque<int>> choices;
        for (Job& job : jobs_) {
            if (job.pending && !job.waiting && !job.sleeps()) {
                std::deque<int>& order =
                    choices[&job] = {job.running_in != nowhere ? job.running_in : job.home, job.home};
                for (int cluster = 0; cluster < std::ssize(processors_); ++cluster) {
                    order.push_back(cluster);
                }
            }
            job.running_in = nowhere;
        }
        for (bool refused = true; refused;) {
            refused = false;
            for (auto& [job, left] : choices) {
                if (!left.empty() && std::ranges::count(accepted_by(left.front(), choices), job) == 0) {
                    left.pop_front();
                    refused = true;
                }
            }
        }
        for (const auto& [job, left] : choices) {
            job->running_in = left.empty() ? nowhere : left.front();
        }
    }

    void hand_out_speeds(int cluster) {
        std::deque<std::int64_t> left;
        for (std::size_t within = 0; within < c_; ++within) {
            left.push_back(millionths_of(
                system_.platform.speed_of(ProcessorId{static_cast<std::size_t>(cluster) * c_ + within})));
        }
        std::ranges::sort(left);
        Jobs movable;
        for (Job& job : jobs_) {
            if (job.running_in == cluster && job.keeps_speed) {
                left.erase(std::ranges::find(left, job.speed));
            } else if (job.running_in == cluster) {
                movable.push_back(&job);
                job.keeps_speed = spins_ && job.claims != 0;
            }
        }
        std::ranges::sort(movable, {}, &Job::place);
        const auto yields = [&](const Job* job) {
            return system_.platform.unscalable_on_slowest && !job->scales();
        };
        for (auto job = movable.rbegin(); job != movable.rend(); job = std::next(job)) {
            if (yields(*job)) {
                (*job)->speed = left.front();
                left.pop_front();
            }
        }
        for (Job* job : movable) {
            if (!yields(job)) {
                job->speed = left.back();
                left.pop_back();
            }
        }
    }

    /// A processor handles releases first, then the switch to its job, and then that job.
    void run_one_tick(Job& job) {
        constexpr std::int64_t unit = 1'000'000;
        const SchedulerOverheads& costs = system_.platform.overheads;
        if (job.running_in != job.ran_in) {
            const bool migrates = job.last_ran_in != nowhere && job.last_ran_in != job.running_in;
            job.switch_left = costs.context_switch + (migrates ? costs.migration : zero_time);
        }
        job.last_ran_in = job.running_in;
        const Time releases = releases_left_[static_cast<std::size_t>(job.running_in)];
        const Time stall = releases + job.switch_left;
        job.switch_left -= releases == zero_time && job.switch_left != zero_time ? one_tick : zero_time;
        if (job.waiting) {
            job.record.spin += one_tick;
            return;
        }
        job.work_done += stall != zero_time ? 0 : job.scales() ? job.speed : unit;
        job.run_ends_now = stall <= one_tick && job.steps.front().is_run() &&
                           job.work_done >= job.steps.front().execution().ns() * unit;
    }

    void wait_one_tick(Job& job) {
        const Jobs pending = pending_in(job.home);
        const Jobs above(pending.begin(), std::ranges::find(pending, &job));
        const auto ready = std::ranges::count_if(
            above, [&](const Job* other) { return !other->sleeps() && (spins_ || !other->waiting); });
        job.record.pi_oblivious += Time{above.size() < c_ ? 1 : 0};
        job.record.pi_aware += Time{std::cmp_less(ready, c_) ? 1 : 0};
        job.record.preemptions += job.ran_in != nowhere && (spins_ || !job.waiting) ? 1 : 0;
    }

    void pass_one_tick() {
        for (int cluster = 0; cluster < std::ssize(processors_); ++cluster) {
            hand_out_speeds(cluster);
        }
        for (const Job* job : std::exchange(released_, {})) {
            releases_left_[static_cast<std::size_t>(job->home)] += system_.platform.overheads.release;
        }
        for (Job& job : jobs_) {
            if (job.running_in != nowhere) {
                run_one_tick(job);
            } else if (job.pending && !job.sleeps()) {
                wait_one_tick(job);
            }
            job.ran_in = job.running_in;
        }
        for (Time& left : releases_left_) {
            left = std::max(zero_time, left - one_tick);
        }
    }

    const TestSystem& system_;
    std::size_t c_;

    bool spins_;
    LockMap map_;
    PerLock<Lock> locks_;
    std::vector<std::vector<Processor>> processors_;
    std::vector<Time> releases_left_; ///< Of each cluster.
    Jobs released_;                   ///< In this instant.
    std::vector<Job> jobs_;
    Time now_;
};

} // namespace

std::vector<sim::JobRecord> tick_by_tick(const TestSystem& system, std::string_view protocol) {
    return Twin{system, protocol}.run();
}

} // namespace rtlock
