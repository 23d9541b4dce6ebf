#pragma once

#include "experiments/analyze.hpp"
#include "experiments/tuning/constraints.hpp"

#include <atomic>

/// Searches for a placement, priorities and protocol under which a system meets its deadlines. docs/tuning.md
/// has the method.
namespace rtlock::tuning {

enum class Aim : std::uint8_t { MostSlack, FewestChanges, AnyThatPasses };

struct Progress {
    std::int64_t candidates;
    std::uint32_t processors;
    bool passes;
    double least_slack;
};

struct Options {
    static constexpr std::int64_t default_budget = 4000;

    std::vector<const Protocol*> protocols;
    Constraints constraints = {};
    Aim aim = Aim::MostSlack;
    bool minimises_processors = false;
    std::int64_t budget = default_budget; ///< Of candidates, for each number of processors.
    std::uint64_t seed = 1;
    unsigned threads = 1;

    /// In place of each protocol's default analysis.
    const analysis::Bound* bound = nullptr;
    AnalysisOptions analysis = {};
    std::function<Prepared(const System&, const Protocol&)> prepare = {};

    std::function<void(const Progress&)> progress = {};
    const std::atomic<bool>* stop = nullptr; ///< Once it is set, the best so far is the result.
};

struct Tuning {
    System system;                     ///< The best that was found. It names its protocol.
    std::optional<BoundResult> before; ///< None if no protocol can analyse the given system.
    BoundResult after;
    std::set<TaskId> reranked = {}; ///< Other tasks may have new numbers too, to make room.
    std::int64_t candidates = 0;
    bool was_stopped = false;

    [[nodiscard]] bool passes() const { return after.verdict.result == analysis::TestResult::Passed; }
};

/// The result depends on the seed and the budget, and not on the threads. Throws InputError if the
/// constraints contradict each other, or if no protocol can analyse any design.
Tuning tune(const System& given, const Options& options);

} // namespace rtlock::tuning
