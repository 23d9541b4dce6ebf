#include "base/text_file.hpp"
#include "experiments/loading.hpp"
#include "tests/cli/harness.hpp"

#include <nlohmann/json.hpp>
#include <sstream>

using namespace rtlock;

namespace {

using Facts = nlohmann::json;

Facts printed_json(const std::vector<std::string>& words) {
    const Printed printed = run_rtlock(words);
    REQUIRE(printed.status == 0);
    return Facts::parse(printed.out);
}

const Facts& entry_named(const Facts& list, const std::string& name) {
    const auto found = std::ranges::find_if(list, [&](const Facts& each) {
        return lower_case(each["name"].get<std::string>()) == lower_case(name);
    });
    INFO(name);
    REQUIRE(found != list.end());
    return *found;
}

double microseconds(Time time) {
    return static_cast<double>(time.ns()) / 1000;
}

void check_btf_facts(const std::string& file, const Facts& facts) {
    const Facts replay = printed_json({"replay", file, "--json"});
    const std::int64_t unit = facts["time_unit"] == "us" ? 1000 : 1;
    const auto in_ns = [&](const Facts& time) {
        return time.is_null() ? time : Facts(time.get<std::int64_t>() * unit);
    };
    CHECK(replay["tasks"].size() == facts["task_count"]);
    CHECK(replay["platform"]["processors"] == facts["cores"]);
    for (const auto& [name, jobs] : facts["jobs"].items()) {
        const Facts& task = entry_named(replay["tasks"], name);
        CHECK(task["releases"] == jobs["activations"]);
        CHECK(task["jobs"] == jobs["completed"]);
        CHECK(task["min_gap_ns"] == in_ns(jobs["min_gap"]));
        CHECK((task["jobs"] == 0 || task["max_response_ns"] == in_ns(jobs["max_response"])));
    }
    for (const auto& [name, lock] : facts["locks"].items()) {
        const std::size_t by = name.find(" by ");
        const Facts& resource = entry_named(replay["resources"], name.substr(0, by));
        const Facts& use =
            by != std::string::npos ? entry_named(resource["tasks"], name.substr(by + 4)) : resource;
        CHECK(use["holds"] == lock["holds"]);
        CHECK(use["max_hold_ns"] == in_ns(lock["max_hold"]));
        CHECK(use["max_wait_ns"] == in_ns(lock["max_wait"]));
        CHECK(use["waits"] == lock["waited"]);
    }
    CHECK(run_rtlock({"replay", file, "-p", "omip"}).status == 0);
}

void check_amalthea_task(const System& system, const Facts& facts, const Facts& stated) {
    if (stated["cores"] == Facts{"GP10B"}) {
        CHECK(std::ranges::count(system.tasks, stated["wcet_us"].get<double>(),
                                 [](const Task& task) { return microseconds(task.body.suspension()); }) == 1);
        return;
    }
    const Task& task = system.tasks[system.task_named(stated["name"].get<std::string>())];
    const double hertz = stated["cores"].empty() ? facts["core_hz"].front()
                                                 : facts["core_hz"][stated["cores"][0].get<std::string>()];
    CHECK(microseconds(task.wcet()) ==
          Approx(stated["max_ticks"].get<double>() / hertz * 1e6).epsilon(0).margin(0.002));
    CHECK((stated["period_us"].is_null() || microseconds(task.period) == stated["period_us"]));
    CHECK((stated["deadline_us"].is_null() || microseconds(task.deadline) == stated["deadline_us"]));
    CHECK(-task.priority.value() == stated["priority"]);
    CHECK(task.is_preemptive() == (stated["preemption"] == "preemptive"));
    for (const Facts& other : facts["tasks"]) {
        if (other["cores"] != Facts{"GP10B"}) {
            CHECK((system.tasks[system.task_named(other["name"].get<std::string>())].cluster ==
                   task.cluster) == (other["cores"] == stated["cores"]));
        }
    }
}

void check_amalthea_facts(const std::string& file, const Facts& facts) {
    const System system = load_system(file).system;
    for (const Facts& stated : facts["tasks"]) {
        CAPTURE(stated["name"]);
        check_amalthea_task(system, facts, stated);
    }
    CHECK(system.resources.size() == facts["semaphores"]);
    LoadOptions options;
    options.overrides.label_access = Time{50};
    CHECK(load_system(file, options).system.resources.size() - system.resources.size() ==
          facts["labels_written_and_shared"]);
}

void check_mast_facts(const std::string& file, const Facts& facts) {
    const System system = load_system(file).system;
    CHECK(system.resources.size() == facts["resources"].size());
    for (const Facts& stated : facts["activities"]) {
        const std::string server = stated["server"];
        const auto task = std::ranges::find_if(system.tasks, [&](const Task& each) {
            return lower_case(each.name.substr(each.name.rfind('/') + 1)) == server;
        });
        CAPTURE(server);
        REQUIRE((task == system.tasks.end()) == (stated["processor"] == "ethernet"));
        if (task == system.tasks.end()) {
            continue;
        }
        // rmt's two processors have switches of 15 and of 102.5, which its WCETs include twice.
        const double switches = system.platform.overheads.any()             ? 0
                                : stated["processor"] == "local_controller" ? 30
                                                                            : 205;
        CHECK(microseconds(task->wcet()) - switches == stated["wcet"]);
        CHECK((task->is_background() ? Facts() : Facts(microseconds(task->period))) == stated["period"]);
        CHECK((task->is_background() || -task->priority.value() == stated["priority"]));
        Facts sections = Facts::array();
        for (const Section& section : sections_of(*task)) {
            sections.push_back(Facts::array(
                {lower_case(system.resources[section.first_resource()].name), microseconds(section.length)}));
        }
        CHECK(sections == stated["sections"]);
    }
}

void check_stored_results(const std::string& file, const Facts& facts) {
    const Facts tasks = printed_json({"analyze", file, "--json"})["results"][0]["tasks"];
    for (const Facts& stored : facts["results"]) {
        const Facts& task = entry_named(tasks, stored["transaction"]);
        const bool has_bound = stored["response"][0] < 1e99;
        CHECK(task["response_ns"] ==
              (has_bound ? Facts(stored["response"][0].get<double>() * 1000) : Facts()));
        CHECK((!has_bound || task["bound_ns"] == stored["blocking"].get<double>() * 1000));
    }
}

/// MAST halves its interval down to 1/256, and takes a utilization of 99.75% for a failure.
void check_stored_slack(const std::string& file) {
    const Facts slack = printed_json({"analyze", file, "--slack", "--json"})["results"][0]["slack"];
    const auto check_factor = [](const Facts& entry, double stored_percent, double utilization) {
        const double stored = 1 + stored_percent / 100;
        CHECK(entry["factor"] >= stored * (1 - 1e-4)); // ours has five digits
        CHECK(entry["factor"] <= stored + 1.0 / 256 + 0.0025 / utilization);
    };
    check_factor(slack, 101.56, 0.471);
    check_factor(slack["tasks"][0], 221.48, 0.216);
    check_factor(slack["tasks"][1], 264.84, 0.1809);
    check_factor(slack["tasks"][2], 23345.3, 0.00119);
    check_factor(slack["tasks"][3], 656.64, 0.072952);
    CHECK(slack["tasks"][4]["factor"] == 353.16); // stored: 35216.4%
}

} // namespace

