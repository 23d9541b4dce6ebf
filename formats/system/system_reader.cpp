#include "base/limits.hpp"
#include "base/unicode.hpp"
#include "formats/overheads/overheads_file.hpp"
#include "formats/system/reading.hpp"
#include "formats/system/system_file.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>
#include <sstream>

namespace rtlock {
namespace {

std::vector<Speed> read_speeds(const Field& field, std::uint32_t processors) {
    std::vector<Speed> speeds;
    for (const Field& item : field.list()) {
        const std::string text = item.text();
        speeds.push_back(item.where().locate([&] { return parse_speed(text); }));
    }
    if (speeds.size() != processors) {
        field.fail(fmt::format("there are {} speeds for {} processors", speeds.size(), processors));
    }
    return speeds;
}

/// The platform as the file has it. A count that it leaves out is zero.
Platform read_stated_platform(const Field* field, TimeUnit unit) {
    Platform platform{.processors = 0, .cluster_size = 0, .speeds = {}};
    if (field == nullptr) {
        return platform;
    }
    const Record record = field->record(
        {"processors", "cluster_size", "speeds", "dedicated", "unscalable_on_slowest", "overheads"});
    if (const Field* overheads = record.find("overheads")) {
        platform.overheads = read_scheduler_overheads(*overheads, unit);
    }
    if (const Field* processors = record.find("processors")) {
        platform.processors = static_cast<std::uint32_t>(processors->integer(1, limits::processors));
    }
    if (const Field* dedicated = record.find("dedicated")) {
        platform.dedicated = static_cast<std::uint32_t>(dedicated->integer(0, limits::processors));
        if (platform.dedicated != 0 && platform.dedicated >= platform.processors) {
            dedicated->fail(fmt::format("{} of {} processors are dedicated, which leaves none for the tasks",
                                        platform.dedicated, platform.processors));
        }
        platform.processors -= platform.dedicated;
    }
    if (const Field* on_slowest = record.find("unscalable_on_slowest")) {
        platform.unscalable_on_slowest = on_slowest->flag();
    }
    if (const Field* size = record.find("cluster_size")) {
        platform.cluster_size = static_cast<std::uint32_t>(size->integer(1, limits::processors));
        if (platform.processors % platform.cluster_size != 0) {
            size->fail(fmt::format("the cluster_size {} does not divide the {} processors{}",
                                   platform.cluster_size, platform.processors,
                                   platform.dedicated != 0 ? " that are not dedicated" : ""));
        }
    }
    if (const Field* speeds = record.find("speeds")) {
        platform.speeds = read_speeds(*speeds, platform.all_processors());
    }
    if (std::ranges::all_of(platform.speeds, [](Speed speed) { return speed == Speed::Unit; })) {
        platform.speeds.clear();
    }
    return platform;
}

Platform overridden(Platform platform, const Overrides& overrides, const Field& field) {
    if (overrides.processors && *overrides.processors <= platform.dedicated) {
        field.fail(fmt::format("--processors leaves none beside the {} dedicated", platform.dedicated));
    }
    platform.processors = overrides.processors.value_or(platform.all_processors()) - platform.dedicated;
    if (platform.processors == 0) {
        field.fail(
            "the number of processors is missing; add 'platform: {processors: N}' or pass --processors");
    }
    platform.cluster_size = overrides.cluster_size.value_or(platform.cluster_size != 0 ? platform.cluster_size
                                                                                       : platform.processors);
    if (platform.processors % platform.cluster_size != 0) {
        field.fail(fmt::format(
            "the cluster size {} does not divide the {} processors; set both --processors and --cluster-size",
            platform.cluster_size, platform.processors));
    }
    if (!platform.speeds.empty() && platform.speeds.size() != platform.all_processors()) {
        field.fail(fmt::format("there are {} speeds for {} processors", platform.speeds.size(),
                               platform.all_processors()));
    }
    return platform;
}

/// The tasks' clusters lose their meaning when the command line cuts the platform up in another way.
bool clusters_are_outdated(const System& system, const Platform& stated) {
    const Platform& platform = system.platform;
    const bool out_of_range = std::ranges::any_of(
        system.tasks, [&](const Task& task) { return task.cluster.index() >= platform.clusters(); });
    if (stated.processors == 0) {
        return out_of_range;
    }
    const std::uint32_t stated_size = stated.cluster_size != 0 ? stated.cluster_size : stated.processors;
    const bool left_empty = std::ranges::none_of(
        system.tasks, [&](const Task& task) { return task.cluster.index() + 1 == platform.clusters(); });
    return out_of_range || (left_empty && stated_size != platform.cluster_size);
}

void note_unused_resources(SystemFile& loaded, const std::string& file) {
    const System& system = loaded.system;
    PerResource<bool> used(system.resources.size());
    for (const Task& task : system.tasks) {
        for (const Step& step : task.body.steps()) {
            for (const Claim& claim : step.claims()) {
                used[claim.resource] = true;
            }
        }
    }
    for (const ResourceId resource : used.ids()) {
        if (!used[resource]) {
            loaded.notes.push_back(fmt::format("{}: no task locks the resource {}", file,
                                               in_quotes(system.resources[resource].name)));
        }
    }
}

void note_lookalike_resources(SystemFile& loaded, const std::string& file) {
    std::map<std::string, std::string> seen;
    for (const Resource& resource : loaded.system.resources) {
        std::string plain = without_accents(folded_name(resource.name));
        std::erase_if(plain, [](char letter) {
            return std::string_view{".,;_-"}.find(letter) != std::string_view::npos;
        });
        if (const auto [first, is_new] = seen.try_emplace(plain, resource.name); !is_new) {
            const std::string fact = fmt::format("the resources {} and {} are separate locks",
                                                 in_quotes(first->second), in_quotes(resource.name));
            loaded.notes.push_back(fmt::format("{}: {}", file, fact));
            loaded.system.caveats.assumptions.push_back("that " + fact);
        }
    }
}

void read_caveats(SystemFile& loaded, const std::string& text, const std::string& file) {
    std::istringstream lines{text};
    int number = 1;
    for (std::string line; std::getline(lines, line); ++number) {
        if (line.starts_with(assumption_comment)) {
            Caveats& caveats = loaded.system.caveats;
            caveats.assumptions.push_back(
                caveats.lasting_assumptions.emplace_back(printable(line.substr(assumption_comment.size()))));
        } else if (line.starts_with(unmodelled_comment)) {
            loaded.system.caveats.unmodelled.push_back(printable(line.substr(unmodelled_comment.size())));
            loaded.notes.push_back(fmt::format(
                "{}:{}: the file lacks something of its source, so nothing is called schedulable until you "
                "have allowed for that and deleted this line",
                file, number));
        }
    }
}

void put_high_priorities_first(SystemFile& loaded, const std::string& file) {
    if (loaded.system.scheduler != Scheduler::FixedPriority ||
        std::ranges::none_of(loaded.system.tasks,
                             [](const Task& task) { return task.priority.has_value(); })) {
        loaded.notes.push_back(file + ": --priority-order matters only with priorities and the scheduler fp");
    }
    for (Task& task : loaded.system.tasks) {
        if (task.priority) {
            task.priority = -*task.priority;
        }
    }
    loaded.priority_order = PriorityOrder::HighFirst;
}

/// A task that may run without a break would starve those below it.
void require_background_below(const System& system, const PerTask<SourceLine>& lines) {
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        if (!task.is_background() || !task.priority || system.scheduler != Scheduler::FixedPriority) {
            continue;
        }
        for (const Task& other : system.tasks) {
            if (!other.is_background() && other.priority >= task.priority) {
                lines[id].fail(fmt::format(
                    "the background task {} runs below all others, but its priority is not below that of {}; "
                    "leave the priority out, or give it a period",
                    in_quotes(task.name), in_quotes(other.name)));
            }
        }
    }
}

const Field* unless_null(const Field* field) {
    return field != nullptr && !field->is_null() ? field : nullptr;
}

} // namespace

