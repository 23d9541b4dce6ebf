#include "formats/sched_trace/traced_jobs.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <fmt/format.h>

namespace rtlock::litmus {
namespace {

Time clamped(std::uint64_t nanoseconds) {
    return Time{static_cast<std::int64_t>(std::min<std::uint64_t>(nanoseconds, longest_time.ns()))};
}

/// Up to the NUL, behind which there is junk.
std::string name_in(const Record& record) {
    const auto bytes = std::bit_cast<std::array<char, 16>>(std::array{record.first, record.second});
    std::string name{bytes.begin(), std::ranges::find(bytes, '\0')};
    std::ranges::replace_if(
        name, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    return std::string{trimmed(name)};
}

/// The records of one job so far.
struct OpenJob {
    struct Instant {
        Time time;
        Time detail; ///< A release's deadline, or the kernel's figure for the execution.
        std::size_t file;
    };
    struct Run {
        std::uint8_t cpu;
        Time from;
        Time until;
    };

    std::optional<Instant> release;
    std::optional<Instant> completion;
    boost::container::small_vector<Run, 2> runs;
    std::vector<std::pair<Time, RecordType>> blocks_and_resumes;
};

void add_execution(TracedJob& job, OpenJob& open) {
    RecordedJob& times = job.times;
    const Time response = times.completion - times.release;
    if (!std::ranges::is_sorted(open.runs, {}, &OpenJob::Run::from)) {
        std::ranges::stable_sort(open.runs, {}, &OpenJob::Run::from);
    }
    const OpenJob::Run* last = nullptr;
    for (const OpenJob::Run& run : open.runs) {
        if (const Time within = std::min(run.until, times.completion) - std::max(run.from, times.release);
            within > zero_time) {
            job.execution = std::min(job.execution + within, response);
            times.preemptions += last != nullptr ? 1 : 0;
            times.migrations += last != nullptr && last->cpu != run.cpu ? 1 : 0;
            last = &run;
        }
    }
    // Prefer the time between context switches: the kernel's own figure is junk in old traces, and not
    // always visibly so.
    if (job.execution == zero_time && open.completion->detail <= response) {
        job.execution = open.completion->detail;
    }
}

void add_suspensions(TracedJob& job, OpenJob& open) {
    std::ranges::sort(open.blocks_and_resumes);
    std::optional<Time> blocked;
    for (const auto& [time, type] : open.blocks_and_resumes) {
        if (type == RecordType::Resume && blocked >= job.times.release && time <= job.times.completion) {
            job.suspensions.push_back(time - *blocked);
        }
        blocked = type == RecordType::Block ? std::optional{time} : std::nullopt;
    }
}

class JobAssembler {
public:
    JobAssembler(Order order, const std::function<void(const TracedJob&)>& take)
        : most_open_(order == Order::ByTime ? 128 : SIZE_MAX), take_(take) {}

    /// False if the record's job is closed already.
    bool add(const Record& record, std::size_t file) {
        if (record.type == RecordType::SystemRelease ||
            (record.type == RecordType::Action && record.pid == 0)) {
            facts_.system_release = std::min(facts_.system_release, clamped(record.second));
        } else if (record.type <= RecordType::Resume) {
            Followed*& task = by_pid_[record.pid];
            task = task != nullptr ? task : &tasks_[record.pid];
            add_for(*task, record, file);
            while (task->open.size() > most_open_) {
                close_first(record.pid, *task);
            }
        }
        return is_in_order_;
    }

    std::optional<TraceFacts> finish(FileFacts files) && {
        if (!is_in_order_) {
            return std::nullopt;
        }
        static_cast<FileFacts&>(facts_) = std::move(files);
        for (auto& [pid, task] : tasks_) {
            while (!task.open.empty()) {
                close_first(pid, task);
            }
            facts_.tasks[pid] = std::move(task.facts);
        }
        note_count(orphans_, "completions have no release, and are left out");
        note_count(unfinished_, "releases have no completion, and are left out");
        note_count(doubled_, "releases or completions are doubled, and count once");
        note_count(backwards_, "jobs complete before their release, and are left out");
        note_count(guessed_, "jobs have no usable execution time; a new run gives them their WCET, or their "
                             "response time if less");
        return std::move(facts_);
    }

private:
    struct Followed {
        TracedTask facts;
        std::map<std::uint32_t, OpenJob> open;
        std::optional<std::uint32_t> last_closed;
        std::optional<Time> last_release;
    };

    /// What a processor runs. Its own records are in order, so they pair up without sorting.
    struct Running {
        Followed* task = nullptr;
        std::uint32_t job = 0;
        Time since;
        bool follows_completion = false;
    };

    void note_count(std::int64_t count, std::string_view what) {
        if (count != 0) {
            facts_.notes.push_back(fmt::format("{} {}", count, what));
        }
    }

    OpenJob& job_of(Followed& task, std::uint32_t number) {
        is_in_order_ = is_in_order_ && task.last_closed < number;
        return task.open.try_emplace(task.open.end(), number)->second;
    }

    /// Of two, the one in the earlier file counts.
    void set_once(std::optional<OpenJob::Instant>& known, const OpenJob::Instant& instant) {
        doubled_ += known ? 1 : 0;
        known = known && known->file <= instant.file ? *known : instant;
    }

    void add_for(Followed& task, const Record& record, std::size_t file) {
        const Time time = clamped(record.first);
        Running& running = running_.at(record.cpu);
        if (record.type == RecordType::Name) {
            task.facts.name = name_in(record);
        } else if (record.type == RecordType::Parameters) {
            task.facts.wcet = clamped(record.first & 0xFFFF'FFFFU);
            task.facts.period = clamped(record.first >> 32U);
            task.facts.partition = static_cast<std::uint8_t>(record.second >> 32U);
        } else if (record.type == RecordType::Release) {
            set_once(job_of(task, record.job).release, {time, clamped(record.second), file});
        } else if (record.type == RecordType::SwitchTo) {
            running = {&task, record.job, time};
        } else if (record.type == RecordType::SwitchAway && running.task == &task) {
            // A task stays on for a moment after a job completes, and that is not the next job running.
            constexpr Time leaving{100'000};
            if (!running.follows_completion || time - running.since > leaving) {
                job_of(task, running.job).runs.push_back({record.cpu, running.since, time});
            }
            running = {};
        } else if (record.type == RecordType::Completion) {
            OpenJob& job = job_of(task, record.job);
            set_once(job.completion, {time, clamped(record.second >> 1U), file}); // bit 0 says "forced"
            if (running.task == &task) {
                job.runs.push_back({record.cpu, running.since, time});
                running = {&task, record.job + 1, time, true};
            }
        } else if (record.type >= RecordType::Block) {
            job_of(task, record.job).blocks_and_resumes.emplace_back(time, record.type);
        }
    }

    void close_first(std::uint16_t pid, Followed& task) {
        auto& [number, open] = *task.open.begin();
        task.last_closed = number;
        if (open.release) {
            const Time gap = open.release->time - task.last_release.value_or(open.release->time);
            task.facts.closest_releases =
                std::min(task.facts.closest_releases, gap > zero_time ? gap : never);
            task.last_release = open.release->time;
        }
        if (!open.release || !open.completion) {
            orphans_ += open.completion ? 1 : 0;
            unfinished_ += open.release ? 1 : 0;
        } else if (open.completion->time < open.release->time) {
            ++backwards_;
        } else {
            TracedJob job{pid,
                          {{}, open.release->time, open.completion->time, {}, {}, {}},
                          open.release->detail - open.release->time,
                          {},
                          {}};
            add_execution(job, open);
            add_suspensions(job, open);
            guessed_ += job.execution == zero_time ? 1 : 0;
            take_(job);
        }
        task.open.erase(task.open.begin());
    }

    std::size_t most_open_;
    const std::function<void(const TracedJob&)>& take_;
    TraceFacts facts_;
    std::map<std::uint16_t, Followed> tasks_;
    std::vector<Followed*> by_pid_ = std::vector<Followed*>(std::size_t{1} << 16U);
    std::array<Running, 256> running_;
    bool is_in_order_ = true;
    std::int64_t orphans_ = 0;
    std::int64_t unfinished_ = 0;
    std::int64_t doubled_ = 0;
    std::int64_t backwards_ = 0;
    std::int64_t guessed_ = 0;
};

} // namespace

std::optional<TraceFacts> for_each_job(std::span<const std::string> paths, Order order,
                                       const std::function<void(const TracedJob&)>& take) {
    JobAssembler assembler{order, take};
    FileFacts files = for_each_record(
        paths, order, [&](const Record& record, std::size_t file) { return assembler.add(record, file); });
    return std::move(assembler).finish(std::move(files));
}

} // namespace rtlock::litmus
