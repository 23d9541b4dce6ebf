#pragma once

#include <rtlock/protocols/core/machine.hpp>

#include <atomic>

namespace rtlock::protocols {

/// The queue lock of Mellor-Crummey and Scott, "Algorithms for Scalable Synchronization on Shared-Memory
/// Multiprocessors". Each request spins on its own cache line.
template <Runtime R> class McsLock {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct alignas(R::cache_line) Request {
        typename R::template Atomic<Request*> next{nullptr};
        typename R::template Atomic<bool> blocked{false};
    };

    void issue(Request& request) {
        request.next.store(nullptr, std::memory_order_relaxed);
        request.blocked.store(false, std::memory_order_relaxed);
        // Release, so that a successor writes `next` after the store above. Acquire, to follow a holder
        // that left the queue empty.
        Request* const ahead = tail_.exchange(&request, std::memory_order_acq_rel);
        if (ahead != nullptr) {
            request.blocked.store(true, std::memory_order_relaxed);
            // Release, so that the predecessor clears `blocked` after it was set.
            ahead->next.store(&request, std::memory_order_release);
        }
    }

    // The same memory orders as in `issue`, for the same reasons.
    bool try_issue(Request& request) {
        request.next.store(nullptr, std::memory_order_relaxed);
        request.blocked.store(false, std::memory_order_relaxed);
        Request* none = nullptr;
        return tail_.compare_exchange_strong(none, &request, std::memory_order_acq_rel,
                                             std::memory_order_relaxed);
    }

    // Acquire, paired with the hand-over in release.
    Status poll(Request& request) {
        return request.blocked.load(std::memory_order_acquire) ? Status::Waiting : Status::Granted;
    }

    void release(Request& request) {
        Request* behind = request.next.load(std::memory_order_acquire);
        if (behind == nullptr) {
            Request* last = &request;
            if (tail_.compare_exchange_strong(last, nullptr, std::memory_order_release,
                                              std::memory_order_relaxed)) {
                return;
            }
            // A successor has swapped itself into `tail_` but has not set `next` yet.
            while ((behind = request.next.load(std::memory_order_acquire)) == nullptr) {
                R::relax();
            }
        }
        behind->blocked.store(false, std::memory_order_release);
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.add(state.owner(tail_.load(std::memory_order_relaxed)));
    }
    template <class State> void describe(State& state, const Request& request) const {
        state.add(state.owner(request.next.load(std::memory_order_relaxed)),
                  request.blocked.load(std::memory_order_relaxed));
    }

    typename R::template Atomic<Request*> tail_{nullptr};
};

} // namespace rtlock::protocols
