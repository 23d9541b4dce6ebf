#pragma once

#include "base/fingerprint.hpp"

#include <rtlock/protocols/core/machine.hpp>
#include <rtlock/protocols/core/resource_set.hpp>

#include <cstddef>
#include <span>

namespace rtlock::sim {

/// What a lock's `describe` adds to. It names each request by its task.
class LockState {
public:
    template <class Request>
    LockState(Fingerprint& fingerprint, const PerTask<Request>& requests)
        : fingerprint_(fingerprint), requests_(std::as_bytes(std::span{requests}).data()),
          request_size_(sizeof(Request)) {}

    /// In nanoseconds.
    [[nodiscard]] std::int64_t now() const { return fingerprint_.now().ns(); }

    /// The task of the request that this node is a part of. None for null.
    [[nodiscard]] TaskId owner(const void* node) const {
        return node == nullptr
                   ? TaskId{}
                   : TaskId{static_cast<std::size_t>(static_cast<const std::byte*>(node) - requests_) /
                            request_size_};
    }

    template <class... Values> void add(Values... values) { fingerprint_.add(values...); }
    template <class Values> void list(const Values& values) { fingerprint_.add_list(values); }

    void resources(const protocols::ResourceSet& wanted, const protocols::ResourceSet& held) {
        wanted.for_each([&](std::size_t resource) { add(2 * resource + 1); });
        held.for_each([&](std::size_t resource) { add(2 * resource + 2); });
        add(0);
    }

    /// Adds the requests in their order, each with what `describe` adds of it.
    template <class Queue, class Describe> void queue(const Queue& nodes, Describe describe) {
        add(nodes.size());
        for (const auto* node = nodes.front(); node != nullptr; node = Queue::after(*node)) {
            add(owner(node));
            describe(*node);
        }
    }
    template <class Queue> void queue(const Queue& nodes) {
        queue(nodes, [](const auto& /*node*/) {});
    }

    /// Adds a lock or its rules, or one of its requests.
    template <class Lock, class... Request> void part(const Lock& lock, const Request&... request) {
        protocols::Describing::call(lock, *this, request...);
    }

private:
    Fingerprint& fingerprint_;
    const std::byte* requests_;
    std::size_t request_size_;
};

} // namespace rtlock::sim
