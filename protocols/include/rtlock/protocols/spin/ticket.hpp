#pragma once

#include <rtlock/protocols/core/machine.hpp>

#include <atomic>

namespace rtlock::protocols {

/// The ticket lock of Mellor-Crummey and Scott, "Algorithms for Scalable Synchronization on Shared-Memory
/// Multiprocessors". Tickets are only compared for equality, so the counters may wrap around.
template <Runtime R> class TicketLock {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Request {
        std::uint32_t ticket = 0;
    };

    // Relaxed: a ticket only has to be unique.
    void issue(Request& request) { request.ticket = next_.fetch_add(1, std::memory_order_relaxed); }

    // Relaxed, like `issue`: the poll that follows acquires. It assumes that the thread does not sleep
    // through exactly 2^32 tickets between these two lines.
    bool try_issue(Request& request) {
        std::uint32_t next = request.ticket = serving_.load(std::memory_order_relaxed);
        return next_.compare_exchange_strong(next, next + 1, std::memory_order_relaxed,
                                             std::memory_order_relaxed);
    }

    // Acquire, paired with the release below.
    Status poll(Request& request) {
        return serving_.load(std::memory_order_acquire) == request.ticket ? Status::Granted : Status::Waiting;
    }

    // Only the holder writes this counter, so a store will do.
    void release(Request& request) { serving_.store(request.ticket + 1, std::memory_order_release); }

private:
    friend Describing;
    template <class State> void describe(State& /*state*/) const {}
    template <class State> void describe(State& state, const Request& request) const {
        state.add(request.ticket - serving_.load(std::memory_order_relaxed));
    }

    typename R::template Atomic<std::uint32_t> next_{0};
    typename R::template Atomic<std::uint32_t> serving_{0};
};

} // namespace rtlock::protocols
