#include "reports/json.hpp"

#include "reports/json_value.hpp"
#include "reports/lock_report.hpp"
#include "reports/slack.hpp"
#include "reports/text.hpp"
#include "workloads/model/unmodelled.hpp"
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

Json violations_json(std::span<const sim::Violation> violations) {
    Json list = Json::array();
    for (const sim::Violation& violation : violations) {
        list.push_back(
            {{"monitor", violation.monitor}, {"time_ns", violation.time.ns()}, {"detail", violation.detail}});
    }
    return list;
}

Json time_or_null(Time time, bool exists) {
    return exists ? Json(time.ns()) : Json();
}

Json spread_json(const sim::Spread& spread) {
    Json json{{"exact", spread.is_exact()}};
    for (const std::int64_t thousandths : shown_quantiles) {
        json[fmt::format("p{}_ns", thousandths % 10 == 0 ? thousandths / 10 : thousandths)] =
            spread.quantile(thousandths).ns();
    }
    return json;
}

Json features_json(ModelFeatures features) {
    Json names = Json::array();
    for (std::size_t index = 0; index < model_feature_names.names.size(); ++index) {
        if (features.has(static_cast<ModelFeature>(index))) {
            names.push_back(model_feature_names.names.at(index));
        }
    }
    return names;
}

Json platform_json(const System& system) {
    return {{"processors", system.platform.all_processors()},
            {"cluster_size", system.platform.cluster_size},
            {"scheduler", scheduler_names.of(system.scheduler)},
            {"assumed", system.caveats.platform_assumed}};
}

Json explanation_json(const System& system, std::span<const analysis::BlockingTerms::Entry> entries) {
    Json terms = Json::array();
    for (const auto& [cause, term] : entries) {
        terms.push_back({{"cause", analysis::cause_names.of(cause)},
                         {"section", term.section.task ? Json(request_label(system, term.section)) : Json()},
                         {"count", term.count},
                         {"length_ns", term.length.ns()}});
    }
    return terms;
}

Json response_parts_json(const System& system, const analysis::ResponseParts& parts) {
    if (parts.work.empty()) {
        return {};
    }
    Json work = Json::array();
    for (const auto& [task, jobs, total] : parts.work) {
        work.push_back({{"task", task ? Json(system.tasks[task].name) : Json()},
                        {"jobs", task ? Json(jobs) : Json()},
                        {"total_ns", total.ns()}});
    }
    return {{"work", work},
            {"blocking", explanation_json(system, parts.blocking)},
            {"before_release_ns", parts.before_release.ns()},
            {"suspension_ns", parts.suspension.ns()},
            {"jitter_ns", parts.jitter.ns()}};
}

Json result_json(const System& system, const BoundResult& result) {
    const analysis::BlockingTerms& blocking = result.verdict.blocking;
    const PerTask<bool> affected = affected_by_unmodelled(system);
    Json tasks = Json::array();
    for (const TaskId task : system.tasks.ids()) {
        Json parts = Json::object();
        for (std::size_t index = 0; index < analysis::cause_names.names.size(); ++index) {
            const auto cause = static_cast<analysis::Cause>(index);
            if (blocking.part(task, cause) != zero_time) {
                parts[std::string{analysis::cause_names.of(cause)}] = blocking.part(task, cause).ns();
            }
        }
        const Time response = result.verdict.response_bounds[task];
        tasks.push_back(
            {{"name", system.tasks[task].name},
             {"cluster", system.tasks[task].cluster.index()},
             {"wcet_ns", system.tasks[task].wcet().ns()},
             {"period_ns", time_or_null(system.tasks[task].period, system.tasks[task].is_sporadic())},
             {"deadline_ns", time_or_null(system.tasks[task].deadline, system.tasks[task].has_deadline())},
             {"response_ns", response != never ? Json(response.ns()) : Json()},
             {"response_method", analysis::method_names.of(result.verdict.methods[task])},
             {"bound_ns", time_or_null(blocking.total(task), result.verdict.blocking_bound(task) != never)},
             {"bound_assumes", analysis::premise_names.of(result.verdict.premises[task])},
             {"parts_ns", parts},
             {"affected_by_unmodelled", affected[task]},
             {"assumed_response_ns", time_or_null(result.verdict.responses[task],
                                                  result.verdict.responses[task] < analysis::unbounded)}});
        if (task == blocking.explained()) {
            tasks.back()["explanation"] = explanation_json(system, blocking.explanation());
            tasks.back()["response_explanation"] =
                response_parts_json(system, result.verdict.explained_response);
        }
    }
    return {{"protocol", result.protocol->name},
            {"bound", result.bound->name},
            {"status", analysis::standing_names.of(result.bound->standing)},
            {"measure", measure_names.of(result.bound->measure)},
            {"test", result.test->name},
            {"schedulable", result.verdict.schedulable},
            {"gave_up", result.verdict.result == analysis::TestResult::GaveUp},
            {"assumptions", system.caveats.assumptions},
            {"unmodelled", system.caveats.unmodelled},
            {"notes", blocking.notes()},
            {"tasks", tasks}};
}

