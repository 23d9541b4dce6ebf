#include "experiments/check.hpp"
#include "experiments/slack/slack.hpp"
#include "tests/cli/harness.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

/// Under fifo-spin, injector waits while logger spins for diagnostics and then holds the flash: 100 + 700 +
/// 100 us.
std::string
flash_system(int deadline,
             const std::string& diagnostics = "wcet: 2000, requests: [{resource: flash, length: 700}]") {
    return fmt::format(R"(time_unit: us
platform: {{processors: 2, cluster_size: 1}}
scheduler: fp
protocol: fifo-spin
tasks:
- {{name: injector, priority: 1, cluster: 0, period: 10000, deadline: {}, wcet: 100}}
- {{name: logger, priority: 2, cluster: 0, period: 100000, wcet: 1000, requests: [{{resource: flash, length: 100}}]}}
- {{name: diagnostics, priority: 3, cluster: 1, period: 100000, {}}}
)",
                       deadline, diagnostics);
}

Printed slack_in(const std::string& yaml, bool as_json) {
    const Scratch scratch;
    return run_rtlock(
        {"analyze", scratch.file("system.yaml", yaml), "--slack", as_json ? "--json" : "--quiet"});
}

} // namespace

TEST_CASE("execution times may grow until a response meets its deadline", "[tuning]") {
    // By 20 ms, two jobs of a and one of b have to be done.
    const Printed printed = slack_in(R"(time_unit: ms
platform: {processors: 1}
scheduler: rm
tasks: [{name: a, period: 10, wcet: 2}, {name: b, period: 20, wcet: 5}]
)",
                                     true);
    CHECK(printed.json("/results/0/slack/factor") == "2.2222");
    CHECK(printed.json("/results/0/slack/tasks/0/factor") == "3.75");
    CHECK(printed.json("/results/0/slack/tasks/1/factor") == "3.2");
}

TEST_CASE("slack names the section to shorten", "[tuning]") {
    const std::string yaml = GENERATE(
        flash_system(610),
        flash_system(610, "body: [{run: 1300}, {lock: flash}, {run: 300}, {run: 400}, {unlock: flash}]"));
    const Printed printed = slack_in(yaml, true);
    CHECK(printed.json("/results/0/slack/factor") == "0.6777");             // 610 / 900
    CHECK(printed.json("/results/0/slack/tasks/0/factor") == "null");       // 800 are too many already
    CHECK(printed.json("/results/0/slack/tasks/2/factor") == "0.5857");     // 410 / 700
    CHECK(printed.json("/results/0/slack/resources/0/factor") == "0.6375"); // 510 / 800
    CHECK(printed.json("/results/0/slack/sections/0/shorten_to_ns") == "410000");
    CHECK(printed.json("/results/0/slack/sections/1/shorten_to_ns") == "null");
    CHECK_THAT(slack_in(yaml, false).out,
               mentions("shorten diagnostics' section on flash from 700 to 410 us"));
}

TEST_CASE("slack shortens several sections where no one is enough", "[tuning]") {
    // 80 us are left for both.
    CHECK_THAT(slack_in(flash_system(180), false).out,
               mentions("No one section is enough") &&
                   mentions("diagnostics' section on flash from 700 to 40 us") &&
                   mentions("logger's section on flash from 100 to 40 us"));
    CHECK_THAT(slack_in(flash_system(99), false).out, mentions("Shorter sections are not enough"));
}

TEST_CASE("slack finds a section that hides behind longer ones", "[tuning]") {
    // Behind the flash, logger's read of 20 us waits for 40, 60 and 50 us, where injector has 150 to spare.
    const Printed printed =
        run_rtlock({"analyze", source_path("configs/demo.yaml"), "-p", "fifo-spin", "--slack"});
    CHECK_THAT(printed.out,
               mentions("shorten all of these") && mentions("fusion's section on state from 60 to"));
}

TEST_CASE("sections may grow in a system that passes", "[tuning]") {
    const Printed printed = slack_in(flash_system(1300), true);
    CHECK(printed.json("/results/0/slack/resources/0/factor") == "1.5"); // 1200 / 800
    CHECK(printed.json("/results/0/slack/sections") == "[]");
}

TEST_CASE("at each figure of slack, the search finds no miss", "[tuning]") {
    const Protocol& protocol = find_protocol(GENERATE("fifo-spin", "omip", "mpcp", "pip"));
    Random random{20};
    int confirmed = 0;
    const auto confirm = [&](const System& edited) {
        INFO(system_yaml(edited));
        const ProtocolCheck checked = check(with_first_bound(edited, protocol), {}, {.budget = 20}).front();
        CHECK(checked.bounds.front().analysis.verdict.schedulable);
        CHECK_FALSE(checked.has_finding());
        ++confirmed;
    };
    for (int round = 0; round < affordable(16); ++round) {
        const System system =
            system_for(protocol, {.most_processors = 2, .most_tasks = 4, .longest_run = Time{1000}}, random);
        const slack::Slack slack =
            slack::slack_of(system, analyze(with_first_bound(system, protocol)).front(), {}, 1);
        for (const TaskId task : system.tasks.ids()) {
            if (const slack::Factor factor = slack.tasks[task]) {
                System edited = system;
                slack::scale_execution(edited.tasks[task], *factor);
                confirm(edited);
            }
        }
        for (const auto& [resource, factor] : slack.resources) {
            if (factor) {
                System edited = system;
                slack::scale_sections_on(edited, resource, *factor);
                confirm(edited);
            }
        }
        System shortened = system;
        slack::shorten(shortened, slack.together);
        if (!slack.together.empty()) {
            confirm(shortened);
        }
        for (const slack::CostlySection& section : slack.sections) {
            if (section.sufficient_length) {
                System edited = system;
                slack::shorten(edited,
                               std::array{slack::Shortening{section.site, *section.sufficient_length}});
                confirm(edited);
            }
        }
    }
    CHECK(confirmed > 0);
}

} // namespace rtlock
