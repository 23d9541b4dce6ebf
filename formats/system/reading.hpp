#pragma once

#include "formats/syntax/field.hpp"
#include "workloads/model/job_trace.hpp"

#include <map>

namespace rtlock {

/// What the readers of a system file's parts share.
struct Reading {
    System system;
    JobTrace trace;
    TimeUnit unit = TimeUnit::Microseconds;
    std::uint32_t stated_clusters = 1; ///< How many the tasks' `cluster` keys may name.
    std::map<std::string, ResourceId> resource_ids;
    std::map<std::string, TaskId> task_ids;
    PerTask<SourceLine> task_lines;
    std::size_t items = 0;

    ResourceId add_resource(const std::string& name, const Field& mention);
    /// The resource of this name, however Unicode spells it. It is added on its first mention.
    ResourceId resource(const std::string& name, const Field& mention);
    [[nodiscard]] TaskId task(const std::string& name, const Field& mention) const;

    /// Counts towards the limit on a system's expanded size.
    void spend(std::size_t count, const Field& field);
};

void read_resources(Reading& reading, const Field& resources);
void read_tasks(Reading& reading, const Field& tasks);
void read_options(Reading& reading, const Field& field);
void read_jobs(Reading& reading, const Field& jobs);
void read_recorded(Reading& reading, const Field& recorded);

/// These add to the system's last task.
void read_body(Reading& reading, const Field& body);
void read_short_form(Reading& reading, const Record& task);
void read_distribution(Reading& reading, const Field& field);

} // namespace rtlock
