#include "tests/sim/tick_twin.hpp"

#include "workloads/resources/nesting.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

namespace rtlock {
namespace {

constexpr int nowhere = -1;

struct TimedStep : Step {
    bool scalable = true;
};

struct Job {
    const Task* task = nullptr;
    int home = 0;
    std::pair<std::int64_t, TaskId> priority;
    std::deque<TimedStep> steps;
    sim::JobRecord record;
    bool pending = false;
    bool done = false;
    bool waiting = false;
    bool ran_last_tick = false;
    bool run_ends_now = false;
    std::size_t claims = 0;
    LockId lock;
    int running_in = nowhere;
    std::pair<std::int64_t, TaskId> place; ///< The priority at which it runs.
    std::int64_t speed = 0;                ///< Of its processor, in millionths.
    bool keeps_speed = false;
    bool lock_is_scalable = true;
    std::int64_t work_done = 0; ///< In its current run, in millionths.

    [[nodiscard]] bool scales() const { return waiting ? lock_is_scalable : steps.front().scalable; }
};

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

class Twin {
public:
    Twin(const TestSystem& system, std::string_view protocol)
        : system_(system), c_(system.platform.cluster_size), ignores_locks_(protocol == "none"),
          spins_(protocol == "mcs" || protocol == "fifo-spin"),
          map_(protocol == "mcs" ? one_lock_for_all(system) : resource_groups(system)), locks_(map_.locks),
          processors_(system.platform.clusters(), std::vector<Processor>(c_)) {
        for (const ListedJob& listed : system.jobs.value_or(std::vector<ListedJob>{})) {
            add_job(listed);
        }
    }

