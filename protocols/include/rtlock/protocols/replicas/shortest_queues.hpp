#pragma once

#include <rtlock/protocols/spin/by_spinning.hpp>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace rtlock::protocols {

/// Algorithm 5 of Nemitz et al., "Multiprocessor Real-Time Locking Protocols for Replicated Resources": a
/// request joins the shortest of the replicas' queues, the first of equal ones, and waits to head them all.
template <Runtime R> class ShortestQueues {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Place {
        std::uint32_t queue;
        std::uint32_t ticket;
    };

    struct Request {
        std::uint32_t replicas = 1; ///< Set this before `issue`.
        std::vector<Place> places;
    };

    explicit ShortestQueues(std::uint32_t replicas) : queues_(replicas), by_length_(replicas) {
        std::iota(by_length_.begin(), by_length_.end(), 0U);
    }

    void issue(Request& request) {
        request.places.resize(request.replicas);
        const std::scoped_lock guarded{guard_};
        join_shortest(request);
    }

    bool try_issue(Request& request) {
        request.places.resize(request.replicas);
        const std::scoped_lock guarded{guard_};
        if (std::cmp_less(std::ranges::count(queues_, 0U, &TicketQueue::length), request.replicas)) {
            return false;
        }
        join_shortest(request);
        return true;
    }

    Status poll(Request& request) {
        const bool heads_all = std::ranges::all_of(request.places, [&](const Place& place) {
            return queues_[place.queue].serving.load(std::memory_order_acquire) == place.ticket;
        });
        return heads_all ? Status::Granted : Status::Waiting;
    }

    void release(Request& request) {
        const std::scoped_lock guarded{guard_};
        for (const Place& place : request.places) {
            queues_[place.queue].serving.store(place.ticket + 1, std::memory_order_release);
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& /*state*/) const {}
    template <class State> void describe(State& state, const Request& request) const {
        for (std::uint32_t queue = 0; queue < queues_.size(); ++queue) {
            const auto place = std::ranges::find(request.places, queue, &Place::queue);
            state.add(place == request.places.end()
                          ? 0
                          : 1 + place->ticket - queues_[queue].serving.load(std::memory_order_relaxed));
        }
    }

    struct TicketQueue {
        std::uint32_t next = 0;
        typename R::template Atomic<std::uint32_t> serving{0};

        // Relaxed: it changes only under the guard.
        [[nodiscard]] std::uint32_t length() const { return next - serving.load(std::memory_order_relaxed); }
    };

    void join_shortest(Request& request) {
        std::ranges::nth_element(by_length_, by_length_.begin() + request.replicas - 1, {},
                                 [&](std::uint32_t index) {
                                     return std::pair{queues_[index].length(), index};
                                 });
        for (std::uint32_t count = 0; count < request.replicas; ++count) {
            request.places[count] = {by_length_[count], queues_[by_length_[count]].next++};
        }
    }

    typename BySpinning<R>::Guard guard_;
    std::vector<TicketQueue> queues_;
    std::vector<std::uint32_t> by_length_;
};

} // namespace rtlock::protocols
