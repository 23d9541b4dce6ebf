#include "base/time_text.hpp"
#include "formats/foreign/exporting.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/nesting.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace rtlock {
namespace {

using RtAppJson = nlohmann::ordered_json;

std::int64_t rt_app_time(Time time) {
    return divide_up(time, Time{1000});
}

/// rt-app recognises an event by its key's prefix, so a numeric suffix keeps the keys distinct. Its `run` is
/// an amount of work, whereas `runtime` would keep elapsing while the thread is preempted.
void add_events(RtAppJson& thread, const System& system, const Task& task,
                std::span<const std::string> mutexes) {
    int events = 0;
    const auto add_run = [&](const RunStep& run) {
        if (run.length != zero_time) {
            thread["run" + std::to_string(++events)] = rt_app_time(run.length);
        }
    };
    const auto add_each = [&](const std::string& event, std::vector<Claim> claims) {
        if (claims.size() > 1) {
            // One order for all threads, so that resources taken together cannot deadlock.
            const std::vector<ResourceId> order = outermost_first(system);
            std::ranges::sort(claims, {},
                              [&](const Claim& claim) { return std::ranges::find(order, claim.resource); });
        }
        for (const Claim& claim : claims) {
            thread[event + std::to_string(++events)] = mutexes[claim.resource.index()];
        }
    };
    const auto add_sleep = [&](Time length) {
        if (length != zero_time) {
            thread["sleep" + std::to_string(++events)] = rt_app_time(length);
        }
    };
    add_sleep(task.body.short_form() != nullptr ? task.body.suspension() : zero_time);
    for (const Step& step : task.body.steps()) {
        step.match(
            add_run, [&](const LockStep& lock) { add_each("lock", lock.claims); },
            [&](const UnlockStep& unlock) { add_each("unlock", unlock.claims); },
            [&](const SuspendStep& suspend) { add_sleep(suspend.length); }, [](const YieldStep&) {});
    }
    thread["timer"] = {{"ref", "unique"}, {"period", rt_app_time(task.period)}, {"mode", "absolute"}};
}

/// rt-app keeps its timers among the mutexes, under names that start with "unique".
std::vector<std::string> mutex_names(const System& system) {
    const bool clashes = std::ranges::any_of(
        system.resources, [](const Resource& each) { return each.name.starts_with("unique"); });
    std::vector<std::string> names;
    names.reserve(system.resources.size());
    for (const Resource& resource : system.resources) {
        names.push_back((clashes ? "mutex_" : "") + resource.name);
    }
    return names;
}

void note_unfit_times(const Task& task, bool is_edf, std::vector<std::string>& losses) {
    const auto note = [&](std::string_view what, Time time, std::string_view problem) {
        losses.push_back(
            fmt::format("the {} of {}, {}, {}", what, in_quotes(task.name), time_text(time), problem));
    };
    constexpr std::int64_t largest_int = std::numeric_limits<std::int32_t>::max();
    for (const auto& [what, time] :
         {std::pair{"period", task.period}, {"offset", task.offset}, {"WCET", task.wcet()}}) {
        if (rt_app_time(time) > largest_int) {
            note(what, time, "is past the 2,147 s that rt-app can hold");
        }
    }
    if (!is_edf) {
        if (task.deadline != task.period) {
            note("deadline", task.deadline, "is left out: rt-app measures slack against the period");
        }
        return;
    }
    if (rt_app_time(task.period) * 1000 > largest_int) {
        note("period", task.period,
             "is past the 2.147 s that rt-app 1.0 can pass to SCHED_DEADLINE, which itself takes 4.19 s by "
             "default");
    }
    if (rt_app_time(task.period) < 100) {
        note("period", task.period, "is below the 100 us that SCHED_DEADLINE takes by default");
    }
    if (task.deadline > task.period) {
        note("deadline", task.deadline, "is cut to the period, as SCHED_DEADLINE demands");
    }
    if (rt_app_time(task.wcet()) > rt_app_time(std::min(task.deadline, task.period))) {
        note("deadline", std::min(task.deadline, task.period),
             "is below its WCET, which SCHED_DEADLINE refuses");
    }
}

/// The kernel stops a job that overruns its budget until its next period. Calibrated work varies, so a budget
/// of just the WCET would stop most jobs. It is up to twice that, as far as the kernel's admission test
/// leaves room.
std::int64_t deadline_budget(const System& system, const Task& task) {
    constexpr double admitted_share = 0.85;
    double utilization = 0;
    for (const Task& other : system.tasks) {
        if (other.cluster == task.cluster) {
            utilization += static_cast<double>(other.wcet().ns()) / static_cast<double>(other.period.ns());
        }
    }
    constexpr std::int64_t least = 2; // the kernel's 1,024 ns
    const std::int64_t work = std::max(least, rt_app_time(task.wcet()));
    const double room = std::min(2.0, admitted_share * system.platform.cluster_size / utilization);
    const auto budget = static_cast<std::int64_t>(room * static_cast<double>(work));
    return std::max(work, std::min(budget, rt_app_time(std::min(task.deadline, task.period))));
}

} // namespace

Converted write_rt_app(const System& system, Time duration) {
    constexpr std::int64_t highest_priority = 98;
    const bool is_edf = system.scheduler == Scheduler::Edf;
    if (!is_edf && (!PriorityRule{system}.is_fixed() || std::ssize(system.tasks) > highest_priority)) {
        throw InputError("rt-app takes edf, or up to 98 fixed priorities");
    }
    RtAppJson json{{"global",
                    {{"duration", divide_up(duration, Time{1'000'000'000})},
                     {"calibration", "CPU0"},
                     {"pi_enabled", true}}}};
    Converted converted{"", losses_of(system,
                                      {Feature::Reads, Feature::Replicas, Feature::Speeds, Feature::Options},
                                      {ModelFeature::Suspension, ModelFeature::SuspensionInSections})};
    // A task's name becomes part of its log file's name, and Linux keeps 15 bytes of a thread's name.
    const PerTask<std::string> names = plain_task_names(system, {"_-.", 15}, converted.losses);
    const std::vector<std::string> mutexes = mutex_names(system);
    for (const std::string& mutex : mutexes) {
        json["resources"][mutex] = {{"type", "mutex"}};
    }
    const PerTask<std::int64_t> ranks = priority_ranks(system);
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        RtAppJson& thread = json["tasks"][names[id]];
        note_unfit_times(task, is_edf, converted.losses);
        if (is_edf) {
            thread = {{"policy", "SCHED_DEADLINE"},
                      {"dl-runtime", deadline_budget(system, task)},
                      {"dl-period", rt_app_time(task.period)},
                      {"dl-deadline", rt_app_time(std::min(task.deadline, task.period))}};
        } else {
            thread = {{"policy", "SCHED_FIFO"}, {"priority", highest_priority - ranks[id]}};
        }
        for (std::uint32_t core = 0; task.cluster && core < system.platform.cluster_size; ++core) {
            thread["cpus"].push_back(task.cluster.index() * system.platform.cluster_size + core);
        }
        thread["delay"] = rt_app_time(task.offset);
        thread["loop"] = -1;
        add_events(thread, system, task, mutexes);
    }
    converted.text = json.dump(2, ' ', false, RtAppJson::error_handler_t::replace) + "\n";
    converted.losses.emplace_back(
        "times are rounded up to microseconds, and locks are priority-inheritance mutexes");
    if (is_edf) {
        converted.losses.emplace_back("SCHED_DEADLINE needs an exclusive cpuset for each cluster, and "
                                      "throttles a job that overruns its dl-runtime");
    }
    return converted;
}

} // namespace rtlock
