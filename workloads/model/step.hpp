#pragma once

#include "base/ids.hpp"
#include "base/names.hpp"
#include "base/time.hpp"

#include <variant>
#include <vector>

namespace rtlock {

enum class Access : std::uint8_t { Write, Read };
inline constexpr EnumNames<Access, 2> access_names{"mode", {"write", "read"}};

/// What a step wants of one resource.
struct Claim {
    ResourceId resource;
    Access access = Access::Write;
    std::uint32_t replicas = 1;

    bool operator==(const Claim&) const = default;
};

inline const std::vector<Claim> no_claims;

// Every kind of step has the same queries, to which Step forwards.

struct RunStep {
    Time length;
    Time least = {};

    static constexpr bool is_run = true;
    [[nodiscard]] Time execution() const { return length; }
    static const std::vector<Claim>& locked() { return no_claims; }
    static const std::vector<Claim>& unlocked() { return no_claims; }
    bool operator==(const RunStep&) const = default;
};

struct LockStep {
    std::vector<Claim> claims;

    static constexpr bool is_run = false;
    static Time execution() { return zero_time; }
    [[nodiscard]] const std::vector<Claim>& locked() const { return claims; }
    static const std::vector<Claim>& unlocked() { return no_claims; }
    bool operator==(const LockStep&) const = default;
};

struct UnlockStep {
    std::vector<Claim> claims; ///< As they were locked.

    static constexpr bool is_run = false;
    static Time execution() { return zero_time; }
    static const std::vector<Claim>& locked() { return no_claims; }
    [[nodiscard]] const std::vector<Claim>& unlocked() const { return claims; }
    bool operator==(const UnlockStep&) const = default;
};

/// The job leaves its processor for up to this long.
struct SuspendStep {
    Time length;

    static constexpr bool is_run = false;
    static Time execution() { return zero_time; }
    static const std::vector<Claim>& locked() { return no_claims; }
    static const std::vector<Claim>& unlocked() { return no_claims; }
    bool operator==(const SuspendStep&) const = default;
};

/// A job that is not preemptive lets higher priorities run.
struct YieldStep {
    static constexpr bool is_run = false;
    static Time execution() { return zero_time; }
    static const std::vector<Claim>& locked() { return no_claims; }
    static const std::vector<Claim>& unlocked() { return no_claims; }
    bool operator==(const YieldStep&) const = default;
};

/// One step of a task's body. Its kind can be learnt only through `match`, which takes a handler for every
/// kind, so a new kind fails to compile wherever it is not handled.
class Step {
    using Kinds = std::variant<RunStep, LockStep, UnlockStep, SuspendStep, YieldStep>;

    template <class... Handlers> struct Overloaded : Handlers... {
        using Handlers::operator()...;
    };
    struct NoKind {};

public:
    static Step run(Time length, Time least = zero_time) { return Step{RunStep{length, least}}; }
    static Step suspend(Time length) { return Step{SuspendStep{length}}; }
    static Step yield() { return Step{YieldStep{}}; }
    static Step lock(std::vector<Claim> claims) { return Step{LockStep{std::move(claims)}}; }
    static Step unlock(std::vector<Claim> claims) { return Step{UnlockStep{std::move(claims)}}; }

    /// Calls the handler that takes this step's kind.
    template <class... Handlers> decltype(auto) match(Handlers... handlers) const {
        static_assert((!std::is_invocable_v<Handlers, NoKind> && ...), "a catch-all would hide a new kind");
        return std::visit(Overloaded<Handlers...>{std::move(handlers)...}, kind_);
    }

    /// A listed job gives the actual length of each such step.
    [[nodiscard]] bool is_run() const {
        return std::visit([](const auto& kind) { return kind.is_run; }, kind_);
    }
    /// Its stated time on a processor of speed 1.
    [[nodiscard]] Time execution() const {
        return std::visit([](const auto& kind) { return kind.execution(); }, kind_);
    }
    [[nodiscard]] Time least_execution() const {
        const RunStep* run = std::get_if<RunStep>(&kind_);
        return run != nullptr ? run->least : zero_time;
    }
    [[nodiscard]] bool suspends() const { return std::holds_alternative<SuspendStep>(kind_); }
    [[nodiscard]] bool yields() const { return std::holds_alternative<YieldStep>(kind_); }
    /// Its longest time off the processor.
    [[nodiscard]] Time suspension() const {
        return suspends() ? std::get<SuspendStep>(kind_).length : zero_time;
    }
    [[nodiscard]] const std::vector<Claim>& locked() const {
        return *std::visit([](const auto& kind) { return &kind.locked(); }, kind_);
    }
    [[nodiscard]] const std::vector<Claim>& unlocked() const {
        return *std::visit([](const auto& kind) { return &kind.unlocked(); }, kind_);
    }
    /// What it locks or unlocks.
    [[nodiscard]] const std::vector<Claim>& claims() const {
        return locked().empty() ? unlocked() : locked();
    }

    bool operator==(const Step&) const = default;

private:
    explicit Step(Kinds kind) : kind_(std::move(kind)) {}

    Kinds kind_;
};

} // namespace rtlock