SystemFile parse_system(const std::string& text, const std::string& file, const Overrides& overrides) {
    const Field root = Field::document(text, file);
    root.require_version(system_format_version);
    const Record top = root.record({"version", "time_unit", "platform", "scheduler", "ties", "protocol",
                                    "resources", "tasks", "options", "jobs", "recorded"});

    SystemFile loaded;
    Reading reading;
    System& system = reading.system;
    if (const Field* unit = top.find("time_unit")) {
        const std::string name = unit->text();
        reading.unit = unit->where().locate([&] { return parse_time_unit(name); });
    }
    loaded.time_unit = reading.unit = overrides.time_unit.value_or(reading.unit);
    if (const Field* scheduler = top.find("scheduler")) {
        system.scheduler = scheduler->choice(scheduler_names);
    }
    system.scheduler = overrides.scheduler.value_or(system.scheduler);
    const Field* ties = top.find("ties");
    system.ties = overrides.ties.value_or(ties != nullptr ? ties->choice(ties_names) : Ties::FileOrder);
    if (const Field* protocol = top.find("protocol")) {
        system.protocol = lower_case(protocol->text());
        loaded.protocol_line = protocol->where();
    }
    const Field* platform = top.find("platform");
    const Platform stated = read_stated_platform(platform, reading.unit);
    system.platform = overridden(stated, overrides, platform != nullptr ? *platform : root);
    reading.stated_clusters =
        std::max(system.platform.clusters(), stated.cluster_size != 0 ? stated.clusters() : 1);

    if (const Field* resources = unless_null(top.find("resources"))) {
        read_resources(reading, *resources);
    }
    read_tasks(reading, top.required("tasks"));
    if (const Field* options = unless_null(top.find("options"))) {
        read_options(reading, *options);
    }
    if (const Field* jobs = top.find("jobs")) {
        read_jobs(reading, *jobs);
    }
    if (const Field* recorded = top.find("recorded")) {
        read_recorded(reading, *recorded);
    }
    if (system.tasks.front().cluster && clusters_are_outdated(system, stated)) {
        loaded.notes.push_back(
            file + ": the tasks' clusters belong to the file's own platform, so they are assigned anew");
        for (Task& task : system.tasks) {
            task.cluster = {};
        }
        if (system.platform.clusters() > 1) {
            system.caveats.assumptions.emplace_back("that the tasks may leave the file's clusters");
        }
    }
    loaded.system = std::move(system);
    loaded.trace = std::move(reading.trace);
    if (overrides.priority_order == PriorityOrder::HighFirst) {
        put_high_priorities_first(loaded, file);
    }
    require_background_below(loaded.system, reading.task_lines);
    read_caveats(loaded, text, file);
    note_unused_resources(loaded, file);
    note_lookalike_resources(loaded, file);
    return loaded;
}

} // namespace rtlock
