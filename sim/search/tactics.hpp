#pragma once

#include "base/random.hpp"
#include "sim/search/neighbourhood.hpp"
#include "sim/search/trial.hpp"

#include <functional>
#include <optional>

namespace rtlock::sim {

/// The few choices from which the adversary builds a whole window of jobs. A search changes these, since one
/// change here moves hundreds of jobs in step.
struct Tactics {
    /// A local job that has a lower priority than the job under analysis always acts as a contender.
    enum class Role : std::uint8_t {
        Absent,
        Contender,  ///< Released only to put a request in the way of another.
        Interferer, ///< Released as often as it may be, runs in full, and puts its requests in the way.
        Target,     ///< The same, but bursts are aimed at its requests.
        Deferred,   ///< A target until the job under analysis is released, and an interferer from then on.
    };

    /// A target never asks for a lock before it must.
    static constexpr std::int64_t at_the_last = 9;

    struct Part {
        Role role = Role::Absent;
        std::uint8_t rotation = 0;   ///< The section with which its short-form jobs begin.
        std::uint8_t choosiness = 0; ///< A target waits for a burst of so many eighths of the longest.
        std::uint8_t head_start = 0; ///< The most that a contender is released early, in halves of its WCET.
        bool in_order = false; ///< A contender with a fixed body skips no section to reach a longer one.
        std::int8_t place = 0; ///< Smaller goes first in a burst.
        Time first_release;    ///< Relative to the job under analysis.
        Time patience;         ///< How long a job waits for enough others to fill the cluster.
    };

    /// Who asks for a lock just before its holder hands it on, while a target waits for it.
    enum class Overtakers : std::uint8_t { None, Higher, All };
    /// When local jobs use a target's wait to queue up for its next section, or to be boosted later.
    enum class Ambush : std::uint8_t { Never, BeforeGrant, BeforeEachUnlock };

    /// How bursts are made up.
    struct Rules {
        Overtakers overtakers = Overtakers::None;
        Ambush ambush = Ambush::Never;
        bool whole_queues = false; ///< A burst may take more requests from a cluster than it has processors.
        bool lone_head = false;    ///< It begins with the request whose cluster has the least else to offer.
        bool only_conflicts = false; ///< It takes only sections that share a resource with the target's.
        bool all_neighbours =
            false;                ///< Every local contender joins an opener or an ambush, whatever its group.
        bool covers = false;      ///< Each of those has a remote request to wait for.
        bool preempts = false;    ///< Remote holders are preempted while a target waits for them.
        bool evicts = false;      ///< A contender that is in another's way completes.
        bool outer_first = false; ///< Requests for outer resources come first, but for one that links the
                                  ///< rest to the target.
        bool nested = false;      ///< Bursts are aimed at nested requests too.
        bool eager = false; ///< A new contender takes its sections back to back, and waits for no burst.
        bool preempted_holder = false; ///< The burst preempts a holder of what the target asks for later.
        bool hold_ups = false; ///< Its jobs' neighbours queue for another lock first, to preempt them later.

        /// Draws each rule anew with a chance of one in `one_in`.
        void redraw(std::size_t one_in, Random& random);
    };

    /// Names one of the adversary's decisions, such as the burst ahead of a certain request of a certain job.
    using Decision = std::uint64_t;

    PerTask<Part> parts;
    Rules rules;
    std::int64_t earlier_jobs = 0; ///< Of the task under analysis.
    RequestName opener = {};       ///< A local request that comes just before the window, if it has a task.
    bool opens_early = false;      ///< The window begins with its first job, not with the job under analysis.
    bool hurries =
        false; ///< The task under analysis cuts the runs of a fixed body short when a burst is at hand.
    bool brief = false; ///< The sections of the task under analysis take no time.
    /// Decisions that depart from all of the above by chance, each with its seed. Sorted.
    std::vector<std::pair<Decision, std::uint64_t>> exceptions;

    /// The chance for a decision that is an exception.
    [[nodiscard]] std::optional<Random> exception_for(Decision decision) const;
};

/// What came of some tactics, for a change to build on.
struct Feedback {
    /// For each local task, how long after its release its first job last stopped waiting.
    PerTask<Time> deferrals;
    std::vector<Tactics::Decision> decisions;
};

/// How choosy a target is, by chance.
std::uint8_t some_choosiness(Random& random);

/// Draws and changes tactics for one goal.
class Tactician {
public:
    /// `offsets` are promising times from the start of a busy window to the job under analysis, best first.
    Tactician(const Neighbourhood& near, const Goal& goal, std::vector<Time> offsets, Random& random);

    void draw(Tactics& tactics);

    void change(Tactics& tactics, const Feedback& feedback);

    /// Starts a higher priority so early that its waits are over, and its work is left, when the job under
    /// analysis arrives. Those that delay it meanwhile may move with it. `probe` plays tactics, to time the
    /// waits.
    void defer(Tactics& tactics, const std::function<const Feedback&(const Tactics&)>& probe);
    [[nodiscard]] bool can_defer() const { return !deferrable_.empty(); }

private:
    using Role = Tactics::Role;

    Role some_role(TaskId task);

    Time some_offset();
    Time some_first_release(const Tactics& tactics, TaskId task);
    Time some_patience(TaskId task);
    RequestName some_opener();
    void start_window(Tactics& tactics, Time offset) const;
    void outlast_neighbours(Tactics& tactics);
    void change_a_rule(Tactics& tactics);
    void change_a_part(Tactics& tactics, TaskId task);
    void make_exception(Tactics& tactics, const std::vector<Tactics::Decision>& decisions);

    const Neighbourhood& near_;
    const Instance& instance_;
    TaskId own_;
    bool for_response_;
    std::vector<Time> offsets_;
    std::vector<TaskId> higher_;     ///< The other local tasks whose jobs can outrank the job under analysis.
    std::vector<TaskId> deferrable_; ///< Those of them that take locks.
    std::vector<TaskId> rivals_;     ///< The users of its groups, with itself.
    std::vector<RequestName> openers_;
    Random& random_;
};

} // namespace rtlock::sim
