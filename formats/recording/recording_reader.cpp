#include "base/errors.hpp"
#include "formats/recording/survey.hpp"
#include "workloads/traces/observer.hpp"

#include <fmt/format.h>

namespace rtlock::recording {
namespace {

class RecordingReader {
public:
    RecordingReader(const std::string& path, const ObservationOptions& options)
        : path_(path), survey_(survey_of(path)), observer_(printable(path), options) {}

    Observation read() && {
        for (const auto& [number, known] : survey_.threads) {
            // Such as a shell or chrt that only starts the program.
            const Time negligible{known.attributes.policy == Policy::TimeSharing ? 20'000'000 : 2'000'000};
            if (known.is_active || known.seen_execution > negligible) {
                SourceLine{printable(path_)}.locate(
                    [&, number = number, &known = known] { add_thread(number, known); });
            }
        }
        for (const std::string& note : for_each_recorded_line(path_, [&](const Line& line) { take(line); })) {
            observer_.note(note);
        }
        if (lost_ != 0) {
            observer_.cannot_model(fmt::format("the {} events that the recording lost", lost_));
        }
        for (const auto& [number, thread] : threads_) {
            observer_.run(thread.task, std::max(zero_time, thread.known->seen_execution - thread.execution -
                                                               thread.in_lock_calls));
        }
        if (!unseen_sleepers_.empty()) {
            observer_.note(
                fmt::format("{} slept in a call that the recorder does not see, such as I/O or a page fault; "
                            "that counts as a suspension",
                            first_few_in_words({unseen_sleepers_.begin(), unseen_sleepers_.end()}, 4)));
        }
        Observation seen = std::move(observer_).finish(end_);
        seen.knows_preemptions = false;
        return seen;
    }

private:
    struct Wait {
        WaitKind kind;
        Time since;
        bool ends_job;
    };

    struct Thread {
        TaskId task;
        const Survey::Thread* known;
        std::optional<Wait> wait = std::nullopt;
        bool has_waited = false;
        Time execution = {};
        Time in_lock_calls = {};
    };

    void add_thread(std::uint64_t number, const Survey::Thread& known) {
        const TaskId id = observer_.add_task(known.name.empty() ? "thread" : known.name);
        threads_.emplace(number, Thread{id, &known});
        ObservedTask& task = observer_.task(id);
        const ThreadAttributes& attributes = known.attributes;
        task.policy = attributes.policy;
        task.priority = attributes.priority;
        task.affinity = attributes.affinity;
        if (attributes.policy == Policy::Deadline && attributes.deadline != zero_time) {
            task.deadline = attributes.deadline;
            task.period = std::max(attributes.period, attributes.deadline);
        }
        if (known.changes_attributes) {
            observer_.cannot_model(
                fmt::format("that {} changes its priority or affinity as it runs", in_quotes(task.name)));
        }
    }

    [[nodiscard]] Claim claim_of(const Line& line) const {
        const auto found = locks_.find(line.lock);
        if (found == locks_.end()) {
            throw InputError(fmt::format("no earlier line declares the lock {}", line.lock));
        }
        return {found->second, line.access};
    }

    void take(const Line& line) {
        end_ = std::max(end_, line.time);
        if (line.kind == LineKind::Lock) {
            const ResourceId lock =
                observer_.add_lock(line.name.empty() ? "lock" : line.name, line.lock_kind);
            observer_.lock(lock).is_private = !survey_.shared_locks.contains(line.lock);
            if (!locks_.emplace(line.lock, lock).second) {
                throw InputError(fmt::format("the lock {} is declared twice", line.lock));
            }
        }
        if (line.kind == LineKind::Unseen) {
            return observer_.cannot_model(line.name);
        }
        lost_ = std::min<std::uint64_t>(lost_ + line.lost, longest_time.ns());
        if (const auto thread = threads_.find(line.thread);
            thread != threads_.end() && line.kind != LineKind::Seen) {
            take(thread->second, line);
        }
    }

    void take(Thread& thread, const Line& line) {
        const TaskId task = thread.task;
        if (line.kind == LineKind::Wake) {
            wake(thread, line);
        }
        observer_.run(task, line.ran);
        thread.execution += line.ran;
        switch (line.kind) {
        case LineKind::Acquire:
        case LineKind::Try: {
            constexpr Time longest_free_call{2000};
            thread.in_lock_calls = std::min(longest_time, thread.in_lock_calls + line.length);
            const bool is_tried = line.kind == LineKind::Try;
            return observer_.acquire(task, {claim_of(line), line.time, line.length,
                                            !is_tried && line.length > longest_free_call, is_tried});
        }
        case LineKind::Release:
            if (const auto lock = locks_.find(line.lock); lock != locks_.end()) {
                observer_.release(task, lock->second, line.time);
            }
            return;
        case LineKind::Request:
            return observer_.leave_waiting(task, claim_of(line), line.length);
        case LineKind::Slept:
            if (observer_.is_in_job(task) && observer_.task(task).tally.jobs != 0) {
                unseen_sleepers_.insert(in_quotes(observer_.task(task).name));
            }
            return observer_.suspend(task, line.length);
        case LineKind::Wait:
            return wait(thread, line);
        case LineKind::Thread:
            return observer_.get_processor(task, line.cpu);
        case LineKind::End:
            return observer_.end_task(task, line.time);
        case LineKind::Lost:
            thread.wait.reset();
            observer_.task(task).rhythm.interrupt();
            return observer_.lose_track(task);
        default:
            return;
        }
    }

    void wait(Thread& thread, const Line& line) {
        const bool ends_job =
            thread.known->job_ends.contains(line.place) && !observer_.holds_any(thread.task);
        thread.wait = {line.place.first, line.time, ends_job};
        if (ends_job) {
            observer_.complete_job(thread.task, line.time);
        }
        if ((ends_job || thread.known->job_ends.empty()) && !std::exchange(thread.has_waited, true)) {
            observer_.end_start_up(thread.task);
        }
    }

    void wake(Thread& thread, const Line& line) {
        const std::optional<Wait> wait = std::exchange(thread.wait, std::nullopt);
        ObservedTask& task = observer_.task(thread.task);
        observer_.get_processor(thread.task, line.cpu);
        if (!wait || (wait->ends_job && wait->kind == WaitKind::Until &&
                      !line.due)) { // a signal has cut the sleep short
            return;
        }
        if (!wait->ends_job) {
            return observer_.suspend(thread.task,
                                     line.slept ? std::max(zero_time, line.time - wait->since - line.ran)
                                                : zero_time);
        }
        const Time release = std::min(line.due.value_or(line.time), line.time);
        task.rhythm.add(release);
        observer_.begin_job(thread.task, release);
        if (line.due && line.slept) {
            task.wake_latency = std::max<std::optional<Time>>(
                task.wake_latency, std::max(zero_time, line.time - std::max(release, wait->since)));
        }
    }

    std::string path_;
    Survey survey_;
    TraceObserver observer_;
    std::map<std::uint64_t, Thread> threads_;
    std::map<std::uint64_t, ResourceId> locks_;
    std::set<std::string> unseen_sleepers_;
    std::uint64_t lost_ = 0;
    Time end_;
};

} // namespace

Observation read_recording(const std::string& path, const ObservationOptions& options) {
    return RecordingReader{path, options}.read();
}

} // namespace rtlock::recording
