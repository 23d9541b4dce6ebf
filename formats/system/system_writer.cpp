#include "formats/system/system_file.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/model/system.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace rtlock {
namespace {

/// Bare where no YAML reader could take it for anything but this text, else quoted.
std::string scalar(std::string_view text) {
    constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyz_0123456789-/";
    constexpr std::string_view letters = plain.substr(0, plain.find('0'));
    constexpr std::array<std::string_view, 9> special{"null", "true", "false", "yes", "no",
                                                      "on",   "off",  "y",     "n"};
    const std::string lower = lower_case(text);
    if (lower.find_first_of(letters) == 0 && lower.find_first_not_of(plain) == std::string::npos &&
        std::ranges::count(special, lower) == 0) {
        return std::string{text};
    }
    std::string escaped;
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') {
            escaped += '\\';
        }
        escaped += letter;
    }
    return '"' + printable(escaped) + '"';
}

template <class Items, class Show> std::string joined(const Items& items, Show show) {
    std::string text;
    for (const auto& item : items) {
        text += fmt::format("{}{}", text.empty() ? "" : ", ", show(item));
    }
    return text;
}

class Writer {
public:
    Writer(const System& system, const JobTrace& trace) : system_(system), trace_(trace) {}

    std::string write() && {
        for (const std::string& unmodelled : system_.caveats.unmodelled) {
            line("{}{}", unmodelled_comment, printable(unmodelled));
        }
        for (const std::string& assumption : system_.caveats.lasting_assumptions) {
            line("{}{}", assumption_comment, printable(assumption));
        }
        const std::size_t version_line = text_.size();
        line("time_unit: ns");
        write_platform();
        line("scheduler: {}", scheduler_names.of(system_.scheduler));
        if (system_.ties == Ties::Fifo) {
            newer_line("ties: {}", ties_names.of(system_.ties));
        }
        if (!system_.protocol.empty()) {
            line("protocol: {}", scalar(system_.protocol));
        }
        write_resources();
        line("tasks:");
        // Without that key, the order of the tasks breaks ties, and listed jobs have to replay as they ran.
        const PriorityRule priorities{system_};
        std::vector<const Task*> order(system_.tasks.size());
        for (const TaskId task : system_.tasks.ids()) {
            order[trace_.jobs && system_.ties == Ties::EarlierRelease ? priorities.tie_break(task)
                                                                      : task.index()] = &system_.tasks[task];
        }
        for (const Task* task : order) {
            write_task(*task);
        }
        write_options();
        if (trace_.jobs) {
            write_jobs(*trace_.jobs);
        }
        write_recorded();
        return std::move(text_.insert(
            version_line, fmt::format("version: {}\n", needs_newest_version_ ? system_format_version : 1)));
    }

private:
    template <class... Arguments>
    void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        fmt::format_to(std::back_inserter(text_), format, std::forward<Arguments>(arguments)...);
        text_ += '\n';
    }

    /// A line that version 1 cannot have.
    template <class... Arguments>
    void newer_line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        needs_newest_version_ = true;
        line(format, std::forward<Arguments>(arguments)...);
    }

    void write_unless_zero(std::string_view key, Time time) {
        if (time != zero_time) {
            newer_line("    {}: {}", key, time.ns());
        }
    }

    void write_platform() {
        const Platform& platform = system_.platform;
        line("platform:\n  processors: {}\n  cluster_size: {}", platform.all_processors(),
             platform.cluster_size);
        if (platform.dedicated != 0) {
            line("  dedicated: {}", platform.dedicated);
        }
        if (platform.unscalable_on_slowest) {
            line("  unscalable_on_slowest: true");
        }
        if (const SchedulerOverheads& costs = platform.overheads; costs.any()) {
            newer_line("  overheads: {{context_switch: {}, release: {}, migration: {}{}}}",
                       costs.context_switch.ns(), costs.release.ns(), costs.migration.ns(),
                       costs.switches_in_wcet ? ", switches_in_wcet: true" : "");
        }
        if (!platform.speeds.empty()) {
            line("  speeds: [{}]", joined(platform.speeds, [](Speed speed) {
                     return decimal_text(millionths_of(speed), speed_decimals);
                 }));
        }
    }

    void write_resources() {
        if (!system_.resources.empty()) {
            line("resources:");
        }
        for (const Resource& resource : system_.resources) {
            line("  {}: {{replicas: {}{}{}{}}}", scalar(resource.name), resource.replicas,
                 resource.wait ? fmt::format(", wait: {}", wait_names.of(*resource.wait)) : "",
                 resource.scalable ? "" : ", scalable: false",
                 resource.host ? fmt::format(", host: {}", resource.host.index()) : "");
        }
    }

    [[nodiscard]] std::string names(const std::vector<Claim>& claims) const {
        const std::string list = joined(
            claims, [&](const Claim& claim) { return scalar(system_.resources[claim.resource].name); });
        return claims.size() == 1 ? list : "[" + list + "]";
    }

    [[nodiscard]] std::string demands(const std::vector<Claim>& claims) const {
        if (std::ranges::all_of(claims, [](const Claim& claim) { return claim == Claim{claim.resource}; })) {
            return names(claims);
        }
        const auto show = [&](const Claim& claim) {
            return fmt::format("{}: {}", scalar(system_.resources[claim.resource].name),
                               claim.replicas > 1 ? std::to_string(claim.replicas)
                                                  : std::string{access_names.of(claim.access)});
        };
        return "{" + joined(claims, show) + "}";
    }

    void write_task(const Task& task) {
        line("  - name: {}", scalar(task.name));
        if (task.is_sporadic()) {
            line("    period: {}", task.period.ns());
        } else {
            newer_line("    {}: true", task.is_background() ? "background" : "once");
        }
        if (task.has_deadline()) {
            line("    deadline: {}", task.deadline.ns());
        }
        write_unless_zero("jitter", task.jitter);
        if (!task.is_preemptive()) {
            newer_line("    preemptive: {}", task.preemption == Preemption::Never ? "false" : "cooperative");
        }
        if (task.distribution) {
            write_distribution(*task.distribution);
        }
        if (task.offset != zero_time) {
            line("    offset: {}", task.offset.ns());
        }
        if (task.cluster) {
            line("    cluster: {}", task.cluster.index());
        }
        if (task.priority) {
            line("    priority: {}", *task.priority);
        }
        if (const ShortForm* form = task.body.short_form()) {
            write_short_form(*form);
        } else {
            write_body(task);
        }
    }

    void write_distribution(const Distribution& distribution) {
        const auto factor = [](std::int64_t value) {
            return decimal_text(value, Distribution::shape_decimals);
        };
        std::string parameters;
        if (distribution.kind == Distribution::Kind::Normal) {
            parameters =
                fmt::format(", mean: {}, deviation: {}", distribution.mean.ns(), distribution.spread.ns());
        } else if (distribution.kind == Distribution::Kind::Weibull) {
            parameters =
                fmt::format(", shape: {}, scale: {}", factor(distribution.shape), distribution.spread.ns());
        } else if (distribution.kind == Distribution::Kind::Histogram) {
            parameters = fmt::format(
                ", bins: [{}]", joined(distribution.bins, [&](const Distribution::Bin& bin) {
                    return fmt::format("{{up_to: {}, weight: {}}}", bin.end.ns(), factor(bin.weight));
                }));
        }
        newer_line("    distribution: {{kind: {}{}}}", distribution_names.of(distribution.kind), parameters);
    }

    void write_short_form(const ShortForm& form) {
        line("    wcet: {}", form.wcet.ns());
        write_unless_zero("bcet", form.bcet);
        write_unless_zero("suspension", form.suspension);
        if (form.suspensions && form.suspension != zero_time) {
            line("    suspensions: {}", *form.suspensions);
        }
        if (!form.requests.empty()) {
            line("    requests:");
        }
        for (const ShortRequest& request : form.requests) {
            line("      - {{resource: {}, length: {}, count: {}}}", demands(request.claims),
                 request.length.ns(), request.count);
        }
    }

    void write_body(const Task& task) {
        line("    body:");
        for (const Step& step : task.body.steps()) {
            step.match(
                [&](const RunStep& run) {
                    run.least == zero_time
                        ? line("      - run: {}", run.length.ns())
                        : newer_line("      - run: [{}, {}]", run.least.ns(), run.length.ns());
                },
                [&](const SuspendStep& suspend) { newer_line("      - suspend: {}", suspend.length.ns()); },
                [&](const YieldStep&) { newer_line("      - yield"); },
                [&](const LockStep& lock) { line("      - lock: {}", demands(lock.claims)); },
                [&](const UnlockStep& unlock) { line("      - unlock: {}", names(unlock.claims)); });
        }
    }

    void write_options() {
        const ProtocolOptions& options = system_.options;
        if (options == ProtocolOptions{}) {
            return;
        }
        line("options:");
        if (options.rnlp_tokens) {
            line("  rnlp-inherit: {{tokens: {}}}", *options.rnlp_tokens);
        }
        if (options.dgl_replicas || options.dgl_short) {
            line("  rnlp-dgl: {{replicas: {}{}}}", options.dgl_replicas,
                 options.dgl_short ? fmt::format(", short: {}", options.dgl_short->ns()) : "");
        }
        if (options.wheel_slot) {
            line("  replica-wheel: {{slot: {}}}", options.wheel_slot->ns());
        }
        if (!options.overheads.empty()) {
            line("  overheads: {{{}}}", joined(options.overheads, [](const auto& entry) {
                     return fmt::format("{}: {}", scalar(entry.first), entry.second.ns());
                 }));
        }
        if (!options.cglp_groups.empty()) {
            text_ += cglp_option_yaml(system_, options.cglp_groups, options.cglp_slots);
        }
    }

    static std::string order_of_events(const ListedJob& job) {
        const auto round_key = [](std::uint32_t round) {
            return round == 0 ? "" : fmt::format(", round: {}", round + 1);
        };
        const std::string turns = joined(job.turns, [&](const Turn& turn) {
            return fmt::format("{{after: {}{}, place: {}}}", turn.after.ns(), round_key(turn.round),
                               turn.place + 1);
        });
        return round_key(job.round) + (turns.empty() ? "" : ", turns: [" + turns + "]");
    }

    void write_jobs(const std::vector<ListedJob>& jobs) {
        line("jobs:{}", jobs.empty() ? " []" : "");
        for (const ListedJob& job : jobs) {
            const std::string runs = joined(job.runs, [](Time run) { return run.ns(); });
            const std::string order = joined(job.order, [](std::uint32_t section) { return section + 1; });
            const Task& task = system_.tasks[job.task];
            const std::string suspensions = joined(job.suspensions, [&](const ListedSuspension& each) {
                return task.body.short_form() == nullptr
                           ? std::to_string(each.length.ns())
                           : fmt::format("{{after: {}, length: {}}}", each.after.ns(), each.length.ns());
            });
            needs_newest_version_ = needs_newest_version_ || !job.is_in_file_order();
            line("  - {{task: {}, release: {}{}{}{}{}{}}}", scalar(task.name), job.release.ns(),
                 job.delay == zero_time ? "" : fmt::format(", delay: {}", job.delay.ns()),
                 runs.empty() ? "" : ", runs: [" + runs + "]",
                 order.empty() ? "" : ", order: [" + order + "]",
                 suspensions.empty() ? "" : ", suspensions: [" + suspensions + "]", order_of_events(job));
        }
    }

    void write_recorded() {
        if (!trace_.recorded.empty()) {
            line("recorded:");
        }
        for (const RecordedJob& job : trace_.recorded) {
            line("  - {{task: {}, release: {}, completion: {}, pi_oblivious: {}, pi_aware: {}, spin: {}, "
                 "preemptions: {}, migrations: {}}}",
                 scalar(system_.tasks[job.task].name), job.release.ns(), job.completion.ns(),
                 job.pi_oblivious.ns(), job.pi_aware.ns(), job.spin.ns(), job.preemptions, job.migrations);
        }
    }

    const System& system_;
    const JobTrace& trace_;
    std::string text_;
    bool needs_newest_version_ = false;
};

} // namespace

std::string system_yaml(const System& system, const JobTrace& trace) {
    return Writer{system, trace}.write();
}

std::string cglp_option_yaml(const System& system, const RequestGroups& groups,
                             const std::vector<std::uint32_t>& slot_of) {
    std::string text = "  cglp:\n    groups:\n";
    for (const auto& group : groups) {
        text += fmt::format("      - [{}]\n", joined(group, [&](RequestName request) {
                                return scalar(request_label(system, request));
                            }));
    }
    std::map<std::uint32_t, std::vector<std::size_t>> slots;
    for (std::size_t group = 0; group < slot_of.size(); ++group) {
        slots[slot_of[group]].push_back(group + 1);
    }
    const auto show = [](const auto& slot) { return fmt::format("[{}]", fmt::join(slot.second, ", ")); };
    return slots.empty() ? text : text + fmt::format("    slots: [{}]\n", joined(slots, show));
}

} // namespace rtlock
