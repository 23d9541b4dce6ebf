#include "schedulers/ready_queues.hpp"

#include "workloads/model/priority_rule.hpp"

#include <cstring>

namespace rtlock {

ReadyQueues::ReadyQueues(const Instance& instance)
    : entries_(entries_per_task * instance.tasks.size()), queues_(instance.platform.all_clusters()),
      changed_(instance.tasks.size()) {
    for (const ClusterId cluster : queues_.ids()) {
        queues_[cluster].width = instance.platform.size_of(cluster);
    }
    const PriorityRule& priorities = instance.priorities;
    for (const EntryId entry : entries_.ids()) {
        constexpr auto each = std::uint32_t{entries_per_task};
        tie_breaks_.push_back(each * priorities.tie_break(owner_of(entry)) + entry.index() % each);
    }
}

void ReadyQueues::forget(std::span<const TaskId> tasks) {
    for (const TaskId task : tasks) {
        entries_[base_entry(task)] = entries_[raised_entry(task)] = entries_[guest_entry(task)] =
            entries_[kept_entry(task)] = {};
    }
    for (ReadyQueue& queue : queues_) {
        queue.size = queue.uncounted = 0;
        queue.tops = {};
    }
    changed_.clear();
}

void ReadyQueues::describe(Fingerprint& fingerprint) const {
    for (const ReadyQueue& queue : queues_) {
        fingerprint.add(queue.size);
        for (const Rank& rank : std::span{queue.ranks}.first(queue.size)) {
            fingerprint.add(rank.entry, entries_[rank.entry].user, entries_[rank.entry].counted);
            if (rank.entry == guest_entry(owner_of(rank.entry))) {
                fingerprint.add(rank.priority);
            }
        }
    }
}

void ReadyQueues::insert(EntryId id, ClusterId cluster, std::int64_t priority) {
    ReadyQueue& queue = queues_[cluster];
    const std::size_t position = queue.insert({priority, id, tie_breaks_[id]});
    queue.uncounted += std::uint32_t{all_ways.size()};
    PriorityEntry& entry = entries_[id];
    entry = {priority, cluster, owner_of(id), no_way, no_way};
    for (const Counted way : all_ways) {
        Top& top = queue.tops[static_cast<std::size_t>(way)];
        if (top.counted < queue.width || position < top.end) {
            entry.at_top |= bit(way);
            ++top.end;
        }
    }
}

void ReadyQueues::erase_among_uncounted(EntryId id) {
    PriorityEntry& entry = entries_[id];
    ReadyQueue& queue = queues_[entry.cluster];
    for (const Counted way : all_ways) {
        if ((entry.counted & bit(way)) != 0) {
            discount(id, way);
        }
        queue.tops[static_cast<std::size_t>(way)].end -= at_top(id, way) ? 1U : 0U;
    }
    queue.erase(rank(id));
    queue.uncounted -= std::uint32_t{all_ways.size()};
    entry = {};
}

inline void ReadyQueues::flip_top(EntryId id, Counted way) {
    PriorityEntry& entry = entries_[id];
    entry.at_top ^= bit(way);
    changed_.add(way == Counted::InUse ? entry.user : owner_of(id));
}

void ReadyQueues::count(EntryId id, Counted way) {
    ReadyQueue& queue = queues_[entries_[id].cluster];
    entries_[id].counted |= bit(way);
    --queue.uncounted;
    if (!at_top(id, way)) {
        return;
    }
    Top& top = queue.tops[static_cast<std::size_t>(way)];
    if (top.counted == queue.width) {
        flip_top(queue.ranks[--top.end].entry, way);
    } else if (++top.counted < queue.width) {
        return;
    }
    while ((entries_[queue.ranks[top.end - 1].entry].counted & bit(way)) == 0) {
        flip_top(queue.ranks[--top.end].entry, way);
    }
}

void ReadyQueues::discount(EntryId id, Counted way) {
    ReadyQueue& queue = queues_[entries_[id].cluster];
    entries_[id].counted ^= bit(way);
    ++queue.uncounted;
    if (!at_top(id, way)) {
        return;
    }
    Top& top = queue.tops[static_cast<std::size_t>(way)];
    while (top.end < queue.size) {
        const EntryId next = queue.ranks[top.end++].entry;
        flip_top(next, way);
        if ((entries_[next].counted & bit(way)) != 0) {
            return;
        }
    }
    --top.counted;
}

/// A branch-free binary search, since the CPU could not predict its branches.
std::size_t ReadyQueues::ReadyQueue::position_of(Rank rank) const {
    std::size_t low = 0;
    for (std::size_t span = size; span > 1;) {
        const std::size_t half = span / 2;
        low += half * static_cast<std::size_t>(ranks[low + half - 1] < rank);
        span -= half;
    }
    return low + static_cast<std::size_t>(ranks[low] < rank);
}

std::size_t ReadyQueues::ReadyQueue::insert_by_search(Rank rank) {
    const std::size_t position = position_of(rank);
    Rank* const slot = &ranks[position];
    std::memmove(slot + 1, slot, (size++ - position) * sizeof(Rank));
    *slot = rank;
    return position;
}

void ReadyQueues::ReadyQueue::erase_by_search(Rank rank) {
    const std::size_t position = position_of(rank);
    Rank* const slot = &ranks[position];
    std::memmove(slot, slot + 1, (--size - position) * sizeof(Rank));
}

} // namespace rtlock
