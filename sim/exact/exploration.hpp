#pragma once

#include "base/ids.hpp"
#include "base/names.hpp"
#include "base/time.hpp"

#include <functional>

namespace rtlock::sim {

enum class Ending : std::uint8_t {
    Complete,
    StateLimit,
    MemoryLimit,
    TooManyChoices, ///< In one instant.
    Backlog,        ///< A job is so late that the states may never repeat.
};
inline constexpr EnumNames<Ending, 5> ending_names{
    "ending", {"complete", "state limit", "memory limit", "too many choices", "backlog"}};

/// How far an exploration has got.
struct Exploration {
    Time grid;
    bool reorders = true; ///< The events of one instant went in every order.
    Ending ending = Ending::Complete;
    TaskId backlogged = {}; ///< For Ending::Backlog.
    std::int64_t states = 0;
    std::int64_t rounds = 0; ///< Each leads from a state to a next one.
    std::size_t bytes = 0;   ///< The most that its states took at once.

    [[nodiscard]] bool is_complete() const { return ending == Ending::Complete; }
};

struct ExplorationLimits {
    static constexpr std::int64_t default_states = 2'000'000;
    static constexpr std::size_t default_bytes = std::size_t{2} << 30U;

    std::int64_t states = default_states;
    std::size_t bytes = default_bytes;
    unsigned threads = 1;
    /// Is told how many states there are so far, and how many of them are still to be followed.
    std::function<void(std::int64_t states, std::int64_t waiting)> progress = {};
};

} // namespace rtlock::sim