    std::vector<sim::JobRecord> run() {
        for (; !std::ranges::all_of(jobs_, &Job::done); now_ += one_tick) {
            for (Job& job : jobs_) {
                if (std::exchange(job.run_ends_now, false)) {
                    do {
                        take_step(job);
                    } while (!job.done && !job.steps.front().unlocked().empty());
                }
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
    [[nodiscard]] std::int64_t base_priority(const ListedJob& listed) const {
        const Task& task = system_.tasks[listed.task];
        const std::int64_t deadline = (listed.release + task.deadline).ns();
        const auto c = static_cast<std::int64_t>(c_);
        const std::map<Scheduler, std::int64_t> priorities{
            {Scheduler::Edf, deadline},
            {Scheduler::FixedPriority, task.priority.value_or(0)},
            {Scheduler::RateMonotonic, task.period.ns()},
            {Scheduler::DeadlineMonotonic, task.deadline.ns()},
            {Scheduler::Fifo, listed.release.ns()},
            {Scheduler::FairLateness, deadline - task.wcet().ns() * (c - 1) / c}};
        return priorities.at(system_.scheduler);
    }

    void add_job(const ListedJob& listed) {
        Job& job = jobs_.emplace_back();
        job.task = &system_.tasks[listed.task];
        job.home = static_cast<int>(job.task->cluster.index());
        job.place = job.priority = {base_priority(listed), listed.task};
        job.record.task = listed.task;
        job.record.release = listed.release;
        std::size_t run = 0;
        std::map<ResourceId, bool> held;
        for (const Step& stated : job.task->body.steps()) {
            TimedStep step{stated.is_run() && !listed.runs.empty() ? Step::run(listed.runs[run++]) : stated};
            for (const Claim& claim : step.claims()) {
                held[claim.resource] = !step.locked().empty();
            }
            step.scalable = std::ranges::all_of(held, [&](const auto& each) {
                return !each.second || system_.resources[each.first].scalable;
            });
            const bool is_gap = job.task->body.short_form() != nullptr && step.is_run() &&
                                std::ranges::none_of(held, [](const auto& each) { return each.second; });
            if (step.is_run() ? !is_gap || step.execution() != zero_time : !ignores_locks_) {
                job.steps.push_back(step);
            }
        }
        if (job.steps.empty()) {
            job.steps.push_back({Step::run(zero_time)});
        }
    }

    bool take_instant_step() {
        for (std::size_t index = 0; index < jobs_.size(); ++index) {
            Job& job = jobs_[index];
            const bool first_in_line =
                index == 0 || jobs_[index - 1].task != job.task || jobs_[index - 1].done;
            job.pending = !job.done && first_in_line && job.record.release <= now_;
        }
        if (spins_) {
            dispatch_by_links();
        } else {
            dispatch_with_lending();
        }
        const auto next = std::ranges::find_if(jobs_, [](const Job& job) {
            return job.running_in != nowhere && !job.waiting && job.steps.front().execution() == zero_time;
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
        job.steps.pop_front();
        if (!step.locked().empty() && std::exchange(job.claims, job.claims + step.claims().size()) == 0) {
            job.lock = map_.lock_of[step.claims().front().resource];
            request(job);
        } else if (!step.unlocked().empty() &&
                   std::exchange(job.claims, job.claims - step.claims().size()) == step.claims().size()) {
            release(job);
            job.keeps_speed = false;
        }
        if (job.steps.empty()) {
            job.done = true;
            job.pending = job.ran_last_tick = false;
            job.running_in = nowhere;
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

    static void link(Job* job, std::vector<Processor>& processors) {
        Processor& lowest = *std::ranges::max_element(processors, [](const Processor& left,
                                                                     const Processor& right) {
            return left.linked != nullptr && (right.linked == nullptr || higher(left.linked, right.linked));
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
                    processor.linked != nullptr && processor.linked->pending ? processor.linked : nullptr;
                processor.scheduled = processor.scheduled != nullptr && processor.scheduled->claims != 0
                                          ? processor.scheduled
                                          : nullptr;
            }
            Jobs top = pending_in(cluster);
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
                }
            }
        }
    }

    /// Who runs in the cluster, of those that currently try it.
    Jobs accepted_by(int cluster, const std::map<Job*, std::deque<int>>& choices) {
        Jobs accepted;
        for (Job* job : pending_in(cluster)) {
            Job* runner = job->waiting ? locks_[job->lock].global.front() : job;
            const std::deque<int>& left = choices.at(runner);
            if (accepted.size() < c_ && !left.empty() && left.front() == cluster &&
                std::ranges::count(accepted, runner) == 0) {
                accepted.push_back(runner);
                runner->place = job->priority;
            }
        }
        return accepted;
    }

    void dispatch_with_lending() {
        std::map<Job*, std::deque<int>> choices;
        for (Job& job : jobs_) {
            if (job.pending && !job.waiting) {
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

    void pass_one_tick() {
        constexpr std::int64_t unit = 1'000'000;
        for (int cluster = 0; cluster < std::ssize(processors_); ++cluster) {
            hand_out_speeds(cluster);
        }
        for (Job& job : jobs_) {
            const bool runs = job.running_in != nowhere;
            job.record.preemptions += job.ran_last_tick && !runs && (spins_ || !job.waiting) ? 1 : 0;
            job.ran_last_tick = runs;
            if (runs && job.waiting) {
                job.record.spin += one_tick;
            } else if (runs) {
                job.work_done += job.scales() ? job.speed : unit;
                job.run_ends_now = job.work_done >= job.steps.front().execution().ns() * unit;
            } else if (job.pending) {
                const Jobs pending = pending_in(job.home);
                const Jobs above(pending.begin(), std::ranges::find(pending, &job));
                const auto ready =
                    std::ranges::count_if(above, [&](const Job* other) { return spins_ || !other->waiting; });
                job.record.pi_oblivious += Time{above.size() < c_ ? 1 : 0};
                job.record.pi_aware += Time{std::cmp_less(ready, c_) ? 1 : 0};
            }
        }
    }

    const TestSystem& system_;
    std::size_t c_;
    bool ignores_locks_;
    bool spins_;
    LockMap map_;
    PerLock<Lock> locks_;
    std::vector<std::vector<Processor>> processors_;
    std::vector<Job> jobs_;
    Time now_;
};

} // namespace

std::vector<sim::JobRecord> tick_by_tick(const TestSystem& system, std::string_view protocol) {
    return Twin{system, protocol}.run();
}

} // namespace rtlock
