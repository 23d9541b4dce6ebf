#pragma once

#include "sim/locking/configuration.hpp"

namespace rtlock::sim {

enum class Action : std::uint8_t { None, Issue, Extend, Shrink, Release };

/// What a step does to one layer of a protocol.
struct Route {
    Action action = Action::None;
    LockId lock;
    std::uint32_t section = 0;
};

/// A job takes one lock of a layer with its first claim on that layer, and holds it to its last unlock. Only
/// machines that support nesting are told of the steps in between. The lock of an outer layer outlasts all
/// inner claims.
class Routes {
public:
    Routes(const Instance& instance, const Layer& layer, bool is_outer);

    /// `step` must refer into the task's body, not to a copy: its address gives its index.
    [[nodiscard]] const Route& of(TaskId task, const Step& step) const {
        const OfTask& entry = tasks_[task];
        return entry.routes[static_cast<std::size_t>(&step - entry.first_step)];
    }

    [[nodiscard]] Ask ask(TaskId task, const Step& step, std::int64_t priority) const {
        const OfTask& entry = tasks_[task];
        const Route& route = of(task, step);
        return {{task, route.section},
                route.lock,
                &entry.sections[route.section],
                &step,
                {{priority, entry.tie_break}, entry.cluster.index()}};
    }

private:
    struct OfTask {
        const Step* first_step;
        ClusterId cluster;
        std::uint32_t tie_break;
        std::span<const Section> sections;
        std::vector<Route> routes;
    };

    PerTask<OfTask> tasks_;
};

} // namespace rtlock::sim
