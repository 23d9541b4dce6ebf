#pragma once

#include "workloads/traces/observation.hpp"

#include <bit>
#include <span>

/// The scheduling traces of LITMUS^RT: a file for each processor, of 24-byte records.
namespace rtlock::litmus {

enum class RecordType : std::uint8_t {
    Name = 1,
    Parameters,
    Release,
    Assigned,
    SwitchTo,
    SwitchAway,
    Completion,
    Block,
    Resume,
    Action, ///< In old traces, with no pid, the release of the task system.
    SystemRelease,
    NonPreemptive,
    Preemptive,
};

struct Record {
    RecordType type{}; // NOLINT(bugprone-invalid-enum-default-initialization): readers refuse zero
    std::uint8_t cpu = 0;
    std::uint16_t pid = 0;
    std::uint32_t job = 0;
    std::uint64_t first = 0; ///< Mostly a time.
    std::uint64_t second = 0;
};
static_assert(sizeof(Record) == 24 && std::endian::native == std::endian::little);

struct Trace {
    System system;
    PerTask<JobTally> tallies; ///< Of the jobs with both a release and a completion.
                               /// Those jobs, if they are kept. Their blocking is unknown.
    std::vector<RecordedJob> recorded;
    PerTask<std::uint16_t> pids;
    std::vector<Time> executions; ///< Of each recorded job.
    std::vector<std::string> notes;
};

/// Decides by the content. An empty file counts as the trace of an idle processor.
bool is_trace_file(const std::string& path);

/// These throw InputError. Without the jobs, their memory does not grow with the trace.
Trace read_trace(std::span<const std::string> paths, bool keeps_jobs = true);
Observation observe_trace(std::span<const std::string> paths);

} // namespace rtlock::litmus