Json events_json(const System& system, std::span<const sim::EventLog::Entry> events) {
    Json list = Json::array();
    for (const sim::EventLog::Entry& event : events) {
        Json& entry = list.emplace_back(Json{{"time_ns", event.time.ns()},
                                             {"task", system.tasks[event.task].name},
                                             {"event", sim::event_names.of(event.kind)}});
        for (const Claim& claim : event.claims) {
            entry["resources"].push_back(system.resources[claim.resource].name);
        }
        if (!event.replicas.empty()) {
            entry["replicas"] = event.replicas;
        }
        if (event.processor) {
            entry["processor"] = event.processor.index();
        }
    }
    return list;
}

void add_path(Json& json, const std::string& key, const WitnessPaths& paths, const Witness* witness) {
    if (const auto found = paths.find(witness); found != paths.end()) {
        json[key] = found->second;
    }
}

} // namespace

std::string simulation_json(const System& system, const Simulation& simulation) {
    // What a recording lacks is null.
    const auto blocking = [&](Time time) { return simulation.knows_blocking ? Json(time.ns()) : Json(); };
    const auto waiting = [&](Time time) { return simulation.protocol != nullptr ? Json(time.ns()) : Json(); };
    Json json{{"protocol", simulation.protocol != nullptr ? Json(simulation.protocol->name) : Json()},
              {"until_ns", simulation.horizon ? Json(simulation.horizon->until.ns()) : Json()}};
    for (const TaskId id : system.tasks.ids()) {
        const sim::TaskSummary& task = simulation.run.tasks[id];
        json["tasks"].push_back(
            {{"name", system.tasks[id].name},
             {"jobs", task.jobs},
             {"misses", task.misses},
             {"max_response_ns", task.response.ns()},
             {"max_pi_oblivious_ns", blocking(task.pi_oblivious)},
             {"max_pi_aware_ns", blocking(task.pi_aware)},
             {"max_spin_ns", blocking(task.spin)},
             {"max_acquisition_ns", waiting(task.worst(Measure::Acquisition))},
             {"preemptions", simulation.knows_preemptions ? Json(task.preemptions) : Json()},
             {"migrations", simulation.knows_preemptions ? Json(task.migrations) : Json()}});
        if (!simulation.spreads.empty()) {
            json["tasks"].back()["response_percentiles"] = spread_json(simulation.spreads[id].response);
            json["tasks"].back()["blocking_percentiles"] = spread_json(simulation.spreads[id].blocking);
        }
        if (simulation.trace != nullptr && simulation.protocol == nullptr) {
            const Rhythm& rhythm = simulation.trace->tasks[id].rhythm;
            json["tasks"].back()["releases"] = rhythm.releases();
            json["tasks"].back()["min_gap_ns"] =
                time_or_null(rhythm.least_gap(), rhythm.least_gap() != never);
        }
        if (simulation.recorded) {
            json["tasks"].back()["recorded"] = {
                {"misses", simulation.recorded->tasks[id].misses},
                {"max_response_ns", simulation.recorded->tasks[id].response.ns()}};
        }
    }
    if (simulation.trace != nullptr) {
        add_lock_report(json, *simulation.trace);
    }
    json["platform"] = platform_json(system);
    json["assumptions"] = system.caveats.assumptions;
    json["unmodelled"] = system.caveats.unmodelled;
    json["violations"] = violations_json(simulation.violations);
    if (simulation.jobs) {
        Json& jobs = json["jobs"] = Json::array();
        for (const sim::JobRecord& job : *simulation.jobs) {
            jobs.push_back({{"task", system.tasks[job.task].name},
                            {"release_ns", job.release.ns()},
                            {"delay_ns", job.delay.ns()},
                            {"completion_ns", job.completion.ns()},
                            {"pi_oblivious_ns", blocking(job.pi_oblivious)},
                            {"pi_aware_ns", blocking(job.pi_aware)},
                            {"spin_ns", blocking(job.spin)},
                            {"max_acquisition_ns", waiting(job.longest_acquisition)}});
        }
    }
    if (simulation.events) {
        json["events"] = events_json(system, *simulation.events);
    }
    return dump(json);
}

