#pragma once

#include <rtlock/protocols/core/machine.hpp>

#include <atomic>
#include <type_traits>

namespace rtlock::protocols {

/// Algorithm 2 of Nemitz, Yang, Yang, Ekberg and Anderson, "Multiprocessor Real-Time Locking Protocols for
/// Replicated Resources". The counters may wrap around, as long as all incomplete requests together ask for
/// less than half their range.
template <Runtime R, std::unsigned_integral Counter = std::uint64_t> class ReplicaTicket {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Request {
        std::uint32_t replicas = 1; ///< Set this before `issue`.
        Counter turn = 0;
    };

    /// `released_` starts at k, which spares each request the subtraction of line 2.
    explicit ReplicaTicket(std::uint32_t replicas) : released_{static_cast<Counter>(replicas)} {}

    // Relaxed: this only puts requests in order.
    void issue(Request& request) {
        const auto needed = static_cast<Counter>(request.replicas);
        request.turn = static_cast<Counter>(requested_.fetch_add(needed, std::memory_order_relaxed) + needed);
    }

    // Relaxed, like `issue`. `released_` only grows, so the poll that follows grants. Narrow counters are
    // excluded, since they could wrap around to the same value between the poll and the exchange.
    bool try_issue(Request& request)
        requires(sizeof(Counter) >= sizeof(std::uint32_t))
    {
        Counter before = requested_.load(std::memory_order_relaxed);
        do {
            request.turn = static_cast<Counter>(before + request.replicas);
            if (poll(request) != Status::Granted) {
                return false;
            }
        } while (!requested_.compare_exchange_strong(before, request.turn, std::memory_order_relaxed,
                                                     std::memory_order_relaxed));
        return true;
    }

    // Acquire. Every release is a read-modify-write, so this follows all of them, not just the last.
    Status poll(Request& request) {
        const auto ahead = static_cast<std::make_signed_t<Counter>>(
            released_.load(std::memory_order_acquire) - request.turn);
        return ahead >= 0 ? Status::Granted : Status::Waiting;
    }

    void release(Request& request) {
        released_.fetch_add(static_cast<Counter>(request.replicas), std::memory_order_release);
    }

private:
    friend Describing;
    template <class State> void describe(State& /*state*/) const {}
    template <class State> void describe(State& state, const Request& request) const {
        const auto missing = static_cast<std::make_signed_t<Counter>>(
            request.turn - released_.load(std::memory_order_relaxed));
        state.add(missing > 0 ? missing : 0);
    }

    typename R::template Atomic<Counter> requested_{Counter{0}};
    typename R::template Atomic<Counter> released_;
};

} // namespace rtlock::protocols
