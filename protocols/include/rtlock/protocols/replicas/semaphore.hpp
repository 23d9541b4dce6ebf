#pragma once

#include <rtlock/protocols/spin/mcs.hpp>

namespace rtlock::protocols {

/// Algorithm 3 of Nemitz et al., "Multiprocessor Real-Time Locking Protocols for Replicated Resources": a
/// counting semaphore behind a queue lock. `available_` starts at k, where the paper prints 0.
template <Runtime R> class ReplicaSemaphore {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Request {
        std::uint32_t replicas = 1; ///< Set this before `issue`.
        bool granted = false;
        typename McsLock<R>::Request in_queue;
    };

    explicit ReplicaSemaphore(std::uint32_t replicas) : available_{replicas} {}

    void issue(Request& request) {
        request.granted = false;
        queue_.issue(request.in_queue);
    }

    bool try_issue(Request& request) {
        request.granted = false;
        if (!queue_.try_issue(request.in_queue)) {
            return false;
        }
        if (poll(request) != Status::Granted) {
            queue_.release(request.in_queue);
        }
        return request.granted;
    }

    Status poll(Request& request) {
        // Acquire, to follow the releases that gave the replicas back.
        if (!request.granted && queue_.poll(request.in_queue) == Status::Granted &&
            available_.load(std::memory_order_acquire) >= request.replicas) {
            // Relaxed: only the head of the queue subtracts, and the queue lock orders the heads.
            available_.fetch_sub(request.replicas, std::memory_order_relaxed);
            queue_.release(request.in_queue);
            request.granted = true;
        }
        return request.granted ? Status::Granted : Status::Waiting;
    }

    void release(Request& request) { available_.fetch_add(request.replicas, std::memory_order_release); }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.part(queue_);
        state.add(available_.load(std::memory_order_relaxed));
    }
    template <class State> void describe(State& state, const Request& request) const {
        state.add(request.granted);
        if (!request.granted) {
            state.part(queue_, request.in_queue);
        }
    }

    alignas(R::cache_line) McsLock<R> queue_;
    alignas(R::cache_line) typename R::template Atomic<std::uint32_t> available_;
};

} // namespace rtlock::protocols
