#include "bench/survey/exact.hpp"

#include "base/parallel.hpp"
#include "bench/survey/findings.hpp"
#include "formats/system/system_file.hpp"
#include "reports/check/text.hpp"
#include "workloads/generators/small_systems.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <fmt/format.h>
#include <iostream>
#include <mutex>

namespace rtlock::survey {
namespace {

/// One kind of figure, over all tasks.
class Gaps {
public:
    /// True if the bound is loose or the search falls short.
    bool add(Time found, Time exact, Time bound) {
        const auto ratio = [](Time part, Time whole) {
            return static_cast<double>(part.ns()) / static_cast<double>(whole.ns());
        };
        const bool has_bound = bound != zero_time && bound != never;
        const bool is_loose = has_bound && bound - exact > bound / 100;
        if (has_bound) {
            exact_over_bound_.add(ratio(exact, bound));
            tight_.add(is_loose ? 0 : 1);
        }
        if (exact != zero_time) { // off the grid, the search can find more
            found_over_exact_.add(std::min(1.0, ratio(found, exact)));
        }
        return is_loose || exact - found > exact / 100;
    }

    [[nodiscard]] std::string cells() const {
        return fmt::format("{:.2f} | {:.0f}% | {:.3f}", exact_over_bound_.value(), 100 * tight_.value(),
                           found_over_exact_.value());
    }

private:
    struct Mean {
        double sum = 0;
        double count = 0;

        void add(double value) {
            sum += value;
            ++count;
        }
        [[nodiscard]] double value() const { return sum / std::max(count, 1.0); }
    };

    Mean exact_over_bound_;
    Mean tight_;
    Mean found_over_exact_;
};

/// "fp 2/1: 0 ..." has the scheduler, the processors, the cluster size, and each task's cluster, period and
/// steps.
std::string one_line(const System& system, Time step) {
    std::string text = fmt::format("{} {}/{}:", scheduler_names.of(system.scheduler),
                                   system.platform.processors, system.platform.cluster_size);
    for (const Task& task : system.tasks) {
        text += fmt::format(" {}@{}:", task.period / step, task.cluster.index());
        for (const Step& each : task.body.steps()) {
            if (!each.locked().empty()) {
                text += system.resources[each.locked().front().resource].name + "(";
            } else if (!each.unlocked().empty()) {
                text += ")";
            } else if (each.execution() != zero_time) {
                text += std::to_string(each.execution() / step);
            }
        }
    }
    return text;
}

class ExactSurvey {
public:
    ExactSurvey(const Protocol& protocol, Time grid, bool lists_gaps)
        : protocol_(protocol), grid_(grid), lists_gaps_(lists_gaps) {}

    void add(const System& system) {
        constexpr std::int64_t search_budget = 100;
        constexpr std::int64_t most_states = 30'000;
        const std::vector<Choice> choices = select_protocols(system, protocol_.name, "").choices;
        const std::vector<ProtocolCheck> exact =
            check(choices, {},
                  {.budget = search_budget,
                   .exact = CheckOptions::Exact{.grid = grid_, .most_states = most_states}});
        const std::vector<ProtocolCheck> found = check(choices, {}, {.budget = search_budget});
        const std::scoped_lock alone{merging_};
        ++systems_;
        const bool is_complete = exact.front().explored.value_or(sim::Exploration{}).is_complete();
        complete_ += is_complete ? 1 : 0;
        const bool is_beaten = is_complete && compare(system, exact.front(), found.front());
        for (const std::vector<ProtocolCheck>* checks : {&exact, &found}) {
            if ((is_beaten || is_finding(checks->front())) && ++findings_ <= 2) {
                std::cerr << reports::check_text(system, *checks, {}, {}) << system_yaml(system);
            }
        }
    }

    [[nodiscard]] int print() const {
        std::cout << fmt::format("| `{}` | {} | {} | {} | {} | {} |\n", protocol_.name, systems_, complete_,
                                 blocking_.cells(), responses_.cells(), findings_)
                  << std::flush;
        return findings_;
    }

private:
    /// True if the search has beaten the exact value where it had to keep to the grid.
    bool compare(const System& system, const ProtocolCheck& exact, const ProtocolCheck& found) {
        const BoundCheck& bound = exact.bounds.front();
        bool is_beaten = false;
        const auto add = [&](Gaps& gaps, std::string_view kind, TaskId task, Time searched, Time worst,
                             Time limit) {
            is_beaten = is_beaten || (grid_ == one_tick && searched > worst);
            if (gaps.add(searched, worst, limit) && lists_gaps_) {
                std::cerr << fmt::format("{} {} of {}: found {} exact {} bound {} in {}\n", protocol_.name,
                                         kind, system.tasks[task].name, searched.ns(), worst.ns(), limit.ns(),
                                         one_line(system, grid_));
            }
        };
        for (const TaskId task : exact.deadlocks() ? IdRange<TaskId>{0} : system.tasks.ids()) {
            if (system.tasks[task].is_background()) {
                continue;
            }
            const TaskCheck& searched = found.bounds.front().tasks[task];
            if (bound.tasks[task].tightness != Tightness::NotApplicable &&
                searched.tightness != Tightness::NotApplicable) {
                add(blocking_, "blocking", task, searched.observed(), bound.tasks[task].observed(),
                    bound.analysis.verdict.blocking_bound(task));
            }
            add(responses_, "response", task, found.longest_responses[task]->outcome.value,
                exact.longest_responses[task]->outcome.value, bound.analysis.verdict.response_bounds[task]);
        }
        return is_beaten;
    }

    const Protocol& protocol_;
    Time grid_;
    bool lists_gaps_;
    std::mutex merging_;
    Gaps blocking_;
    Gaps responses_;
    int systems_ = 0;
    int complete_ = 0;
    int findings_ = 0;
};

} // namespace

int exact_on_all(const Protocol& protocol, std::size_t systems, bool lists_gaps) {
    constexpr Time step{1000};
    const std::vector<System> all = small_systems(systems, step, [&](const System& system) {
        return unmet_precondition(protocol, system).empty() &&
               refusal(protocol, protocol.default_bound(), features_of(system)).empty();
    });
    ExactSurvey survey{protocol, step, lists_gaps};
    parallel_for(all.size(), available_threads(), [&](std::size_t index) { survey.add(all[index]); });
    return survey.print();
}

int exact_on_random(const Protocol& protocol, std::size_t systems) {
    ExactSurvey survey{protocol, one_tick, false};
    parallel_for(systems, available_threads(), [&](std::size_t index) {
        const StressLimits limits{.most_processors = 3,
                                  .most_tasks = index % 4 == 0 ? 4U : 3U,
                                  .most_sections = 2,
                                  .longest_run = Time{2},
                                  .features = index % 2 == 1 ? protocol.takes(protocol.default_bound())
                                                             : ModelFeatures{}};
        survey.add(system_for(protocol, limits, index, [](const System&) { return true; }));
    });
    return survey.print();
}

} // namespace rtlock::survey
