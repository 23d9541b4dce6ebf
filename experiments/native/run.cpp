#include "experiments/native/run.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "catalog/preparation.hpp"
#include "experiments/native/threads.hpp"
#include "sim/kernel/kernel.hpp"

#include <rtlock/protocols/native.hpp>

#include <deque>
#include <fmt/format.h>
#include <latch>
#include <mutex>
#include <utility>

namespace rtlock::native {
namespace {

using Activity = sim::Kernel::Activity;
using protocols::Native;

constexpr int waiting_priority = 40;
constexpr int scheduled_priority = 50;
constexpr int release_priority = 60; // so that a release is noticed at once, whoever is running

class Runner {
public:
    Runner(const Instance& instance, std::unique_ptr<sim::Locking> locking, std::vector<int> cores, Run& run)
        : instance_(instance), locking_(locking.get()), kernel_(instance, std::move(locking)),
          cores_(std::move(cores)), run_(run), workers_(instance.tasks.size()),
          all_started_(std::ssize(instance.tasks)) {}

    void run(sim::JobSource& source, std::span<sim::Observer* const> observers, Time limit) {
        kernel_.begin(source, observers);
        constexpr Time time_to_start{50'000'000};
        epoch_ = monotonic_time() + time_to_start + std::ssize(workers_) * Time{200'000};
        run_watched(workers_.size(), limit, run_.real_time ? highest_priority : 0,
                    [this](std::size_t index) { work(TaskId{index}); });
        run_.measured = kernel_.end();
    }

private:
    struct Worker {
        pthread_t thread{};
        Activity activity;                     ///< As last carried out.
        std::atomic<std::uint32_t> changes{0}; ///< Counts changes of activity. A waiting thread sleeps on it.
        bool exited = false;
    };

    void work(TaskId task) {
        Worker& worker = workers_[task.index()];
        worker.thread = pthread_self();
        all_started_.arrive_and_wait();
        const sim::Move* run_in_hand = nullptr;
        Time executed;
        std::unique_lock locked{mutex_};
        for (carry_out(task); worker.activity.kind != Activity::Kind::Done;) {
            const Activity activity = worker.activity;
            const std::uint32_t changes = worker.changes;
            locked.unlock();
            if (activity.kind == Activity::Kind::Run &&
                std::exchange(run_in_hand, activity.move) != activity.move) {
                executed = zero_time;
            }
            const bool ended = perform(task, activity, changes, executed);
            locked.lock();
            if (ended && worker.activity == activity) {
                run_in_hand = nullptr;
                kernel_.end_activity(task, monotonic_time() - epoch_);
                carry_out_all(task);
            }
        }
        worker.exited = true;
    }

    /// Performs the activity until it ends (true) or is replaced (false).
    bool perform(TaskId task, const Activity& activity, std::uint32_t changes, Time& executed) {
        const Worker& worker = workers_[task.index()];
        switch (activity.kind) {
        case Activity::Kind::AwaitRelease:
            sleep_until(epoch_ + activity.time);
            return true;
        case Activity::Kind::Spin:
            return spin(task, changes);
        case Activity::Kind::Run:
            for (Time last = thread_cpu_time(); executed < activity.time && worker.changes == changes;) {
                run_.cores[task].insert(sched_getcpu());
                const Time now = thread_cpu_time();
                executed += now - std::exchange(last, now);
            }
            return executed >= activity.time;
        default:
            Native::Futex::wait(worker.changes, changes);
            return false;
        }
    }

    /// A thread that has lost its core to this one may still hold `mutex_`. The lock's holder then lends it
    /// no more than the priority of this one, which must yield, or they all wait for ever.
    bool spin(TaskId task, std::uint32_t changes) {
        while (workers_[task.index()].changes == changes) {
            if (locking_->spin_once(task)) {
                return true;
            }
            sched_yield();
        }
        return false;
    }

    /// The caller comes last, since lowering its own priority may cost it its core.
    void carry_out_all(TaskId caller) {
        for (const TaskId task : instance_.tasks.ids()) {
            if (task != caller) {
                carry_out(task);
            }
        }
        carry_out(caller);
    }

    void carry_out(TaskId task) {
        Worker& worker = workers_[task.index()];
        const Activity activity = kernel_.activity_of(task);
        if (worker.exited || (activity == worker.activity && worker.changes != 0)) {
            return;
        }
        const Activity before = std::exchange(worker.activity, activity);
        if (activity.processor != before.processor || worker.changes == 0) {
            const std::uint32_t width = instance_.platform.cluster_size;
            const std::span<const int> all{cores_};
            set_cores(worker.thread,
                      activity.processor
                          ? all.subspan(activity.processor.index(), 1)
                          : all.subspan(std::size_t{instance_.tasks[task].cluster.index()} * width, width));
        }
        if (run_.real_time && (priority_of(activity) != priority_of(before) || worker.changes == 0)) {
            set_priority(worker.thread, priority_of(activity));
        }
        ++worker.changes;
        if (before.kind == Activity::Kind::Wait) {
            Native::Futex::wake(&worker.changes);
        }
    }

    static int priority_of(const Activity& activity) {
        if (activity.kind == Activity::Kind::AwaitRelease) {
            return release_priority;
        }
        return activity.processor ? scheduled_priority : waiting_priority;
    }

    const Instance& instance_;
    sim::Locking* locking_;
    sim::Kernel kernel_;
    std::vector<int> cores_;
    Run& run_;
    std::deque<Worker> workers_;
    std::latch all_started_;
    Native::Guard mutex_;
    Time epoch_;
};

std::vector<ListedJob> periodic_jobs(const Instance& instance, Time until) {
    // The trace has to stay within what a reader accepts.
    constexpr std::size_t bytes_per_job = 300;
    const std::size_t longest_name =
        std::ranges::max(instance.tasks, {}, [](const Task& task) { return task.name.size(); }).name.size();
    const std::size_t most_jobs =
        std::min<std::size_t>(40'000, limits::file_bytes / (bytes_per_job + 2 * longest_name));
    std::vector<ListedJob> jobs;
    sim::GeneratedJobs source{instance, {until}};
    for (const TaskId task : instance.tasks.ids()) {
        while (const ListedJob* job = source.next(task, zero_time)) {
            jobs.push_back(*job);
            if (jobs.size() > most_jobs) {
                throw InputError(
                    fmt::format("a native run takes up to {} jobs; choose a shorter --until", most_jobs));
            }
        }
    }
    return jobs;
}

/// Twice the time that the jobs take one after another, and a little.
Time watchdog_limit(const Instance& instance, const std::vector<ListedJob>& jobs) {
    constexpr Time per_step{1'000'000};
    Time work;
    Time last_release;
    for (const ListedJob& job : jobs) {
        work = checked_sum(work, instance.tasks[job.task].wcet() +
                                     std::ssize(instance.tasks[job.task].body.steps()) * per_step);
        last_release = std::max(last_release, job.release);
    }
    return last_release + 2 * work + Time{5'000'000'000};
}

} // namespace

Run run_on_threads(const Prepared& prepared, const JobTrace& listed, Time until) {
    const Instance& instance = *prepared.instance;
    const Protocol& protocol = *prepared.protocol;
    ModelFeatures possible{ModelFeature::LeastTimes};
    possible.add(ModelFeature::OppositeOrders, protocol.opposite_orders != OppositeOrders::MayDeadlock);
    if (const ModelFeatures left = instance.features.without(possible); !left.empty()) {
        throw InputError("a native run cannot take " + left.in_words());
    }
    if (!instance.platform.speeds.empty()) {
        throw InputError("a native run cannot set the speeds of this machine's cores; leave out 'speeds'");
    }
    std::vector<int> cores = usable_cores();
    if (instance.platform.all_processors() > cores.size()) {
        throw InputError(fmt::format("the system has {} processors, and this machine lets rtlock use {}",
                                     instance.platform.all_processors(), cores.size()));
    }
    Run run;
    run.real_time = may_use_fifo(highest_priority);
    run.system = instance.standalone_system();
    run.system.protocol = protocol.name;
    run.trace.jobs = listed.jobs ? instance.listed_jobs(listed) : periodic_jobs(instance, until);
    const std::vector<ListedJob>& jobs = *run.trace.jobs;
    run.cores.resize(instance.tasks.size());

    sim::ListedJobs source{instance.tasks.size()};
    source.load(jobs);
    sim::JobLog log;
    // Progress is not monitored, since on real threads a lock has no holder between its release and the next
    // holder's poll. The measured figures show any lack of progress.
    sim::Monitors monitors{instance, {}};
    const std::array<sim::Observer*, 2> observers{&log, &monitors};
    Runner{instance,
           protocol.ignores_locks() ? nullptr : sim::make_locking(instance, protocol.locks.native(instance)),
           std::move(cores), run}
        .run(source, observers, watchdog_limit(instance, jobs));
    for (const sim::JobRecord& job : log.take()) {
        run.trace.recorded.push_back({job.task, job.release, job.completion, job.pi_oblivious, job.pi_aware,
                                      job.spin, job.preemptions, job.migrations});
    }
    run.violations = monitors.violations();
    return run;
}

} // namespace rtlock::native
