#include "formats/traces/derivation.hpp"

#include "base/limits.hpp"
#include "formats/traces/derived_task.hpp"
#include "workloads/model/covering.hpp"
#include "workloads/model/scaling.hpp"
#include "workloads/resources/locality.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace derivation {
namespace {

/// A period that the trace states holds, unless the releases come faster.
std::optional<Rhythm::Estimate> rhythm_of(const ObservedTask& seen) {
    std::optional<Rhythm::Estimate> estimate = seen.rhythm.estimate();
    if (seen.period && (!estimate || seen.rhythm.least_gap() >= *seen.period)) {
        return Rhythm::Estimate{*seen.period, zero_time, true};
    }
    if (estimate && seen.deadline) {
        estimate->is_regular = true;
    }
    return estimate;
}

bool may_delay(const DerivedTask& task, const DerivedTask& other) {
    const ObservedTask& seen = *task.seen;
    const bool is_ranked = seen.policy == Policy::Fifo || seen.policy == Policy::RoundRobin;
    return overlap(task.processors, other.processors) && seen.policy != Policy::TimeSharing &&
           (!is_ranked || (other.seen->policy != Policy::Deadline && seen.priority >= other.seen->priority));
}

class Deriver {
public:
    Deriver(const Observation& seen, const Overrides& overrides)
        : seen_(seen), importer_(seen.file, overrides, TimeUnit::Nanoseconds),
          margin_(overrides.margin.value_or(Scale::One)) {
        result_.task_of.resize(seen.tasks.size());
        result_.resource_of.resize(seen.locks.size());
    }

    DerivedSystem derive() && {
        importer_.assume_lastingly(
            margin_ == Scale::One ? "that no job takes longer than in the trace"
                                  : fmt::format("that no job takes longer than {} times what the trace shows",
                                                scale_text(margin_)));
        for (const std::string& note : seen_.notes) {
            importer_.note(note);
        }
        for (const std::string& what : seen_.unmodelled) {
            importer_.cannot_model(what);
        }
        find_rhythms();
        settle_tasks_without_rhythm();
        place(tasks_, importer_);
        rank(tasks_, importer_);
        for (const DerivedTask& task : tasks_) {
            add_task(task);
        }
        choose_protocol();
        note_what_happened();
        importer_.settle_platform();
        result_.file = std::move(importer_).finish();
        result_.file.heading = heading();
        return std::move(result_);
    }

private:
    void find_rhythms() {
        Affinity used;
        for (const TaskId id : seen_.tasks.ids()) {
            const ObservedTask& seen = seen_.tasks[id];
            if (seen.is_idle) {
                continue;
            }
            DerivedTask& task = tasks_.emplace_back(DerivedTask{id, &seen, seen.affinity});
            for (const auto& [processor, count] : seen.starts_on) {
                used.insert(processor);
                if (seen.affinity.empty()) {
                    task.processors.insert(processor);
                }
            }
            if (const auto rhythm = rhythm_of(seen); rhythm && rhythm->is_regular && seen.tally.jobs != 0) {
                task.recurrence = Recurrence::Sporadic;
                task.rhythm = *rhythm;
            }
        }
        for (DerivedTask& task : tasks_) {
            task.processors = !task.processors.empty() ? task.processors : used.empty() ? Affinity{0} : used;
        }
    }

