#include "workloads/instance/segments.hpp"

#include "workloads/model/held_locks.hpp"

namespace rtlock {

std::vector<Segment> segments_of(const Instance& instance, TaskId task) {
    const Body& body = instance.tasks[task].body;
    if (body.short_form() != nullptr) {
        return {{instance.longest_execution(task), 0,
                 static_cast<std::uint32_t>(instance.sections[task].size())}};
    }
    const Time first_switch = longest_switch(instance.system, instance.site);
    std::vector<Segment> segments{{first_switch}};
    walk_steps(body.steps(), [&](const StepInBody& at) {
        if (at.held.empty() && (at.step.suspends() || at.step.yields())) {
            segments.push_back({first_switch, at.section, at.section});
            return;
        }
        Segment& segment = segments.back();
        segment.length = checked_sum(segment.length, instance.duration_of(task, at.index, at.index));
        segment.end_section += at.opens_section() ? 1U : 0U;
    });
    return segments;
}

Time final_run_of(const Instance& instance, TaskId task) {
    const Body& body = instance.tasks[task].body;
    const bool may_give_way = instance.waits == LockWaits::GiveWay && !instance.sections[task].empty();
    if (instance.tasks[task].is_preemptive() ||
        (body.short_form() != nullptr && (may_give_way || body.suspensions() != 0))) {
        return zero_time;
    }
    Time run;
    walk_steps(body.steps(), [&](const StepInBody& at) {
        const bool ends_it = at.step.suspends() || at.step.yields() || (may_give_way && !at.held.empty());
        run = ends_it ? zero_time : run + instance.duration_of(task, at.index, at.index);
    });
    return run;
}

} // namespace rtlock
