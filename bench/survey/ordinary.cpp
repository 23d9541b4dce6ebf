#include "bench/survey/ordinary.hpp"

#include "base/parallel.hpp"
#include "experiments/check.hpp"
#include "experiments/loading.hpp"
#include "workloads/generators/utilizations.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

namespace rtlock::survey {
namespace {

using nlohmann::json;
using SystemsByProtocol = std::map<std::string, std::vector<json>>;

SystemsByProtocol borderline_systems(const std::vector<std::string>& protocols) {
    SystemsByProtocol systems;
    std::ifstream lines{RTLOCK_SOURCE_DIR "/tests/reference/borderline.jsonl"};
    for (std::string line; std::getline(lines, line);) {
        const json row = json::parse(line);
        const std::string protocol = row.at("protocol");
        if (protocols.empty() || std::ranges::count(protocols, protocol) != 0) {
            systems[protocol].push_back(row.at("system"));
        }
    }
    if (systems.size() < std::max<std::size_t>(protocols.size(), 1)) {
        throw std::invalid_argument{"borderline.jsonl has no systems for one of these protocols"};
    }
    return systems;
}

/// Times are in microseconds. A task has up to two resources, and takes each once or twice for 5 to 300.
json contended_task(std::size_t rank, std::int64_t period, double utilization, Random& random) {
    std::array resources{"r0", "r1", "r2"};
    random.shuffle(resources);
    json requests = json::array();
    std::int64_t in_sections = 0;
    for (const char* resource : std::span{resources}.first(random.below(2) + random.below(2))) {
        const std::int64_t length = random.between(5, 300);
        const std::int64_t count = random.between(1, 2);
        requests.push_back({{"resource", resource}, {"length", length}, {"count", count}});
        in_sections += count * length;
    }
    const auto share = static_cast<std::int64_t>(utilization * static_cast<double>(period));
    return {{"name", fmt::format("T{}", rank)},
            {"priority", rank},
            {"period", period},
            {"wcet", std::max(share, in_sections + 1)},
            {"requests", requests}};
}

/// With the platform and the scheduler of `like`, rate-monotonic priorities and a utilization from 1 to 2.
json contended_system(const json& like, Random random) {
    constexpr std::size_t tasks = 16;
    constexpr std::array<std::int64_t, 8> choices{2, 5, 10, 20, 25, 50, 100, 200};
    std::array<std::int64_t, tasks> periods{};
    std::ranges::generate(periods, [&] { return 1000 * random.pick(choices); });
    std::ranges::sort(periods);
    const std::vector<double> utilizations = uunifast_discard(tasks, 1 + unit_random(random), random);
    json system{{"platform", like.at("platform")}, {"scheduler", like.at("scheduler")}};
    for (std::size_t rank = 0; rank < tasks; ++rank) {
        system["tasks"].push_back(contended_task(rank, periods.at(rank), utilizations.at(rank), random));
    }
    return system;
}

/// Adds the worst blocking found over its bound, for each task whose bound applies and is not zero.
void add_ratios(const BoundCheck& best, std::vector<double>& ratios) {
    for (const TaskId task : best.tasks.ids()) {
        if (const Time limit = best.analysis.verdict.blocking.total(task);
            limit != zero_time && best.tasks[task].tightness != Tightness::NotApplicable) {
            ratios.push_back(static_cast<double>(best.tasks[task].observed().ns()) /
                             static_cast<double>(limit.ns()));
        }
    }
}

std::string median_text(std::vector<double> ratios) {
    std::ranges::sort(ratios);
    return ratios.empty() ? "-" : fmt::format("{:.2f}", ratios[ratios.size() / 2]);
}

/// Prints a row for each protocol.
int check_all(const SystemsByProtocol& systems_by_protocol, const LoadOptions& loading) {
    std::cout
        << "| Protocol | Schedulable | Unschedulable | Undecided | Blocking found over bound | Systems with "
           "all response bounds | In those | Findings |\n";
    CheckOptions options;
    options.threads = available_threads();
    int all_findings = 0;
    for (const auto& [protocol, systems] : systems_by_protocol) {
        std::map<CheckOutcome, int> outcomes;
        std::vector<double> ratios;
        std::vector<double> ratios_if_bounded;
        int bounded = 0;
        int findings = 0;
        for (const json& text : systems) {
            const System system = load_system_text(text.dump(), protocol, loading).system;
            const ProtocolCheck checked =
                check(select_protocols(system, protocol, "").choices, {}, options).front();
            const BoundCheck& best = checked.bounds.front();
            ++outcomes[best.outcome];
            findings += checked.has_finding() ? 1 : 0;
            add_ratios(best, ratios);
            if (std::ranges::count(best.analysis.verdict.response_bounds, never) == 0) {
                ++bounded;
                add_ratios(best, ratios_if_bounded);
            }
        }
        std::cout << fmt::format("| `{}` | {} | {} | {} | {} | {} | {} | {} |\n", protocol,
                                 outcomes[CheckOutcome::Schedulable], outcomes[CheckOutcome::Unschedulable],
                                 outcomes[CheckOutcome::Undecided], median_text(ratios), bounded,
                                 median_text(ratios_if_bounded), findings)
                  << std::flush;
        all_findings += findings;
    }
    return all_findings;
}

} // namespace

int borderline(const std::vector<std::string>& protocols) {
    return check_all(borderline_systems(protocols), {});
}

int contended(std::size_t systems, const std::vector<std::string>& protocols) {
    SystemsByProtocol drawn;
    for (const auto& [protocol, models] : borderline_systems(protocols)) {
        for (std::size_t index = 0; index < systems; ++index) {
            drawn[protocol].push_back(contended_system(models.front(), Random{16}.stream(index)));
        }
    }
    return check_all(drawn, {.overrides = {}, .overheads = std::nullopt, .fit = Fit::Worst});
}

} // namespace rtlock::survey
