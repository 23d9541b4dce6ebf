#include "experiments/loading.hpp"

#include "base/text_file.hpp"
#include "catalog/catalog.hpp"
#include "experiments/measured_overheads.hpp"
#include "formats/system_formats.hpp"
#include "workloads/model/priority_rule.hpp"

#include <fmt/format.h>

namespace rtlock {

namespace {

/// Each piece costs switches, and lets a background job block anew, so any number of them would leave no
/// bound.
void count_suspensions(SystemFile& loaded, const std::string& file) {
    System& system = loaded.system;
    const auto can_block = [](const Task& task) {
        return task.is_background() && (!task.is_preemptive() || !sections_of(task).empty());
    };
    const SchedulerOverheads& overheads = system.platform.overheads;
    if (overheads.context_switch + overheads.migration == zero_time &&
        std::ranges::none_of(system.tasks, can_block)) {
        return;
    }
    std::vector<std::string> names;
    for (Task& task : system.tasks) {
        if (task.body.suspensions() == Body::any_number) {
            ShortForm form = *task.body.short_form();
            form.suspensions = 1;
            task.body = Body{std::move(form)};
            names.push_back(in_quotes(task.name));
        }
    }
    if (loaded.trace.jobs && !names.empty()) {
        for (const ListedJob& job : *loaded.trace.jobs) {
            SourceLine{file}.locate([&] { require_legal_job(system.tasks[job.task], job); });
        }
    }
    if (!names.empty()) {
        const std::string guess =
            fmt::format("that each job of {} suspends once", first_few_in_words(names, 4));
        system.caveats.assumptions.push_back(guess);
        loaded.notes.push_back(fmt::format(
            "{}: assuming {}, since the number matters here; 'suspensions' changes that", file, guess));
    }
}

void note_tasks_among_cooperative_ones(SystemFile& loaded, const std::string& file) {
    const PerTask<Task>& tasks = loaded.system.tasks;
    const auto is_cooperative = [](const Task& task) { return task.preemption == Preemption::Cooperative; };
    if (std::ranges::none_of(tasks, is_cooperative)) {
        return;
    }
    const PriorityRule priorities{loaded.system};
    for (const TaskId lower : tasks.ids()) {
        for (const TaskId higher : is_cooperative(tasks[lower]) ? tasks.ids() : IdRange<TaskId>{0}) {
            const TaskId threshold = priorities.threshold(lower);
            if (!is_cooperative(tasks[higher]) && tasks[higher].cluster == tasks[lower].cluster &&
                priorities.may_outrank(higher, lower) &&
                (!threshold || priorities.key(threshold) <= priorities.key(higher))) {
                loaded.notes.push_back(
                    fmt::format("{}: {} too has to wait until the cooperative task {} yields, since only a "
                                "fixed priority above all cooperative tasks preempts them",
                                file, in_quotes(tasks[higher].name), in_quotes(tasks[lower].name)));
                return;
            }
        }
    }
}

} // namespace

void make_ready(SystemFile& loaded, const std::string& file, const LoadOptions& options) {
    System& system = loaded.system;
    system.options.overheads = options.overheads.value_or(system.options.overheads);
    for (const auto& [protocol, overhead] : system.options.overheads) {
        try {
            find_protocol(protocol);
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}: overheads: {}", options.overheads ? "--overheads" : file, error.what()));
        }
    }
    for (const std::string& measured : options.overhead_files) {
        apply_measured_overheads(loaded, measured);
    }
    count_suspensions(loaded, file);
    if (options.fit || !system.tasks.front().cluster) {
        const Fit fit = options.fit.value_or(Fit::Worst);
        if (!partition(system, fit) && system.platform.clusters() > 1) {
            loaded.notes.push_back(
                fmt::format("{}: {} decreasing finds no room for every task, so a cluster is overloaded",
                            file, fit_names.of(fit)));
        }
    }
    note_tasks_among_cooperative_ones(loaded, file);
}

SystemFile load_system_text(const std::string& bytes, const std::string& file, const LoadOptions& options) {
    SystemFile loaded = read_any_system(bytes, file, options.overrides);
    make_ready(loaded, file, options);
    return loaded;
}

SystemFile load_system(const std::string& file, const LoadOptions& options) {
    return load_system(std::span{&file, 1}, options);
}

SystemFile load_system(std::span<const std::string> files, const LoadOptions& options) {
    SystemFile loaded = read_system_at(files, options.overrides);
    make_ready(loaded, files.front(), options);
    return loaded;
}

} // namespace rtlock
