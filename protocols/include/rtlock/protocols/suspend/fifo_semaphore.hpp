#pragma once

#include <rtlock/protocols/core/guarded.hpp>
#include <rtlock/protocols/core/queue.hpp>

namespace rtlock::protocols {

/// One FIFO queue for k replicas. With k = 1 it is the queue of the FMLP's long resources, of the SPFP, and
/// of the partitioned and clustered OMLP; with k > 1 it is the queue of the clustered k-exclusion OMLP.
class FifoRules {
public:
    struct Node : Requester {
        Link<Node> in_line;
    };

    explicit FifoRules(std::size_t replicas = 1) : replicas_(replicas) {}

    [[nodiscard]] bool grants_at_once(const Node& /*node*/) const { return holders_.size() < replicas_; }

    template <class Grant> void enter(Node& node, Grant grant) {
        waiters_.push_back(node);
        serve(grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        holders_.remove(node);
        serve(grant);
    }

    [[nodiscard]] const Requester* blocker(const Node& /*waiter*/) const { return holders_.front(); }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(holders_);
        state.queue(waiters_);
    }

    template <class Grant> void serve(Grant grant) {
        if (holders_.size() < replicas_ && !waiters_.empty()) {
            holders_.push_back(waiters_.pop_front());
            grant(*holders_.back());
        }
    }

    Queue<Node, &Node::in_line> holders_;
    Queue<Node, &Node::in_line> waiters_;
    std::size_t replicas_;
};

/// Constructed from the number of replicas.
template <Runtime R> using FifoSemaphore = Guarded<BySuspending<R>, FifoRules>;

} // namespace rtlock::protocols
