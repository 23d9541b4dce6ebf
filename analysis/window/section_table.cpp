#include "analysis/window/section_table.hpp"

#include <algorithm>
#include <numeric>

namespace rtlock::analysis {

SectionTable::SectionTable(const AnalysisContext& context, std::size_t locks,
                           std::span<const Contention::Use> uses, std::size_t first_id)
    : locks_(locks), clusters_(context.system.platform.clusters()), task_starts_(1), demand_starts_(1),
      cell_starts_(locks * clusters_ + 1) {
    by_task_.reserve(uses.size());
    demands_.reserve(uses.size());
    for (const TaskId task : context.tasks()) {
        for (; !uses.empty() && uses.front().section.task == task; uses = uses.subspan(1)) {
            const Contention::Use& use = uses.front();
            const auto alike =
                std::find_if(by_task_.begin() + task_starts_.back(), by_task_.end(), [&](const Piece& piece) {
                    return piece.lock == use.lock && piece.length == use.length &&
                           piece.access == use.access &&
                           context.section(piece.section).claims == context.section(use.section).claims;
                });
            if (alike != by_task_.end()) {
                alike->count += use.count;
            } else {
                by_task_.push_back({use, PieceId{first_id + by_task_.size()}, context.cluster(task)});
            }
            auto demand = std::ranges::find(demands_.begin() + demand_starts_.back(), demands_.end(),
                                            use.lock, &Demand::lock);
            if (demand == demands_.end()) {
                demand = demands_.insert(demand, {use.lock, 0, 0, zero_time});
            }
            demand->requests += use.count;
            demand->reads += use.access == Access::Read ? use.count : 0;
            demand->longest = std::max(demand->longest, use.length);
        }
        task_starts_.push_back(static_cast<std::uint32_t>(by_task_.size()));
        demand_starts_.push_back(static_cast<std::uint32_t>(demands_.size()));
    }
    const auto cell_of = [&](const Piece& piece) {
        return piece.lock.index() * clusters_ + piece.cluster.index();
    };
    for (const Piece& piece : by_task_) {
        ++cell_starts_[cell_of(piece) + 1];
    }
    std::partial_sum(cell_starts_.begin(), cell_starts_.end(), cell_starts_.begin());
    std::vector<std::uint32_t> next = cell_starts_;
    by_lock_.resize(by_task_.size());
    for (const Piece& piece : by_task_) {
        by_lock_[next[cell_of(piece)]++] = piece;
    }
}

std::int64_t SectionTable::users(LockId lock, ClusterId cluster) const {
    std::int64_t count = 0;
    TaskId last;
    for (const Piece& piece : on(lock, cluster)) {
        count += piece.task() != last ? 1 : 0;
        last = piece.task();
    }
    return count;
}

} // namespace rtlock::analysis
