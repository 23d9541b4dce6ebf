#include "base/limits.hpp"
#include "formats/syntax/xml.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

class SchedcatReader {
public:
    SchedcatReader(const XmlFile& xml, Importer& importer) : xml_(xml), importer_(importer) {}

    void read_task(pugi::xml_node node) {
        const SourceLine where = xml_.where(node);
        const std::string id = node.attribute("id").as_string();
        const Time wcet = xml_.time(importer_, node, "wcet");
        Task& task = importer_.add_task(
            where, node.attribute("name").as_string(id.empty() ? "" : ("T" + id).c_str()), wcet,
            xml_.time(importer_, node, "period"), xml_.time(importer_, node, "deadline", "0"));
        task.offset = xml_.time(importer_, node, "offset", "0");
        if (node.attribute("priority")) {
            task.priority = xml_.priority(node);
        }
        if (node.attribute("partition")) {
            task.cluster = ClusterId{
                static_cast<std::size_t>(xml_.whole(node, "partition", "", limits::processors - 1))};
        }
        if (!task.cluster != !importer_.system.tasks.front().cluster) {
            where.fail("only some tasks have a partition; give it to every task or to none");
        }
        if (node.child("affinity")) {
            importer_.cannot_model("affinities");
        }
        meet_unknown_attributes(importer_, node,
                                {"id", "name", "wcet", "period", "deadline", "offset", "priority",
                                 "partition", "preemption_level", "jitter", "bcet", "suspension"});
        task.jitter = xml_.time(importer_, node, "jitter", "0");
        const Time bcet = xml_.time(importer_, node, "bcet", "0");
        const Time suspension = xml_.time(importer_, node, "suspension", "0");
        if (node.attribute("deadline") && xml_.time(importer_, node, "deadline") == zero_time) {
            importer_.note("a deadline of 0 is taken to mean the period");
        }
        std::vector<ShortRequest> requests;
        const pugi::xml_node sections = node.child("critical_sections");
        if (const double listed = pugi::xpath_query{"count(critical_section)"}.evaluate_number(sections);
            listed != 0 && listed < pugi::xpath_query{"sum(resources/*/@max_writes | resources/*/@max_reads)"}
                                        .evaluate_number(node)) {
            importer_.cannot_model("requests under 'resources' beyond those under 'critical_sections'");
        }
        for (const pugi::xml_node section : sections.children("critical_section")) {
            if (section.child("critical_section")) {
                read_nested(task, wcet, sections);
                if (suspension != zero_time) {
                    importer_.cannot_model("a suspension among nested sections, whose places are not given");
                }
                return;
            }
            requests.push_back({{claim_of(section)}, xml_.time(importer_, section, "length", "0")});
        }
        if (requests.empty()) {
            requests = requirements_of(node.child("resources"));
        }
        where.locate([&] { set_short_form(task, {wcet, requests, bcet, suspension}); });
    }

private:
    Claim claim_of(pugi::xml_node node) {
        const std::string name{
            trimmed(node.attribute("res_name").as_string(node.attribute("res_id").as_string("0")))};
        return {importer_.resource(xml_.where(node), name),
                std::string_view{node.attribute("mode").as_string()} == "read" ? Access::Read
                                                                               : Access::Write};
    }

    /// What is left out has SchedCAT's own defaults.
    std::vector<ShortRequest> requirements_of(pugi::xml_node resources) {
        std::vector<ShortRequest> requests;
        for (const pugi::xml_node node : resources.children("requirement")) {
            const auto add = [&](Access access, const char* count_key, const char* length_key,
                                 const char* otherwise) {
                if (const std::int64_t count = xml_.whole(node, count_key, otherwise, requests_left_);
                    count != 0) {
                    requests_left_ -= count;
                    requests.push_back({{{claim_of(node).resource, access}},
                                        xml_.time(importer_, node, length_key, otherwise),
                                        static_cast<std::uint32_t>(count)});
                }
            };
            add(Access::Write, "max_writes", "max_write_length", "1");
            add(Access::Read, "max_reads", "max_read_length", "0");
        }
        return requests;
    }