    /// As a background task, one that ranks above a periodic task would seem to delay it only by its locks.
    void settle_tasks_without_rhythm() {
        DerivedTasks periodic;
        std::ranges::remove_copy_if(tasks_, std::back_inserter(periodic), &DerivedTask::is_background);
        if (periodic.empty()) {
            importer_.cannot_model("a trace in which no task has a rhythm");
        }
        std::vector<std::string> unmeasured;
        std::vector<std::string> idle;
        for (DerivedTask& task : tasks_) {
            const ObservedTask& seen = *task.seen;
            if (!task.is_background() || std::ranges::none_of(periodic, [&](const DerivedTask& other) {
                    return may_delay(task, other);
                })) {
                continue;
            }
            if (const auto rhythm = seen.rhythm.estimate(); rhythm && seen.tally.jobs != 0) {
                task.recurrence = Recurrence::Sporadic;
                task.rhythm = *rhythm;
            } else if (seen.tally.jobs == 1 && seen.rhythm.releases() == 1) {
                task.recurrence = Recurrence::Once;
            }
            if (task.is_background()) {
                const bool works = seen.outside_jobs > seen_.end / 100 || seen.rhythm.releases() > 1 ||
                                   seen.policy == Policy::Unknown;
                (works ? unmeasured : idle).push_back(in_quotes(seen.name));
            }
        }
        if (!unmeasured.empty()) {
            importer_.cannot_model("the delay by tasks that have no jobs to measure, namely " +
                                   first_few_in_words(unmeasured, 4));
        }
        if (!idle.empty()) {
            importer_.assume_lastingly("no work but start-up and shutdown in " + first_few_in_words(idle, 4));
        }
    }

    /// A lower thread wakes late also because higher ones run, which the analysis counts anyway.
    [[nodiscard]] Time timer_latency(const DerivedTask& task) const {
        const DerivedTask* highest = &task;
        for (const DerivedTask& other : tasks_) {
            if (!other.is_background() && other.cluster == task.cluster && other.seen->wake_latency &&
                other.priority < highest->priority) {
                highest = &other;
            }
        }
        return std::min(task.seen->wake_latency, highest->seen->wake_latency).value_or(zero_time);
    }

    /// A background task runs its jobs at any time and in any number, so one job has each of its sections
    /// once.
    static Body background_body(const ObservedTask& seen) {
        std::vector<Step> steps;
        append_run(steps, seen.longest_run);
        for (const auto& [first_lock, section] : seen.sections) {
            steps.insert(steps.end(), section.begin(), section.end());
        }
        JobShapes shapes;
        shapes.add(steps);
        return shapes.body();
    }

    Body body_of(const DerivedTask& task) {
        Body body = scaled(task.is_background() ? background_body(*task.seen) : task.seen->shapes.body(),
                           margin_, margin_);
        if (body.wcet() == zero_time) { // a system file needs some
            body = with_execution_added(body, one_tick);
        }
        return body.with_claims([&](Claim& claim) {
            const ObservedLock& lock = seen_.locks[claim.resource];
            ResourceId& resource = result_.resource_of[claim.resource];
            resource = importer_.resource(importer_.line(1), lock.name);
            importer_.system.resources[resource].replicas = lock.most_holders;
            if (lock.most_holders > 1) {
                importer_.assume_lastingly(fmt::format("that {} admits {} holders at once, as it did",
                                                       in_quotes(lock.name), lock.most_holders));
            }
            claim.resource = resource;
        });
    }

    void add_task(const DerivedTask& derived) {
        const ObservedTask& seen = *derived.seen;
        result_.task_of[derived.traced] = TaskId{importer_.system.tasks.size()};
        const Time period = std::max(derived.rhythm.period, one_tick);
        Task& task = importer_.add_task(importer_.line(1), seen.name, one_tick, period,
                                        seen.deadline.value_or(period));
        set_recurrence(task, derived.recurrence);
        task.body = body_of(derived);
        task.cluster = derived.cluster;
        task.priority = derived.priority;
        if (task.is_sporadic()) {
            task.jitter = scaled(checked_sum(derived.rhythm.jitter, timer_latency(derived)), margin_);
            if (!derived.rhythm.is_regular) {
                task.deadline = std::max(checked_sum(seen_.end, task.jitter), period);
            }
        }
    }

