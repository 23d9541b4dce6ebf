#pragma once

#include <rtlock/protocols/core/claiming.hpp>
#include <rtlock/protocols/core/queue.hpp>

namespace rtlock::protocols {

/// Easwaran and Andersson's parallel PCP, for all resources of a globally scheduled system. A job gets a free
/// resource only while HPR + POPUP < α. HPR counts the holders of higher base priority, and POPUP the holders
/// of lower base priority whose resource has a ceiling above the job's.
class ParallelCeilingRules {
public:
    /// Set all fields but `holds` and `in_line` before `issue`.
    struct Node : Requester {
        std::size_t group = 0; ///< The resource.
        Priority ceiling;
        std::size_t alpha = 1; ///< Never larger at a lower priority.
        std::int64_t length = 0;
        bool holds = false;
        Link<Node> in_line;
    };

    void enter(Node& node) {
        node.holds = false;
        nodes_.insert_by_priority(node);
    }

    bool claim(Node& node) const { return node.holds = next() == &node; }
    void leave(Node& node) { nodes_.remove(node); }

    template <class Wake> void wake(Wake wake) const {
        if (Node* node = next()) {
            wake(*node);
        }
    }

    /// The holder of the waiter's resource, or else the shortest of the sections that count as POPUP.
    [[nodiscard]] const Node* blocker(const Node& waiter) const {
        const Obstacles obstacles = obstacles_to(waiter);
        if (obstacles.holder != nullptr) {
            return obstacles.holder;
        }
        return obstacles.count >= waiter.alpha ? obstacles.shortest_popup : nullptr;
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(nodes_, [&](const Node& node) { state.add(node.holds); });
    }

    using Nodes = Queue<Node, &Node::in_line>;

    struct Obstacles {
        const Node* holder = nullptr;
        const Node* shortest_popup = nullptr;
        std::size_t count = 0;
    };

    [[nodiscard]] Obstacles obstacles_to(const Node& waiter) const {
        Obstacles found;
        for (const Node* node = nodes_.front(); node != nullptr; node = Nodes::after(*node)) {
            if (!node->holds) {
                continue;
            }
            const bool higher = node->priority < waiter.priority;
            const bool pops_up = !higher && node->ceiling < waiter.priority;
            found.holder = node->group == waiter.group ? node : found.holder;
            found.count += higher || pops_up ? 1 : 0;
            if (pops_up && (found.shortest_popup == nullptr || node->length < found.shortest_popup->length)) {
                found.shortest_popup = node;
            }
        }
        return found;
    }

    /// The highest-priority waiter that may take its resource.
    [[nodiscard]] Node* next() const {
        for (Node* node = nodes_.front(); node != nullptr; node = Nodes::after(*node)) {
            if (!node->holds) {
                const Obstacles obstacles = obstacles_to(*node);
                if (obstacles.holder == nullptr && obstacles.count < node->alpha) {
                    return node;
                }
            }
        }
        return nullptr;
    }

    Nodes nodes_;
};

template <Runtime R> using ParallelPcp = WakeAndRetry<R, ParallelCeilingRules>;

} // namespace rtlock::protocols
