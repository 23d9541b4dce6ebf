#pragma once

#include <rtlock/protocols/core/machine.hpp>

#include <atomic>
#include <utility>
#include <vector>

namespace rtlock::protocols {

/// Algorithm 1 of Nemitz et al., "Multiprocessor Real-Time Locking Protocols for Replicated Resources". It
/// turns any allocator of replicas into one that also says which replicas a request gets, by a single
/// wait-free scan.
template <Machine Allocator> class Assigning : public Allocator {
    using R = typename Allocator::RuntimeType;

public:
    struct Request : Allocator::Request {
        std::vector<std::uint32_t> assigned; ///< Valid once granted. Reserve room to avoid an allocation.
    };

    template <class... Settings>
    explicit Assigning(std::uint32_t replicas, Settings&&... settings)
        : Allocator(std::forward<Settings>(settings)...), taken_(replicas) {}

    void issue(Request& request) {
        request.assigned.clear();
        request.assigned.reserve(request.replicas);
        Allocator::issue(request);
    }

    bool try_issue(Request& request)
        requires TryMachine<Allocator>
    {
        request.assigned.clear();
        request.assigned.reserve(request.replicas);
        return Allocator::try_issue(request);
    }

    Status poll(Request& request) {
        const Status status = Allocator::poll(request);
        // The paper's invariant, that enough free replicas lie ahead of each scan, needs all scans and
        // releases to agree on one order: hence sequential consistency.
        for (std::uint32_t replica = 0;
             status == Status::Granted && request.assigned.size() < request.replicas; ++replica) {
            if (!taken_.at(replica).exchange(true, std::memory_order_seq_cst)) {
                request.assigned.push_back(replica);
            }
        }
        return status;
    }

    void release(Request& request) {
        for (const std::uint32_t replica : request.assigned) {
            taken_[replica].store(false, std::memory_order_seq_cst);
        }
        Allocator::release(request);
    }

private:
    friend Describing;
    /// Which replicas a request has delays no other.
    template <class State, class... OneRequest>
    void describe(State& state, const OneRequest&... request) const {
        state.part(static_cast<const Allocator&>(*this), request...);
    }

    std::vector<typename R::template Atomic<bool>> taken_;
};

} // namespace rtlock::protocols
