#pragma once

#include "sim/locking/configuration.hpp"
#include "sim/locking/lock_state.hpp"

#include <rtlock/protocols/acquire.hpp>

#include <memory>
#include <span>
#include <utility>

namespace rtlock::sim {

/// A describer fills in the protocol-specific fields of a request. This one is for requests without any.
struct NothingToDescribe {
    void operator()(const auto& /*request*/, const Ask& /*ask*/) const {}
};

/// A section counts as a read if all its claims are.
struct ReadOrWrite {
    void operator()(auto& request, const Ask& ask) const { request.reads = ask.section->only_reads(); }
};

/// What the simulator may ask of a lock beyond `issue`, `poll` and `release`. A configuration declares these,
/// so that a member which is missing or misspelt is a compile error.
enum class Capability : std::uint8_t {
    NamesBlockers,   ///< `blocker`: the request that a waiting one waits for.
    Nests,           ///< `extend` and `shrink`, and `resources_of` in the describer.
    HoldsBack,       ///< `is_issued`: a request may wait before it is issued.
    Retries,         ///< `is_woken`: a waiter is only woken, and has to poll when it runs.
    ReadsClock,      ///< `clock`, which a simulation sets.
    SetsAlarms,      ///< `due`: a request waits for a time.
    AssignsReplicas, ///< `Request::assigned`.
};

/// `Make` returns the machine for a lock.
template <class Make, class Describe, Capability... Declared> class MachinesOf final : public Machines {
    using M = std::invoke_result_t<Make, LockId>;
    using Request = typename M::Request;
    static_assert(protocols::Machine<M>);
    static constexpr bool on_threads = !std::same_as<typename M::RuntimeType, Simulated>;
    static constexpr bool resettable = !on_threads;
    static constexpr bool names_blockers = ((Declared == Capability::NamesBlockers) || ...);
    static constexpr bool nests = ((Declared == Capability::Nests) || ...);
    static constexpr bool holds_back = ((Declared == Capability::HoldsBack) || ...);
    static constexpr bool retries = ((Declared == Capability::Retries) || ...);
    static constexpr bool assigns_replicas = ((Declared == Capability::AssignsReplicas) || ...);
    static constexpr bool reads_clock = !on_threads && ((Declared == Capability::ReadsClock) || ...);
    static constexpr bool sets_alarms = !on_threads && ((Declared == Capability::SetsAlarms) || ...);

    // A lock or describer that has one of these members works only if the capability is declared.
    static_assert(nests || !requires(Describe describe, const Step& step) { describe.resources_of(step); });
    static_assert(holds_back || !requires(M machine, Request request) { machine.is_issued(request); });
    static_assert(retries || !requires(M machine, Request request) { machine.is_woken(request); });
    static_assert(assigns_replicas || !requires(Request request) { request.assigned; });
    static_assert(on_threads || reads_clock || !requires(M machine) { machine.clock(); });
    static_assert(on_threads || sets_alarms ||
                  !requires(M machine, Request request) { machine.due(request); });

public:
    MachinesOf(std::size_t tasks, std::size_t locks, const Make& make, Describe describe)
        : requests_(tasks), used_by_(tasks), describe_(std::move(describe)) {
        for (const LockId lock : IdRange<LockId>{locks}) {
            machines_.push_back(std::make_unique<Slot>(make, lock));
            if constexpr (resettable) {
                fresh_.push_back(machines_.back()->machine);
            }
        }
    }

    [[nodiscard]] Traits traits() const override {
        return {M::waiting,
                names_blockers,
                nests,
                holds_back,
                on_threads && M::waiting == protocols::Waiting::Spin,
                retries,
                reads_clock,
                sets_alarms};
    }

    /// Only simulated machines are run twice.
    void reset([[maybe_unused]] LockId lock) override {
        if constexpr (resettable) {
            machines_[lock]->machine = fresh_[lock];
        }
    }

    void cover([[maybe_unused]] Checkpoint& checkpoint) override {
        if constexpr (resettable) {
            for (const std::unique_ptr<Slot>& slot : machines_) {
                checkpoint.cover(slot->machine);
            }
            checkpoint.cover(requests_, used_by_);
        }
    }

    void describe([[maybe_unused]] Fingerprint& fingerprint) const override {
        if constexpr (resettable) {
            LockState state{fingerprint, requests_};
            for (const std::unique_ptr<Slot>& slot : machines_) {
                state.part(slot->machine);
            }
            for (const TaskId task : used_by_.ids()) {
                state.add(used_by_[task] != nullptr);
                if (used_by_[task] != nullptr) {
                    state.part(*used_by_[task], requests_[task]);
                }
            }
        }
    }

    protocols::Status issue(const Ask& ask) override {
        const TaskId task = ask.request.task;
        Request& request = requests_[task];
        used_by_[task] = &machines_[ask.lock]->machine;
        if constexpr (std::derived_from<Request, protocols::Requester>) {
            static_cast<protocols::Requester&>(request) = ask.requester;
        }
        describe_(request, ask);
        used_by_[task]->issue(request);
        return sets_alarms ? protocols::Status::Waiting : poll(task);
    }

    protocols::Status poll(TaskId task) override { return used_by_[task]->poll(requests_[task]); }
    void release(TaskId task) override { std::exchange(used_by_[task], nullptr)->release(requests_[task]); }

    protocols::Status extend(TaskId task, [[maybe_unused]] const Step& step) override {
        if constexpr (nests) {
            used_by_[task]->extend(requests_[task], describe_.resources_of(step));
        }
        return poll(task);
    }

    void shrink([[maybe_unused]] TaskId task, [[maybe_unused]] const Step& step) override {
        if constexpr (nests) {
            used_by_[task]->shrink(requests_[task], describe_.resources_of(step));
        }
    }

    bool is_issued([[maybe_unused]] TaskId task) override {
        if constexpr (holds_back) {
            return used_by_[task]->is_issued(requests_[task]);
        }
        return true;
    }

    bool is_woken([[maybe_unused]] TaskId task) override {
        if constexpr (retries) {
            return used_by_[task]->is_woken(requests_[task]);
        }
        return false;
    }

    std::int64_t await([[maybe_unused]] TaskId task) override {
        if constexpr (on_threads) {
            std::int64_t failures = 0;
            for (; protocols::await(*used_by_[task], requests_[task]) == protocols::Status::Failed;
                 ++failures) {
                used_by_[task]->issue(requests_[task]);
            }
            return failures;
        }
        return 0;
    }

    bool spin_once(TaskId task) override {
        const protocols::Status status = poll(task);
        if (status == protocols::Status::Failed) {
            used_by_[task]->issue(requests_[task]);
        }
        return status == protocols::Status::Granted;
    }

    void set_clock([[maybe_unused]] LockId lock, [[maybe_unused]] Time now) override {
        if constexpr (reads_clock) {
            machines_[lock]->machine.clock().set(now.ns());
        }
    }

    Time alarm_of([[maybe_unused]] TaskId task) override {
        if constexpr (sets_alarms) {
            return Time{used_by_[task]->due(requests_[task])};
        }
        return never;
    }

    std::span<const std::uint32_t> replicas_of([[maybe_unused]] TaskId task) override {
        if constexpr (assigns_replicas) {
            return requests_[task].assigned;
        }
        return {};
    }

    TaskId blocker(TaskId task) override {
        if constexpr (names_blockers) {
            if (const Request* blocker = used_by_[task]->blocker(requests_[task])) {
                return TaskId{static_cast<std::size_t>(blocker - requests_.data())};
            }
        }
        return {};
    }

private:
    /// Builds a machine in place, since a native one cannot be moved.
    struct Slot {
        Slot(const Make& make, LockId lock) : machine(make(lock)) {}
        M machine;
    };

    PerLock<std::unique_ptr<Slot>> machines_;
    PerLock<std::conditional_t<resettable, M, bool>> fresh_;
    PerTask<Request> requests_;
    PerTask<M*> used_by_; ///< Null unless the task has an incomplete request.
    Describe describe_;
};

/// A layer with one machine from `make` for each lock of the map, and `Mechanism` as its progress mechanism.
template <class Mechanism, Capability... Declared, class Make, class Describe = NothingToDescribe>
Layer make_layer(const Instance& instance, LockMap map, const Make& make, Describe describe = {}) {
    static_assert(!Mechanism::follows_blockers || ((Declared == Capability::NamesBlockers) || ...),
                  "this progress mechanism needs a lock that names blockers");
    Layer layer;
    layer.machines = std::make_unique<MachinesOf<Make, Describe, Declared...>>(
        instance.tasks.size(), map.locks, make, std::move(describe));
    if constexpr (std::constructible_from<Mechanism, const Instance&, const LockMap&>) {
        layer.progress = std::make_unique<Mechanism>(instance, map);
    } else if constexpr (std::constructible_from<Mechanism, const Instance&>) {
        layer.progress = std::make_unique<Mechanism>(instance);
    } else {
        layer.progress = std::make_unique<Mechanism>();
    }
    layer.cover_progress = [](Progress& progress, Checkpoint& checkpoint) {
        checkpoint.cover(static_cast<Mechanism&>(progress));
    };
    layer.map = std::move(map);
    return layer;
}

} // namespace rtlock::sim
