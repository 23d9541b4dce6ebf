#include "base/time_text.hpp"
#include "reports/schedule/schedule.hpp"
#include "reports/table.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>
#include <map>

namespace rtlock::reports {
namespace {

constexpr std::int64_t timeline_columns = 72;

/// The letters of the resources, and what each sign in use means.
class Signs {
public:
    explicit Signs(const System& system) : system_(system) {}

    char of(const sim::Phase& phase) {
        if (phase.state != sim::JobState::Running || phase.held.empty()) {
            const char sign = std::string_view{"-=~.:_+"}[static_cast<std::size_t>(phase.state)];
            meanings_[sign] = sim::job_state_names.of(phase.state);
            return sign;
        }
        const ResourceId resource = phase.held.back().resource;
        if (!letters_.contains(resource)) {
            const std::string& name = system_.resources[resource].name;
            const std::string choices = name + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
            const auto free = std::ranges::find_if(choices, [&](char letter) {
                return std::isalpha(static_cast<unsigned char>(letter)) != 0 && !meanings_.contains(letter);
            });
            letters_[resource] = free != choices.end() ? *free : '#';
            meanings_[letters_[resource]] =
                free != choices.end() ? "holds " + printable(name) : "holds another resource";
        }
        return letters_[resource];
    }

    char blocked() {
        meanings_['^'] = "pi-blocked";
        return '^';
    }

    char delayed() {
        meanings_['>'] = "released, not ready";
        return '>';
    }

    [[nodiscard]] std::string legend() const {
        std::string text;
        for (const auto& [sign, meaning] : meanings_) {
            text += fmt::format("{}[{}] {}", text.empty() ? "" : "  ", sign, meaning);
        }
        return text;
    }

private:
    const System& system_;
    std::map<ResourceId, char> letters_;
    std::map<char, std::string> meanings_;
};

bool is_delayed_at(std::span<const sim::JobRecord> jobs, Time time) {
    const auto next = std::ranges::upper_bound(jobs, time, {}, &sim::JobRecord::completion);
    return next != jobs.end() && next->release <= time && time < next->ready();
}

} // namespace

std::string locks_text(const System& system, const sim::Phase& phase) {
    return fmt::format("{}{}{}{}{}", phase.held.empty() ? "" : "holds ", claims_text(system, phase.held),
                       phase.held.empty() || phase.awaited.empty() ? "" : "; ",
                       phase.awaited.empty() ? "" : "awaits ", claims_text(system, phase.awaited));
}

std::string timeline_text(const System& system, const sim::Timeline& timeline, std::string_view indent) {
    const std::string end = short_time_text(timeline.end);
    Table table{{left(""), left(fmt::format("0{:>{}}", end, timeline_columns - 1))}};
    Signs signs{system};
    for (const TaskId task : system.tasks.ids()) {
        const std::vector<sim::Phase>& phases = timeline.phases[task];
        std::string row(timeline_columns, ' ');
        std::string blocked = row;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const Time middle{static_cast<std::int64_t>(
                WideInt{timeline.end.ns()} * (2 * WideInt{column} + 1) / (2 * WideInt{row.size()}))};
            const auto phase = std::ranges::upper_bound(phases, middle, {}, &sim::Phase::until);
            if (phase != phases.end() && phase->from <= middle) {
                row[column] = signs.of(*phase);
                blocked[column] = phase->pi_blocked ? signs.blocked() : ' ';
            } else if (is_delayed_at(timeline.jobs[task], middle)) {
                row[column] = signs.delayed();
            }
        }
        if (!phases.empty() && phases.back().from == timeline.end && !phases.back().awaited.empty()) {
            row.back() = signs.of(phases.back()); // the wait that closes a deadlock takes no time
        }
        if (!phases.empty()) {
            table.add_row({system.tasks[task].name, row});
        }
        if (!trimmed(blocked).empty()) {
            table.add_row({"", blocked});
        }
    }
    return fmt::format("{}{}{}\n", table.text(indent), indent, signs.legend());
}

} // namespace rtlock::reports
