#include "base/limits.hpp"
#include "formats/system/reading.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>

namespace rtlock {

namespace {

/// A time for each `suspend` step, or the short form's pieces.
std::vector<ListedSuspension> read_suspensions(const Reading& reading, const Field& field, const Task& task) {
    std::vector<ListedSuspension> suspensions;
    for (const Field& item : field.list()) {
        if (task.body.short_form() == nullptr) {
            suspensions.push_back({item.time(reading.unit)});
        } else {
            const Record piece = item.record({"after", "length"});
            suspensions.push_back(
                {piece.required("length").time(reading.unit), piece.required("after").time(reading.unit)});
        }
    }
    if (suspensions.empty()) {
        field.fail("'suspensions' is empty; leave it out to suspend as stated, or give lengths of 0");
    }
    return suspensions;
}

std::uint32_t read_round(const Record& record) {
    constexpr std::int64_t most_rounds = 1000;
    const Field* round = record.find("round");
    return round != nullptr ? static_cast<std::uint32_t>(round->integer(1, most_rounds) - 1) : 0;
}

std::vector<Turn> read_turns(const Reading& reading, const Record& job) {
    std::vector<Turn> turns;
    if (const Field* field = job.find("turns")) {
        for (const Field& item : field->list()) {
            const Record turn = item.record({"after", "round", "place"});
            turns.push_back(
                {turn.required("after").time(reading.unit), read_round(turn),
                 static_cast<std::uint32_t>(turn.required("place").integer(1, limits::items) - 1)});
        }
    }
    return turns;
}

} // namespace

void read_jobs(Reading& reading, const Field& jobs) {
    std::vector<ListedJob> listed;
    for (const Field& field : jobs.list()) {
        const Record record =
            field.record({"task", "release", "runs", "order", "delay", "suspensions", "round", "turns"});
        ListedJob& job = listed.emplace_back();
        const Field& task = record.required("task");
        job.task = reading.task(task.text(), task);
        job.release = record.required("release").time(reading.unit);
        if (const Field* runs = record.find("runs")) {
            for (const Field& run : runs->list()) {
                job.runs.push_back(run.time(reading.unit));
            }
            if (job.runs.empty()) {
                runs->fail("'runs' is empty; leave it out to run every step in full");
            }
        }
        if (const Field* order = record.find("order")) {
            for (const Field& section : order->list()) {
                job.order.push_back(static_cast<std::uint32_t>(section.integer(1, limits::items) - 1));
            }
        }
        if (const Field* delay = record.find("delay")) {
            job.delay = delay->time(reading.unit);
        }
        if (const Field* suspensions = record.find("suspensions")) {
            job.suspensions = read_suspensions(reading, *suspensions, reading.system.tasks[job.task]);
        }
        job.round = read_round(record);
        job.turns = read_turns(reading, record);
        reading.spend(1 + job.runs.size() + job.order.size() + job.suspensions.size() + job.turns.size() +
                          job.round,
                      field);
        field.where().locate([&] { require_legal_job(reading.system.tasks[job.task], job); });
    }
    sort_jobs(listed);
    reading.trace.jobs = std::move(listed);
}

void read_recorded(Reading& reading, const Field& recorded) {
    for (const Field& field : recorded.list()) {
        const Record record = field.record({"task", "release", "completion", "pi_oblivious", "pi_aware",
                                            "spin", "preemptions", "migrations"});
        const auto count = [&](std::string_view key) {
            return record.required(key).integer(0, limits::items);
        };
        const auto time = [&](std::string_view key) { return record.required(key).time(reading.unit); };
        const Field& task = record.required("task");
        if (time("completion") < time("release")) {
            field.fail("the job completes before its release");
        }
        reading.spend(1, field);
        reading.trace.recorded.push_back({reading.task(task.text(), task), time("release"),
                                          time("completion"), time("pi_oblivious"), time("pi_aware"),
                                          time("spin"), count("preemptions"), count("migrations")});
    }
    std::ranges::stable_sort(reading.trace.recorded, {}, [](const RecordedJob& job) {
        return std::pair{job.task, job.release};
    });
}

} // namespace rtlock
