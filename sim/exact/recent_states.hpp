#pragma once

#include "sim/exact/open_run.hpp"
#include "sim/exact/state_store.hpp"

#include <array>
#include <bit>
#include <deque>
#include <utility>

namespace rtlock::sim {

/// Checkpoints of a run at states that it has lately passed. Along one way from the start they thin out with
/// distance, so there are under a thousand however long the way is.
class RecentStates {
public:
    /// The run stands at the start, which is always kept.
    explicit RecentStates(OpenRun& run) : run_(run) { run_.cover(start_); }

    /// The run stands at this state, `depth` rounds from the start.
    void save(StateId state, std::uint32_t depth) {
        const auto [level, place] = slot_of(depth);
        levels_.resize(std::max(levels_.size(), level + 1));
        Slot& slot = levels_[level][place];
        if (std::exchange(slot.state, state) == StateId{}) {
            run_.cover(slot.checkpoint);
        } else {
            slot.checkpoint.save();
        }
    }

    /// False, with the run left as it is, if the state is not kept.
    bool restore(StateId state, std::uint32_t depth) {
        if (depth == 0) {
            start_.restore();
            return true;
        }
        const auto [level, place] = slot_of(depth);
        if (level >= levels_.size() || levels_[level][place].state != state) {
            return false;
        }
        levels_[level][place].checkpoint.restore();
        return true;
    }

private:
    static constexpr std::size_t slots_of_a_level = 32;

    struct Slot {
        StateId state = {};
        Checkpoint checkpoint;
    };

    /// Level k has the depths that are odd multiples of 2^k.
    static std::pair<std::size_t, std::size_t> slot_of(std::uint32_t depth) {
        const auto level = static_cast<std::size_t>(std::countr_zero(depth));
        return {level, (depth >> level) / 2 % slots_of_a_level};
    }

    OpenRun& run_;
    Checkpoint start_;
    std::deque<std::array<Slot, slots_of_a_level>> levels_;
};

} // namespace rtlock::sim
