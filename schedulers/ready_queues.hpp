#pragma once

#include "base/fingerprint.hpp"
#include "schedulers/task_set.hpp"
#include "workloads/instance/instance.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace rtlock {

/// A priority entry competes for a processor of one cluster at one priority. Each pending job has a base
/// entry. It may also have a raised entry in any cluster, a guest entry on which another job runs, and a kept
/// entry while it is under way.
using EntryId = Id<struct EntryTag>;

inline constexpr std::size_t entries_per_task = 4;

inline EntryId base_entry(TaskId task) {
    return EntryId{entries_per_task * task.index()};
}
inline EntryId raised_entry(TaskId task) {
    return EntryId{entries_per_task * task.index() + 1};
}
inline EntryId guest_entry(TaskId task) {
    return EntryId{entries_per_task * task.index() + 2};
}
inline EntryId kept_entry(TaskId task) {
    return EntryId{entries_per_task * task.index() + 3};
}
inline TaskId owner_of(EntryId entry) {
    return TaskId{entry.index() / std::uint32_t{entries_per_task}};
}

/// Smaller goes first.
struct Rank {
    std::int64_t priority = 0;
    EntryId entry;
    std::uint32_t tie_break = 0;

    friend bool operator<(const Rank& left, const Rank& right) {
        return left.priority < right.priority + (left.tie_break < right.tie_break ? 1 : 0);
    }
};

/// Three ways to count the entries ahead of an entry in its ready queue.
enum class Counted : std::uint8_t {
    Pending, ///< Base entries of pending jobs: decides s-oblivious pi-blocking.
    Ready,   ///< Base entries of jobs that are not suspended: decides s-aware pi-blocking.
    InUse,   ///< Entries on which some job wants to run: decides who is scheduled.
};

/// The priority entries of each cluster, in priority order. For each way to count, a queue tracks its top:
/// the entries with fewer than c counted entries ahead of them. A change moves only the end of the top, so
/// suspending, resuming and lending need no search.
class ReadyQueues {
public:
    struct PriorityEntry {
        std::int64_t priority = 0;
        ClusterId cluster;
        TaskId user;               ///< Who may run on it: its owner, or the job to which it is lent.
        std::uint16_t counted = 0; ///< A bit for each way to count.
        std::uint16_t at_top = 0;
    };

    explicit ReadyQueues(const Instance& instance);

    /// As Dispatcher::forget.
    void forget(std::span<const TaskId> tasks);

    [[nodiscard]] const PriorityEntry& operator[](EntryId entry) const { return entries_[entry]; }
    [[nodiscard]] Rank rank(EntryId entry) const {
        return {entries_[entry].priority, entry, tie_breaks_[entry]};
    }
    [[nodiscard]] bool at_top(EntryId entry, Counted way) const {
        return (entries_[entry].at_top & bit(way)) != 0;
    }

    void set_user(EntryId entry, TaskId user) { entries_[entry].user = user; }

    /// The jobs for which something may have changed.
    TaskSet& changed() { return changed_; }

    /// Adds an entry that is not counted in any way yet.
    void insert(EntryId id, ClusterId cluster, std::int64_t priority);

    /// Adds an entry that is counted in all three ways.
    void insert_counted(EntryId id, ClusterId cluster, std::int64_t priority) {
        ReadyQueue& queue = queues_[cluster];
        if (queue.uncounted != 0) {
            insert(id, cluster, priority);
            for (const Counted way : all_ways) {
                count(id, way);
            }
            return;
        }
        // While every entry is counted in all three ways, each top is simply the first c entries.
        const bool at_top = queue.insert({priority, id, tie_breaks_[id]}) < queue.width;
        entries_[id] = {priority, cluster, owner_of(id), every_way, at_top ? every_way : no_way};
        if (queue.size <= queue.width) {
            queue.tops.fill({queue.size, queue.size});
        } else if (at_top) {
            set_all_tops(queue.ranks[queue.width].entry, no_way);
        }
    }

    void erase(EntryId id) {
        PriorityEntry& entry = entries_[id];
        ReadyQueue& queue = queues_[entry.cluster];
        if (queue.uncounted != 0) {
            erase_among_uncounted(id);
            return;
        }
        queue.erase(rank(id));
        if (queue.size < queue.width) {
            queue.tops.fill({queue.size, queue.size});
        } else if (entry.at_top != no_way) {
            set_all_tops(queue.ranks[queue.width - 1].entry, every_way);
        }
        entry = {};
    }

    void count(EntryId id, Counted way);
    void discount(EntryId id, Counted way);

    /// Adds the order of the entries. A base priority follows from its job's release, and a raised one from
    /// that order and the job's section, so their values are left out.
    void describe(Fingerprint& fingerprint) const;

private:
    static constexpr std::array all_ways{Counted::Pending, Counted::Ready, Counted::InUse};
    static constexpr std::uint16_t no_way = 0;
    static constexpr std::uint16_t every_way = 0b111;
    static constexpr std::uint16_t bit(Counted way) {
        return static_cast<std::uint16_t>(1U << static_cast<unsigned>(way));
    }

    struct Top {
        std::uint32_t end = 0;     ///< One past the c-th counted entry, or the queue's size if it has fewer.
        std::uint32_t counted = 0; ///< Counted entries before `end`.
    };

    struct ReadyQueue {
        std::vector<Rank> ranks;
        std::uint32_t width = 0; ///< c, the number of processors in its cluster.
        std::uint32_t size = 0;
        std::uint32_t uncounted = 0; ///< The number of pairs (entry, way) that are not counted.
        std::array<Top, all_ways.size()> tops;

        /// Up to this size, stepping through the ranks beats a binary search and a block move.
        static constexpr std::uint32_t short_size = 16;

        std::size_t insert(Rank rank) {
            if (size == ranks.size()) {
                ranks.emplace_back();
            }
            if (size > short_size) {
                return insert_by_search(rank);
            }
            std::size_t position = size++;
            for (; position > 0 && rank < ranks[position - 1]; --position) {
                ranks[position] = ranks[position - 1];
            }
            ranks[position] = rank;
            return position;
        }

        void erase(Rank rank) {
            if (size > short_size) {
                erase_by_search(rank);
                return;
            }
            Rank carried = ranks[--size];
            for (std::size_t position = size; carried.entry != rank.entry;) {
                std::swap(carried, ranks[--position]);
            }
        }

        std::size_t insert_by_search(Rank rank);
        void erase_by_search(Rank rank);
        [[nodiscard]] std::size_t position_of(Rank rank) const;
    };

    void set_all_tops(EntryId id, std::uint16_t at_top) {
        entries_[id].at_top = at_top;
        changed_.add(owner_of(id));
    }

    void flip_top(EntryId id, Counted way);
    void erase_among_uncounted(EntryId id);

    IdVector<EntryId, PriorityEntry> entries_;
    IdVector<EntryId, std::uint32_t> tie_breaks_;
    PerCluster<ReadyQueue> queues_;
    TaskSet changed_;
};

} // namespace rtlock
