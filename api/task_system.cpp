#include "base/limits.hpp"
#include "base/text_file.hpp"
#include "experiments/analyze.hpp"
#include "experiments/loading.hpp"
#include "experiments/simulation.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <fmt/format.h>
#include <rtlock/rtlock.hpp>

namespace rtlock {
namespace {

/// Our own exception types are not installed.
template <class Work> auto with_public_errors(Work work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw Error(error.what());
    } catch (const std::overflow_error& error) {
        throw Error(error.what());
    }
}

std::optional<std::uint32_t> checked_count(std::string_view name, std::optional<std::uint32_t> count) {
    if (count && (*count == 0 || *count > limits::processors)) {
        throw InputError(fmt::format("{}: {} is not between 1 and {}", name, *count, limits::processors));
    }
    return count;
}

LoadOptions options_from(const LoadSettings& settings) {
    LoadOptions options;
    options.overrides.processors = checked_count("processors", settings.processors);
    options.overrides.cluster_size = checked_count("cluster_size", settings.cluster_size);
    if (settings.scheduler) {
        options.overrides.scheduler = scheduler_names.parse(*settings.scheduler);
    }
    if (settings.time_unit) {
        options.overrides.time_unit = parse_time_unit(*settings.time_unit);
    }
    return options;
}

std::chrono::nanoseconds duration_of(Time time) {
    return std::chrono::nanoseconds{time.ns()};
}

AnalysisResult analysis_of(const System& system, const Protocol& protocol, const AnalysisSettings& settings) {
    if (lower_case(settings.bound.value_or("")) == "all") {
        throw InputError("an analysis takes one bound");
    }
    const BoundResult found =
        analyze(select_protocols(system, protocol.name, settings.bound.value_or("")).choices,
                {.test = settings.test.value_or(""),
                 .responses =
                     settings.iterate_responses ? std::optional{analysis::Responses::Iterate} : std::nullopt,
                 .compares_ties = true})
            .front();
    AnalysisResult result{std::string{found.bound->name},
                          std::string{analysis::standing_names.of(found.bound->standing)},
                          std::string{measure_names.of(found.bound->measure)},
                          std::string{found.test->name},
                          found.verdict.schedulable,
                          {},
                          found.verdict.blocking.notes()};
    for (const TaskId task : system.tasks.ids()) {
        const Time response = found.verdict.response_bounds[task];
        const Time blocking = found.verdict.blocking_bound(task);
        result.tasks.push_back({system.tasks[task].name, duration_of(blocking),
                                response != never ? std::optional{duration_of(response)} : std::nullopt});
    }
    return result;
}

SimulationResult simulation_of(const SystemFile& file, const Protocol& protocol,
                               const SimulationSettings& settings) {
    if (settings.until && (settings.until->count() < 0 || settings.until->count() > longest_time.ns())) {
        throw InputError("until is negative, or longer than " + time_text(longest_time));
    }
    const System& system = file.system;
    const Simulation simulation =
        simulate(prepare(system, protocol), file.trace,
                 {.until = settings.until ? Time{settings.until->count()} : file.until,
                  .releases = settings.sporadic_releases ? sim::Releases::Sporadic : sim::Releases::Periodic,
                  .execution = settings.random_execution ? sim::Execution::Random : sim::Execution::Stated,
                  .seed = settings.seed,
                  .monitors = file.trace.jobs.has_value()});
    SimulationResult result;
    for (const TaskId id : system.tasks.ids()) {
        const sim::TaskSummary& task = simulation.run.tasks[id];
        result.tasks.push_back({system.tasks[id].name, task.jobs, task.misses, duration_of(task.response),
                                duration_of(task.worst(Measure::Oblivious)),
                                duration_of(task.worst(Measure::Aware))});
    }
    for (const auto& [monitor, time, what] : simulation.violations) {
        result.violations.push_back(fmt::format("{} at {}: {}", monitor, time_text(time), what));
    }
    return result;
}

} // namespace

struct TaskSystem::Loaded {
    SystemFile file;
};

TaskSystem::TaskSystem(std::shared_ptr<const Loaded> loaded) : loaded_(std::move(loaded)) {}

TaskSystem TaskSystem::load(const std::filesystem::path& file, const LoadSettings& settings) {
    return TaskSystem{std::make_shared<Loaded>(
        Loaded{with_public_errors([&] { return load_system(file.string(), options_from(settings)); })})};
}

TaskSystem TaskSystem::parse(const std::string& text, const LoadSettings& settings) {
    const std::string name = "text";
    return TaskSystem{std::make_shared<Loaded>(
        Loaded{with_public_errors([&] { return load_system_text(text, name, options_from(settings)); })})};
}

std::vector<std::string> TaskSystem::notes() const {
    return loaded_->file.notes;
}

std::vector<std::string> TaskSystem::protocols() const {
    std::vector<std::string> names;
    const ModelFeatures features = features_of(loaded_->file.system);
    for (const Protocol& protocol : catalog()) {
        if (!protocol.ignores_locks() && unmet_precondition(protocol, loaded_->file.system).empty() &&
            refusal(protocol, protocol.default_bound(), features).empty()) {
            names.emplace_back(protocol.name);
        }
    }
    return names;
}

AnalysisResult TaskSystem::analyze(const std::string& protocol, const AnalysisSettings& settings) const {
    return with_public_errors(
        [&] { return analysis_of(loaded_->file.system, find_protocol(protocol), settings); });
}

SimulationResult TaskSystem::simulate(const std::string& protocol, const SimulationSettings& settings) const {
    return with_public_errors(
        [&] { return simulation_of(loaded_->file, find_protocol(protocol), settings); });
}

} // namespace rtlock
