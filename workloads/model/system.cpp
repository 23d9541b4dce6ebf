#include "workloads/model/system.hpp"

#include "base/errors.hpp"
#include "base/time_text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {

void set_recurrence(Task& task, Recurrence recurrence) {
    task.recurrence = recurrence;
    if (!task.is_sporadic()) {
        task.period = task.is_background() ? one_tick : longest_time;
        task.deadline = no_deadline;
    }
}

void set_short_form(Task& task, Time wcet, std::span<const ShortRequest> requests) {
    set_short_form(task, {wcet, {requests.begin(), requests.end()}});
}

void set_short_form(Task& task, ShortForm form) {
    const Time wcet = form.wcet;
    if (form.bcet > wcet) {
        throw InputError(fmt::format("the bcet of task {} is {}, above its wcet of {}", in_quotes(task.name),
                                     time_text(form.bcet), time_text(wcet)));
    }
    if (const Time locked = form.locked_time(); locked > wcet) {
        throw InputError(fmt::format("the critical sections of task {} take {}, longer than its wcet of {}",
                                     in_quotes(task.name), time_text(locked), time_text(wcet)));
    }
    task.body = Body{std::move(form)};
}

TaskId System::task_named(std::string_view name) const {
    for (const TaskId task : tasks.ids()) {
        if (tasks[task].name == name) {
            return task;
        }
    }
    std::vector<std::string_view> names;
    names.reserve(tasks.size());
    for (const Task& task : tasks) {
        names.emplace_back(task.name);
    }
    throw InputError(unknown_name("task", name, names));
}

} // namespace rtlock
