#pragma once

#include "base/random.hpp"
#include "sim/kernel/event_order.hpp"
#include "sim/kernel/script.hpp"
#include "workloads/instance/instance.hpp"

#include <optional>
#include <span>

namespace rtlock::sim {

/// Hands the kernel each task's jobs one at a time, so that memory does not grow with the horizon.
class JobSource {
public:
    virtual ~JobSource() = default;

    /// The task's next job, or null. It stays valid until the next call for that task. The job before it
    /// has completed by `now`.
    virtual const ListedJob* next(TaskId task, Time now) = 0;

    /// The only tasks that need to be asked when a run begins. None: all of them.
    [[nodiscard]] virtual std::optional<std::span<const TaskId>> tasks_with_jobs() const {
        return std::nullopt;
    }

    /// Null: file order.
    virtual EventOrder* order() { return nullptr; }
    /// Null: each job takes the moves that it lists.
    virtual MoveSource* moves() { return nullptr; }
};

class ListedJobs final : public JobSource {
public:
    explicit ListedJobs(std::size_t tasks) : left_(tasks), order_(tasks) {}

    /// `jobs` are sorted by task and then by release, and outlive the run.
    void load(std::span<const ListedJob> jobs);
    const ListedJob* next(TaskId task, Time now) override;
    [[nodiscard]] std::optional<std::span<const TaskId>> tasks_with_jobs() const override { return tasks_; }
    EventOrder* order() override { return is_in_file_order_ ? nullptr : &order_; }

private:
    PerTask<std::span<const ListedJob>> left_;
    std::vector<TaskId> tasks_;
    ListedOrder order_;
    bool is_in_file_order_ = true;
};

enum class Releases : std::uint8_t { Periodic, Sporadic };
inline constexpr EnumNames<Releases, 2> releases_names{"kind of releases", {"periodic", "sporadic"}};

enum class Execution : std::uint8_t {
    Wcet,
    Random,
    Stated, ///< Random for the tasks that have a distribution.
};
inline constexpr EnumNames<Execution, 3> execution_names{"kind of execution", {"wcet", "random", "stated"}};

struct Generation {
    Time until; ///< Jobs are released before this time.
    Releases releases = Releases::Periodic;
    Execution execution = Execution::Wcet;
    std::uint64_t seed = 1;
};

/// Each task draws from its own random stream, so that its jobs are the same under every protocol.
class GeneratedJobs final : public JobSource {
public:
    GeneratedJobs(const Instance& instance, const Generation& generation);
    const ListedJob* next(TaskId task, Time now) override;

private:
    struct Stream {
        const Task* task;
        Time earliest;
        Random random;
        ListedJob job;
        bool
            varies; ///< Not every job is a period after the one before, ready at once, and as long as stated.
    };

    void draw_job(Stream& stream) const;

    Generation generation_;
    PerTask<Stream> streams_;
};

struct Horizon {
    Time until;
    bool covers_hyperperiod = false;
};

/// One hyperperiod after the last offset, or as much of that as about five million steps cover.
Horizon default_horizon(const System& system);

/// Throw InputError if the run would overflow the clock or could not end within days.
void require_feasible_run(const Instance& instance, Time until);
void require_feasible_run(const Instance& instance, std::span<const ListedJob> jobs);

} // namespace rtlock::sim
