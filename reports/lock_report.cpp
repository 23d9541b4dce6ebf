#include "reports/lock_report.hpp"

#include "base/time_text.hpp"
#include "reports/table.hpp"

#include <fmt/format.h>

namespace rtlock::reports {
namespace {

Json use_json(const std::string& name, const LockUse& use) {
    return {{"name", name},
            {"holds", use.holds},
            {"max_hold_ns", use.longest_hold.ns()},
            {"max_section_ns", use.longest_section.ns()},
            {"max_wait_ns", use.longest_wait ? Json(use.longest_wait->ns()) : Json()},
            {"waits", use.longest_wait ? Json(use.waits) : Json()}};
}

void add_use_row(Table& table, const std::string& name, std::string_view kind, const LockUse& use) {
    table.add_row({name, std::string{kind}, std::to_string(use.holds), short_time_text(use.longest_hold),
                   short_time_text(use.longest_section), use.longest_wait ? std::to_string(use.waits) : "?",
                   use.longest_wait ? short_time_text(*use.longest_wait) : "?"});
}

std::string lock_orders_text(const Observation& seen) {
    constexpr std::size_t most_shown = 12;
    std::string text;
    for (const std::vector<Nesting>& cycle : seen.orders.deadlocks()) {
        text += "\nThese lock orders could deadlock:\n";
        for (const Nesting& nesting : std::span{cycle}.first(std::min(cycle.size(), most_shown))) {
            text += fmt::format("  {} takes {} while it holds {}\n", seen.tasks[nesting.task].name,
                                seen.locks[nesting.inner].name, seen.locks[nesting.outer].name);
        }
        text += cycle.size() > most_shown
                    ? fmt::format("  and {} more, which --json lists\n", cycle.size() - most_shown)
                    : "";
    }
    return text.empty() ? "No lock order in the trace can deadlock.\n" : text;
}

} // namespace

std::string lock_report_text(const Observation& seen) {
    if (seen.locks.empty()) {
        return "";
    }
    constexpr std::size_t most_locks = 40;
    constexpr std::size_t most_tasks = 8;
    std::vector<const ObservedLock*> locks;
    std::ranges::transform(seen.locks, std::back_inserter(locks),
                           [](const ObservedLock& lock) { return &lock; });
    std::ranges::stable_sort(locks, std::greater{}, [](const ObservedLock* lock) {
        return std::pair{!lock->is_private, lock->total_use().longest_hold};
    });
    Table table{{left("lock"),
                 left("kind"),
                 {"holds"},
                 {"longest hold"},
                 {"longest section"},
                 {"waits"},
                 {"longest wait"}}};
    for (const ObservedLock* lock : std::span{locks}.first(std::min(locks.size(), most_locks))) {
        add_use_row(table, lock->name, traced_lock_names.of(lock->kind), lock->total_use());
        for (const auto& [task, use] : lock->uses) {
            if (lock->uses.size() <= most_tasks) {
                add_use_row(table, "  " + seen.tasks[task].name, "", use);
            }
        }
    }
    return fmt::format("\n{}{}\nA hold lasts from the grant to the release. Its section is the holder's "
                       "processor time in that.\n{}",
                       table.text(),
                       locks.size() > most_locks
                           ? fmt::format("and {} more, which --json lists\n", locks.size() - most_locks)
                           : "",
                       lock_orders_text(seen));
}

void add_lock_report(Json& json, const Observation& seen) {
    Json& resources = json["resources"] = Json::array();
    for (const ObservedLock& lock : seen.locks) {
        Json& resource = resources.emplace_back(use_json(lock.name, lock.total_use()));
        resource["kind"] = traced_lock_names.of(lock.kind);
        Json& tasks = resource["tasks"] = Json::array();
        for (const auto& [task, use] : lock.uses) {
            tasks.push_back(use_json(seen.tasks[task].name, use));
        }
    }
    Json& cycles = json["lock_cycles"] = Json::array();
    for (const std::vector<Nesting>& cycle : seen.orders.deadlocks()) {
        Json& nestings = cycles.emplace_back(Json::array());
        for (const Nesting& nesting : cycle) {
            nestings.push_back({{"task", seen.tasks[nesting.task].name},
                                {"outer", seen.locks[nesting.outer].name},
                                {"inner", seen.locks[nesting.inner].name}});
        }
    }
}

} // namespace rtlock::reports
