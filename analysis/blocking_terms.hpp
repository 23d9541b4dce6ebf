#pragma once

#include "analysis/counts.hpp"
#include "base/log.hpp"
#include "workloads/model/system.hpp"

#include <array>
#include <span>

namespace rtlock::analysis {

enum class Cause : std::uint8_t {
    BusyWait,      ///< Spinning for its own requests.
    Direct,        ///< Suspended on its own requests.
    Token,         ///< Suspended before its own requests are issued.
    NonPreemptive, ///< Kept off a processor by a non-preemptive section or task.
    Donation,      ///< Giving its priority to another job's request.
    Boosting,      ///< Kept off a processor by a boosted or inheriting job.
    Ceiling,       ///< Kept from running or locking by the ceiling of a resource that is held.
    Overhead,      ///< Held up while the scheduler handles releases and switches.
};
inline constexpr EnumNames<Cause, 8> cause_names{
    "cause",
    {"busy-wait", "direct", "token", "non-preemptive", "donation", "boosting", "ceiling", "overhead"}};

/// `count` instances of one critical section. If `section` names no task, any section of that length.
struct Term {
    RequestName section;
    std::int64_t count = 0;
    Time length;

    [[nodiscard]] Time total() const { return checked_product(count, length); }
};

inline Time total_of(std::span<const Term> terms) {
    Time sum;
    for (const Term& term : terms) {
        sum = checked_sum(sum, term.total());
    }
    return sum;
}

/// For choosing the lesser of two bounds, of which one may overflow.
inline Time total_or_too_long(std::span<const Term> terms) {
    Time sum;
    for (const Term& term : terms) {
        sum = at_most_too_long(sum.ns() + WideInt{term.count} * term.length.ns());
    }
    return sum;
}

inline Term times(std::int64_t count, Term term) {
    term.count = count_product(count, term.count);
    return term;
}

/// Each task's blocking, by cause, as a bound adds it up. The single terms are kept only for the `explained`
/// task.
class BlockingTerms {
public:
    struct Entry {
        Cause cause;
        Term term;
    };

    /// What happens to a total past the longest time.
    enum class Overflow : std::uint8_t { Throws, StopsAtTooLong };

    explicit BlockingTerms(std::size_t tasks, TaskId explained = {}, Overflow overflow = Overflow::Throws)
        : accounts_(tasks), explained_(explained), overflow_(overflow) {}

    void charge(TaskId under_analysis, Cause cause, const Term& term) {
        Account& account = accounts_[under_analysis];
        const Time total = total_or_too_long({&term, 1});
        Time& part = account.by_cause.at(static_cast<std::size_t>(cause));
        account.total = std::min(account.total + total, too_long);
        part = std::min(part + total, too_long);
        if (account.total == too_long && overflow_ == Overflow::Throws) {
            throw TimeOverflow{};
        }
        if (under_analysis == explained_ && total != zero_time) {
            explanation_.push_back({cause, term});
        }
    }

    void charge(TaskId under_analysis, Cause cause, std::span<const Term> terms) {
        for (const Term& term : terms) {
            charge(under_analysis, cause, term);
        }
    }

    void mark_unbounded(TaskId task) { accounts_[task].total = too_long; }

    /// Takes over one task's terms from another bound.
    void adopt(TaskId task, const BlockingTerms& other) {
        accounts_[task] = other.accounts_[task];
        if (task == explained_) {
            explanation_ = other.explanation_;
        }
    }

    /// Records that the task's jobs can yield their processor to lower-priority jobs before they complete.
    void mark_suspending(TaskId task) { accounts_[task].suspends = true; }
    [[nodiscard]] bool suspends(TaskId task) const {
        return accounts_[task].suspends || part(task, Cause::Direct) != zero_time;
    }

    /// For a bound that counts overlapping jobs only on some systems: Premise::NoMisses applies to this one.
    void mark_counting_jobs() { counts_jobs_ = true; }
    [[nodiscard]] bool counts_jobs() const { return counts_jobs_; }

    /// Something that the user should know about how the bound came about.
    void note(std::string text) {
        log_detail(text);
        notes_.push_back(std::move(text));
    }

    [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
    /// `too_long` if there is no bound.
    [[nodiscard]] Time total(TaskId task) const { return accounts_[task].total; }
    [[nodiscard]] Time part(TaskId task, Cause cause) const {
        return accounts_[task].by_cause.at(static_cast<std::size_t>(cause));
    }
    [[nodiscard]] TaskId explained() const { return explained_; }
    [[nodiscard]] const std::vector<Entry>& explanation() const { return explanation_; }

private:
    struct Account {
        Time total;
        std::array<Time, cause_names.names.size()> by_cause;
        bool suspends = false;
    };

    PerTask<Account> accounts_;
    TaskId explained_;
    Overflow overflow_;
    bool counts_jobs_ = false;
    std::vector<Entry> explanation_;
    std::vector<std::string> notes_;
};

} // namespace rtlock::analysis
