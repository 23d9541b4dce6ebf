#include "base/unicode.hpp"
#include "formats/foreign/exporting.hpp"
#include "formats/syntax/csv.hpp"
#include "workloads/instance/features_in_use.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/sections.hpp"

#include <fmt/format.h>
#include <set>

namespace rtlock {
namespace {

std::string microseconds_cell(Time time) {
    return decimal_text(time.ns(), 3);
}

std::string further_cells(const Task& task) {
    constexpr std::array preemptive{"true", "cooperative", "false"};
    const std::int64_t pieces = task.body.suspensions();
    return fmt::format("{},{},{},{},{},{},", microseconds_cell(task.jitter),
                       microseconds_cell(task.body.bcet()), microseconds_cell(task.body.suspension()),
                       pieces == 0 || pieces == Body::any_number ? "" : std::to_string(pieces),
                       preemptive.at(static_cast<std::size_t>(task.preemption)), task.is_background());
}

void note_names_that_merge(const System& system, std::vector<std::string>& losses) {
    std::set<std::string> folded_names;
    for (const Resource& resource : system.resources) {
        if (!folded_names.insert(folded_name(resource.name)).second) {
            losses.push_back(fmt::format(
                "in a table, {} is one resource with another whose name differs only in case or spacing",
                in_quotes(resource.name)));
        }
    }
}

} // namespace

Converted write_table(const System& system) {

    const PerResource<ResourceId> leaders = group_leaders(system);
    const PerTask<std::int64_t> ranks = priority_ranks(system);
    const bool is_fixed = PriorityRule{system}.is_fixed();
    constexpr ModelFeatures in_further_columns{ModelFeature::Jitter, ModelFeature::LeastTimes,
                                               ModelFeature::Suspension, ModelFeature::NonPreemption,
                                               ModelFeature::Background};
    const ModelFeatures features = features_of(system);
    const bool has_further_columns = features.without(in_further_columns) != features;
    Converted converted{
        fmt::format(
            "name,wcet_us,period_us,deadline_us,offset_us,priority,cluster,{}resource,length_us,mode\n",
            has_further_columns ? "jitter_us,bcet_us,suspension_us,suspensions,preemptive,background," : ""),
        losses_of(
            system,
            {Feature::Nesting, Feature::Positions, Feature::Replicas, Feature::Speeds, Feature::Options},
            in_further_columns.with({ModelFeature::OneShot}))};
    if (std::ranges::any_of(system.tasks, [](const Task& task) {
            return std::ranges::any_of(task.body.steps(), &Step::yields) ||
                   (task.body.suspensions() != 0 && task.body.short_form() == nullptr);
        })) {
        converted.losses.emplace_back("where jobs yield or suspend is lost");
    }
    converted.losses.push_back(fmt::format(
        "a table has no platform; read it with --processors {} --cluster-size {} --scheduler {}",
        system.platform.processors, system.platform.cluster_size, scheduler_names.of(system.scheduler)));
    note_names_that_merge(system, converted.losses);
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        std::string start = fmt::format(
            "{},{},{},{},{},{},{},", csv_cell(task.name), microseconds_cell(task.wcet()),
            microseconds_cell(task.is_sporadic() ? task.period : zero_time),
            task.has_deadline() ? microseconds_cell(task.deadline) : "", microseconds_cell(task.offset),
            is_fixed ? std::to_string(ranks[id] + 1) : "",
            task.cluster && system.platform.clusters() > 1 ? std::to_string(task.cluster.index()) : "");
        start += has_further_columns ? further_cells(task) : "";
        const std::vector<Section> sections = sections_of(task);
        converted.text += sections.empty() ? start + ",,\n" : "";
        for (const Section& section : sections) {
            converted.text += fmt::format(
                "{}{},{},{}\n", start, csv_cell(system.resources[leaders[section.first_resource()]].name),
                microseconds_cell(section.length), section.only_reads() ? "read" : "write");
        }
    }
    return converted;
}

} // namespace rtlock
