#pragma once

#include "sim/exact/exploration.hpp"
#include "sim/exact/open_run.hpp"
#include "sim/exact/recent_states.hpp"
#include "sim/exact/state_store.hpp"
#include "sim/search/trial.hpp"

#include <deque>

namespace rtlock::sim {

/// What one sweep over the states looks for.
struct Sweep {
    const Behaviours& behaviours;
    std::vector<Goal> goals; ///< Their assumed responses do not count.
    PerTask<Time> longest;   ///< No job is followed for longer.
    /// Only runs count in which no job takes longer than that. Else such a job ends the sweep.
    bool is_timely = false;
};

/// A way into a state.
struct Arc {
    StateId from = {};
    ChoiceCode choices = {};
};

/// States are not saved. Each is reached again by replaying the arcs that first led to it.
struct StateNode {
    Arc arc;
    std::uint32_t depth : 31 = 0;
    bool is_dropped : 1 = false;
};
using StateNodes = std::deque<StateNode>;

struct Record {
    Time value{-1}; ///< Negative until a job has completed.
    Arc arc;
};

/// What following some states has brought.
struct Expansion {
    struct NewState {
        Arc arc;
        std::string fingerprint;
        std::vector<std::uint64_t> words;
        bool is_dropped = false;
    };

    std::vector<NewState> states;
    std::vector<Record> records; ///< For each goal.
    std::optional<Arc> deadlock;
    std::optional<Arc> backlog;
    TaskId backlogged;
    Ending ending = Ending::Complete; ///< Else it has stopped half-way.
    std::size_t bytes = 0;
    std::int64_t rounds = 0;
};

/// Follows states with a kernel of its own, on one thread.
class Expander {
public:
    explicit Expander(const Sweep& sweep);

    [[nodiscard]] const Packing& allowances() const { return allowances_; }
    [[nodiscard]] const Packing& scores() const { return scores_; }

    /// The state in which the run stands. It is valid until the next call.
    StateView state(std::span<const Record> records);

    /// Takes every round from each of the states. `records` are those so far. It stops once the new states
    /// take more than `most_bytes`.
    Expansion expand(std::span<const StateId> states, const StateNodes& nodes, const StateStore& known,
                     const std::vector<Record>& records, std::size_t most_bytes);

private:
    void go_to(StateId state, const StateNodes& nodes);
    /// False if the state that the last round has led to is not to be followed.
    bool judge_round(StateId from, Expansion& expansion);
    void keep_if_new(StateId from, const StateStore& known, Expansion& expansion);
    [[nodiscard]] TaskId overdue_task() const;
    [[nodiscard]] std::vector<std::int64_t> largest_scores() const;
    void add_scores(const Goal& goal, Time record);

    const Sweep& sweep_;
    OpenRun run_;
    Packing allowances_;
    Packing scores_;
    StateStore fresh_; ///< The new states of the current expansion.
    RecentStates recent_;
    std::vector<StateId> way_;
    std::vector<StateId> dropped_;
    Fingerprint fingerprint_;
    std::vector<std::int64_t> numbers_;
    std::vector<std::uint64_t> words_;
};

} // namespace rtlock::sim
