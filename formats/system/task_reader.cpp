#include "base/limits.hpp"
#include "formats/system/reading.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

void read_work(Reading& reading, const Record& record, const Field& field) {
    const Task& task = reading.system.tasks.back();
    const Field* body = record.find("body");
    const Field* wcet = record.find("wcet");

    if (body == nullptr) {
        if (wcet == nullptr) {
            field.fail(fmt::format("task {} needs a 'wcet' or a 'body'", in_quotes(task.name)));
        }
        read_short_form(reading, record);
        return;
    }
    for (const std::string_view key : {"requests", "suspension", "suspensions"}) {
        if (const Field* other = record.find(key)) {
            other->fail(fmt::format("a task has either a 'body' or '{}', not both", key));
        }
    }
    read_body(reading, *body);
    if (wcet != nullptr && wcet->time(reading.unit) != task.wcet()) {
        wcet->fail(fmt::format("the wcet of task {} differs from the {} that its body runs; leave 'wcet' out",
                               in_quotes(task.name), time_text(task.wcet())));
    }
    if (const Field* bcet = record.find("bcet");
        bcet != nullptr && bcet->time(reading.unit) != task.body.bcet()) {
        bcet->fail(fmt::format("the least times of the runs of task {} add up to {}; leave 'bcet' out, and "
                               "write 'run: [least, most]'",
                               in_quotes(task.name), time_text(task.body.bcet())));
    }
}

void read_arrivals(Reading& reading, const Record& record) {
    Task& task = reading.system.tasks.back();
    const auto is_set = [&](std::string_view key) {
        return record.find(key) != nullptr && record.find(key)->flag();
    };
    const auto refuse = [&](std::string_view key, std::string_view kind) {
        if (const Field* field = record.find(key)) {
            field->fail(fmt::format("task {} {}, so it has no '{}'", in_quotes(task.name), kind, key));
        }
    };
    if (is_set("background")) {
        set_recurrence(task, Recurrence::Background);
        for (const std::string_view key : {"period", "deadline", "jitter"}) {
            refuse(key, "is a background task");
        }
        if (is_set("once")) {
            refuse("once", "is a background task");
        }
    } else if (is_set("once")) {
        set_recurrence(task, Recurrence::Once);
        refuse("period", "runs once");
    } else {
        task.deadline = task.period = record.required("period").positive_time(reading.unit);
    }
    if (const Field* deadline = record.find("deadline")) {
        task.deadline = deadline->positive_time(reading.unit);
    }
    if (const Field* offset = record.find("offset")) {
        task.offset = offset->time(reading.unit);
    }
    if (const Field* jitter = record.find("jitter")) {
        task.jitter = jitter->time(reading.unit);
    }
}

Preemption read_preemption(const Field& field) {
    const std::string text = lower_case(field.text());
    if (text == "cooperative") {
        return Preemption::Cooperative;
    }
    try {
        return field.flag() ? Preemption::Anytime : Preemption::Never;
    } catch (const InputError&) {
        field.fail(
            fmt::format("'preemptive' is true, false or cooperative, and not {}", in_quotes(field.text())));
    }
}

void read_task(Reading& reading, const Field& field) {
    const Record record = field.record({"name", "period", "deadline", "offset", "cluster", "priority", "body",
                                        "wcet", "requests", "jitter", "preemptive", "background", "once",
                                        "bcet", "suspension", "suspensions", "distribution"});
    const TaskId id{reading.system.tasks.size()};
    Task& task = reading.system.tasks.emplace_back();
    reading.task_lines.push_back(field.where());

    const Field* name = record.find("name");
    task.name = name != nullptr ? name->text() : fmt::format("T{}", id.index() + 1);
    if (!reading.task_ids.try_emplace(task.name, id).second) {
        field.fail(fmt::format("two tasks are named {}", in_quotes(task.name)));
    }
    read_arrivals(reading, record);
    if (const Field* cluster = record.find("cluster")) {
        task.cluster = ClusterId{static_cast<std::size_t>(cluster->integer(0, limits::processors - 1))};
        if (task.cluster.index() >= reading.stated_clusters) {
            cluster->fail(
                fmt::format("task {} is in cluster {}, but the last cluster is {}; they count from 0",
                            in_quotes(task.name), task.cluster.index(), reading.stated_clusters - 1));
        }
    }
    if (const Field* priority = record.find("priority")) {
        task.priority = priority->integer(-limits::priority, limits::priority);
    }
    if (const Field* preemptive = record.find("preemptive")) {
        task.preemption = read_preemption(*preemptive);
    }
    read_work(reading, record, field);
    if (const Field* distribution = record.find("distribution")) {
        read_distribution(reading, *distribution);
    }
}

void require_all_or_none(const Task& first, const Task& task, bool differ, std::string_view key,
                         const Field& field) {
    if (differ) {
        field.fail(fmt::format("only one of the tasks {} and {} has a '{}'; give it to every task or to none",
                               in_quotes(first.name), in_quotes(task.name), key));
    }
}

} // namespace

void read_resources(Reading& reading, const Field& resources) {
    for (const Field& entry : resources.entries()) {
        const ResourceId id = reading.add_resource(entry.key(), entry);
        if (entry.is_null()) {
            continue;
        }
        Resource& resource = reading.system.resources[id];
        const Record record = entry.record({"replicas", "wait", "scalable", "host"});
        if (const Field* replicas = record.find("replicas")) {
            resource.replicas = static_cast<std::uint32_t>(replicas->integer(1, limits::replicas));
        }
        if (const Field* wait = record.find("wait")) {
            resource.wait = wait->choice(wait_names);
        }
        if (const Field* scalable = record.find("scalable")) {
            resource.scalable = scalable->flag();
        }
        if (const Field* host = record.find("host")) {
            const std::int64_t last = reading.system.platform.all_processors() - 1;
            resource.host = ProcessorId{static_cast<std::size_t>(host->integer(0, last))};
        }
    }
}

void read_tasks(Reading& reading, const Field& tasks) {
    const std::vector<Field> fields = tasks.list();
    if (fields.empty() || fields.size() > limits::tasks) {
        tasks.fail(
            fmt::format("there are {} tasks; a system has from 1 to {}", fields.size(), limits::tasks));
    }
    const System& system = reading.system;
    for (const Field& field : fields) {
        read_task(reading, field);
        const Task& first = system.tasks.front();
        const Task& task = system.tasks.back();
        require_all_or_none(first, task, !first.cluster != !task.cluster, "cluster", field);
        if (system.scheduler == Scheduler::FixedPriority && !task.is_background()) {
            const Task& ranked = *std::ranges::find_if_not(system.tasks, &Task::is_background);
            require_all_or_none(ranked, task, !ranked.priority != !task.priority, "priority", field);
        }
    }
}

} // namespace rtlock