TEST_CASE("real BTF traces and models give their facts", "[real-files]") {
    const char* const root = secure_getenv("RTLOCK_REAL_FILES");
    if (root == nullptr || !std::filesystem::is_directory(root)) {
        WARN("Skipped: RTLOCK_REAL_FILES names no folder.");
        return;
    }
    const std::string folder = std::string{root} + "/";
    std::istringstream lines{read_text_file(folder + "facts.jsonl")};
    for (std::string line; std::getline(lines, line);) {
        const Facts facts = Facts::parse(line);
        const std::string file = folder + facts["file"].get<std::string>();
        CAPTURE(file);
        if (facts["kind"] == "btf") {
            check_btf_facts(file, facts);
        } else if (facts["kind"] == "amalthea") {
            check_amalthea_facts(file, facts);
        } else if (facts.contains("activities")) {
            check_mast_facts(file, facts);
        } else if (file.ends_with("caseva_simplified.result.txt")) {
            check_stored_results(folder + "mast/caseva_simplified.txt", facts);
            check_stored_slack(folder + "mast/caseva_simplified.txt");
        }
    }
    const Printed chain = run_rtlock({"check", folder + "mast/rmt.txt", "--json", "--budget", "20"});
    CHECK(chain.json("/results/0/outcome") == "undecided");
    CHECK_THAT(chain.log, mentions("the chain of activities in 'Main_Control_Loop'") &&
                              mentions("the network 'Ethernet'"));
    // Planner has a core to itself, and takes 12.4 ms against 12, whatever the GPU does.
    CHECK(run_rtlock({"check", folder + "amalthea/mobstr-mapped.amxmi", "--json", "--budget", "20"})
              .json("/results/0/outcome") == "unschedulable");
    CHECK_THAT(run_rtlock({"convert", folder + "amalthea/waters-fmtv-engine-v072.amxmi.gz"}).log,
               mentions("CORE1 (134%), CORE2 (107%) and CORE3 (118%) are overloaded; --ticks mean"));
}
