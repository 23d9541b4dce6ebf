#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/rules/stage.hpp>

#include <algorithm>
#include <vector>

namespace rtlock::protocols {

/// A FIFO queue KQ for each of k replicas: rules K1 to K4 in section 4.1 of Robb's thesis. The head of a
/// queue holds its replica, and goes on to `Inner`.
template <class Inner> class QueuePerReplica : public Stage<Inner> {
public:
    struct Node : Inner::Node {
        std::size_t replica = 0; ///< The one that it holds or waits for.
        Link<Node> in_kq;
    };

    explicit QueuePerReplica(std::size_t replicas, Inner inner = {})
        : Stage<Inner>(std::move(inner)), queues_(replicas) {}

    [[nodiscard]] bool grants_at_once(const Node& /*node*/) const
        requires std::same_as<Inner, Satisfied>
    {
        return std::ranges::any_of(queues_, [](const auto& queue) { return queue.empty(); });
    }

    template <class Grant> void enter(Node& node, Grant grant) {
        node.replica = 0; // K1: the first of the shortest queues
        for (std::size_t replica = 1; replica < queues_.size() && !queues_[node.replica].empty(); ++replica) {
            node.replica = queues_[replica].size() < queues_[node.replica].size() ? replica : node.replica;
        }
        queues_[node.replica].push_back(node);
        if (queues_[node.replica].front() == &node) {
            this->inner().enter(node, grant); // K2
        }
    }

    template <class Grant> void leave(Node& node, Grant grant) { // K4
        this->inner().leave(node, grant);
        auto& queue = queues_[node.replica];
        queue.remove(node);
        if (!queue.empty()) {
            this->inner().enter(*queue.front(), grant);
        }
    }

    [[nodiscard]] const Requester* blocker(const Node& waiter) const { // K3
        const Node* head = queues_[waiter.replica].front();
        return head != &waiter ? head : this->inner().blocker(waiter);
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        for (const auto& queue : queues_) {
            state.queue(queue);
        }
        state.part(this->inner());
    }

    std::vector<Queue<Node, &Node::in_kq>> queues_;
};

} // namespace rtlock::protocols
