#include "formats/foreign/importer.hpp"

#include "base/limits.hpp"
#include "base/ratio_sum.hpp"
#include "formats/foreign/unknown_fields.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>

namespace rtlock {

void require_set(const Overrides& overrides, std::size_t sets, const std::string& file) {
    if (overrides.set.value_or(1) > sets) {
        throw InputError(fmt::format("{}: --set is above the number of task sets, which is {}", file, sets));
    }
}

Importer::Importer(std::string file, const Overrides& overrides, TimeUnit unit)
    : file_(std::move(file)), overrides_(overrides), unit_(overrides.time_unit.value_or(unit)) {
    system.platform = {0, 0, {}};
}

void Importer::note(const std::string& text) {
    if (noted_.insert(text).second) {
        notes_.push_back(file_ + ": " + text);
    }
}

void Importer::note_unit(std::string_view name) {
    if (!overrides_.time_unit) {
        note(fmt::format("times are taken to be {}; --time-unit changes that", name));
    }
}

void Importer::assume(const std::string& guess, std::string_view option) {
    system.caveats.assumptions.push_back(guess);
    note(fmt::format("assuming {}; {} changes that", guess, option));
}

void Importer::assume_scheduler() {
    const bool has_priorities = !system.tasks.empty() && system.tasks.front().priority;
    if (overrides_.scheduler.value_or(system.scheduler) != Scheduler::FixedPriority) {
        if (!overrides_.scheduler) {
            assume("EDF", "--scheduler");
        }
    } else if (!has_priorities) {
        assume("priorities in file order", "a column 'priority'");
    } else if (!overrides_.priority_order) {
        assume("that the smallest priority runs first", "--priority-order high-first");
    }
}

void Importer::assume_lastingly(const std::string& guess) {
    if (std::ranges::count(system.caveats.lasting_assumptions, guess) == 0) {
        system.caveats.assumptions.push_back(system.caveats.lasting_assumptions.emplace_back(guess));
        note("assuming " + guess);
    }
}

void Importer::cannot_model(const std::string& what) {
    system.caveats.unmodelled_at.reset();
    record_unmodelled(what);
}

void Importer::cannot_model(const std::string& what, std::span<const TaskId> tasks) {
    Caveats& caveats = system.caveats;
    if (caveats.unmodelled.empty()) {
        caveats.unmodelled_at.emplace();
    }
    if (caveats.unmodelled_at) {
        caveats.unmodelled_at->insert(tasks.begin(), tasks.end());
    }
    record_unmodelled(what);
}

void Importer::record_unmodelled(const std::string& what) {
    if (std::ranges::count(system.caveats.unmodelled, what) == 0) {
        system.caveats.unmodelled.push_back(what);
        note(fmt::format("rtlock cannot model {}, so it does not call the system schedulable", what));
    }
}

bool Importer::is_ignored(std::string_view title) const {
    return std::ranges::count(overrides_.ignored_columns, words_of_title(title), words_of_title) != 0;
}

bool Importer::meet_unknown(std::string_view kind, std::string_view title, std::string_view value) {
    if (is_ignored(title) || !may_change_verdict(title, value)) {
        return false;
    }
    cannot_model(fmt::format("the {} {}", kind, in_quotes(title)));
    if (!is_recognised_field(title)) {
        note(fmt::format("if {} has no bearing on the schedule, name it under --ignore-columns",
                         in_quotes(title)));
    }
    return true;
}

Time Importer::time(const SourceLine& where, std::string_view what, std::string_view text,
                    std::optional<TimeUnit> own_unit) {
    const TimeUnit bare = own_unit.value_or(unit_);
    text = trimmed(text);
    try {
        return parse_time(text, bare);
    } catch (const InputError& error) {
        double number = -1;
        const char* const end = text.data() + text.size();
        const bool is_number = std::from_chars(text.data(), end, number).ptr == end;
        number *= static_cast<double>(parse_time("1", bare).ns());
        if (!is_number || std::isnan(number) || number < 0 ||
            number >= static_cast<double>(longest_time.ns())) {
            where.fail(fmt::format("{}: {}", what, text.empty() ? "the value is missing" : error.what()));
        }
        note("times are rounded to whole nanoseconds");
        return Time{std::llround(number)};
    }
}

Task& Importer::add_task(const SourceLine& where, const std::string& name, Time wcet, Time period,
                         Time deadline) {
    if (system.tasks.size() == limits::tasks) {
        where.fail(fmt::format("there are more than {} tasks", limits::tasks));
    }
    Task& task = system.tasks.emplace_back();
    task.name = trimmed(name).empty() ? fmt::format("T{}", system.tasks.size()) : std::string{trimmed(name)};
    if (!names_.insert(task.name).second) {
        where.fail(fmt::format("two tasks are named {}", in_quotes(task.name)));
    }
    if (period == zero_time || wcet == zero_time) {
        where.fail(fmt::format("the {} of task {} is zero; it must be positive",
                               period == zero_time ? "period" : "WCET", in_quotes(task.name)));
    }
    task.period = period;
    task.deadline = deadline != zero_time ? deadline : period;
    set_short_form(task, wcet, {});
    return task;
}

ResourceId Importer::resource(const SourceLine& where, const std::string& name) {
    const std::size_t index = resources_.try_emplace(name, system.resources.size()).first->second;
    if (name.empty() || index == limits::resources) {
        where.fail(fmt::format("a resource needs a name, and there can be up to {}", limits::resources));
    }
    if (index == system.resources.size()) {
        system.resources.push_back({name});
    }
    return ResourceId{index};
}

std::uint32_t Importer::fewest_processors() const {
    RatioSum utilization;
    for (const Task& task : system.tasks) {
        if (task.is_sporadic()) {
            utilization.add(task.wcet(), task.period);
        }
    }
    const std::uint32_t step = overrides_.cluster_size.value_or(1);
    std::uint32_t processors = step;
    while (processors + step <= limits::processors && RatioSum{processors} < utilization) {
        processors += step;
    }
    return processors;
}

void Importer::settle_platform() {
    if (system.tasks.empty()) {
        line(1).fail("the file has no tasks");
    }
    Platform& platform = system.platform;
    const bool is_assumed = platform.processors == 0 && !overrides_.processors;
    const bool is_placed = static_cast<bool>(system.tasks.front().cluster);
    if (is_placed) {
        // This is the file's own platform. Reading it back applies the options.
        platform.cluster_size =
            platform.cluster_size != 0 ? platform.cluster_size : overrides_.cluster_size.value_or(1);
        for (Task& task : system.tasks) {
            task.cluster =
                ClusterId{task.cluster.index() / (places_tasks_on_cores ? platform.cluster_size : 1)};
        }
        if (platform.processors == 0) {
            platform.processors = (std::ranges::max(system.tasks, {}, &Task::cluster).cluster.index() + 1) *
                                  platform.cluster_size;
        }
    } else {
        platform.processors =
            is_assumed ? fewest_processors() : overrides_.processors.value_or(platform.processors);
        platform.cluster_size = overrides_.cluster_size.value_or(
            platform.cluster_size != 0 ? platform.cluster_size : platform.processors);
    }
    if (const std::uint32_t processors = overrides_.processors.value_or(platform.processors),
        size = overrides_.cluster_size.value_or(platform.cluster_size);
        processors % size != 0) {
        throw InputError(fmt::format("{}: the cluster size {} does not divide the {} processors; set both "
                                     "--processors and --cluster-size",
                                     file_, size, processors));
    }
    if (is_assumed) {
        record_assumed_platform(is_placed);
    }
}

void Importer::record_assumed_platform(bool is_placed) {
    const Platform& platform = system.platform;
    const std::string guess =
        fmt::format("{} processor{}{}", platform.processors, platform.processors == 1 ? "" : "s",
                    platform.processors > 1 && platform.clusters() == 1 ? " in one cluster" : "");
    system.caveats.platform_assumed = true;
    system.caveats.assumptions.insert(system.caveats.assumptions.begin(), guess);
    note(fmt::format("assuming {}, {}; --processors and --cluster-size change that", guess,
                     is_placed ? "with the tasks where the file puts them"
                               : "the fewest that the utilization allows"));
}

SystemFile Importer::finish() && {
    overrides_.time_unit.reset();
    overrides_.priority_order = overrides_.priority_order.value_or(priority_order);
    Caveats caveats = std::exchange(system.caveats, {});
    SystemFile loaded = parse_system(system_yaml(system, trace), file_ + " (as converted)", overrides_);
    std::ranges::copy(loaded.system.caveats.assumptions, std::back_inserter(caveats.assumptions));
    loaded.system.caveats = std::move(caveats);
    loaded.time_unit = unit_;
    loaded.notes.insert(loaded.notes.begin(), notes_.begin(), notes_.end());
    return loaded;
}

} // namespace rtlock
