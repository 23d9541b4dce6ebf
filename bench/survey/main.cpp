// Puts the bounds and the search to the test on many random systems.
//   rtlock_survey tightness SYSTEMS BUDGET BOUND [PROTOCOL...]   BOUND is "default" or "all"
//   rtlock_survey mixed|by-speed|dedicated ...                   the same on processors of different speeds
//   rtlock_survey features|mixed-features ...                    the same with jitter, suspension and so on
//   rtlock_survey exact SYSTEMS [PROTOCOL...]                    bounds and search against exact worst cases
//   rtlock_survey exact-gaps|exact-random ...                    the same with each gap, or on random systems
//   rtlock_survey borderline [PROTOCOL...]                       outcomes of systems close to a miss
//   rtlock_survey contended SYSTEMS [PROTOCOL...]                the same with more tasks a resource
#include "base/parallel.hpp"
#include "bench/survey/exact.hpp"
#include "bench/survey/findings.hpp"
#include "bench/survey/ordinary.hpp"
#include "experiments/check.hpp"
#include "formats/system/system_file.hpp"
#include "reports/check/text.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <iostream>
#include <map>
#include <mutex>

namespace {

using namespace rtlock;
using survey::is_finding;
using survey::system_for;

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

/// The protocols that the words from `first` on name, or all.
std::vector<const Protocol*> named_protocols(const std::vector<std::string>& words, std::size_t first,
                                             bool with_none) {
    std::vector<const Protocol*> protocols;
    for (std::size_t index = first; index < words.size(); ++index) {
        protocols.push_back(&find_protocol(words[index]));
    }
    for (const Protocol& protocol : first >= words.size() ? catalog() : std::span<const Protocol>{}) {
        if (with_none || !protocol.ignores_locks()) {
            protocols.push_back(&protocol);
        }
    }
    return protocols;
}

int run_exact(const std::vector<std::string>& words) {
    const std::size_t systems = std::stoul(words.at(1));
    std::cout << survey::exact_heading;
    int findings = 0;
    for (const Protocol* protocol : named_protocols(words, 2, true)) {
        findings += words[0] == "exact-random"
                        ? survey::exact_on_random(*protocol, systems)
                        : survey::exact_on_all(*protocol, systems, words[0] == "exact-gaps");
    }
    return findings;
}

int run_tightness(const std::vector<std::string>& words) {
    const bool has_features = words[0].ends_with("features");
    const Arrangement arrangement = words[0] == "mixed-features" ? Arrangement::Mixed
                                    : !has_features && words[0] != "tightness"
                                        ? arrangement_names.parse(words[0])
                                        : Arrangement::Identical;
    std::cout << "| Protocol | Bound | Tasks | Median | 10th percentile | Lowest | Findings |\n";
    int findings = 0;
    for (const Protocol* protocol : named_protocols(words, 4, has_features)) {
        if (arrangement != Arrangement::Dedicated || protocol->clusters == SupportedClusters::Hosted) {
            findings += survey_tightness(*protocol, std::stoul(words.at(1)), std::stol(words.at(2)),
                                         words.at(3), arrangement, has_features);
        }
    }
    return findings;
}

/// Returns the number of findings.
int run(const std::vector<std::string>& words) {
    if (words.at(0) == "borderline") {
        return survey::borderline({words.begin() + 1, words.end()});
    }
    if (words[0] == "contended") {
        const std::size_t systems = std::stoul(words.at(1));
        return survey::contended(systems, {words.begin() + 2, words.end()});
    }
    return words[0].starts_with("exact") ? run_exact(words) : run_tightness(words);
}

} // namespace

int main(int count, char** words) {
    try {
        return run({words + 1, words + count}) == 0 ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr
            << "rtlock_survey: " << error.what()
            << "\nusage: tightness|mixed|by-speed|dedicated|features|mixed-features SYSTEMS BUDGET "
               "default|all [PROTOCOL...], "
               "exact|exact-gaps|exact-random|contended SYSTEMS [PROTOCOL...], or borderline [PROTOCOL...]\n";
        return 2;
    }
}
