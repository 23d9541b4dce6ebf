#include "experiments/rerun.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

/// Matches traced tasks with the model's by name, by pid, or by a period that is unique on both sides. The
/// rest are matched in order, if both sides have equally many tasks.
PerTask<TaskId> match_tasks(const litmus::Trace& trace, const System& model,
                            std::vector<std::string>& notes) {
    const PerTask<Task>& traced = trace.system.tasks;
    PerTask<TaskId> model_of(traced.size());
    std::size_t matched = 0;
    const auto match_by = [&](auto same) {
        for (const TaskId id : traced.ids()) {
            for (const TaskId other : model.tasks.ids()) {
                if (!model_of[id] && same(id, model.tasks[other]) &&
                    std::ranges::count(model_of, other) == 0) {
                    model_of[id] = other;
                    ++matched;
                }
            }
        }
    };
    match_by([&](TaskId id, const Task& task) {
        return task.name == traced[id].name || task.name == std::to_string(trace.pids[id]);
    });
    match_by([&](TaskId id, const Task& task) {
        return task.period == traced[id].period &&
               std::ranges::count(traced, task.period, &Task::period) == 1 &&
               std::ranges::count(model.tasks, task.period, &Task::period) == 1;
    });
    if (matched < traced.size() && traced.size() == model.tasks.size()) {
        notes.push_back(
            fmt::format("{} tasks of the trace are matched with those of --system by their order alone",
                        traced.size() - matched));
        match_by([](TaskId, const Task&) { return true; });
    }
    for (const TaskId other : model.tasks.ids()) {
        if (std::ranges::count(model_of, other) == 0) {
            throw InputError(fmt::format("the task {} of --system matches no task of the trace; name it by "
                                         "its pid, or as the trace does, such as {}",
                                         in_quotes(model.tasks[other].name), in_quotes(traced.front().name)));
        }
    }
    if (matched < traced.size()) {
        notes.push_back(fmt::format("{} tasks of the trace are not in --system, and take no locks",
                                    traced.size() - matched));
    }
    return model_of;
}

/// If a traced task ran for longer than the model's WCET, the excess is put before its first section. `steps`
/// receives the resulting steps of each task.
void adopt_model(System& system, const System& model, const PerTask<TaskId>& model_of,
                 PerTask<std::vector<Step>>& steps) {
    system.platform = model.platform;
    system.scheduler = model.scheduler;
    system.ties = model.ties;
    system.protocol = model.protocol;
    system.resources = model.resources;
    system.options = model.options;
    system.caveats = model.caveats;
    system.caveats.unmodelled_at.reset();
    for (auto& group : system.options.cglp_groups) {
        for (RequestName& request : group) {
            request.task = TaskId{
                static_cast<std::size_t>(std::ranges::find(model_of, request.task) - model_of.begin())};
        }
    }
    for (const TaskId id : system.tasks.ids()) {
        Task& task = system.tasks[id];
        if (!model_of[id]) {
            if (system.scheduler == Scheduler::FixedPriority) {
                throw InputError(fmt::format("--system has no priority for the task {} of the trace",
                                             in_quotes(task.name)));
            }
            task.cluster = task.cluster.index() < system.platform.clusters() ? task.cluster : ClusterId{0};
            continue;
        }
        const Task& stated = model.tasks[model_of[id]];
        if (!stated.is_sporadic() || stated.body.suspensions() != 0) {
            throw InputError(fmt::format("a trace cannot be rerun as the task {} of --system, which {}",
                                         in_quotes(stated.name),
                                         stated.is_sporadic() ? "suspends itself" : "has no period"));
        }
        task.preemption = stated.preemption;
        task.cluster = stated.cluster;
        task.priority = stated.priority.value_or(static_cast<std::int64_t>(model_of[id].index()));
        const Time overrun = std::max(zero_time, task.wcet() - stated.wcet());
        steps[id] = with_execution_added(Body{stated.body.steps()}, overrun).steps();
        const ShortForm* form = stated.body.short_form();
        task.body = form != nullptr ? Body{ShortForm{form->wcet + overrun, form->requests}} : Body{steps[id]};
    }
}

void override_platform(SystemFile& loaded, const Overrides& overrides) {
    System& system = loaded.system;
    const Platform traced = system.platform;
    system.scheduler = overrides.scheduler.value_or(system.scheduler);
    system.ties = overrides.ties.value_or(system.ties);
    system.platform.processors = overrides.processors.value_or(traced.processors);
    system.platform.cluster_size =
        overrides.cluster_size.value_or(traced.clusters() > 1 ? 1 : system.platform.processors);
    if (system.platform.processors % system.platform.cluster_size != 0) {
        throw InputError(
            fmt::format("--cluster-size does not divide the {} processors", system.platform.processors));
    }
    for (Task& task : system.tasks) {
        task.cluster = system.platform == traced ? task.cluster : ClusterId{};
    }
    if (!overrides.scheduler) {
        loaded.notes.emplace_back(
            "a trace does not name its scheduler, so EDF is assumed; --scheduler changes that");
    }
}

} // namespace

std::vector<Time> runs_adding_up_to(std::span<const Step> steps, Time execution) {
    std::vector<std::pair<Time, bool>> stated; // each run's length, and whether it is in a section
    Time locked;
    Time unlocked;
    walk_steps(steps, [&](const StepInBody& at) {
        if (at.step.is_run()) {
            stated.emplace_back(at.step.execution(), !at.held.empty());
            if (at.held.empty()) {
                unlocked += at.step.execution();
            } else {
                locked += at.step.execution();
            }
        }
    });
    std::array stated_left{unlocked, locked};
    std::array wanted_left{std::max(zero_time, execution - locked), std::min(execution, locked)};
    std::vector<Time> runs;
    for (const auto& [length, in_section] : stated) {
        Time& of = stated_left.at(in_section ? 1 : 0);
        Time& wanted = wanted_left.at(in_section ? 1 : 0);
        // Rounding up ensures that the time left to distribute fits into the remaining runs.
        runs.emplace_back(
            of == zero_time
                ? 0
                : static_cast<std::int64_t>((WideInt{wanted.ns()} * length.ns() + of.ns() - 1) / of.ns()));
        wanted -= runs.back();
        of -= length;
    }
    return runs;
}

SystemFile system_to_rerun(litmus::Trace trace, const SystemFile* model, const LoadOptions& options) {
    SystemFile loaded;
    PerTask<std::vector<Step>> steps;
    for (const Task& task : trace.system.tasks) {
        steps.push_back(task.body.steps());
    }
    if (model != nullptr) {
        adopt_model(trace.system, model->system, match_tasks(trace, model->system, loaded.notes), steps);
        loaded.protocol_line = model->protocol_line;
    }
    loaded.system = std::move(trace.system);
    loaded.trace.recorded = std::move(trace.recorded);
    if (model == nullptr) {
        override_platform(loaded, options.overrides);
    }
    std::vector<ListedJob>& jobs = loaded.trace.jobs.emplace();
    for (std::size_t index = 0; index < loaded.trace.recorded.size(); ++index) {
        const RecordedJob& job = loaded.trace.recorded[index];
        jobs.push_back(
            {job.task, job.release, runs_adding_up_to(steps[job.task], trace.executions[index]), {}});
    }
    sort_jobs(jobs);
    make_ready(loaded, "the trace", options);
    return loaded;
}

} // namespace rtlock
