#pragma once

#include "sim/kernel/kernel.hpp"
#include "sim/search/neighbourhood.hpp"

namespace rtlock::sim {

/// A run whose jobs are decided while it goes on. It keeps them legal, and records them for a replay. A
/// change takes effect a nanosecond after `now` at the earliest, when the current instant has settled.
class SteeredJobs final : private JobSource {
public:
    /// How much of its stated execution a job takes.
    enum class Length : std::uint8_t {
        Full,
        WithoutSections, ///< Its sections take no time.
        WhileUseful,     ///< It ends with its last section that can delay a local task.
    };

    /// How a job gets to a section.
    enum class Pace : std::uint8_t {
        Prompt,
        Eager,   ///< Nor has it any gaps from there on.
        Waiting, ///< It keeps the gap just before the section, in which it can be hurried once more.
    };

    /// `margin` is the time that a short-form job keeps for each gap, for a burst to fit in.
    SteeredJobs(Kernel& kernel, const Neighbourhood& near, Time margin);

    void begin(Time start, Time origin);
    /// Goes on to the next instant, or to `wake` if that is earlier. False if there is neither.
    bool advance(Time wake);
    const RunSummary& end() { return kernel_.end(); }

    /// The jobs released before `until`, with the first at zero.
    void write(JobSequence& jobs, Time until) const;

    /// The release of the job under analysis, which decides its priority.
    [[nodiscard]] Time origin() const { return origin_; }
    [[nodiscard]] Time now() const { return now_; }
    [[nodiscard]] std::size_t count() const { return count_; }
    /// Releasing more could overflow the clock.
    [[nodiscard]] bool is_full() const { return work_ > latest_release || now_ > latest_release; }

    /// The task has a job that is pending or about to be.
    [[nodiscard]] bool has_job(TaskId task) const { return tasks_[task].has_job; }
    [[nodiscard]] const ListedJob& job(TaskId task) const { return records_[tasks_[task].record].job; }
    [[nodiscard]] Length length(TaskId task) const { return tasks_[task].length; }
    [[nodiscard]] Time earliest_release(TaskId task) const { return tasks_[task].earliest; }
    [[nodiscard]] bool may_release(TaskId task) const {
        return !has_job(task) && earliest_release(task) <= now_ + one_tick;
    }
    [[nodiscard]] Kernel::Position position(TaskId task) const { return kernel_.position_of(task); }
    /// The job stands in a run outside its sections.
    [[nodiscard]] bool is_in_gap(TaskId task) const;
    /// The first lock that the job has not reached. It stands in a run.
    [[nodiscard]] std::size_t next_lock(TaskId task) const {
        return near_.layout(task).lock_after(position(task).move->run + 1);
    }

    /// A job that puts off its sections for as long as it can. A short-form job takes them from the one at
    /// `rotation` on.
    void release(TaskId task, Time release, Length length, std::size_t rotation = 0);

    /// A job without sections to speak of, which runs for up to `duration` from the next nanosecond.
    void release_briefly(TaskId task, Time duration);

    /// A job that asks for the section in the next nanosecond. Where its cluster was idle, it is released up
    /// to `head_start` earlier and runs until then, so that the task's next job can come sooner. The section
    /// lasts for `most` at most.
    void release_at_section(RequestName request, Time head_start, Pace pace, Time most = never);

    /// The job, which is in a gap, asks for a section that it has not reached after `delay` more work.
    void hurry_to(RequestName request, Time delay, Pace pace = Pace::Prompt);

    /// The job, which is in a gap, completes as soon as it can.
    void dismiss(TaskId task);

private:
    struct Record {
        ListedJob job;
        Time head_start; ///< Of its first run. The kernel is spared this part, which met no other job.
    };
    struct State {
        bool has_job = false;
        bool is_offered = false;
        Length length = Length::Full;
        std::size_t record = 0;
        Time earliest;
    };

    const ListedJob* next(TaskId task, Time now) override;
    [[nodiscard]] std::optional<std::span<const TaskId>> tasks_with_jobs() const override {
        return std::span<const TaskId>{};
    }

    Record& add(TaskId task, Time release, Length length);
    void offer(Record& record, Time arrival);
    void amend(ListedJob& job);
    std::size_t bring_forward(Record& record, std::size_t first_lock, std::uint32_t section) const;
    void spread_gaps(Record& record, std::size_t first_lock) const;
    void cut_section(Record& record, std::size_t lock, Time most) const;
    void end_when_useless(Record& record, std::size_t lock) const;
    [[nodiscard]] Time idle_time(ClusterId cluster) const;

    Kernel& kernel_;
    const Neighbourhood& near_;
    Time margin_;
    PerTask<State> tasks_;
    PerCluster<Time> last_completion_;
    std::vector<Record> records_; ///< The first `count_` are this run's. The others keep their storage.
    std::size_t count_ = 0;
    Time origin_;
    Time now_;
    Time work_;
};

} // namespace rtlock::sim
