#pragma once

#include <rtlock/protocols/suspend/global_omlp.hpp>

#include <vector>

namespace rtlock::protocols {

/// Brandenburg's OMIP, by rules R1 to R4 of Robb, "Temporal Isolation of Latency-Sensitive Tasks in
/// Real-Time Nested Locking", section 2.5.1. Each cluster has the FQ and PQ of the global OMLP, and the
/// head of each FQ stands in a global FIFO queue GQ.
class OmipRules {
public:
    struct Node : GlobalOmlpRules::Node {
        Link<Node> in_gq;
    };

    OmipRules(std::size_t clusters, std::size_t cluster_size)
        : local_(clusters, GlobalOmlpRules{cluster_size}) {}

    [[nodiscard]] bool grants_at_once(const Node& /*node*/) const { return gq_.empty(); }

    template <class Grant> void enter(Node& node, Grant grant) {
        local_[node.cluster].enter(node, [this](Requester& head) { join_gq(head); }); // R1
        if (gq_.front() == &node) {
            grant(node); // R2
        }
    }

    template <class Grant> void leave(Node& holder, Grant grant) { // R4
        gq_.remove(holder);
        local_[holder.cluster].leave(holder, [this](Requester& head) { join_gq(head); });
        if (!gq_.empty()) {
            grant(*gq_.front());
        }
    }

    [[nodiscard]] const Requester* blocker(const Node& /*waiter*/) const { return gq_.front(); } // R3

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        for (const GlobalOmlpRules& local : local_) {
            state.part(local);
        }
        state.queue(gq_);
    }

    void join_gq(Requester& head) { gq_.push_back(static_cast<Node&>(head)); }

    std::vector<GlobalOmlpRules> local_;
    Queue<Node, &Node::in_gq> gq_;
};

/// Constructed from the number of clusters and their size.
template <Runtime R> using Omip = Guarded<BySuspending<R>, OmipRules>;

} // namespace rtlock::protocols
