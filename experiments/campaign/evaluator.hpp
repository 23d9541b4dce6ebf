#pragma once

#include "analysis/grouping/grouping.hpp"
#include "experiments/check.hpp"
#include "workloads/generators/study.hpp"

#include <map>
#include <optional>

namespace rtlock::campaign {

/// One protocol's results over some task sets.
struct Tally {
    static constexpr std::int64_t exceeded = 101;

    std::int64_t sets = 0; ///< How many the protocol could run.
    std::int64_t schedulable = 0;
    std::int64_t unschedulable = 0; ///< Sets in which the search found a deadline miss.
    std::map<std::int64_t, std::int64_t> tasks_by_percent; ///< Tasks, by % of their bound that was reached.
    Time worst_oblivious; ///< Any job's worst blocking that the search found in a schedule without a miss.
    Time worst_aware;
};

struct Finding {
    std::size_t entrant = 0;
    std::int64_t set = 0;
    std::string kind;
    std::string witness; ///< A system file.
};

/// The task sets from `first` up to `end` of one point, counted from 0, and what came of them.
struct Batch {
    PointId point{};
    std::int64_t first = 0;
    std::int64_t end = 0;
    std::string skipped = {}; ///< The point's unmet precondition, if it has one.
    std::vector<Tally> tallies = {};
    std::vector<Finding> findings = {};
    std::int64_t given_up = 0; ///< Analyses that reached a limit on their steps.

    /// `next` starts where this one ends.
    void absorb(const Batch& next);
};

/// Draws and judges the task sets of a study. Any number of threads can share one.
class Evaluator {
public:
    struct Contender {
        const Protocol* protocol = nullptr;
        const analysis::Bound* bound = nullptr;
        std::optional<analysis::Objective> grouping;
        std::optional<Time> overhead;
        bool honours_reads = true;
    };

    /// Throws InputError for a name that the catalog lacks.
    explicit Evaluator(Study study);

    [[nodiscard]] const Study& study() const { return study_; }
    [[nodiscard]] const std::vector<Contender>& contenders() const { return contenders_; }

    /// Two studies with the same identity give the same results. Name, comments and `sets` are not part of
    /// it.
    [[nodiscard]] std::string identity() const;

    /// Why a point has to be skipped, or nothing.
    [[nodiscard]] std::string unmet_precondition(const TaskSetGenerator& generator) const;

    [[nodiscard]] System task_set(const TaskSetGenerator& generator, PointId point, std::int64_t set) const;

    void evaluate(Batch& batch) const;

private:
    void enter(Preparer& preparer, std::size_t entrant, std::int64_t set, Batch& batch) const;
    void find_worst_blocking(const Prepared& prepared, Tally& tally) const;
    [[nodiscard]] ProtocolCheck checked(const Prepared& prepared, std::size_t entrant) const;

    Study study_;
    std::vector<Contender> contenders_;
    AnalysisOptions options_;
};

} // namespace rtlock::campaign
