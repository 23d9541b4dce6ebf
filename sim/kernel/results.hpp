#pragma once

#include "base/ids.hpp"
#include "base/time.hpp"
#include "workloads/model/measure.hpp"

#include <algorithm>
#include <array>

namespace rtlock::sim {

struct JobRecord {
    TaskId task;
    Time release;
    Time completion;
    Time pi_oblivious;
    Time pi_aware;
    Time spin;
    Time longest_acquisition;
    Time spin_of_all; ///< Total spin time of all jobs while this job was pending.
    std::int64_t preemptions = 0;
    std::int64_t migrations = 0;
    Time delay = {}; ///< From its release until it was ready.

    [[nodiscard]] Time ready() const { return release + delay; }
    [[nodiscard]] Time response() const { return completion - release; }

    [[nodiscard]] Time measured(Measure measure) const {
        if (measure == Measure::Acquisition) {
            return longest_acquisition;
        }
        if (measure == Measure::Holistic) {
            return spin_of_all;
        }
        return spin + (measure == Measure::Aware ? pi_aware : pi_oblivious);
    }

    bool operator==(const JobRecord&) const = default;
};

/// Counts and maxima over the completed jobs of one task.
struct TaskSummary {
    std::int64_t jobs = 0;
    std::int64_t misses = 0;
    std::int64_t preemptions = 0;
    std::int64_t migrations = 0;
    Time response;
    Time pi_oblivious;
    Time pi_aware;
    Time spin;
    std::array<Time, measure_names.names.size()> by_measure;

    [[nodiscard]] Time worst(Measure measure) const {
        return by_measure.at(static_cast<std::size_t>(measure));
    }

    void add(const JobRecord& job, Time deadline) {
        ++jobs;
        misses += job.response() > deadline ? 1 : 0;
        preemptions += job.preemptions;
        migrations += job.migrations;
        response = std::max(response, job.response());
        pi_oblivious = std::max(pi_oblivious, job.pi_oblivious);
        pi_aware = std::max(pi_aware, job.pi_aware);
        spin = std::max(spin, job.spin);
        for (std::size_t measure = 0; measure < by_measure.size(); ++measure) {
            by_measure[measure] = std::max(by_measure[measure], job.measured(static_cast<Measure>(measure)));
        }
    }
};

struct RunSummary {
    PerTask<TaskSummary> tasks;
    Time end;                        ///< The time of the last event.
    std::int64_t stuck = 0;          ///< Jobs that were pending when nothing more could happen.
    std::vector<TaskId> active = {}; ///< In a simulation, no other task had a job.
};

} // namespace rtlock::sim
