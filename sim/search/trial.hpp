#pragma once

#include "sim/kernel/kernel.hpp"
#include "sim/search/job_sequence.hpp"

#include <memory>
#include <optional>

namespace rtlock::sim {

/// What a search tries to make large.
struct Goal {
    TaskId under_analysis;
    std::optional<Measure> measure; ///< None: maximize the response time.
    /// The longest responses that a timely run may have. Null: the deadlines.
    std::shared_ptr<const PerTask<Time>> assumed_responses = {};

    [[nodiscard]] Time of(const TaskSummary& task) const {
        return measure ? task.worst(*measure) : task.response;
    }
    [[nodiscard]] Time of(const JobRecord& job) const {
        return measure ? job.measured(*measure) : job.response();
    }
};

/// A task's longest response in a run, less its deadline.
struct Miss {
    TaskId task; ///< None if all deadlines are met.
    Time tardiness;
};

struct Outcome {
    Time value;
    bool timely = true; ///< No job took longer than the goal assumes.
    bool stuck = false;
    Miss worst_miss = {};
};

Outcome outcome_of(const RunSummary& run, const Goal& goal, const Instance& instance);

/// The event times of a run, with which mutations align other events.
class Moments final : public Observer {
public:
    struct Request {
        TaskId task;
        std::size_t job;
        std::size_t lock; ///< Which of the job's lock steps.
        Time time;
    };

    std::vector<Request> requests;
    std::vector<Time> turns;     ///< Times of all arrivals, unlocks, pauses and completions.
    std::vector<Time> own_turns; ///< The same for the task under analysis, plus its requests and grants.
    std::vector<Time> own_resumptions; ///< Its grants and the ends of its suspensions.

    void start(const JobSequence& jobs, std::size_t tasks, TaskId under_analysis);
    /// Goes on in a sequence that has the same jobs so far, at other indices.
    void resume(const JobSequence& jobs);
    void observe(const Event& event) override;

private:
    struct Cursor {
        std::size_t first_job = 0; ///< The task's, in the sequence.
        std::size_t completed = 0;
        std::size_t lock = 0;
    };

    PerTask<Cursor> cursors_;
    TaskId under_analysis_;
};

/// Runs job sequences of one system under one protocol, on one thread.
class Trials {
public:
    Trials(const Instance& instance, LockingFactory locks)
        : instance_(instance), kernel_(instance, locks(instance)), source_(instance.tasks.size()) {}

    const RunSummary& run(const JobSequence& jobs, Observer* observer = nullptr);
    Outcome run(const JobSequence& jobs, const Goal& goal) { return outcome_of(run(jobs), goal, instance_); }

    [[nodiscard]] const Instance& instance() const { return instance_; }
    [[nodiscard]] Kernel& kernel() { return kernel_; }

private:
    const Instance& instance_;
    Kernel kernel_;
    ListedJobs source_;
};

} // namespace rtlock::sim