    /// In SchedCAT, a section's length excludes its nested sections. These are placed last, so that all of
    /// the outer section blocks.
    void append_section(std::vector<Step>& steps, pugi::xml_node node, std::vector<ResourceId>& held) {
        const Claim claim = claim_of(node);
        if (std::ranges::count(held, claim.resource) != 0 || held.size() == limits::held_at_once) {
            xml_.where(node).fail(
                fmt::format("a section is nested in one of the same resource, or more than {} deep",
                            limits::held_at_once));
        }
        held.push_back(claim.resource);
        steps.push_back(Step::lock({claim}));
        steps.push_back(Step::run(xml_.time(importer_, node, "length", "0")));
        for (const pugi::xml_node inner : node.children("critical_section")) {
            append_section(steps, inner, held);
        }
        steps.push_back(Step::unlock({claim}));
        held.pop_back();
    }

    void read_nested(Task& task, Time wcet, pugi::xml_node sections) {
        importer_.note("nested sections are spread evenly through the WCET, in the order of the file");
        std::vector<Step> steps{Step::run(zero_time)};
        std::vector<std::size_t> gaps{0};
        std::vector<ResourceId> held;
        for (const pugi::xml_node section : sections.children("critical_section")) {
            append_section(steps, section, held);
            gaps.push_back(steps.size());
            steps.push_back(Step::run(zero_time));
        }
        const Time unlocked = wcet - xml_.where(sections).locate([&] { return Body{steps}.wcet(); });
        if (unlocked < zero_time) {
            xml_.where(sections).fail(fmt::format(
                "the critical sections of task {} take longer than its wcet", in_quotes(task.name)));
        }
        const Time each = unlocked / std::ssize(gaps);
        for (const std::size_t gap : gaps) {
            steps[gap] = Step::run(gap == 0 ? unlocked - (std::ssize(gaps) - 1) * each : each);
        }
        std::erase(steps, Step::run(zero_time));
        task.body = std::move(steps);
    }

    const XmlFile& xml_;
    Importer& importer_;
    std::int64_t requests_left_ = limits::items / 8;
};

} // namespace

SystemFile read_schedcat(const XmlFile& xml, const std::string& file, const Overrides& overrides) {
    if (const std::string_view root = xml.root().name(); root != "taskset" && root != "testpoint") {
        xml.where(xml.root())
            .fail("the root is " + in_quotes(root) +
                  ", neither SchedCAT's 'taskset' or 'testpoint' nor SimSo's 'simulation'");
    }
    const auto children = xml.root().children("taskset");
    const std::vector<pugi::xml_node> sets =
        xml.root().child("taskset") ? std::vector<pugi::xml_node>(children.begin(), children.end())
                                    : std::vector{xml.root()};
    require_set(overrides, sets.size(), file);
    const pugi::xml_node set = sets[overrides.set.value_or(1) - 1];
    // SchedCAT's format has no fields for settings such as the time unit, so `convert` stores them in
    // `properties`.
    const pugi::xml_node stated = set.child("properties");
    Importer importer{file, overrides, xml.where(set).locate([&] {
                          return parse_time_unit(stated.attribute("time_unit").as_string("us"));
                      })};
    if (!stated.attribute("time_unit")) {
        importer.note_unit("microseconds");
    }
    if (sets.size() > 1 && !overrides.set) {
        importer.note(fmt::format("taking the first of {} task sets; --set N takes another", sets.size()));
    }
    importer.system.scheduler = xml.where(set).locate(
        [&] { return scheduler_names.parse(stated.attribute("scheduler").as_string("edf")); });
    Platform& platform = importer.system.platform;
    platform.processors =
        static_cast<std::uint32_t>(xml.whole(stated, "processors", "0", limits::processors));
    platform.cluster_size =
        static_cast<std::uint32_t>(xml.whole(stated, "cluster_size", "0", limits::processors));
    SchedcatReader reader{xml, importer};
    std::vector<pugi::xml_node> tasks(set.children("task").begin(), set.children("task").end());
    if (std::string_view{stated.attribute("order").as_string()} == "priority") {
        std::ranges::stable_sort(tasks, {},
                                 [](pugi::xml_node task) { return task.attribute("id").as_llong(); });
    }
    for (const pugi::xml_node task : tasks) {
        reader.read_task(task);
    }
    if (!stated.attribute("scheduler")) {
        importer.assume_scheduler();
    }
    importer.settle_platform();
    return std::move(importer).finish();
}

} // namespace rtlock
