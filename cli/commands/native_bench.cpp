#include "base/limits.hpp"
#include "base/text_file.hpp"
#include "cli/common.hpp"
#include "experiments/native/threads.hpp"
#include "reports/native.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::cli {
namespace {

constexpr TypedOption<double> cs_ratio_option{
    {"cs-ratio", "SHARE", "of that length for which the lock is really held; default: 1"}, parse_share};
constexpr auto rounds_option = whole_number<std::int64_t, 1, BenchScenario::most_rounds>(
    {"rounds", "N", "requests a thread; default: 1000"});
constexpr auto demand_option =
    whole_number<std::uint32_t, 1, limits::replicas>({"demand", "N", "replicas a request; default: 1"});
constexpr auto replicas_option =
    whole_number<std::uint32_t, 1, limits::replicas>({"replicas", "N", "default: 1"});
constexpr auto bench_threads_option =
    whole_number<std::uint32_t, 1, BenchScenario::most_threads>({"threads", "N", "default: 2"});

Time positive_time(std::string_view text) {
    return std::max(one_tick, parse_time(text, TimeUnit::Microseconds));
}

constexpr TypedOption<Time> time_limit_option{{"time-limit", "TIME", "for each protocol; default: 2s"},
                                              positive_time};
constexpr TypedOption<Time> length_option{{"length", "TIME", "of a section; default: 10us"}, positive_time};

BenchScenario chosen_scenario(const Arguments& arguments) {
    BenchScenario scenario;
    if (!arguments.operands().empty()) {
        const std::string& file = arguments.operand("the scenario");
        scenario = parse_bench_scenario(read_text_file(file), file);
    }
    scenario.threads = arguments.get(bench_threads_option).value_or(scenario.threads);
    scenario.replicas = arguments.get(replicas_option).value_or(scenario.replicas);
    scenario.rounds = arguments.get(rounds_option).value_or(scenario.rounds);
    scenario.length = arguments.get(length_option).value_or(scenario.length);
    scenario.time_limit = arguments.get(time_limit_option).value_or(scenario.time_limit);
    scenario.cs_ratio = arguments.get(cs_ratio_option).value_or(scenario.cs_ratio);
    if (const auto demand = arguments.get(demand_option)) {
        scenario.demands = {*demand};
    }
    if (std::ranges::max(scenario.demands) > scenario.replicas) {
        throw InputError(fmt::format("a thread asks for {} replicas, and there are {}",
                                     std::ranges::max(scenario.demands), scenario.replicas));
    }
    return scenario;
}

std::vector<const Protocol*> protocols_to_bench(const Arguments& arguments, const BenchScenario& scenario) {
    const std::string names =
        arguments.text("protocol", "replica-ticket,replica-semaphore,replica-wheel,replica-queues");
    std::vector<const Protocol*> protocols = protocols_named(names);
    std::erase_if(protocols, [&](const Protocol* protocol) {
        return protocol->ignores_locks() ||
               (names == "all" &&
                !unmet_precondition(*protocol, native::bench_system(scenario, protocol->clusters)).empty());
    });
    if (protocols.empty()) {
        throw InputError("'none' has no lock to measure");
    }
    return protocols;
}

Exit run_bench(const Arguments& arguments, Console& console) {
    const BenchScenario scenario = chosen_scenario(arguments);
    const std::vector<const Protocol*> protocols = protocols_to_bench(arguments, scenario);
    const std::size_t cores = native::usable_cores().size();
    if (scenario.threads > cores && std::ranges::count(protocols, "spin", &Protocol::waiting) != 0) {
        console.note(fmt::format("{} threads spin on {} cores, so holders get preempted and the figures show "
                                 "mostly that; pass --threads {}",
                                 scenario.threads, cores, cores));
    }
    std::vector<native::BenchResult> results;
    for (const Protocol* protocol : protocols) {
        results.push_back(native::bench_lock(scenario, *protocol));
        console.progress("measuring", results.size(), protocols.size());
        if (results.back().requests < scenario.rounds * scenario.threads) {
            console.note(fmt::format("{} reached the time limit after {} requests", protocol->name,
                                     results.back().requests));
        }
    }
    const native::SchedulerCosts scheduler = native::bench_scheduler();
    console.print(arguments.has("json") ? reports::bench_json(scenario, results, scheduler, cores)
                                        : reports::bench_text(scenario, results, scheduler));
    return Exit::Done;
}

} // namespace

Command native_bench_command() {
    return {"native bench",
            "[SCENARIO]",
            "measure the overhead and blocking of real locks, and the scheduler's overheads",
            "Pinned threads take one lock in a tight loop. The output of --json is an input for "
            "--overheads\nand --scheduler-overheads.",
            {{"protocol", "P[,P...]", "or 'all'; default: the four replica protocols", 'p'},
             bench_threads_option,
             replicas_option,
             demand_option,
             length_option,
             cs_ratio_option,
             rounds_option,
             time_limit_option,
             json_option},
            {"configs/native/high-contention.yaml --threads 2", "-p mcs,cglp,gipp --json"},
            run_bench};
}

} // namespace rtlock::cli
