#pragma once

#include <rtlock/protocols/core/queue.hpp>
#include <rtlock/protocols/spin/by_spinning.hpp>

#include <algorithm>
#include <vector>

namespace rtlock::protocols {

/// Algorithm 4 of Nemitz et al., "Multiprocessor Real-Time Locking Protocols for Replicated Resources". A
/// request books the earliest slots of a timing wheel that have room for it, and waits for their time.
///
/// If an earlier request overruns its length, `poll` fails. The failed request has then given back its slots,
/// and must not be released.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the line that waiters spin on stands apart
template <Runtime R> class ReplicaWheel {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;

    struct Request {
        std::uint32_t replicas = 1; ///< Set this and `length` before `issue`.
        std::int64_t length = 0;    ///< Longest holding time in nanoseconds, lock overheads included.
        std::int64_t start = 0;
        Status status = Status::Waiting;
        Link<Request> pending;
    };

    struct Settings {
        std::uint32_t replicas = 1;
        std::int64_t slot = 1;     ///< In nanoseconds.
        std::int64_t longest = 1;  ///< No request is longer.
        std::int64_t requests = 1; ///< The most requests pending at once.

        [[nodiscard]] std::int64_t slots_for(std::int64_t length) const {
            return std::max<std::int64_t>(1, (length + slot - 1) / slot);
        }

        /// The paper's safe size, except that a lone request must not wrap around onto itself.
        [[nodiscard]] std::int64_t size() const {
            return std::max((requests - 1) * (2 * slots_for(longest) - 1) + 1, slots_for(longest));
        }
    };

    explicit ReplicaWheel(const Settings& settings)
        : settings_(settings), wheel_(static_cast<std::size_t>(settings.size()), settings.replicas),
          available_{settings.replicas} {}

    typename R::Clock& clock() { return clock_; }

    void issue(Request& request) {
        const std::scoped_lock guarded{guard_};
        const std::int64_t slots = settings_.slots_for(request.length);
        const std::int64_t earliest = (wheel_time() + settings_.slot - 1) / settings_.slot;
        std::int64_t first = earliest; // line 3
        for (std::int64_t slot = first; slot < first + slots && first < earliest + settings_.size(); ++slot) {
            first = free_in(slot) < request.replicas ? slot + 1 : first;
        }
        // Only a caller that breaks the settings finds no room.
        const bool fits = first < earliest + settings_.size() && slots <= settings_.size();
        request.status = fits ? Status::Waiting : Status::Failed;
        if (fits) {
            request.start = first * settings_.slot;
            for_each_slot(request, [&](std::uint32_t& free) { free -= request.replicas; });
            pending_.push_back(request);
        }
    }

    /// The clock time at which a waiting request's first slot begins. A release may bring it forward.
    [[nodiscard]] std::int64_t due(const Request& request) const {
        return request.start - delta_.load(std::memory_order_relaxed);
    }

    Status poll(Request& request) {
        if (request.status != Status::Waiting || wheel_time() < request.start) { // line 9
            return request.status;
        }
        // Line 10, but a request that fails takes nothing, so that it cannot make another fail.
        // Acquire, to follow the releases that gave the replicas back.
        std::uint32_t available = available_.load(std::memory_order_relaxed);
        while (available >= request.replicas) {
            if (available_.compare_exchange_strong(available, available - request.replicas,
                                                   std::memory_order_acquire, std::memory_order_relaxed)) {
                return request.status = Status::Granted;
            }
        }
        const std::scoped_lock guarded{guard_};
        withdraw(request);
        return request.status = Status::Failed;
    }

    void release(Request& request) {
        const std::scoped_lock guarded{guard_};
        // Line 16 has to be atomic, since line 10 runs outside the guard.
        available_.fetch_add(request.replicas, std::memory_order_release);
        withdraw(request);
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        const std::int64_t time = state.now() + delta_.load(std::memory_order_relaxed);
        state.add(state.now() % settings_.slot, time % settings_.slot);
    }
    template <class State> void describe(State& state, const Request& request) const {
        state.add(request.status, request.start - state.now() - delta_.load(std::memory_order_relaxed));
    }

    // Acquire, paired with withdraw: whoever sees time brought forward sees the replicas that were freed.
    [[nodiscard]] std::int64_t wheel_time() const {
        const std::int64_t delta = delta_.load(std::memory_order_acquire);
        return clock_.now() + delta;
    }

    std::uint32_t& free_in(std::int64_t slot) {
        return wheel_[static_cast<std::size_t>(slot) % wheel_.size()];
    }

    template <class Change> void for_each_slot(const Request& request, Change change) {
        const std::int64_t first = request.start / settings_.slot;
        for (std::int64_t slot = first + settings_.slots_for(request.length); slot-- > first;) {
            change(free_in(slot));
        }
    }

    void withdraw(Request& request) {
        for_each_slot(request, [&](std::uint32_t& free) { free += request.replicas; });
        pending_.remove(request);
        if (pending_.empty()) { // Set_delta
            delta_.store(0, std::memory_order_relaxed);
        } else if (available_.load(std::memory_order_relaxed) == settings_.replicas) {
            std::int64_t earliest = pending_.front()->start;
            for (const Request* other = pending_.front(); other != nullptr; other = pending_.after(*other)) {
                earliest = std::min(earliest, other->start);
            }
            // A waiter that is due may not have polled yet, and time must not run backwards for it.
            delta_.store(std::max(earliest - clock_.now(), delta_.load(std::memory_order_relaxed)),
                         std::memory_order_release);
        }
    }

    Settings settings_;
    typename R::Clock clock_;
    typename BySpinning<R>::Guard guard_;
    std::vector<std::uint32_t> wheel_;
    Queue<Request, &Request::pending> pending_;
    alignas(R::cache_line)
        typename R::template Atomic<std::int64_t> delta_{0}; ///< Waiters spin on this cache line.
    typename R::template Atomic<std::uint32_t> available_;
};

} // namespace rtlock::protocols
