#include "reports/check/exploration.hpp"

#include "base/time_text.hpp"

#include <fmt/format.h>

namespace rtlock::reports {
namespace {

std::string reason_to_stop(const sim::Exploration& explored, const Instance& instance) {
    switch (explored.ending) {
    case sim::Ending::StateLimit:
        return "at its limit on states. Try a coarser --grid or a larger --budget";
    case sim::Ending::MemoryLimit:
        return "at its limit on memory. Try a coarser --grid or more --memory";
    case sim::Ending::TooManyChoices:
        return "at an instant with too many choices. Try fewer tasks or sections";
    case sim::Ending::Backlog:
        return fmt::format("when {} fell so far behind that its responses may grow for ever",
                           instance.tasks[explored.backlogged].name);
    case sim::Ending::Complete:
        break;
    }
    return "";
}

std::string_view off_grid_text(const ProtocolCheck& check) {
    if (check.exceeds_off_grid) {
        return "But off the grid the search has exceeded a bound, and the figures that exceed or miss are "
               "its own";
    }
    if (!check.fails_only_off_grid) {
        return "A schedule off the grid can be worse, and only the bounds cover that";
    }
    return check.miss
               ? "But off the grid the search has found a miss, and the responses that miss are its own"
               : "But off the grid the search has found a deadlock";
}

std::string_view failures_text(const ProtocolCheck& check) {
    if (check.fails_only_off_grid || !(check.miss || check.deadlocks())) {
        return "None of them misses a deadline or deadlocks";
    }
    if (check.deadlocks()) {
        return "One of them deadlocks, and the figures are those of jobs that complete before a deadlock";
    }
    return "One of them misses a deadline, and none deadlocks";
}

} // namespace

std::string exploration_text(const ProtocolCheck& check) {
    if (!check.explored) {
        return "";
    }
    const sim::Exploration& explored = *check.explored;
    const std::string grid = time_text(explored.grid);
    if (!explored.is_complete()) {
        return fmt::format(
            "INCOMPLETE: after {} states on a grid of {}, the exploration stopped {}. The figures "
            "found are the worst that it and the search have seen, and are not exact.",
            explored.states, grid, reason_to_stop(explored, *check.bounds.front().analysis.instance));
    }
    return fmt::format(
        "Exact on a grid of {}, by {} states: the figures found are the worst of all schedules, however "
        "long, whose releases and shortened runs are multiples of {}, with simultaneous events in {} order. "
        "{}. {}.",
        grid, explored.states, grid, explored.reorders ? "any" : "file", failures_text(check),
        off_grid_text(check));
}

} // namespace rtlock::reports
