#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

#include <algorithm>
#include <vector>

namespace rtlock::protocols {

/// The hierarchical CGLP of Nemitz, Amert, Goyal and Anderson, "Concurrency Groups", section 6.1: slots take
/// turns, and within a slot its groups do. With a slot for each group these are rules G1 to G8.
class SlotRules {
public:
    struct Node : Requester {
        std::uint32_t group = 0; ///< Set this before `issue`.
        Link<Node> in_group;
    };

    explicit SlotRules(std::vector<std::uint32_t> slot_of_group)
        : slot_of_(std::move(slot_of_group)), waiting_(slot_of_.size()), groups_in_line_(slot_of_.size()) {
        slots_in_line_.reserve(slot_of_.size());
        for (std::uint32_t slot = 0; slot < groups_in_line_.size(); ++slot) {
            groups_in_line_[slot].reserve(static_cast<std::size_t>(std::ranges::count(slot_of_, slot)));
        }
    }

    template <class Grant> void enter(Node& node, Grant grant) {
        const bool is_active = holders_ != 0 && active_group() == node.group;
        if (is_active && slots_in_line_.size() == 1 &&
            groups_in_line_[slots_in_line_.front()].size() == 1) { // G8
            ++holders_;
            grant(node);
            return;
        }
        waiting_.at(node.group).push_back(node);
        if (!is_active && waiting_[node.group].size() == 1) { // G2, G14
            std::vector<std::uint32_t>& line = groups_in_line_[slot_of_[node.group]];
            line.push_back(node.group);
            if (line.size() == 1) {
                slots_in_line_.push_back(slot_of_[node.group]);
            }
        }
        begin_phase_if_idle(grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        if (--holders_ != 0) {
            return;
        }
        std::vector<std::uint32_t>& line = groups_in_line_[slot_of_[node.group]];
        end_turn(line, !waiting_[node.group].empty()); // G3', G6
        end_turn(slots_in_line_, !line.empty());       // G11, G16
        begin_phase_if_idle(grant);                    // G7
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.add(holders_);
        state.list(slots_in_line_);
        for (const std::uint32_t slot : slots_in_line_) {
            state.list(groups_in_line_[slot]);
            for (const std::uint32_t group : groups_in_line_[slot]) {
                state.queue(waiting_[group]);
            }
        }
    }

    [[nodiscard]] std::uint32_t active_group() const {
        return groups_in_line_[slots_in_line_.front()].front();
    }

    static void end_turn(std::vector<std::uint32_t>& line, bool wants_another) {
        std::ranges::rotate(line, line.begin() + 1);
        if (!wants_another) {
            line.pop_back();
        }
    }

    template <class Grant> void begin_phase_if_idle(Grant grant) { // G4, G15
        if (holders_ == 0 && !slots_in_line_.empty()) {
            for (auto& requests = waiting_[active_group()]; !requests.empty(); ++holders_) {
                grant(requests.pop_front());
            }
        }
    }

    std::vector<std::uint32_t> slot_of_;
    std::vector<Queue<Node, &Node::in_group>> waiting_;
    std::vector<std::vector<std::uint32_t>> groups_in_line_; ///< Per slot; the first group occupies it.
    std::vector<std::uint32_t> slots_in_line_;               ///< The first is active.
    std::size_t holders_ = 0;
};

/// Constructed from each group's slot. There are no more slots than groups, and both count from 0.
template <Runtime R> using SlottedCglp = Guarded<BySpinning<R>, SlotRules>;

} // namespace rtlock::protocols
