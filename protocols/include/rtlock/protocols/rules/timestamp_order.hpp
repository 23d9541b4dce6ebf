#pragma once

#include <rtlock/protocols/core/machine.hpp>
#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/core/resource_set.hpp>

#include <vector>

namespace rtlock::protocols {

/// For each resource, the resources that may be requested while it is held, directly or transitively.
using NestingOrder = std::vector<ResourceSet>;

/// The request satisfaction mechanism of Ward and Anderson's RNLP, by rules Q1 to Q6 in section 2.6.1 of
/// Robb's thesis. One list in order of timestamp stands for all the queues RQ: a request is at the head of
/// RQ_b, and passes rule Q3, exactly if no earlier one has b or a resource above b.
class TimestampOrder {
public:
    struct Node : Requester {
        ResourceSet wanted; ///< Set this before `issue`.
        ResourceSet held;
        ResourceSet shadow; ///< The resources that it holds or wants, and all nested below them.
        bool waiting = false;
        Link<Node> by_timestamp;
    };

    explicit TimestampOrder(NestingOrder below) : below_(std::move(below)) {}

    template <class Grant> void enter(Node& node, Grant grant) {
        node.held = node.shadow = {};
        token_holders_.push_back(node); // Q1
        extend(node, node.wanted, grant);
    }

    template <class Grant> void extend(Node& node, const ResourceSet& resources, Grant grant) { // Q4
        node.wanted = resources;
        cast_shadow(node, resources);
        node.waiting = true;
        ++waiting_;
        serve(grant);
    }

    template <class Grant> void shrink(Node& node, const ResourceSet& resources, Grant grant) { // Q5
        taken_ -= resources;
        node.held -= resources;
        node.shadow = {};
        cast_shadow(node, node.held);
        serve(grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) { // Q5, Q6
        taken_ -= node.held;
        token_holders_.remove(node);
        serve(grant);
    }

    /// Rule A1: the earliest request that blocks the waiter.
    [[nodiscard]] const Requester* blocker(const Node& waiter) const {
        const Node* node = token_holders_.front();
        while (node != &waiter && !node->shadow.meets(waiter.wanted)) {
            node = Holders::after(*node);
        }
        return node != &waiter ? node : nullptr;
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(token_holders_, [&](const Node& node) {
            state.add(node.waiting);
            state.resources(node.waiting ? node.wanted : ResourceSet{}, node.held);
        });
    }

    using Holders = Queue<Node, &Node::by_timestamp>;

    void cast_shadow(Node& node, const ResourceSet& resources) const {
        node.shadow |= resources;
        resources.for_each([&](std::size_t resource) {
            if (resource < below_.size()) {
                node.shadow |= below_[resource];
            }
        });
    }

    /// Q2 and Q3. `taken_` matters only to a caller that nests against the stated order: it then waits
    /// instead of sharing a resource.
    template <class Grant> void serve(Grant grant) {
        ResourceSet ahead = taken_;
        for (Node* node = token_holders_.front(); node != nullptr && waiting_ != 0;
             node = Holders::after(*node)) {
            if (node->waiting && !node->wanted.meets(ahead)) {
                node->waiting = false;
                --waiting_;
                node->held |= node->wanted;
                taken_ |= node->wanted;
                grant(*node);
            }
            ahead |= node->shadow;
        }
    }

    NestingOrder below_;
    Holders token_holders_;
    ResourceSet taken_;
    std::size_t waiting_ = 0;
};

} // namespace rtlock::protocols
