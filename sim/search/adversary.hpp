#pragma once

#include "sim/search/bursts.hpp"

namespace rtlock::sim {

/// Builds a whole window against one job in a single run. It watches the schedule unfold, releases higher
/// priorities as densely as they may come, and puts a burst of requests ahead of each local request.
class Adversary {
public:
    /// It releases about `most_jobs` jobs at most.
    Adversary(Kernel& kernel, const Neighbourhood& near, std::size_t most_jobs);

    /// The result is close to that of replaying `write`'s jobs, but only the replay counts.
    const RunSummary& play(const Tactics& tactics);

    void write(JobSequence& jobs) const { jobs_.write(jobs, completed_); }
    [[nodiscard]] std::size_t jobs() const { return jobs_.count(); }
    [[nodiscard]] const Feedback& feedback() const { return feedback_; }

private:
    struct Local {
        std::int64_t released = 0;
        std::uint32_t handovers = 0; ///< During its current wait.
        Time patience;               ///< Of its next job.
        bool waited = false;
        bool ambushed = false;     ///< Its next request should follow at once.
        std::vector<Time> longest; ///< The longest burst against each section. Negative until needed.
    };

    enum class Occasion : std::uint8_t { Release, Opening, Request, Handover };

    [[nodiscard]] Tactics::Decision decision_on(Occasion occasion, TaskId task, std::size_t lock) const;
    /// Notes the decision as one that the search may change, and returns its chance if it is an exception.
    std::optional<Random> decide(Occasion occasion, TaskId task, std::size_t lock);
    void choose_patience(TaskId task);
    [[nodiscard]] bool is_target(TaskId task) const;
    Time prepare();
    void act();
    void wake_at(Time time) { wake_ = std::min(wake_, time); }
    bool is_near(Time due);
    void start_burst(Time due);

    void release_own_job();
    void release_periodic_jobs();
    void release_periodic_job(TaskId task, Time release);
    [[nodiscard]] Time next_release(TaskId task) const;
    [[nodiscard]] Time last_release(TaskId task) const;
    [[nodiscard]] bool is_periodic(TaskId task) const;
    void fill_cluster();

    void open_window();
    void watch(TaskId target);
    void watch_gap(TaskId target);
    void watch_wait(TaskId target, const Kernel::Position& position);
    void before_handover(TaskId target, RequestName awaited, bool is_next, Time due);
    void look_ahead(RequestName request, std::size_t lock);
    void aim_at(TaskId target, std::size_t lock, Time due);
    void preempt(TaskId holder, Time until);
    [[nodiscard]] Time next_local_completion() const;

    const Neighbourhood& near_;
    const Instance& instance_;
    TaskId own_;
    std::size_t most_jobs_;
    bool has_locks_;
    Time margin_;
    SteeredJobs jobs_;
    Burst burst_;
    const Tactics* tactics_ = nullptr;
    PerTask<Local> locals_;
    Feedback feedback_;
    std::vector<TaskId> held_back_;
    Time opening_;
    Time burst_due_; ///< Of the latest burst.
    Time completed_;
    Time wake_;
};

} // namespace rtlock::sim
