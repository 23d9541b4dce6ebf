#pragma once

#include "sim/search/steered_jobs.hpp"
#include "sim/search/tactics.hpp"

namespace rtlock::sim {

/// Requests that are issued a nanosecond apart, just ahead of the event that they are to delay.
class Burst {
public:
    Burst(SteeredJobs& jobs, const Neighbourhood& near);

    /// The most requests in a burst.
    static std::int64_t capacity(const Neighbourhood& near);

    void follow(const Tactics& tactics) {
        tactics_ = &tactics;
        clear();
    }
    void clear() { requests_.clear(); }

    /// Sets the rules for the next burst. With `chance`, it departs from those of the tactics. It counts on
    /// the tasks that may be released before `due`.
    void prepare(std::optional<Random> chance, Time due);
    [[nodiscard]] const Tactics::Rules& rules() const { return rules_; }

    /// In a burst that is left to chance, perhaps adds requests for any resource at its start or its end.
    void add_strays();

    /// Adds the longest requests that can be had now to queue up ahead of `target`. With `rival`, only those
    /// of jobs that outrank its job.
    void add_ahead_of(RequestName target, TaskId rival = {});

    /// Begins with a request in the group of `later` by a job that the rest of the burst will preempt.
    void add_preempted_holder(RequestName later);

    /// Adds the request itself, if it can be had.
    void add_local(RequestName request);

    /// Adds a request of each local contender that has none in the burst: the longest in that group or, as
    /// the tactics say, in any.
    void add_neighbours(LockId group);

    /// What `length` would be after `add_ahead_of` if every contender were at hand.
    [[nodiscard]] Time longest_ahead_of(RequestName target);

    [[nodiscard]] Time length() const { return total_length(requests_); }
    [[nodiscard]] std::int64_t size() const { return std::ssize(requests_); }

    /// Takes the jobs that have a fixed body past the sections that they skip, while no queue is in their
    /// way. False if there are none. Otherwise the burst can begin only a nanosecond later.
    bool skip_sections();

    /// Makes the first request come in the next nanosecond, if it can, and takes it off the burst.
    void issue_first();

    /// Whether a job of `left`, pending or released in the next nanosecond, outranks one of `right`.
    [[nodiscard]] bool outranks(TaskId left, TaskId right) const;

private:
    struct Offer {
        RequestName request;
        Time length;
        bool is_cut = false; ///< To that length, from a longer one.
    };

    [[nodiscard]] static Time total_length(std::span<const Offer> offers);
    [[nodiscard]] bool contends(TaskId task) const;
    [[nodiscard]] bool is_at_hand(TaskId task) const;
    [[nodiscard]] bool is_taken(TaskId task) const;
    [[nodiscard]] bool can_be_evicted(TaskId task) const;
    [[nodiscard]] bool can_run(TaskId task) const;
    [[nodiscard]] std::uint32_t requests_from(ClusterId cluster, LockId group, bool with_issued) const;
    template <class Accept> Offer best_offer(TaskId task, bool as_new, Accept accept) const;
    [[nodiscard]] Time head_start_of(TaskId task) const;
    void gather(RequestName target, TaskId rival, bool ideally);
    void disturb_offers(Random& chance);
    void take_offers(LockId group, bool whole_queues, bool ideally);
    void put_in_order(std::size_t first, RequestName target);
    void choose_head(std::size_t first);
    [[nodiscard]] std::vector<Offer> hold_ups_behind(const Offer& opener, std::span<const Offer> queue) const;
    void add_hold_ups(std::size_t first, RequestName target);

    SteeredJobs& jobs_;
    const Neighbourhood& near_;
    const Instance& instance_;
    std::size_t capacity_;
    const Tactics* tactics_ = nullptr;
    Tactics::Rules rules_;
    std::optional<Random> chance_;
    Time due_;
    std::vector<Offer> offers_;
    std::vector<Offer> requests_;
};

} // namespace rtlock::sim
