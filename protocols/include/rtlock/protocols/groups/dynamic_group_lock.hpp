#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace rtlock::protocols {

/// The RNLP with dynamic group locks, after Ward and Anderson, "Fine-Grained Multiprocessor Real-Time Locking
/// with Improved Blocking". A request asks for all its resources at once, and is satisfied when the requests
/// with earlier timestamps leave enough of each.
///
/// A short request may pass a long one that still waits for an earlier long one. So the earliest request is
/// never passed, and passing costs each long request at most one short section.
class GroupLockRules {
public:
    struct Need {
        std::uint32_t resource = 0;
        std::uint32_t replicas = 1;
    };

    struct Node : Requester {
        std::span<const Need> needs; ///< Set this and `is_short` before `issue`.
        bool is_short = false;
        bool satisfied = false;
        Link<Node> by_timestamp;
    };

    /// How many replicas each resource has.
    explicit GroupLockRules(const std::vector<std::uint32_t>& replicas) {
        for (const std::uint32_t count : replicas) {
            resources_.push_back({.replicas = count});
        }
    }

    template <class Grant> void enter(Node& node, Grant grant) {
        node.satisfied = false;
        requests_.push_back(node);
        serve(grant);
    }

    template <class Grant> void leave(Node& node, Grant grant) {
        requests_.remove(node);
        for (const Need& need : node.needs) {
            resources_[need.resource].held -= need.replicas;
        }
        serve(grant);
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.queue(requests_, [&](const Node& node) { state.add(node.satisfied); });
    }

    using Requests = Queue<Node, &Node::by_timestamp>;

    /// While `serve` scans the requests, the last three fields count the replicas that earlier waiting
    /// requests want. `ahead_of_short` leaves out those that a short request may pass. `long_ahead` counts
    /// only long requests, satisfied ones included.
    struct Resource {
        std::uint64_t replicas = 1;
        std::uint64_t held = 0;
        std::uint64_t ahead = 0;
        std::uint64_t ahead_of_short = 0;
        std::uint64_t long_ahead = 0;
    };

    template <class Taken> [[nodiscard]] bool has_room(const Node& node, Taken taken) const {
        return std::ranges::all_of(node.needs, [&](const Need& need) {
            const Resource& resource = resources_.at(need.resource);
            return taken(resource) + need.replicas <= resource.replicas;
        });
    }

    template <class Grant> void serve(Grant grant) {
        for (const Node* node = requests_.front(); node != nullptr; node = Requests::after(*node)) {
            for (const Need& need : node->needs) {
                Resource& resource = resources_.at(need.resource);
                resource.ahead = resource.ahead_of_short = resource.long_ahead = 0;
            }
        }
        for (Node* node = requests_.front(); node != nullptr; node = Requests::after(*node)) {
            serve(*node, grant);
        }
    }

    template <class Grant> void serve(Node& node, Grant grant) {
        const bool goes = !node.satisfied && has_room(node, [&](const Resource& resource) {
            return resource.held + (node.is_short ? resource.ahead_of_short : resource.ahead);
        });
        const bool passable =
            !node.is_short && !has_room(node, [](const Resource& resource) { return resource.long_ahead; });
        node.satisfied = node.satisfied || goes;
        for (const Need& need : node.needs) {
            Resource& resource = resources_[need.resource];
            resource.held += goes ? need.replicas : 0;
            resource.ahead += node.satisfied ? 0 : need.replicas;
            resource.ahead_of_short += node.satisfied || passable ? 0 : need.replicas;
            resource.long_ahead += node.is_short ? 0 : need.replicas;
        }
        if (goes) {
            grant(node);
        }
    }

    std::vector<Resource> resources_;
    Requests requests_;
};

/// Constructed from each resource's number of replicas.
template <Runtime R> using DynamicGroupLock = Guarded<BySpinning<R>, GroupLockRules>;

} // namespace rtlock::protocols
