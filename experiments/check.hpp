#pragma once

#include "experiments/analyze.hpp"
#include "experiments/task_search.hpp"
#include "sim/exact/exact.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <span>

namespace rtlock {

struct CheckOptions {
    static constexpr std::int64_t default_budget = 8000;

    AnalysisOptions analysis = {};
    std::int64_t budget = default_budget; ///< Schedules per task, protocol and measure.
    std::uint64_t seed = 1;
    unsigned threads = 1;
    /// Search and compare as the first release did, so that a version 1 study keeps its counts. That search
    /// is weaker, and any miss makes every bound with a premise not applicable.
    bool as_released = false;

    /// Instead of searching, run every behaviour on a grid, unless there are more than `most_schedules`.
    struct Exhaustive {
        std::optional<Time> step = std::nullopt;
        std::optional<Time> span = std::nullopt;
        std::int64_t most_schedules = 200'000'000;
    };
    std::optional<Exhaustive> exhaustive = std::nullopt;

    /// Instead of searching, explore every state on a grid. At a limit, the search adds what it finds.
    struct Exact {
        std::optional<Time> grid = std::nullopt;
        bool reorders = true; ///< As in sim::ExactSettings.
        bool prunes = true;
        /// Without it, a system that is estimated to have far too many states is refused.
        std::optional<std::int64_t> most_states = std::nullopt;
        std::size_t most_bytes = sim::ExplorationLimits::default_bytes;
        std::function<void(const Protocol&, std::int64_t states, std::int64_t waiting)> progress = {};
    };
    std::optional<Exact> exact = std::nullopt;

    std::function<void(std::size_t done, std::size_t total)> progress = {};
};

enum class Tightness : std::uint8_t { Tight, Open, Exceeded, NotApplicable };
inline constexpr EnumNames<Tightness, 4> tightness_names{"verdict",
                                                         {"tight", "open", "exceeded", "not applicable"}};

enum class CheckOutcome : std::uint8_t { Schedulable, Unschedulable, Undecided };
inline constexpr EnumNames<CheckOutcome, 3> outcome_names{"outcome",
                                                          {"schedulable", "unschedulable", "undecided"}};

struct TaskCheck {
    Tightness tightness = Tightness::Open;
    std::shared_ptr<const Witness> witness;

    [[nodiscard]] Time observed() const { return witness->outcome.value; }
};

struct BoundCheck {
    BoundResult analysis;
    PerTask<TaskCheck> tasks;
    bool verdict_refuted = false; ///< The test says schedulable, and a legal schedule misses a deadline.
    /// Whether all deadlines are met, also under a test that allows misses.
    CheckOutcome outcome = CheckOutcome::Undecided;
    PerTask<Tightness> responses = {}; ///< Each response bound, against the longest response found.

    /// A legal schedule contradicts a blocking bound, a response bound or the verdict.
    [[nodiscard]] bool is_contradicted() const;
};

struct ProtocolCheck {
    const Protocol* protocol = nullptr;
    std::vector<BoundCheck> bounds;
    std::shared_ptr<const Witness>
        miss; ///< Of `longest_responses`, the one furthest past its deadline, if any.
    std::shared_ptr<const Witness> broken; ///< A run that trips a monitor, if one was found.
    /// Each task's longest response found, as `outcome.value`. Null if no job of the task was run.
    PerTask<std::shared_ptr<const Witness>> longest_responses;
    std::int64_t schedules = 0;
    bool ran_listed_jobs = false;       ///< Only the trace's listed jobs were run.
    std::optional<sim::Grid> exhausted; ///< Every behaviour on this grid was run.
    std::optional<sim::Exploration> explored;
    /// The explored grid has no miss or deadlock, and those above are the search's.
    bool fails_only_off_grid = false;
    bool exceeds_off_grid = false; ///< A figure that exceeds its bound is the search's.
    /// Where the search off the grid finds a response that is late or exceeds its bound. May be empty.
    PerTask<std::shared_ptr<const Witness>> off_grid_responses;

    /// Off the grid or on it.
    [[nodiscard]] const std::shared_ptr<const Witness>& worst_response(TaskId task) const {
        return !off_grid_responses.empty() && off_grid_responses[task] ? off_grid_responses[task]
                                                                       : longest_responses[task];
    }
    [[nodiscard]] bool has_finding() const;
    /// `broken` is a deadlock.
    [[nodiscard]] bool deadlocks() const { return broken && broken->outcome.stuck; }
};

/// Compares each bound with the worst blocking and responses that a search finds or, if the trace lists jobs,
/// with theirs. The result does not depend on the number of threads.
std::vector<ProtocolCheck> check(std::span<const Choice> choices, const JobTrace& trace,
                                 const CheckOptions& options);

} // namespace rtlock
