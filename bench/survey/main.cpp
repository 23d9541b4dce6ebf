// Puts the bounds and the search to the test on many random systems.
//   rtlock_survey tightness SYSTEMS BUDGET BOUND [PROTOCOL...]   BOUND is "default" or "all"
//   rtlock_survey mixed|by-speed|dedicated ...                   the same on processors of different speeds
//   rtlock_survey features|mixed-features ...                    the same with jitter, suspension and so on
//   rtlock_survey optimum SYSTEMS [PROTOCOL...]                  the default search against every schedule
//   rtlock_survey borderline [PROTOCOL...]                       outcomes of systems close to a miss
//   rtlock_survey contended SYSTEMS [PROTOCOL...]                the same with more tasks a resource
#include "base/parallel.hpp"
#include "bench/survey/ordinary.hpp"
#include "experiments/check.hpp"
#include "formats/system/system_file.hpp"
#include "reports/check/text.hpp"
#include "workloads/generators/stress.hpp"

#include "workloads/instance/features_in_use.hpp"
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

using Ratios = std::map<std::string_view, std::vector<double>>;

void add_tightness(Ratios& ratios, const ProtocolCheck& checked) {
    for (const BoundCheck& bound : checked.bounds) {
        const analysis::Verdict& verdict = bound.analysis.verdict;
        const auto add = [&](std::string_view name, Time found, Time limit) {
            if (limit != zero_time && limit != never) {
                ratios[name].push_back(static_cast<double>(found.ns()) / static_cast<double>(limit.ns()));
            }
        };
        for (const TaskId task : bound.tasks.ids()) {
            if (bound.tasks[task].tightness != Tightness::NotApplicable) {
                add(bound.analysis.bound->name, bound.tasks[task].observed(), verdict.blocking_bound(task));
            }
            if (bound.analysis.bound->is_best() && checked.longest_responses[task]) {
                add("responses", checked.longest_responses[task]->outcome.value,
                    verdict.response_bounds[task]);
            }
        }
    }
}

/// A deadlock is no finding where the analysis has warned of it.
bool is_finding(const ProtocolCheck& checked) {
    const bool may_deadlock =
        checked.protocol->knowledge(*checked.bounds.front().analysis.instance).may_deadlock;
    return may_deadlock && checked.deadlocks()
               ? std::ranges::any_of(checked.bounds, &BoundCheck::is_contradicted)
               : checked.has_finding();
}

/// Returns the number of systems with a finding.
int survey_tightness(const Protocol& protocol, std::size_t systems, std::int64_t budget,
                     const std::string& bounds, Arrangement arrangement, bool has_features) {
    const StressLimits limits{.most_processors = 4,
                              .most_tasks = 7,
                              .longest_run = Time{1000},
                              .arrangement = arrangement,
                              .features =
                                  has_features ? protocol.takes(protocol.default_bound()) : ModelFeatures{}};
    Ratios ratios;
    std::mutex merging;
    int findings = 0;
    parallel_for(systems, available_threads(), [&](std::size_t index) {
        const System system = system_for(protocol, limits, index, [&](const System& candidate) {
            return !has_features || !features_of(candidate).empty();
        });
        std::vector<Choice> choices = select_protocols(system, protocol.name, bounds).choices;
        std::erase_if(choices.front().bounds, [](const analysis::Bound* bound) {
            return bound->standing == analysis::Standing::Refuted;
        });
        const std::vector<ProtocolCheck> checks = check(choices, {}, {.budget = budget});
        const std::scoped_lock alone{merging};
        if (is_finding(checks.front()) && ++findings <= 3) {
            std::cerr << reports::check_text(system, checks, {}, {}) << system_yaml(system);
        }
        add_tightness(ratios, checks.front());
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
    const bool has_features = words[0].ends_with("features");
    const Arrangement arrangement = words[0] == "mixed-features" ? Arrangement::Mixed
                                    : tightness && !has_features && words[0] != "tightness"
                                        ? arrangement_names.parse(words[0])
                                        : Arrangement::Identical;
    const std::vector<std::string> names(
        words.begin() + std::min<std::ptrdiff_t>(tightness ? 4 : 2, std::ssize(words)), words.end());
    std::cout << (tightness ? "| Protocol | Bound | Tasks | Median | 10th percentile | Lowest | Findings |\n"
                            : "| Protocol | Optimum reached |\n");
    int findings = 0;
    for (const Protocol& protocol : catalog()) {
        const bool unfit =
            arrangement == Arrangement::Dedicated && protocol.clusters != SupportedClusters::Hosted;
        if ((protocol.ignores_locks() && !has_features) || unfit ||
            (!names.empty() && std::ranges::count(names, protocol.name) == 0)) {
            continue;
        }
        if (tightness) {
            findings += survey_tightness(protocol, std::stoul(words.at(1)), std::stol(words.at(2)),
                                         words.at(3), arrangement, has_features);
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
                  << "\nusage: tightness|mixed|by-speed|dedicated|features|mixed-features SYSTEMS BUDGET "
                     "default|all [PROTOCOL...], "
                     "optimum|contended SYSTEMS [PROTOCOL...], or borderline [PROTOCOL...]\n";
        return 2;
    }
}
