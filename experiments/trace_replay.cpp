#include "experiments/trace_replay.hpp"

#include "formats/traces/trace_formats.hpp"
#include "workloads/model/held_locks.hpp"
#include "workloads/model/scaling.hpp"

namespace rtlock {
namespace {

PerTask<Time> deadlines_of(const DerivedSystem& derived) {
    PerTask<Time> deadlines;
    for (const TaskId task : derived.task_of) {
        deadlines.push_back(task ? derived.file.system.tasks[task].deadline : no_deadline);
    }
    return deadlines;
}

/// Builds a body that each of a task's jobs can take its own way through: a run, a suspension, and each
/// different section. In a section, a run follows each step but the last.
class SharedBody {
public:
    explicit SharedBody(Scale margin) : margin_(margin) {}

    sim::TracedJob add(Time release, std::span<const Step> steps) {
        sim::TracedJob job{release, {{0, zero_time}}};
        std::size_t first = 0;
        walk_steps(steps, [&](const StepInBody& at) {
            if (at.held.empty()) {
                take(job, at.step.suspends() ? suspension_step() : 0, at.step);
            } else if (at.opens_section()) {
                first = at.index;
            } else if (at.closes_section()) {
                add_section(job, steps.subspan(first, at.index + 1 - first));
            }
        });
        return job;
    }

