#include "base/time_text.hpp"
#include "formats/system/system_file.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

std::string wait_text(const System& system, const sim::Party& party) {
    return fmt::format("{} for {}", party.processor ? "spins" : "waits", claims_text(system, party.awaited));
}

std::string party_text(const System& system, const sim::Party& party) {
    const Task& task = system.tasks[party.task];
    const std::string holds =
        party.held.empty() ? "" : fmt::format(" holds {} and", claims_text(system, party.held));
    std::string doing = party.is_asleep ? "has suspended itself" : "is not scheduled";
    if (!party.awaited.empty()) {
        doing = wait_text(system, party);
    } else if (party.processor) {
        const ClusterId cluster = system.platform.cluster_of(party.processor);
        doing =
            cluster == task.cluster ? "runs" : fmt::format("runs as a guest in cluster {}", cluster.index());
        doing += task.is_preemptive() ? "" : " and is not preemptive";
    }
    return fmt::format("{}{} {}", task.name, holds, doing);
}

/// How much of a blocking trace is told, and how exactly.
struct Telling {
    std::string (*time)(Time) = time_text;
    std::size_t most_waits = std::numeric_limits<std::size_t>::max();
    std::size_t most_parties = std::numeric_limits<std::size_t>::max();
};

std::string episode_text(const System& system, const sim::Episode& episode, const Telling& telling) {
    std::string text = fmt::format(
        "at {}, for {}: it {}", telling.time(episode.from), telling.time(episode.until - episode.from),
        episode.under_analysis.awaited.empty() ? "is kept off its processor"
                                               : wait_text(system, episode.under_analysis));
    const std::size_t told = std::min(episode.others.size(), telling.most_parties);
    for (const sim::Party& party : std::span{episode.others}.first(told)) {
        text += "; " + party_text(system, party);
    }
    return told == episode.others.size() ? text
                                         : fmt::format("{}; and {} more", text, episode.others.size() - told);
}

/// "Under none" would read as a denial.
std::string protocol_opening(const System& system, const Protocol& protocol) {
    if (!protocol.ignores_locks()) {
        return fmt::format("Under {}, the", protocol.name);
    }
    return system.resources.empty() ? "The" : "With locks ignored, the";
}

std::string opening(const System& system, const Witness& witness, const Telling& telling,
                    const std::string& value) {
    const Task& under_analysis = system.tasks[witness.goal.under_analysis];
    const std::string subject =
        fmt::format("{} job of {} released at {}", protocol_opening(system, *witness.protocol),
                    under_analysis.name, telling.time(witness.blocking_trace->job.release));
    if (!witness.goal.measure) {
        return fmt::format("{} takes {}{}.", subject, value,
                           under_analysis.has_deadline()
                               ? ", against a deadline of " + time_text(under_analysis.deadline)
                               : "");
    }
    if (*witness.goal.measure == Measure::Acquisition) {
        return fmt::format("{} waits {} for one request.", subject, value);
    }
    if (*witness.goal.measure == Measure::Holistic) {
        return fmt::format("{} is pending while all jobs together spin for {}.", subject, value);
    }
    return fmt::format("{} is blocked for {} ({}).", subject, value, measure_names.of(*witness.goal.measure));
}

/// What the job's response time is made of.
std::string response_in_words(const sim::BlockingTrace& trace, Ties ties, const Telling& telling) {
    Time blocked;
    for (const sim::Episode& episode : trace.episodes) {
        blocked += episode.until - episode.from;
    }
    const Time outranked = trace.job.response() - trace.behind_predecessor - trace.executing - blocked -
                           trace.asleep - trace.job.delay;
    const char* const gives_way = ties == Ties::Fifo ? "gives way to higher or equal priorities for "
                                                     : "gives way to higher priorities for ";
    std::vector<std::string> parts{"runs for " + telling.time(trace.executing)};
    for (const auto& [words, time] :
         {std::pair{"is not ready for ", trace.job.delay}, std::pair{"suspends itself for ", trace.asleep},
          std::pair{"is blocked for ", blocked}, std::pair{gives_way, outranked},
          std::pair{"waits for its task's previous job for ", trace.behind_predecessor}}) {
        if (time > zero_time) {
            parts.push_back(words + telling.time(time));
        }
    }
    return "in all, it " + listed_in_words(parts);
}

std::vector<std::string> deadlock_lines(const System& system, const Witness& witness) {
    std::vector<std::string> lines{fmt::format("Under {}, these jobs deadlock.", witness.protocol->name)};
    for (const TaskId task : witness.timeline.phases.ids()) {
        const std::vector<sim::Phase>& phases = witness.timeline.phases[task];
        if (!witness.timeline.is_cut_short && !phases.empty() &&
            phases.back().job == witness.timeline.jobs[task].size() && !phases.back().awaited.empty()) {
            lines.push_back("  " +
                            printable(fmt::format(
                                "from {}: {}", time_text(phases.back().from),
                                party_text(system, {task, phases.back().held, phases.back().awaited, {}}))));
        }
    }
    return lines;
}

std::vector<std::string> trace_lines(const System& system, const Witness& witness, const Telling& telling,
                                     const std::string& value) {
    if (witness.outcome.stuck) {
        return deadlock_lines(system, witness);
    }
    if (!witness.blocking_trace) {
        return {printable(
            fmt::format("No job of {} completes.", system.tasks[witness.goal.under_analysis].name))};
    }
    std::vector<sim::Episode> episodes = witness.blocking_trace->episodes;
    std::ranges::stable_sort(episodes, {},
                             [](const sim::Episode& episode) { return episode.from - episode.until; });
    // A line that sums up a single wait would save nothing.
    const std::size_t told = episodes.size() > 1 && episodes.size() - 1 > telling.most_waits
                                 ? telling.most_waits
                                 : episodes.size();
    const std::span longest = std::span{episodes}.first(told);
    std::ranges::sort(longest, {}, &sim::Episode::from);
    std::vector<std::string> lines{printable(opening(system, witness, telling, value))};
    for (const sim::Episode& episode : longest) {
        lines.push_back("  " + printable(episode_text(system, episode, telling)));
    }
    if (told < episodes.size()) {
        Time rest;
        for (const sim::Episode& episode : std::span{episodes}.subspan(told)) {
            rest += episode.until - episode.from;
        }
        lines.push_back(fmt::format("  and {} more waits, none longer than these, for {} in all",
                                    episodes.size() - told, telling.time(rest)));
    }
    if (!witness.goal.measure) {
        lines.push_back("  " + response_in_words(*witness.blocking_trace, system.ties, telling));
    }
    if (witness.is_late_without_locks) {
        lines.emplace_back("  With these jobs, the task misses its deadline even if locks are ignored.");
    }
    return lines;
}

} // namespace

std::vector<std::string> blocking_trace_lines(const System& system, const Witness& witness) {
    return trace_lines(system, witness, {}, time_text(witness.outcome.value));
}

std::vector<std::string> brief_trace_lines(const System& system, const Witness& witness,
                                           std::size_t most_waits, Time bound) {
    const Time found = witness.outcome.value;
    const Time deadline = witness.goal.measure ? never : system.tasks[witness.goal.under_analysis].deadline;
    constexpr std::size_t most_parties = 4;
    return trace_lines(system, witness, {finding_text, most_waits, most_parties},
                       found > bound ? time_text(found) : finding_text(found, deadline));
}

std::string witness_yaml(const System& system, const Witness& witness) {
    std::string text;
    for (const std::string& line : blocking_trace_lines(system, witness)) {
        text += "# " + line + "\n";
    }
    return text + witness.yaml();
}

} // namespace rtlock::reports
