#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

#include <algorithm>
#include <utility>

namespace rtlock::protocols {

/// The general variant of Jarrett, Ward and Anderson's contention-sensitive RNLP. The critical-section
/// lengths give each request a latest start time. A new request cuts in at the earliest position where it
/// delays none of these start times, and is satisfied when the conflicting requests before that position have
/// completed.
template <class Clock> class CuttingAheadRules {
public:
    struct Node : Requester {
        ResourceSet wanted;      ///< Set this and `length` before `issue`.
        std::int64_t length = 0; ///< In nanoseconds. An overrun delays others but is safe.
        std::int64_t start = 0;  ///< Latest start time; the actual one once satisfied.
        bool satisfied = false;
        Link<Node> by_start;
    };

    Clock& clock() { return clock_; }

    template <class Grant> void enter(Node& node, Grant grant) {
        const std::int64_t now = clock_.now();
        tighten_plan(now);
        node.satisfied = false;
        node.start = now;
        for (const Node* other = plan_.front(); other != nullptr && other->start < end_of(node);
             other = Plan::after(*other)) {
            if (other->wanted.meets(node.wanted)) {
                node.start = std::max(node.start, end_of(*other));
            }
        }
        insert(node);
        serve(now, grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        plan_.remove(node);
        if (!plan_.empty()) {
            serve(clock_.now(), grant);
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        // The start of a waiting request is worked out anew before it is used.
        state.queue(plan_, [&](const Node& node) {
            state.add(node.satisfied, node.satisfied ? state.now() - node.start : 0);
        });
    }

    using Plan = Queue<Node, &Node::by_start>;

    /// Even an empty section takes up time in the plan, so that conflicting requests never start together.
    static std::int64_t end_of(const Node& node) {
        return node.start + std::max<std::int64_t>(node.length, 1);
    }

    void insert(Node& node) {
        plan_.insert_in_order(node, [](const Node& each) { return each.start; });
    }

    /// Recomputes the start times of waiting requests, since earlier requests may have finished early.
    void tighten_plan(std::int64_t now) {
        Plan outdated = std::exchange(plan_, {});
        while (!outdated.empty()) {
            Node& node = outdated.pop_front();
            if (!node.satisfied) {
                node.start = now;
                for (const Node* other = plan_.front(); other != nullptr; other = Plan::after(*other)) {
                    node.start =
                        other->wanted.meets(node.wanted) ? std::max(node.start, end_of(*other)) : node.start;
                }
            }
            insert(node);
        }
    }

    template <class Grant> void serve(std::int64_t now, Grant grant) {
        ResourceSet ahead;
        for (Node* node = plan_.front(); node != nullptr; node = Plan::after(*node)) {
            if (!node->satisfied && !node->wanted.meets(ahead)) {
                node->satisfied = true;
                node->start = now;
                grant(*node);
            }
            ahead |= node->wanted;
        }
    }

    Clock clock_;
    Plan plan_;
};

template <Runtime R> using GeneralCRnlp = Guarded<BySpinning<R>, CuttingAheadRules<typename R::Clock>>;

} // namespace rtlock::protocols