std::string analysis_json(const System& system, std::span<const BoundResult> results,
                          std::span<const slack::Slack> slacks) {
    Json list = Json::array();
    for (const BoundResult& result : results) {
        list.push_back(result_json(system, result));
        if (!slacks.empty()) {
            list.back()["slack"] = slack_json(system, slacks[list.size() - 1]);
        }
    }
    return dump({{"platform", platform_json(system)}, {"results", list}});
}

std::string check_json(const System& system, std::span<const ProtocolCheck> checks,
                       const WitnessPaths& paths) {
    Json list = Json::array();
    for (const ProtocolCheck& check : checks) {
        for (const BoundCheck& bound : check.bounds) {
            Json result = result_json(system, bound.analysis);
            for (const TaskId id : bound.tasks.ids()) {
                Json& task = result["tasks"][id.index()];
                task["observed_ns"] = bound.tasks[id].observed().ns();
                task["verdict"] = tightness_names.of(bound.tasks[id].tightness);
                add_path(task, "witness", paths, bound.tasks[id].witness.get());
                const SharedWitness& longest = bound.responses[id] == Tightness::Exceeded
                                                   ? check.worst_response(id)
                                                   : check.longest_responses[id];
                task["observed_response_ns"] = longest ? Json(longest->outcome.value.ns()) : Json();
                task["response_verdict"] = tightness_names.of(bound.responses[id]);
                task["deadlocks"] = check.deadlocks() && check.broken->leaves_pending(id);
                add_path(task, "response_witness", paths, longest.get());
            }
            result["outcome"] = outcome_names.of(bound.outcome);
            result["schedules"] = check.schedules;
            if (check.exhausted) {
                result["exhausted"] = {{"grid_ns", check.exhausted->step.ns()},
                                       {"span_ns", check.exhausted->span.ns()}};
            }
            if (const auto& explored = check.explored) {
                result["exact"] = {{"grid_ns", explored->grid.ns()},
                                   {"states", explored->states},
                                   {"complete", explored->is_complete()},
                                   {"ending", sim::ending_names.of(explored->ending)},
                                   {"in_file_order", !explored->reorders},
                                   {"fails_only_off_grid", check.fails_only_off_grid},
                                   {"rounds", explored->rounds},
                                   {"bytes", explored->bytes}};
            }
            result["deadlock_found"] = check.deadlocks();
            result["miss_found"] = check.miss != nullptr;
            add_path(result, "miss_witness", paths, check.miss.get());
            result["violations"] = check.broken ? violations_json(check.broken->violations) : Json::array();
            add_path(result, "violation_witness", paths, check.broken.get());
            list.push_back(std::move(result));
        }
    }
    return dump({{"platform", platform_json(system)}, {"results", list}});
}

std::string groups_json(const System& system, analysis::Objective objective,
                        const analysis::Grouping& grouping) {
    Json groups = Json::array();
    Json delays = Json::array();
    for (const auto& group : grouping.groups) {
        delays.push_back(grouping.delay(groups.size()).ns());
        Json& names = groups.emplace_back(Json::array());
        for (const RequestName request : group) {
            names.push_back(request_label(system, request));
        }
    }
    Json json{{"objective", analysis::objective_names.of(objective)},
              {"groups", groups},
              {"count", groups.size()},
              {"duration_ns", grouping.duration().ns()},
              {"optimal", grouping.optimal},
              {"delays_ns", delays}};
    for (std::size_t group = 0; group < grouping.slots.size(); ++group) {
        json["slots"][grouping.slots[group]].push_back(group + 1);
    }
    return dump(json);
}

std::string catalog_json() {
    Json list = Json::array();
    for (const Protocol& protocol : catalog()) {
        Json names = Json::array();
        Json details = Json::array();
        for (const analysis::Bound& bound : protocol.bounds) {
            names.push_back(bound.name);
            details.push_back({{"name", bound.name},
                               {"status", analysis::standing_names.of(bound.standing)},
                               {"measure", measure_names.of(bound.measure)},
                               {"takes", features_json(protocol.takes(bound))},
                               {"assumes_no_misses", bound.premise == analysis::Premise::NoMisses}});
        }
        list.push_back({{"name", protocol.name},
                        {"summary", protocol.summary},
                        {"waiting", protocol.waiting},
                        {"progress", protocol.progress},
                        {"nesting", protocol.nesting},
                        {"clusters", supported_clusters_names.of(protocol.clusters)},
                        {"bounds", names},
                        {"bound_details", details}});
    }
    return dump({{"protocols", list}});
}

} // namespace rtlock::reports
