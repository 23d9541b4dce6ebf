#pragma once

#include <rtlock/protocols/core/machine.hpp>
#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/core/resource_set.hpp>

namespace rtlock::protocols {

/// The queue of all incomplete requests that the PIP and the PCP keep. `Rules` derives from it, and says
/// with `blocker` whom a request waits for.
template <class Rules> class HoldersAndWaiters {
public:
    struct Node : Requester {
        ResourceSet wanted; ///< Set this before `issue`.
        ResourceSet held;
        Link<Node> in_line;
    };

    void leave(Node& node) { nodes_.remove(node); }

    /// Wakes each waiter that nothing blocks.
    template <class Wake> void wake(Wake wake) const {
        for (Node* node = nodes_.front(); node != nullptr; node = Nodes::after(*node)) {
            if (!node->wanted.empty() && static_cast<const Rules&>(*this).blocker(*node) == nullptr) {
                wake(*node);
            }
        }
    }

protected:
    using Nodes = Queue<Node, &Node::in_line>;

    Nodes& nodes() { return nodes_; }
    [[nodiscard]] const Nodes& nodes() const { return nodes_; }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(nodes_, [&](const Node& node) { state.resources(node.wanted, node.held); });
    }

    Nodes nodes_;
};

} // namespace rtlock::protocols
