#include "sim/search/trial.hpp"

#include <algorithm>

namespace rtlock::sim {

Outcome outcome_of(const RunSummary& run, const Goal& goal, const Instance& instance) {
    Outcome outcome{goal.of(run.tasks[goal.under_analysis]), true, run.stuck != 0};
    for (const TaskId task : run.active) {
        const Time response = run.tasks[task].response;
        const Time deadline = instance.tasks[task].deadline;
        if (response > (goal.assumed_responses ? (*goal.assumed_responses)[task] : deadline)) {
            outcome.timely = false;
        }
        if (response - deadline > outcome.worst_miss.tardiness) {
            outcome.worst_miss = {task, response - deadline};
        }
    }
    return outcome;
}

void Moments::start(const JobSequence& jobs, std::size_t tasks, TaskId under_analysis) {
    requests.clear();
    turns.clear();
    own_turns.clear();
    own_resumptions.clear();
    under_analysis_ = under_analysis;
    cursors_.assign(tasks, {});
    resume(jobs);
}

void Moments::resume(const JobSequence& jobs) {
    for (Request& request : requests) {
        request.job -= cursors_[request.task].first_job;
    }
    for (std::size_t index = jobs.size(); index-- > 0;) {
        cursors_[jobs[index].task].first_job = index;
    }
    for (Request& request : requests) {
        request.job += cursors_[request.task].first_job;
    }
}

void Moments::observe(const Event& event) {
    switch (event.kind) {
    case EventKind::Request: {
        Cursor& cursor = cursors_[event.task];
        requests.push_back({event.task, cursor.first_job + cursor.completed, cursor.lock++, event.time});
        break;
    }
    case EventKind::Complete:
        ++cursors_[event.task].completed;
        cursors_[event.task].lock = 0;
        [[fallthrough]];
    case EventKind::Arrive:
    case EventKind::Unlock:
    case EventKind::Sleep:
    case EventKind::Wake:
    case EventKind::Yield:
        turns.push_back(event.time);
        break;
    case EventKind::Grant:
        break;
    default:
        return;
    }
    if (event.task == under_analysis_) {
        own_turns.push_back(event.time);
        if (event.kind == EventKind::Grant || event.kind == EventKind::Wake) {
            own_resumptions.push_back(event.time);
        }
    }
}

const RunSummary& Trials::run(const JobSequence& jobs, Observer* observer) {
    source_.load(jobs);
    return kernel_.run(source_, std::span{&observer, observer != nullptr ? 1U : 0U});
}

} // namespace rtlock::sim
