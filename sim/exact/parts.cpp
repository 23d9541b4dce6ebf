#include "sim/exact/parts.hpp"

#include <algorithm>
#include <map>

namespace rtlock::sim {
namespace {

void join_users_of_each_lock(const Instance& instance, const LockMap& map, PerCluster<ClusterId>& part_of) {
    PerLock<ClusterId> first_user(map.locks);
    for (const Task& task : instance.tasks) {
        for (const Step& step : task.body.steps()) {
            for (const Claim& claim : step.locked()) {
                if (const LockId lock = map.lock_of[claim.resource]) {
                    first_user[lock] = first_user[lock] ? first_user[lock] : task.cluster;
                    std::ranges::replace(part_of, ClusterId{part_of[task.cluster]},
                                         ClusterId{part_of[first_user[lock]]});
                }
            }
        }
    }
}

} // namespace

std::vector<std::vector<TaskId>> independent_parts(const Instance& instance, LockingFactory locks,
                                                   ExecutionSite site) {
    PerCluster<ClusterId> part_of;
    for (const ClusterId cluster : IdRange<ClusterId>{instance.platform.clusters()}) {
        part_of.push_back(cluster);
    }
    const std::unique_ptr<Locking> locking = locks(instance);
    for (const LockMap& map : locking ? locking->lock_maps() : std::vector<LockMap>{}) {
        join_users_of_each_lock(instance, map, part_of);
    }
    // A host can lie in any cluster.
    const bool is_one_part = site == ExecutionSite::Host || site == ExecutionSite::HostIfGlobal ||
                             (locking && locking->couples_clusters());
    std::map<ClusterId, std::vector<TaskId>> tasks_of;
    for (const TaskId task : instance.tasks.ids()) {
        tasks_of[is_one_part ? ClusterId{} : part_of[instance.tasks[task].cluster]].push_back(task);
    }
    std::vector<std::vector<TaskId>> parts;
    parts.reserve(tasks_of.size());
    for (auto& [part, tasks] : tasks_of) {
        parts.push_back(std::move(tasks));
    }
    return parts;
}

} // namespace rtlock::sim
