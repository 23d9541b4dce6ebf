// Puts the bounds and the search to the test on many random systems.
//   rtlock_survey tightness SYSTEMS BUDGET BOUND [PROTOCOL...]   BOUND is "default" or "all"
//   rtlock_survey mixed|by-speed|dedicated ...                   the same on processors of different speeds
//   rtlock_survey optimum SYSTEMS [PROTOCOL...]                  the default search against every schedule
//   rtlock_survey borderline [PROTOCOL...]                       outcomes of systems close to a miss
//   rtlock_survey contended SYSTEMS [PROTOCOL...]                the same with more tasks a resource
#include "base/parallel.hpp"
#include "bench/survey/ordinary.hpp"
#include "experiments/check.hpp"
#include "formats/system/system_file.hpp"
#include "reports/check/text.hpp"
#include "workloads/generators/stress.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <iostream>
#include <map>
#include <mutex>

namespace {

using namespace rtlock;

template <class Accept>
System system_for(const Protocol& protocol, const StressLimits& limits, std::size_t index, Accept accept) {
    for (Random random = Random{2024}.stream(index);;) {
        if (System system = stress_system(limits, random);
            unmet_precondition(protocol, system).empty() && accept(system)) {
            return system;
        }
    }
}

/// Returns the number of systems with a finding.
int survey_tightness(const Protocol& protocol, std::size_t systems, std::int64_t budget,
                     const std::string& bounds, Arrangement arrangement) {
    std::map<std::string_view, std::vector<double>> ratios;
    std::mutex merging;
    int findings = 0;
    parallel_for(systems, available_threads(), [&](std::size_t index) {
        const System system = system_for(
            protocol,
            {.most_processors = 4, .most_tasks = 7, .longest_run = Time{1000}, .arrangement = arrangement},
            index, [](const System&) { return true; });
        std::vector<Choice> choices = select_protocols(system, protocol.name, bounds).choices;
        std::erase_if(choices.front().bounds, [](const analysis::Bound* bound) {
            return bound->standing == analysis::Standing::Refuted;
        });
        const std::vector<ProtocolCheck> checks = check(choices, {}, {.budget = budget});
        const std::scoped_lock alone{merging};
        if (checks.front().has_finding() && ++findings <= 3) {
            std::cerr << reports::check_text(system, checks, {}, {}) << system_yaml(system);
        }
        for (const BoundCheck& bound : checks.front().bounds) {
            for (const TaskId task : bound.tasks.ids()) {
                const Time limit = bound.analysis.verdict.blocking.total(task);
                if (limit != zero_time && bound.tasks[task].tightness != Tightness::NotApplicable) {
                    ratios[bound.analysis.bound->name].push_back(
                        static_cast<double>(bound.tasks[task].observed().ns()) /
                        static_cast<double>(limit.ns()));
                }
            }
        }
    });
    for (auto& [bound, values] : ratios) {
        std::ranges::sort(values);
        std::cout << fmt::format("| `{}` | {} | {} | {:.2f} | {:.2f} | {:.2f} | {} |\n", protocol.name, bound,
                                 values.size(), values[values.size() / 2], values[values.size() / 10],
                                 values.front(), findings)
                  << std::flush;
    }
    return findings;
}

void survey_optimum(const Protocol& protocol, std::size_t systems) {
    const bool has_coarse = std::ranges::count(protocol.bounds, "coarse", &analysis::Bound::name) != 0;
    std::atomic<std::size_t> reached = 0;
    parallel_for(systems, available_threads(), [&](std::size_t index) {
        const StressLimits tiny{
            .most_processors = 3, .most_tasks = 4, .most_sections = 2, .longest_run = Time{2}};
        const System system = system_for(protocol, tiny, index, [](const System& candidate) {
            const auto locks = [](const Task& task) { return !sections_of(task).empty(); };
            const Instance instance{std::make_shared<const System>(candidate)};
            return candidate.tasks.size() >= 3 && std::ranges::count_if(candidate.tasks, locks) >= 2 &&
                   sim::schedules_on(sim::grid_for(instance, one_tick, {}), instance) <= 400'000;
        });
        const std::vector<Choice> choices =
            select_protocols(system, protocol.name, has_coarse ? "coarse" : "").choices;
        const BoundCheck found = check(choices, {}, {}).front().bounds.front();
        const BoundCheck best =
            check(choices, {}, {.exhaustive = CheckOptions::Exhaustive{one_tick}}).front().bounds.front();
        reached += std::ranges::equal(found.tasks, best.tasks, std::greater_equal{}, &TaskCheck::observed,
                                      &TaskCheck::observed)
                       ? 1
                       : 0;
    });
    std::cout << fmt::format("| `{}` | {} of {} |\n", protocol.name, reached.load(), systems) << std::flush;
}

int run(const std::vector<std::string>& words) {
    if (words.at(0) == "borderline") {
        return survey::borderline({words.begin() + 1, words.end()}) == 0 ? 0 : 1;
    }
    if (words[0] == "contended") {
        const std::size_t systems = std::stoul(words.at(1));
        return survey::contended(systems, {words.begin() + 2, words.end()}) == 0 ? 0 : 1;
    }
    const bool tightness = words[0] != "optimum";
    const Arrangement arrangement =
        tightness && words[0] != "tightness" ? arrangement_names.parse(words[0]) : Arrangement::Identical;
    const std::vector<std::string> names(
        words.begin() + std::min<std::ptrdiff_t>(tightness ? 4 : 2, std::ssize(words)), words.end());
    std::cout << (tightness ? "| Protocol | Bound | Tasks | Median | 10th percentile | Lowest | Findings |\n"
                            : "| Protocol | Optimum reached |\n");
    int findings = 0;
    for (const Protocol& protocol : catalog()) {
        const bool unfit =
            arrangement == Arrangement::Dedicated && protocol.clusters != SupportedClusters::Hosted;
        if (protocol.ignores_locks() || unfit ||
            (!names.empty() && std::ranges::count(names, protocol.name) == 0)) {
            continue;
        }
        if (tightness) {
            findings += survey_tightness(protocol, std::stoul(words.at(1)), std::stol(words.at(2)),
                                         words.at(3), arrangement);
        } else {
            survey_optimum(protocol, std::stoul(words.at(1)));
        }
    }
    return findings == 0 ? 0 : 1;
}

} // namespace

int main(int count, char** words) {
    try {
        return run({words + 1, words + count});
    } catch (const std::exception& error) {
        std::cerr << "rtlock_survey: " << error.what()
                  << "\nusage: tightness|mixed|by-speed|dedicated SYSTEMS BUDGET default|all [PROTOCOL...], "
                     "optimum|contended SYSTEMS [PROTOCOL...], or borderline [PROTOCOL...]\n";
        return 2;
    }
}