    [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

private:
    std::uint32_t suspension_step() {
        if (!suspension_) {
            suspension_ = steps_.size();
            steps_.push_back(Step::suspend(zero_time));
        }
        return *suspension_;
    }

    void take(sim::TracedJob& job, std::uint32_t index, const Step& step) {
        const Time length = scaled(step.execution() + step.suspension(), margin_);
        Step& stated = steps_[index];
        if (length > stated.execution() + stated.suspension()) {
            stated = step.suspends() ? Step::suspend(length) : Step::run(length);
        }
        job.steps.push_back({index, length});
    }

    void add_section(sim::TracedJob& job, std::span<const Step> section) {
        std::vector<std::tuple<bool, ResourceId, Access>> outline;
        for (const Step& step : section) {
            if (!step.is_run()) {
                const Claim claim = step.suspends() ? Claim{} : step.claims().front();
                outline.emplace_back(step.locked().empty(), claim.resource, claim.access);
            }
        }
        const auto [known, is_new] = starts_.try_emplace(outline, steps_.size());
        std::uint32_t index = known->second;
        for (std::size_t place = 0; place < section.size(); ++place) {
            const bool is_last = place + 1 == section.size();
            if (is_new) {
                steps_.push_back(section[place].suspends() ? Step::suspend(zero_time) : section[place]);
                steps_.resize(steps_.size() + (is_last ? 0 : 1), Step::run(zero_time));
            }
            take(job, index++, section[place]);
            if (!is_last) {
                take(job, index++, section[place + 1].is_run() ? section[++place] : Step::run(zero_time));
            }
        }
    }

    Scale margin_;
    std::vector<Step> steps_{Step::run(one_tick)};
    std::optional<std::uint32_t> suspension_;
    std::map<std::vector<std::tuple<bool, ResourceId, Access>>, std::uint32_t> starts_;
};

} // namespace

ReplayedTrace read_for_replay(std::span<const std::string> paths, const LoadOptions& options,
                              bool keeps_jobs) {
    ReplayedTrace trace{observe_trace(paths, {keeps_jobs}), {}};
    trace.derived = derive_system(trace.seen, options.overrides);
    make_ready(trace.derived.file, trace.seen.file, options);
    const PerTask<Time> deadlines = deadlines_of(trace.derived);
    if (!std::ranges::equal(trace.seen.tasks, deadlines, std::less_equal{},
                            [](const ObservedTask& task) { return task.tally.response; })) {
        trace.seen = {};
        trace.seen = observe_trace(paths, {keeps_jobs, deadlines});
    }
    trace.margin = options.overrides.margin.value_or(Scale::One);
    return trace;
}

Simulation as_recorded(const PerTask<JobTally>& tallies) {
    Simulation result;
    result.knows_blocking = false;
    for (const JobTally& tally : tallies) {
        result.run.tasks.push_back(
            {tally.jobs, tally.misses, tally.preemptions, tally.migrations, tally.response, {}, {}, {}, {}});
    }
    return result;
}

System system_as_recorded(const ReplayedTrace& trace) {
    System system = trace.derived.file.system;
    const PerTask<Task> derived = std::exchange(system.tasks, {});
    for (const TaskId id : trace.seen.tasks.ids()) {
        Task& task = system.tasks.emplace_back();
        task.name = trace.seen.tasks[id].name;
        set_recurrence(task, Recurrence::Background);
        task = trace.derived.task_of[id] ? derived[trace.derived.task_of[id]] : task;
    }
    return system;
}

Simulation as_recorded(const ReplayedTrace& trace, const System& system, bool per_job) {
    PerTask<JobTally> tallies;
    std::ranges::transform(trace.seen.tasks, std::back_inserter(tallies), &ObservedTask::tally);
    Simulation result = as_recorded(tallies);
    result.knows_preemptions = trace.seen.knows_preemptions;
    if (per_job) {
        std::vector<RecordedJob> jobs;
        for (const ObservedJob& job : trace.seen.jobs) {
            jobs.insert(jobs.end(), job.is_stray ? 0 : 1, job.times);
        }
        std::ranges::stable_sort(jobs, {}, &RecordedJob::task);
        result.jobs = as_recorded(system, jobs, true).jobs;
    }
    return result;
}

Rerun rerun_of(const ReplayedTrace& trace) {
    Rerun rerun{trace.derived.file, {}, {}};
    System& system = rerun.file.system;
    PerTask<SharedBody> bodies(system.tasks.size(), SharedBody{trace.margin});
    std::vector<RecordedJob> recorded;
    rerun.jobs.resize(system.tasks.size());
    for (const ObservedJob& job : trace.seen.jobs) {
        const TaskId task = trace.derived.task_of[job.times.task];
        if (task && (!job.is_stray || system.tasks[task].is_background())) {
            rerun.jobs[task].push_back(bodies[task].add(job.times.release, job.steps));
            recorded.emplace_back(job.times).task = task;
        }
    }
    for (const TaskId task : system.tasks.ids()) {
        system.tasks[task].body = Body{bodies[task].steps()}.with_claims(
            [&](Claim& claim) { claim.resource = trace.derived.resource_of[claim.resource]; });
        system.tasks[task].jitter = {};
    }
    rerun.recorded = as_recorded(system, recorded, false).run;
    return rerun;
}

Simulation run_anew(const Prepared& prepared, Rerun rerun, const SimulationOptions& options) {
    const Instance& instance = *prepared.instance;
    Time work;
    Time last_release;
    for (const TaskId task : rerun.jobs.ids()) {
        // Overheads have made some of the instance's runs longer.
        const std::vector<Step>& given = rerun.file.system.tasks[task].body.steps();
        for (sim::TracedJob& job : rerun.jobs[task]) {
            for (auto& [index, length] : job.steps) {
                length += index != 0 ? instance.tasks[task].body.steps()[index].execution() -
                                           given[index].execution()
                                     : zero_time;
                work = checked_sum(work, length);
            }
            last_release = std::max(last_release, job.release);
        }
    }
    sim::require_feasible_run(instance,
                              std::vector<ListedJob>{{TaskId{0}, checked_sum(last_release, work), {}, {}}});
    sim::TracedJobs source{instance, rerun.jobs, !prepared.protocol->ignores_locks()};
    Simulation result = run_jobs(prepared, source, options);
    result.recorded = std::move(rerun.recorded);
    return result;
}

} // namespace rtlock
