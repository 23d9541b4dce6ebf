#pragma once

#include "analysis/window/lemma.hpp"
#include "analysis/window/overhead_time.hpp"
#include "analysis/window/section_table.hpp"
#include "analysis/window/window_counts.hpp"

#include <optional>

namespace rtlock::analysis {

/// Which of the waiters' delay a program bounds.
enum class Delay : std::uint8_t {
    /// Their spinning and s-oblivious pi-blocking. On one processor that is the time in which the highest
    /// pending waiter spins or does not run, less the time in which another waiter's work is done instead.
    PiBlocking,
    /// For one task: all time in which it is pending and does no work of its own, unless higher-priority jobs
    /// of its cluster run on all its processors.
    All,
};

struct Limit {
    Lemma lemma = Lemma::Once;
    Count count{unlimited};
};

using SumId = Id<struct SumTag>;
using SourceId = Id<struct SourceTag>;
using BlockId = Id<struct BlockTag>;
using CaseId = Id<struct CaseTag>;

/// One way in which sections delay the waiters.
struct Role {
    Cause cause = Cause::Direct;
    BlockId block{0}; ///< A section and a sum belong to one block, so that blocks can be solved apart.
    CaseId only_in = {};
    /// The section runs in the stead of a higher priority on one of several processors, so it counts like
    /// that job's work and not as delay in full.
    bool is_lent = false;
};

/// The most for which other tasks' critical sections can delay the waiters of a window, as a linear program.
/// A variable counts the instances of one piece in one role. Sums of variables are limited, and any two sums
/// are nested or apart. Of the cases, only one happens.
class BlockingProgram {
public:
    struct Source {
        Term term; ///< Without a count.
        Limit instances;
        BlockId block;
    };
    struct Sum {
        Limit limit;
        SumId within;
    };
    struct Variable {
        SourceId source;
        SumId sum;
        Limit limit;
        Role role;
    };
    struct Case {
        Count is_possible;
        BlockId block;
    };

    BlockingProgram(const AnalysisContext& analysis, Delay bounded, std::vector<TaskId> waiting);
    BlockingProgram(const BlockingProgram&) = delete; // formulas refer to `counts`
    BlockingProgram& operator=(const BlockingProgram&) = delete;
    ~BlockingProgram() = default;

    const AnalysisContext& context;
    const Delay delay;
    const std::vector<TaskId> waiters; ///< All tasks of a processor, or else one task.
    const ClusterId home;
    WindowCounts counts;

    IdVector<SourceId, Source> sources;
    IdVector<SumId, Sum> sums;
    std::vector<Variable> variables;
    IdVector<CaseId, Case> cases;
    std::optional<Limit> time_of_first_block; ///< In nanoseconds. That block has no cases.
    /// Sections that delay the waiters besides, and that the protocol's constraints choose by their own
    /// means.
    std::function<std::vector<Term>(const Window&)> chosen_terms;
    std::optional<OverheadTime> overhead; ///< If the platform has any. It delays the waiters besides.

    /// A new sum. Its variables also count towards `within`.
    SumId limit_sum(const Limit& limit, SumId within = {});
    CaseId add_case(Count is_possible, BlockId block);
    /// A piece without an id is one that has no other role.
    void allow(const Piece& piece, const Role& role, SumId sum, const Limit& limit = {});

    /// How many instances of the piece can be under way while one job of the waiter is pending.
    Count beside(TaskId waiter, const Piece& piece);

    /// Limits on one variable. A section delays a job only if both are pending together.
    Limit overlap(TaskId waiter, const Piece& piece);
    /// A local section has a role that is for lower priorities, or higher ones, only in such a job.
    Limit of_lower_jobs(const Piece& piece);
    Limit of_higher_jobs(const Piece& piece);

    /// 1 if a lower job of the neighbour can have begun when a job of the waiter becomes pending, else 0.
    Count may_have_begun(TaskId neighbour, TaskId waiter);

    /// `per_job` for each of the waiter's jobs.
    Count for_each_job(TaskId waiter, Count per_job) {
        return counts.product(counts.waiters(waiter), per_job);
    }

private:
    [[nodiscard]] bool has_one_waiter() const { return waiters.size() == 1; }
    Limit once(const Piece& piece);

    IdVector<PieceId, SourceId> source_of_;
    PerTask<std::pair<TaskId, Count>> jobs_beside_; ///< For the waiter that was asked about last.
};

/// A sum for each task or cluster, stated when it is first needed. Those of one key must be asked for in a
/// row.
template <class Key> class SumFor {
public:
    template <class State> SumId operator()(Key key, State state) {
        if (key != key_) {
            key_ = key;
            sum_ = state();
        }
        return sum_;
    }

private:
    Key key_;
    SumId sum_;
};

} // namespace rtlock::analysis
