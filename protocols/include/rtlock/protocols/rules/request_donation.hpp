#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/rules/stage.hpp>

#include <utility>
#include <vector>

namespace rtlock::protocols {

/// Replica-request priority donation (RRPD) of Ward, Elliott and Anderson, by rules D1 to D6 in section 2.6.2
/// of Robb's thesis. It lets at most c requests of each cluster into `Inner`.
///
/// As printed, the rules can let in c + 1. Here a donation also ends when its recipient is back among the c
/// highest base priorities that require the resource. Each of these c requests has then either issued or is a
/// donor.
template <class Inner> class RequestDonation : public Stage<Inner> {
public:
    struct Node : Inner::Node {
        bool issued = false;
        Node* partner = nullptr; ///< If this request is issued, its donor; otherwise, its recipient.
        Link<Node> by_priority;
    };

    RequestDonation(std::size_t clusters, std::size_t cluster_size, Inner inner)
        : Stage<Inner>(std::move(inner)), requiring_(clusters), cluster_size_(cluster_size) {}

    [[nodiscard]] bool grants_at_once(const Node& node) const
        requires requires(const Inner& inner) { inner.grants_at_once(node); }
    {
        return requiring_[node.cluster].size() < cluster_size_ && this->inner().grants_at_once(node);
    }

    template <class Grant> void enter(Node& node, Grant grant) {
        Requiring& requiring = requiring_[node.cluster];
        node.issued = false;
        node.partner = nullptr;
        requiring.insert_by_priority(node);
        if (requiring.size() <= cluster_size_) {
            issue(node, grant); // D1
            return;
        }
        Node& displaced = at_rank(requiring, cluster_size_);
        if (&displaced != &node && node.priority < displaced.priority) {
            Node& recipient =
                displaced.issued ? displaced : *std::exchange(displaced.partner, nullptr); // D2, D4
            recipient.partner = &node;
            node.partner = &recipient;
        }
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        this->inner().leave(node, grant);
        Requiring& requiring = requiring_[node.cluster];
        requiring.remove(node);
        if (node.partner != nullptr) {
            issue(*node.partner, grant); // D6
        } else if (requiring.size() >= cluster_size_) {
            Node& risen = at_rank(requiring, cluster_size_ - 1);
            issue(risen.issued ? *std::exchange(risen.partner, nullptr) : risen, grant);
        }
    }

    /// D3 and D5: a donor waits for its recipient. A request that is neither issued nor a donor has c
    /// higher priorities above it, and nothing to lend.
    [[nodiscard]] const Requester* blocker(const Node& waiter) const {
        return waiter.issued ? this->inner().blocker(waiter) : waiter.partner;
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        for (const Requiring& requiring : requiring_) {
            state.queue(requiring,
                        [&](const Node& node) { state.add(node.issued, state.owner(node.partner)); });
        }
        state.part(this->inner());
    }

    using Requiring = Queue<Node, &Node::by_priority>;

    /// Searches from the back, which is the shorter way unless the cluster is badly overloaded.
    static Node& at_rank(const Requiring& requiring, std::size_t rank) {
        Node* node = requiring.back();
        for (std::size_t position = requiring.size() - 1; position > rank; --position) {
            node = Requiring::before(*node);
        }
        return *node;
    }

    template <class Grant> void issue(Node& node, Grant grant) {
        node.issued = true;
        node.partner = nullptr;
        this->inner().enter(node, grant);
    }

    std::vector<Requiring> requiring_;
    std::size_t cluster_size_;
};

} // namespace rtlock::protocols
