#include "sim/locking/routes.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

std::vector<Route> routes_through(const Task& task, const Layer& layer, bool is_outer) {
    const std::vector<Step>& steps = task.body.steps();
    const auto is_own = [&](ResourceId resource) { return static_cast<bool>(layer.map.lock_of[resource]); };
    const bool nests = layer.machines->traits().nests;
    std::vector<Route> routes(steps.size());
    LockId lock;
    walk_steps(steps, [&](const StepInBody& at) {
        // Once the outer layer has issued its request, every claim counts for it.
        const auto counted = [&](std::span<const Claim> claims) {
            return is_outer && lock ? std::ssize(claims)
                                    : std::ranges::count_if(claims, is_own, &Claim::resource);
        };
        if (counted(at.step.claims()) == 0) {
            return;
        }
        const Action action = at.step.match(
            [](const RunStep&) { return Action::None; }, [](const SuspendStep&) { return Action::None; },
            [](const YieldStep&) { return Action::None; },
            [&](const LockStep&) { return lock ? Action::Extend : Action::Issue; },
            [&](const UnlockStep& unlock) {
                return counted(unlock.claims) == counted(at.held) ? Action::Release : Action::Shrink;
            });
        if (action == Action::Issue) {
            lock = layer.map.lock_of[at.step.locked().front().resource];
        }
        if (nests || action == Action::Issue || action == Action::Release) {
            routes[at.index] = {action, lock, at.section};
        }
        if (action == Action::Release) {
            lock = {};
        }
    });
    return routes;
}

} // namespace

Routes::Routes(const Instance& instance, const Layer& layer, bool is_outer) {
    for (const TaskId id : instance.tasks.ids()) {
        const Task& task = instance.tasks[id];
        tasks_.push_back({task.body.steps().data(), task.cluster, instance.priorities.tie_break(id),
                          instance.sections[id], routes_through(task, layer, is_outer)});
    }
}

} // namespace rtlock::sim
