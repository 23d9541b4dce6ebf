#include "workloads/generators/small_systems.hpp"

#include <algorithm>
#include <array>

namespace rtlock {
namespace {

constexpr std::size_t most_small_tasks = 4;
constexpr std::uint32_t most_small_processors = 3;

struct SmallBody {
    Body body;
    std::size_t twin = 0; ///< The body that it becomes if the two resources trade places.
};

std::vector<SmallBody> small_bodies(Time step) {
    std::vector<SmallBody> bodies{{Body{ShortForm{step, {}}}}};
    const auto add_with_twin = [&](const auto& make) {
        const std::vector<Claim> first{{ResourceId{0}}};
        const std::vector<Claim> second{{ResourceId{1}}};
        bodies.push_back({make(first, second), bodies.size() + 1});
        bodies.push_back({make(second, first), bodies.size() - 1});
    };
    for (const Time gap : {zero_time, step}) {
        for (const Time length : {step, 2 * step}) {
            add_with_twin([&](const auto& own, const auto&) {
                return Body{ShortForm{length + gap, {{own, length}}}};
            });
            add_with_twin([&](const auto& own, const auto&) {
                return Body{ShortForm{length + step + gap, {{own, length}, {own, step}}}};
            });
        }
        add_with_twin([&](const auto& own, const auto& other) {
            return Body{ShortForm{3 * step + gap, {{own, 2 * step}, {other, step}}}};
        });
        bodies.push_back(
            {Body{ShortForm{2 * step + gap, {{{{ResourceId{0}}}, step}, {{{ResourceId{1}}}, step}}}},
             bodies.size()});
    }
    add_with_twin([&](const auto& outer, const auto& inner) {
        return Body{Step::lock(outer), Step::run(step),     Step::lock(inner),
                    Step::run(step),   Step::unlock(inner), Step::unlock(outer)};
    });
    return bodies;
}

bool shares_a_resource(const System& system) {
    std::array<int, 2> users{};
    for (const Task& task : system.tasks) {
        for (const ResourceId resource : system.resources.ids()) {
            users.at(resource.index()) +=
                std::ranges::any_of(task.body.steps(),
                                    [&](const Step& step) {
                                        return std::ranges::count(step.locked(), resource,
                                                                  &Claim::resource) != 0;
                                    })
                    ? 1
                    : 0;
        }
    }
    return std::ranges::max(users) > 1;
}

class SmallSystems {
public:
    SmallSystems(Time step, const std::function<bool(const System&)>& accepts)
        : step_(step), accepts_(accepts), bodies_(small_bodies(step)) {
        system_.resources = {{"a", 1, Wait::Suspend}, {"b", 1, Wait::Spin}};
    }

    std::vector<System> up_to(std::size_t at_least) && {
        constexpr std::int64_t largest = 4 * most_small_tasks;
        for (std::int64_t size = 2; size <= largest; ++size) {
            for (std::size_t tasks = 2; tasks <= most_small_tasks && systems_.size() < at_least; ++tasks) {
                work_ = size * step_;
                system_.tasks.resize(tasks);
                choose_bodies(work_);
            }
        }
        return std::move(systems_);
    }

private:
    void choose_bodies(Time work_left) {
        if (chosen_.size() < system_.tasks.size()) {
            for (std::size_t body = 0; body < bodies_.size(); ++body) {
                if (bodies_[body].body.wcet() <= work_left) {
                    system_.tasks[TaskId{chosen_.size()}].body = bodies_[body].body;
                    chosen_.push_back(body);
                    choose_bodies(work_left - bodies_[body].body.wcet());
                    chosen_.pop_back();
                }
            }
            return;
        }
        const auto twin = [&](std::size_t body) { return bodies_[body].twin; };
        if (work_left == zero_time && !std::ranges::lexicographical_compare(chosen_, chosen_, {}, twin) &&
            shares_a_resource(system_)) {
            choose_platform();
        }
    }

    void choose_platform() {
        Platform& platform = system_.platform;
        for (platform.processors = 1;
             platform.processors <= std::min<std::size_t>(most_small_processors, chosen_.size());
             ++platform.processors) {
            for (platform.cluster_size = 1; platform.cluster_size <= platform.processors;
                 ++platform.cluster_size) {
                if (platform.processors % platform.cluster_size == 0) {
                    choose_clusters(0, 0);
                }
            }
        }
    }

    /// Clusters are numbered in the order of their first tasks, and none stays empty.
    void choose_clusters(std::size_t task, std::uint32_t used) {
        const std::uint32_t clusters = system_.platform.clusters();
        if (task == chosen_.size()) {
            if (used == clusters) {
                choose_timing();
            }
            return;
        }
        for (std::uint32_t cluster = 0; cluster < std::min(used + 1, clusters); ++cluster) {
            system_.tasks[TaskId{task}].cluster = ClusterId{cluster};
            choose_clusters(task + 1, std::max(used, cluster + 1));
        }
    }

    void choose_timing() {
        for (const Scheduler scheduler : {Scheduler::FixedPriority, Scheduler::Edf}) {
            for (const Time shortest : {work_, 2 * work_}) {
                system_.scheduler = scheduler;
                for (const TaskId id : system_.tasks.ids()) {
                    Task& task = system_.tasks[id];
                    task.name = "T" + std::to_string(id.index() + 1);
                    task.deadline = task.period = shortest + std::int64_t{id.index()} * step_;
                }
                if (accepts_(system_)) {
                    systems_.push_back(system_);
                }
            }
        }
    }

    Time step_;
    const std::function<bool(const System&)>& accepts_;
    std::vector<SmallBody> bodies_;
    Time work_;
    std::vector<std::size_t> chosen_;
    System system_;
    std::vector<System> systems_;
};

} // namespace

std::vector<System> small_systems(std::size_t at_least, Time step,
                                  const std::function<bool(const System&)>& accepts) {
    return SmallSystems{step, accepts}.up_to(at_least);
}

} // namespace rtlock