    /// Linux's inheritance is `pip` within one cluster, and its ceilings are `srp` on each processor.
    void choose_protocol() {
        System& system = importer_.system;
        std::set<TracedLock> kinds;
        bool has_tried_locks = false;
        for (const ResourceId lock : seen_.locks.ids()) {
            if (result_.resource_of[lock]) {
                kinds.insert(seen_.locks[lock].kind);
                has_tried_locks = has_tried_locks || seen_.locks[lock].is_tried;
            }
        }
        if (kinds == std::set{TracedLock::InheritMutex} && system.platform.clusters() == 1) {
            system.protocol = "pip";
        } else if (kinds == std::set{TracedLock::ProtectMutex} && system.platform.cluster_size == 1 &&
                   std::ranges::count(local_to(system), ClusterId{}) == 0) {
            system.protocol = "srp";
            importer_.assume_lastingly("that each mutex's ceiling is the priority of its highest user");
        } else if (!kinds.empty()) {
            std::vector<std::string> names;
            std::ranges::transform(kinds, std::back_inserter(names),
                                   [](TracedLock kind) { return std::string{traced_lock_names.of(kind)}; });
            importer_.note(fmt::format(
                "none of rtlock's protocols is known to be that of its locks ({}{}), so a verdict tells what "
                "another protocol would give",
                listed_in_words(names), system.platform.clusters() > 1 ? ", on several clusters" : ""));
        }
        if (has_tried_locks) {
            importer_.assume_lastingly("that a lock that was only tried is waited for");
        }
    }

    void note_tasks(std::string_view what,
                    const std::function<bool(const Task&, const DerivedTask&)>& counts) {
        const std::string names = names_where(tasks_, [&](const DerivedTask& task) {
            return counts(importer_.system.tasks[result_.task_of[task.traced]], task);
        });
        if (!names.empty()) {
            importer_.note(fmt::format("{}: {}", what, names));
        }
    }

    void note_what_happened() {
        if (std::ranges::any_of(tasks_, [](const DerivedTask& task) {
                return task.rhythm.is_regular && !task.seen->deadline;
            })) {
            importer_.assume_lastingly("that each deadline is the period");
        }
        note_tasks("without a rhythm, and so in the background",
                   [](const Task& task, const DerivedTask&) { return task.is_background(); });
        note_tasks("without a rhythm, but above periodic tasks, and so sporadic with the trace's length as "
                   "the deadline",
                   [](const Task& task, const DerivedTask& derived) {
                       return task.is_sporadic() && !derived.rhythm.is_regular;
                   });
        note_tasks("late in the trace itself, whatever the verdict",
                   [](const Task& task, const DerivedTask& derived) {
                       return task.may_miss_with(derived.seen->tally.response);
                   });
        const std::string busy = names_where(tasks_, [](const DerivedTask& task) {
            const ObservedTask& seen = *task.seen;
            const Time period = task.rhythm.period;
            return !task.is_background() &&
                   (seen.outside_jobs > std::max(seen.shapes.longest_execution(), period / 10) ||
                    seen.longest_stray_section > std::max(seen.longest_job_section, period / 100));
        });
        if (!busy.empty()) {
            importer_.assume_lastingly(fmt::format(
                "that it does not matter what {} did before the first job and behind the last", busy));
        }
        note_tasks("jobs differ so much that the WCET, which covers them all, is over 1.5 times the longest",
                   [&](const Task& task, const DerivedTask& derived) {
                       const Time longest = scaled(derived.seen->shapes.longest_execution(), margin_);
                       return !task.is_background() && task.wcet() > longest + longest / 2 + one_tick;
                   });
    }

    [[nodiscard]] std::vector<std::string> heading() const {
        std::vector<std::string> lines{fmt::format(
            "Derived from a trace of {}. Its times are observed maxima{}, and no WCETs: another run can take "
            "longer.",
            short_time_text(seen_.end), margin_ == Scale::One ? "" : " times " + scale_text(margin_))};
        for (const DerivedTask& task : tasks_) {
            if (const JobTally& tally = task.seen->tally; !task.is_background()) {
                lines.push_back(fmt::format(
                    "  {}: {} jobs; the longest execution was {}, and the longest response {}",
                    task.seen->name, tally.jobs, short_time_text(task.seen->shapes.longest_execution()),
                    short_time_text(tally.response)));
            }
        }
        return lines;
    }

    const Observation& seen_;
    Importer importer_;
    Scale margin_;
    DerivedTasks tasks_;
    DerivedSystem result_;
};

} // namespace
} // namespace derivation

DerivedSystem derive_system(const Observation& seen, const Overrides& overrides) {
    return derivation::Deriver{seen, overrides}.derive();
}

} // namespace rtlock
