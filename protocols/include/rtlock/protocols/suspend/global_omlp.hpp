#pragma once

#include <rtlock/protocols/core/guarded.hpp>
#include <rtlock/protocols/core/queue.hpp>

namespace rtlock::protocols {

/// The global OMLP of Brandenburg and Anderson, "Optimality Results for Multiprocessor Real-Time Locking": a
/// FIFO queue FQ of at most m requests, fed from a priority queue PQ. The head of FQ holds the lock.
class GlobalOmlpRules {
public:
    struct Node : Requester {
        Link<Node> in_fq_or_pq;
    };

    explicit GlobalOmlpRules(std::size_t processors) : fq_places_(processors) {}

    [[nodiscard]] bool grants_at_once(const Node& /*node*/) const { return fq_.empty(); }

    template <class Grant> void enter(Node& node, Grant grant) {
        if (fq_.size() == fq_places_) {
            pq_.insert_by_priority(node);
            return;
        }
        fq_.push_back(node);
        if (fq_.front() == &node) {
            grant(node);
        }
    }

    template <class Grant> void leave(Node& holder, Grant grant) {
        fq_.remove(holder);
        if (!pq_.empty()) {
            fq_.push_back(pq_.pop_front());
        }
        if (!fq_.empty()) {
            grant(*fq_.front());
        }
    }

    [[nodiscard]] const Requester* blocker(const Node& /*waiter*/) const { return fq_.front(); }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(fq_);
        state.queue(pq_);
    }

    Queue<Node, &Node::in_fq_or_pq> fq_;
    Queue<Node, &Node::in_fq_or_pq> pq_;
    std::size_t fq_places_;
};

/// Constructed from the number of processors.
template <Runtime R> using GlobalOmlp = Guarded<BySuspending<R>, GlobalOmlpRules>;

} // namespace rtlock::protocols
