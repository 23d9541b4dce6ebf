#pragma once

#include <rtlock/protocols/core/guarded.hpp>
#include <rtlock/protocols/core/queue.hpp>

namespace rtlock::protocols {

/// The MPCP's global semaphore: a release hands the lock to the waiter with the highest base priority.
class PriorityOrderRules {
public:
    struct Node : Requester {
        Link<Node> in_line;
    };

    [[nodiscard]] bool grants_at_once(const Node& /*node*/) const { return !taken_; }

    template <class Grant> void enter(Node& node, Grant grant) {
        if (std::exchange(taken_, true)) {
            waiters_.insert_by_priority(node);
        } else {
            grant(node);
        }
    }

    template <class Grant> void leave(Node& /*node*/, Grant grant) {
        taken_ = !waiters_.empty();
        if (taken_) {
            grant(waiters_.pop_front());
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.add(taken_);
        state.queue(waiters_);
    }

    Queue<Node, &Node::in_line> waiters_;
    bool taken_ = false;
};

template <Runtime R> using PrioritySemaphore = Guarded<BySuspending<R>, PriorityOrderRules>;

} // namespace rtlock::protocols
