#pragma once

#include <rtlock/protocols/core/guarded.hpp>
#include <rtlock/protocols/core/queue.hpp>

#include <vector>

namespace rtlock::protocols {

/// A plain FIFO semaphore per resource, the baseline of section 3.1 in Robb's thesis. Resources that are
/// asked for together are taken one by one, lowest number first, so outer resources need the lower numbers.
class NestedFifoRules {
public:
    struct Node : Requester {
        ResourceSet wanted; ///< Set this before `issue`.
        ResourceSet held;
        Link<Node> in_line;
    };

    explicit NestedFifoRules(std::size_t resources) : semaphores_(resources) {}

    template <class Grant> void enter(Node& node, Grant grant) {
        node.held = {};
        take_wanted(node, grant);
    }

    template <class Grant> void extend(Node& node, const ResourceSet& resources, Grant grant) {
        node.wanted = resources;
        take_wanted(node, grant);
    }

    template <class Grant> void shrink(Node& node, ResourceSet resources, Grant grant) {
        node.held -= resources;
        resources.for_each([&](std::size_t resource) {
            Semaphore& semaphore = semaphores_[resource];
            semaphore.holder = nullptr;
            if (!semaphore.waiters.empty()) {
                take_wanted(semaphore.waiters.pop_front(), grant);
            }
        });
    }

    template <class Grant> void leave(Node& node, Grant grant) { shrink(node, node.held, grant); }

    [[nodiscard]] const Requester* blocker(const Node& waiter) const {
        return waiter.wanted.empty() ? nullptr : semaphores_[waiter.wanted.first()].holder;
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        for (const Semaphore& semaphore : semaphores_) {
            state.add(state.owner(semaphore.holder));
            state.queue(semaphore.waiters);
        }
    }

    struct Semaphore {
        Node* holder = nullptr;
        Queue<Node, &Node::in_line> waiters;
    };

    template <class Grant> void take_wanted(Node& node, Grant grant) {
        while (!node.wanted.empty()) {
            const std::size_t resource = node.wanted.first();
            Semaphore& semaphore = semaphores_.at(resource);
            if (semaphore.holder != nullptr) {
                semaphore.waiters.push_back(node);
                return;
            }
            semaphore.holder = &node;
            node.held.insert(resource);
            node.wanted -= {resource};
        }
        grant(node);
    }

    std::vector<Semaphore> semaphores_;
};

/// Constructed from the number of resources.
template <Runtime R> using NestedFifo = Guarded<BySuspending<R>, NestedFifoRules>;

} // namespace rtlock::protocols
