#pragma once

#include <rtlock/protocols/core/machine.hpp>

#include <array>
#include <atomic>

namespace rtlock::protocols {

/// The k-phase reader-reader lock of Nemitz, Amert, Goyal and Anderson, "Concurrency Groups", rules G1 to G8,
/// on atomics alone. For more than 32 groups there is SlottedCglp.
///
/// One word has two bits a group: whether it is waiting or active, and a phase bit that flips each time it
/// starts to wait. The first request of a group's next phase leads it. The leader sets the group's bits,
/// waits until the bits of every group ahead of it have changed, and then lets its followers in.
template <Runtime R> class Cglp {
public:
    using RuntimeType = R;
    static constexpr Waiting waiting = Waiting::Spin;
    static constexpr std::uint32_t most_groups = 32;

    enum class Role : std::uint8_t { Granted, Follower, LeaderOfNextPhase, LeaderAtDoor, LeaderInLine };

    struct Request {
        std::uint32_t group = 0; ///< Set this before `issue`.
        Role role = Role::Granted;
        std::uint64_t seen = 0; ///< A follower's phase number, or the bits of the groups ahead of a leader.
    };

    void issue(Request& request) {
        auto& counts = groups_.at(request.group).counts;
        std::uint64_t before = counts.load(std::memory_order_relaxed);
        bool joins = false;
        do {
            // G8. Relaxed: a group that starts to wait just now comes after this request.
            joins = (before & holder_field) != 0 && (before & waiter_field) == 0 &&
                    (present_.load(std::memory_order_relaxed) & presence_bits) == presence_of(request);
            // Acquire, to follow the leader that began the phase.
        } while (!counts.compare_exchange_strong(before, before + (joins ? one_holder : one_waiter),
                                                 std::memory_order_acquire, std::memory_order_relaxed));
        request.seen = before / one_phase;
        const Role leader = (before & holder_field) != 0 ? Role::LeaderOfNextPhase : Role::LeaderAtDoor;
        request.role = (before & waiter_field) == 0 ? leader : Role::Follower;
        request.role = joins ? Role::Granted : request.role;
        enter_line(request);
    }

    Status poll(Request& request) {
        enter_line(request);
        if (request.role == Role::LeaderInLine && (request.seen == 0 || groups_ahead_are_done(request))) {
            begin_phase(request); // G3, G4
            request.role = Role::Granted;
        } else if (request.role == Role::Follower &&
                   groups_[request.group].counts.load(std::memory_order_acquire) / one_phase !=
                       request.seen) {
            request.role = Role::Granted;
        }
        return request.role == Role::Granted ? Status::Granted : Status::Waiting;
    }

    // Acquire and release: the last holder of a phase passes the writes of all its holders on to the next
    // leader.
    void release(Request& request) {
        Group& group = groups_[request.group];
        const std::uint64_t before = group.counts.fetch_sub(one_holder, std::memory_order_acq_rel);
        if ((before & holder_field) != one_holder) {
            return;
        }
        if ((before & waiter_field) == 0) {
            present_.fetch_sub(presence_of(request), std::memory_order_release); // G7
        } else {
            // G6, in the same step, so that no later request gets in line before the next phase does.
            group.line.store(present_.fetch_xor(2 * presence_of(request), std::memory_order_acq_rel),
                             std::memory_order_release);
        }
    }

private:
    friend Describing;
    template <class State> void describe(State& state) const {
        state.add(present_.load(std::memory_order_relaxed) & presence_bits);
    }
    template <class State> void describe(State& state, const Request& request) const {
        const Group& group = groups_[request.group];
        const std::uint64_t counts = group.counts.load(std::memory_order_relaxed);
        state.add(request.role, counts % one_phase, still_ahead(group.line.load(std::memory_order_relaxed)));
        if (request.role == Role::Follower) {
            state.add(counts / one_phase == request.seen);
        } else if (request.role == Role::LeaderInLine) {
            state.add(still_ahead(request.seen));
        }
    }

    static constexpr std::uint64_t presence_bits = 0x5555'5555'5555'5555;
    static constexpr std::uint64_t one_holder = 1;
    static constexpr std::uint64_t one_waiter = std::uint64_t{1} << 20U;
    static constexpr std::uint64_t one_phase = std::uint64_t{1} << 40U;
    static constexpr std::uint64_t holder_field = one_waiter - one_holder;
    static constexpr std::uint64_t waiter_field = one_phase - one_waiter;

    static std::uint64_t presence_of(const Request& request) { return std::uint64_t{1} << 2 * request.group; }

    /// Only a group's one leader, or the last holder on its behalf, sets the group's bits.
    void enter_line(Request& request) {
        const std::uint64_t presence = presence_of(request);
        std::uint64_t before = 0;
        if (request.role == Role::LeaderAtDoor &&
            (present_.load(std::memory_order_relaxed) & presence) == 0) {
            // G2. Acquire, here and below, to follow every phase that has ended.
            before = present_.fetch_xor(3 * presence, std::memory_order_acquire);
        } else if (auto& line = groups_[request.group].line;
                   request.role == Role::LeaderOfNextPhase && line.load(std::memory_order_relaxed) != 0) {
            before = line.exchange(0, std::memory_order_acquire) & ~presence;
        } else {
            return;
        }
        request.seen = before & 3 * (before & presence_bits);
        request.role = Role::LeaderInLine;
    }

    /// No change of a group's bits can be missed: a group that queues again has flipped its phase bit, and
    /// must wait for the request's group before it flips the bit back.
    bool groups_ahead_are_done(Request& request) {
        const std::uint64_t changed = present_.load(std::memory_order_acquire) ^ request.seen;
        request.seen &= ~(3 * ((changed | changed >> 1U) & presence_bits));
        return request.seen == 0;
    }

    /// The groups that were present in `seen`, and whose bits have not changed.
    [[nodiscard]] std::uint64_t still_ahead(std::uint64_t seen) const {
        const std::uint64_t changed = present_.load(std::memory_order_relaxed) ^ seen;
        return seen & presence_bits & ~(changed | changed >> 1U);
    }

    /// All waiters become holders. Release, so that the followers see all writes that the leader has seen.
    void begin_phase(Request& request) {
        auto& counts = groups_[request.group].counts;
        std::uint64_t before = counts.load(std::memory_order_relaxed);
        while (!counts.compare_exchange_strong(
            before, (before & ~waiter_field) + one_phase + (before & waiter_field) / one_waiter,
            std::memory_order_release, std::memory_order_relaxed)) {
        }
    }

    struct alignas(R::cache_line) Group {
        typename R::template Atomic<std::uint64_t> counts{0}; ///< Its holders, waiters and phase number.
        /// `present_` at the moment when the group's last holder queued its next phase.
        typename R::template Atomic<std::uint64_t> line{0};
    };

    alignas(R::cache_line) typename R::template Atomic<std::uint64_t> present_{0};
    std::array<Group, most_groups> groups_;
};

} // namespace rtlock::protocols
