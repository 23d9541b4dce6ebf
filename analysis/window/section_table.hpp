#pragma once

#include "analysis/contention.hpp"

#include <algorithm>
#include <span>

namespace rtlock::analysis {

using PieceId = Id<struct PieceTag>;

/// Critical sections of one task that are alike, or one part of each. No two pieces that one program uses
/// cover the same execution, unless that only loosens the bound.
struct Piece : Contention::Use {
    PieceId id;
    ClusterId cluster;

    [[nodiscard]] TaskId task() const { return section.task; }
};

/// The pieces of a system, by lock and by task.
class SectionTable {
public:
    /// All that one task asks of one lock.
    struct Demand {
        LockId lock;
        std::int64_t requests = 0;
        std::int64_t reads = 0; ///< Among the requests.
        Time longest;
    };

    /// `uses` are in order of task. Ids start at `first_id`, so that a program can draw on several tables.
    SectionTable(const AnalysisContext& context, std::size_t locks, std::span<const Contention::Use> uses,
                 std::size_t first_id = 0);
    SectionTable(const AnalysisContext& context, const LockMap& map)
        : SectionTable(context, map.locks, Contention::uses_of(context, map)) {}

    [[nodiscard]] std::size_t size() const { return by_task_.size(); }
    [[nodiscard]] IdRange<LockId> locks() const { return IdRange<LockId>{locks_}; }

    [[nodiscard]] std::span<const Piece> all() const { return by_task_; }
    [[nodiscard]] std::span<const Piece> of(TaskId task) const {
        return std::span{by_task_}.subspan(task_starts_[task.index()],
                                           task_starts_[task.index() + 1] - task_starts_[task.index()]);
    }
    /// By cluster, and then by task.
    [[nodiscard]] std::span<const Piece> on(LockId lock) const {
        return between(lock.index() * clusters_, (lock.index() + 1) * clusters_);
    }
    [[nodiscard]] std::span<const Piece> on(LockId lock, ClusterId cluster) const {
        const std::size_t cell = lock.index() * clusters_ + cluster.index();
        return between(cell, cell + 1);
    }
    [[nodiscard]] std::span<const Demand> demands(TaskId task) const {
        return std::span{demands_}.subspan(demand_starts_[task.index()],
                                           demand_starts_[task.index() + 1] - demand_starts_[task.index()]);
    }
    /// How many tasks of the cluster use the lock.
    [[nodiscard]] std::int64_t users(LockId lock, ClusterId cluster) const;

    /// Whether one of the task's locks is used outside its cluster too.
    [[nodiscard]] bool shares_beyond(ClusterId home, TaskId task) const {
        return std::ranges::any_of(demands(task), [&](const Demand& demand) {
            return on(demand.lock).size() != on(demand.lock, home).size();
        });
    }

private:
    [[nodiscard]] std::span<const Piece> between(std::size_t first_cell, std::size_t end_cell) const {
        return std::span{by_lock_}.subspan(cell_starts_[first_cell],
                                           cell_starts_[end_cell] - cell_starts_[first_cell]);
    }

    std::size_t locks_;
    std::size_t clusters_;
    std::vector<Piece> by_task_;
    std::vector<Piece> by_lock_;
    std::vector<Demand> demands_;
    std::vector<std::uint32_t> task_starts_;
    std::vector<std::uint32_t> demand_starts_;
    std::vector<std::uint32_t> cell_starts_; ///< A cell is a lock and a cluster.
};

} // namespace rtlock::analysis
