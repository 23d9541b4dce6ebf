#include "sim/exact/sweep.hpp"

#include "base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <memory>

namespace rtlock::sim {
namespace {

class Sweeper {
public:
    Sweeper(const Sweep& sweep, const ExplorationLimits& limits, Exploration& exploration)
        : sweep_(sweep), limits_(limits), exploration_(exploration), first_expander_(sweep),
          store_(first_expander_.allowances(), first_expander_.scores()), records_(sweep.goals.size()) {
        store_.add(first_expander_.state(records_), StateId{}, dropped_);
        nodes_.emplace_back();
        ++exploration_.states;
    }

    SweepResult run() && {
        while (next_ < nodes_.size() && exploration_.is_complete()) {
            for (const Expansion& expansion : expand(next_batch())) {
                merge(expansion);
            }
            check_limits();
        }
        SweepResult result;
        for (const Record& record : records_) {
            result.records.emplace_back(record.value, path_through(record.arc));
        }
        if (deadlock_) {
            result.deadlock = path_through(*deadlock_);
        }
        if (backlog_) {
            result.backlog = path_through(*backlog_);
        }
        return result;
    }

private:
    /// These sizes are fixed, so that what is found does not depend on the threads.
    static constexpr std::size_t states_of_a_chunk = 16;
    static constexpr std::size_t states_of_a_batch = 128 * states_of_a_chunk;

    std::vector<StateId> next_batch() {
        std::vector<StateId> batch;
        for (; next_ < nodes_.size() && batch.size() < states_of_a_batch; ++next_) {
            if (!nodes_[next_].is_dropped) {
                batch.push_back(static_cast<StateId>(next_));
            }
        }
        return batch;
    }

    std::vector<Expansion> expand(std::span<const StateId> batch) {
        std::vector<Expansion> expansions((batch.size() + states_of_a_chunk - 1) / states_of_a_chunk);
        const std::size_t threads = std::min<std::size_t>(limits_.threads, expansions.size());
        further_expanders_.resize(std::max(further_expanders_.size(), threads));
        std::atomic<std::size_t> handed_out = 0;
        parallel_for(threads, limits_.threads, [&](std::size_t thread) {
            std::unique_ptr<Expander>& own = further_expanders_[thread];
            if (thread != 0 && !own) {
                own = std::make_unique<Expander>(sweep_);
            }
            for (std::size_t chunk = handed_out++; chunk < expansions.size(); chunk = handed_out++) {
                const std::span<const StateId> rest = batch.subspan(chunk * states_of_a_chunk);
                expansions[chunk] = (thread == 0 ? first_expander_ : *own)
                                        .expand(rest.first(std::min(states_of_a_chunk, rest.size())), nodes_,
                                                store_, records_, limits_.bytes / expansions.size());
            }
        });
        return expansions;
    }

    void merge(const Expansion& expansion) {
        exploration_.rounds += expansion.rounds;
        for (std::size_t index = 0; index < records_.size(); ++index) {
            if (expansion.records[index].value > records_[index].value) {
                records_[index] = expansion.records[index];
            }
        }
        deadlock_ = deadlock_ ? deadlock_ : expansion.deadlock;
        if (expansion.backlog && !backlog_) {
            backlog_ = expansion.backlog;
            exploration_.backlogged = expansion.backlogged;
            exploration_.ending = Ending::Backlog;
        } else if (exploration_.is_complete()) {
            exploration_.ending = expansion.ending;
        }
        for (const Expansion::NewState& state : expansion.states) {
            if (!state.is_dropped) {
                add(state);
            }
        }
    }

    void add(const Expansion::NewState& state) {
        const StateView view{state.fingerprint, state.words};
        constexpr std::int64_t most_ids = std::numeric_limits<std::int32_t>::max();
        if (exploration_.states >= std::min(limits_.states, most_ids)) {
            if (exploration_.is_complete() && !store_.covers(view)) {
                exploration_.ending = Ending::StateLimit;
            }
            return;
        }
        if (store_.add(view, static_cast<StateId>(nodes_.size()), dropped_)) {
            StateNode& node = nodes_.emplace_back(nodes_[static_cast<std::size_t>(state.arc.from)]);
            node.arc = state.arc;
            ++node.depth;
            node.is_dropped = false;
            ++exploration_.states;
        }
        for (const StateId dropped : dropped_) {
            nodes_[static_cast<std::size_t>(dropped)].is_dropped = true;
        }
        dropped_.clear();
    }

    void check_limits() {
        const std::size_t bytes = store_.bytes() + nodes_.size() * sizeof(StateNode);
        exploration_.bytes = std::max(exploration_.bytes, bytes);
        if (bytes > limits_.bytes && next_ < nodes_.size() && exploration_.is_complete()) {
            exploration_.ending = Ending::MemoryLimit;
        }
        if (limits_.progress) {
            limits_.progress(exploration_.states, static_cast<std::int64_t>(nodes_.size() - next_));
        }
    }

    [[nodiscard]] Path path_through(Arc arc) const {
        Path path{arc.choices};
        while (arc.from != StateId{}) {
            arc = nodes_[static_cast<std::size_t>(arc.from)].arc;
            path.push_back(arc.choices);
        }
        std::ranges::reverse(path);
        return path;
    }

    const Sweep& sweep_;
    const ExplorationLimits& limits_;
    Exploration& exploration_;
    Expander first_expander_;
    std::vector<std::unique_ptr<Expander>> further_expanders_; ///< By thread, from the second on.
    StateStore store_;
    StateNodes nodes_;
    std::size_t next_ = 0; ///< The first node that has not been followed.
    std::vector<StateId> dropped_;
    std::vector<Record> records_;
    std::optional<Arc> deadlock_;
    std::optional<Arc> backlog_;
};

} // namespace

SweepResult sweep_states(const Sweep& sweep, const ExplorationLimits& limits, Exploration& exploration) {
    return Sweeper{sweep, limits, exploration}.run();
}

} // namespace rtlock::sim
