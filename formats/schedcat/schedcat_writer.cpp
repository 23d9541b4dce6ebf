#include "formats/foreign/exporting.hpp"
#include "formats/syntax/xml.hpp"
#include "workloads/model/held_locks.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/nesting.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <map>

namespace rtlock {
namespace {

/// SchedCAT takes whole numbers, and its users expect microseconds.
bool is_in_whole_microseconds(const System& system) {
    const auto is_whole = [](Time time) { return time % Time{1000} == zero_time; };
    return std::ranges::all_of(system.tasks, [&](const Task& task) {
        bool all_whole = is_whole(task.period) && is_whole(task.deadline) && is_whole(task.offset) &&
                         is_whole(task.wcet());
        walk_steps(task.body.steps(), [&](const StepInBody& at) {
            all_whole = all_whole && (at.held.empty() || is_whole(at.step.execution()));
        });
        return all_whole;
    });
}

class SchedcatWriter {
public:
    explicit SchedcatWriter(const System& system)
        : system_(system), leaders_(group_leaders(system)),
          unit_(is_in_whole_microseconds(system) ? 1000 : 1), ids_(system.resources.size()) {
        // SchedCAT's nested analysis needs ids that rise with nesting.
        std::size_t next = 0;
        for (const ResourceId resource : outermost_first(system)) {
            ids_[resource] = next++;
        }
    }

    Converted write() && {
        pugi::xml_document document;
        pugi::xml_node set = document.append_child("taskset");
        set_attributes(set.append_child("properties"),
                       {{"count", std::to_string(system_.tasks.size())},
                        {"time_unit", unit_ == one_tick ? "ns" : "us"},
                        {"processors", std::to_string(system_.platform.processors)},
                        {"cluster_size", std::to_string(system_.platform.cluster_size)},
                        {"scheduler", std::string{scheduler_names.of(system_.scheduler)}}});
        // SchedCAT takes the order of the tasks as their fixed priorities. Their ids keep our order.
        const PriorityRule priorities{system_};
        std::vector<TaskId> order(system_.tasks.size());
        for (const TaskId id : system_.tasks.ids()) {
            order[priorities.is_fixed() ? priorities.rank(id) : id.index()] = id;
        }
        if (priorities.is_fixed()) {
            set_attributes(set.child("properties"), {{"order", "priority"}});
        }
        for (const TaskId id : order) {
            write_task(id, set.append_child("task"));
        }
        Converted converted{xml_text(document), losses_of(system_, {Feature::Positions, Feature::Replicas,
                                                                    Feature::Speeds, Feature::Options})};
        if (releases_early_) {
            converted.losses.emplace_back(
                "a resource that is released before one nested in it is held until then");
        }
        if (unit_ == one_tick) {
            converted.losses.emplace_back("times are in nanoseconds, since not all are whole microseconds");
        }
        return converted;
    }

private:
    [[nodiscard]] std::string number(Time time) const { return std::to_string(time / unit_); }

    void write_task(TaskId id, pugi::xml_node node) {
        const Task& task = system_.tasks[id];
        set_attributes(node, {{"id", std::to_string(id.index() + 1)},
                              {"name", task.name},
                              {"period", number(task.period)},
                              {"wcet", number(task.wcet())},
                              {"deadline", number(task.deadline)},
                              {"offset", number(task.offset)}});
        if (task.cluster) {
            set_attributes(node, {{"partition", std::to_string(task.cluster.index())}});
        }
        if (task.priority) {
            set_attributes(node, {{"priority", std::to_string(*task.priority)}});
        }
        write_requirements(task, node.append_child("resources"));
        write_sections(task, node.append_child("critical_sections"));
    }

    /// For SchedCAT's analyses without nesting, to which a resource group is one lock.
    void write_requirements(const Task& task, pugi::xml_node node) const {
        struct Demand {
            std::int64_t count = 0;
            Time longest;
        };
        std::map<std::size_t, std::array<Demand, 2>> demands;
        for (const Section& section : sections_of(task)) {
            Demand& demand =
                demands[ids_[leaders_[section.first_resource()]]].at(section.only_reads() ? 1 : 0);
            demand = {demand.count + 1, std::max(demand.longest, section.length)};
        }
        for (const auto& [resource, demand] : demands) {
            set_attributes(node.append_child("requirement"),
                           {{"res_id", std::to_string(resource)},
                            {"max_writes", std::to_string(demand[0].count)},
                            {"max_write_length", number(demand[0].longest)},
                            {"max_reads", std::to_string(demand[1].count)},
                            {"max_read_length", number(demand[1].longest)}});
        }
    }

    /// SchedCAT's sections nest strictly, so one stays open until all within it are closed.
    struct OpenSection {
        pugi::xml_node node;
        ResourceId held; ///< None once it is released.
        Time length;
    };

    void open_sections(std::vector<OpenSection>& open, std::vector<Claim> claims) const {
        std::ranges::sort(claims, {}, [&](const Claim& claim) { return ids_[claim.resource]; });
        for (const Claim& claim : claims) {
            open.push_back({open.back().node.append_child("critical_section"), claim.resource, {}});
            set_attributes(open.back().node, {{"res_id", std::to_string(ids_[claim.resource])},
                                              {"res_name", system_.resources[claim.resource].name},
                                              {"mode", std::string{access_names.of(claim.access)}}});
        }
    }

    void close_sections(std::vector<OpenSection>& open, const std::vector<Claim>& claims) const {
        for (const Claim& claim : claims) {
            std::ranges::find(open, claim.resource, &OpenSection::held)->held = {};
        }
        for (; open.size() > 1 && !open.back().held; open.pop_back()) {
            set_attributes(open.back().node, {{"length", number(open.back().length)}});
        }
    }

    void write_sections(const Task& task, pugi::xml_node node) {
        std::vector<OpenSection> open{{node, {}, {}}};
        const auto add_run = [&](const RunStep& run) {
            open.back().length += run.length;
            releases_early_ =
                releases_early_ ||
                (run.length != zero_time && std::ranges::count(open, ResourceId{}, &OpenSection::held) > 1);
        };
        for (const Step& step : task.body.steps()) {
            step.match(
                add_run, [&](const LockStep& lock) { open_sections(open, lock.claims); },
                [&](const UnlockStep& unlock) { close_sections(open, unlock.claims); },
                [](const SuspendStep&) {}, [](const YieldStep&) {});
        }
    }

    const System& system_;
    PerResource<ResourceId> leaders_;
    Time unit_;
    PerResource<std::size_t> ids_;
    bool releases_early_ = false;
};

} // namespace

Converted write_schedcat(const System& system) {
    return SchedcatWriter{system}.write();
}

} // namespace rtlock
