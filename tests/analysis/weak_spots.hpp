#pragma once

#include "analysis/window/lemma.hpp"
#include "tests/support/support.hpp"

/// Systems in which one lemma decides a bound, and a version of that lemma that claims too much.
namespace rtlock::weak_spots {

enum class Layout : std::uint8_t { OneProcessor, Partitioned, Global, Clustered };
enum class Sections : std::uint8_t {
    Plain,
    Reads,
    Replicas,
    Nested,
    Private, ///< Each task has a resource of its own, and half of them a short deadline.
};

struct Aim {
    analysis::Lemma lemma;
    std::string_view protocol;
    Layout layout = Layout::Partitioned;
    Sections sections = Sections::Plain;
    ModelFeatures features = {};
};

/// Each lemma, with each protocol that states it in a way of its own.
std::span<const Aim> aims();

/// A few tasks that spend much of their time in sections. Some periods are barely longer than a job's
/// response, so that several jobs of one task meet one job of another.
System crowded_system(const Protocol& protocol, Layout layout, Sections sections, Random& random,
                      ModelFeatures features = {});

struct Attack {
    int systems = 0;          ///< In which the lemma decided a blocking bound or a response time.
    int caught = 0;           ///< Of those, where a schedule exceeds what follows from the stronger version.
    std::string finding = {}; ///< A system in which a schedule exceeds a real bound.
};

/// Searches up to `systems` systems, or with `until_caught` only until the stronger version fails.
Attack attack(const Aim& aim, int systems, bool until_caught, Random random);

} // namespace rtlock::weak_spots
