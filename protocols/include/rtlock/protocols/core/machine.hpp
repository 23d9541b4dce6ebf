#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace rtlock::protocols {

/// What a protocol needs from the world that it runs in: real threads, or a simulation.
template <class R>
concept Runtime =
    requires(typename R::Guard guard, typename R::Signal signal, const typename R::Clock clock) {
        typename R::template Atomic<std::uint32_t>;
        { R::cache_line } -> std::convertible_to<std::size_t>;
        R::relax();                                    // one turn of a busy-wait loop
        { clock.now() } -> std::same_as<std::int64_t>; // in nanoseconds, never negative
        guard.lock();
        guard.unlock();
        signal.clear();
        signal.raise();
        { signal.is_raised() } -> std::same_as<bool>;
    };

enum class Status : std::uint8_t { Waiting, Granted, Failed };

enum class Waiting : std::uint8_t { Spin, Suspend };

/// A protocol is a state machine. None of its calls waits for another request's critical section, and a
/// request must not move in memory from `issue` until `release` returns.
template <class M>
concept Machine = requires(M machine, typename M::Request request) {
    requires Runtime<typename M::RuntimeType>;
    { M::waiting } -> std::convertible_to<Waiting>;
    machine.issue(request);
    { machine.poll(request) } -> std::same_as<Status>;
    machine.release(request);
};

/// A machine whose `try_issue` issues a request only if the next poll grants it, and else leaves no trace.
template <class M>
concept TryMachine = Machine<M> && requires(M machine, typename M::Request request) {
    { machine.try_issue(request) } -> std::same_as<bool>;
};

/// Gives the simulator a lock's private `describe`, and is of no use to other programs. That member adds to a
/// `State` all that decides what the lock does next, and no count that only grows. A machine has a second
/// one, for each of its incomplete requests.
struct Describing {
    template <class Lock, class State, class... Request>
    static void call(const Lock& lock, State& state, const Request&... request) {
        lock.describe(state, request...);
    }
};

/// Smaller goes first.
struct Priority {
    std::int64_t value = 0;
    std::uint32_t tie_break = 0;

    auto operator<=>(const Priority&) const = default;
};

/// The priority and cluster of the requesting job, for protocols that order requests by them.
struct Requester {
    Priority priority;
    std::uint32_t cluster = 0;
};

} // namespace rtlock::protocols
