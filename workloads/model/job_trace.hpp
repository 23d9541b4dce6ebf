#pragma once

#include "workloads/model/system.hpp"

#include <span>

namespace rtlock {

struct ListedSuspension {
    Time length;
    /// Only in the short form: it begins once the job has run for this long and holds no resource.
    Time after = {};

    bool operator==(const ListedSuspension&) const = default;
};

/// Where a task stands among those whose events fall on one instant.
struct Turn {
    Time after;              ///< That instant, from the job's release.
    std::uint32_t round = 0; ///< As in ListedJob.
    std::uint32_t place = 0; ///< Lower places go first, and then the tasks without one in file order.

    bool operator==(const Turn&) const = default;
};

struct ListedJob {
    TaskId task;
    Time release;                     ///< Its arrival.
    std::vector<Time> runs;           ///< Actual lengths of its run steps, as taken. Empty: as stated.
    std::vector<std::uint32_t> order; ///< Of the short form's sections, from 0. Empty: as stated.
    Time delay = {};                  ///< From its arrival until it is ready.
    std::vector<ListedSuspension> suspensions = {}; ///< In their order. Empty: as stated.
    /// It becomes pending in this round of the instant at which it is ready: after all the steps that the
    /// rounds before can take.
    std::uint32_t round = 0;
    std::vector<Turn> turns = {};

    [[nodiscard]] Time ready() const { return release + delay; }
    [[nodiscard]] bool is_in_file_order() const { return round == 0 && turns.empty(); }

    bool operator==(const ListedJob&) const = default;
};

/// What was measured of a job in a real run.
struct RecordedJob {
    TaskId task;
    Time release;
    Time completion;
    Time pi_oblivious;
    Time pi_aware;
    Time spin;
    std::int64_t preemptions = 0;
    std::int64_t migrations = 0;

    bool operator==(const RecordedJob&) const = default;
};

/// Particular jobs of a system, each list by task and then by release.
struct JobTrace {
    std::optional<std::vector<ListedJob>> jobs =
        std::nullopt; ///< Exactly these run. Without them, jobs are generated.
    std::vector<RecordedJob> recorded = {};

    bool operator==(const JobTrace&) const = default;
};

/// Each `suspend` step in full. The short form suspends once, halfway through its WCET.
std::vector<ListedSuspension> stated_suspensions(const Body& body);

void sort_jobs(std::vector<ListedJob>& jobs);

/// The first job that follows its predecessor by less than a period, if there is one.
const ListedJob* first_early_job(const System& system, std::span<const ListedJob> jobs);

/// Throws InputError unless the job is something that the task may do.
void require_legal_job(const Task& task, const ListedJob& job);

} // namespace rtlock
