#include "workloads/traces/observer.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "workloads/model/covering.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

constexpr std::size_t most_steps_a_job = 100'000;

Time execution_of(std::span<const Step> steps) {
    Time sum;
    for (const Step& step : steps) {
        sum += step.execution();
    }
    return sum;
}

template <class Holds> auto find_hold(Holds& holds, ResourceId lock) {
    return std::ranges::find(holds, lock, [](const auto& hold) { return hold.grant.claim.resource; });
}

} // namespace

void LockUse::add(const LockUse& other) {
    holds += other.holds;
    waits += other.waits;
    longest_hold = std::max(longest_hold, other.longest_hold);
    longest_section = std::max(longest_section, other.longest_section);
    longest_wait = std::max(longest_wait, other.longest_wait);
}

LockUse ObservedLock::total_use() const {
    LockUse total;
    for (const auto& [task, use] : uses) {
        total.add(use);
    }
    return total;
}

TraceObserver::TraceObserver(std::string file, ObservationOptions options) : options_(std::move(options)) {
    seen_.file = std::move(file);
}

TaskId TraceObserver::add_task(std::string name) {
    if (states_.size() == limits::tasks) {
        throw InputError(fmt::format("there are more than {} tasks", limits::tasks));
    }
    seen_.tasks.emplace_back().name = std::move(name);
    states_.emplace_back();
    return TaskId{states_.size() - 1};
}

ResourceId TraceObserver::add_lock(std::string name, TracedLock kind) {
    if (seen_.locks.size() == limits::traced_locks) {
        throw InputError(fmt::format("there are more than {} locks", limits::traced_locks));
    }
    seen_.locks.push_back({std::move(name), kind});
    return ResourceId{seen_.locks.size() - 1};
}

bool TraceObserver::holds(TaskId task, ResourceId lock) const {
    return find_hold(states_[task].holds, lock) != states_[task].holds.end();
}

void TraceObserver::begin_job(TaskId task, Time release) {
    State& state = states_[task];
    if (state.job || !state.holds.empty()) {
        lose_track(task);
    }
    state.job = RecordedJob{task, release, {}, {}, {}, {}};
    state.last_run = {};
}

void TraceObserver::complete_job(TaskId task, Time now) {
    State& state = states_[task];
    ObservedTask& seen = seen_.tasks[task];
    for (const Hold& hold : state.holds) {
        cannot_model(fmt::format("that {} is still held when a job of {} ends",
                                 in_quotes(lock(hold.grant.claim.resource).name), in_quotes(seen.name)));
    }
    while (!state.shared_claims.empty()) {
        leave(task, state.shared_claims.back(), now);
    }
    if (state.job) {
        state.job->completion = std::max(now, state.job->release);
        seen.tally.add(*state.job,
                       task.index() < options_.deadlines.size() ? options_.deadlines[task] : never);
        if (state.is_too_long) {
            cannot_model(
                fmt::format("a job of {} with more than {} steps", in_quotes(seen.name), most_steps_a_job));
            state.steps.clear();
        }
        seen.shapes.add(state.steps);
        if (options_.keeps_jobs) {
            keep({*state.job, state.steps});
        }
    }
    state.holds.clear();
    state.steps.clear();
    state.job.reset();
    state.is_too_long = false;
    state.last_run = {};
}

bool TraceObserver::looks_like_job(TaskId task) const {
    const ObservedTask& seen = seen_.tasks[task];
    return is_in_job(task) && execution_of(states_[task].steps) <=
                                  std::max(2 * seen.shapes.longest_execution(), seen.rhythm.least_gap());
}

void TraceObserver::end_task(TaskId task, Time now) {
    if (looks_like_job(task) && !holds_any(task)) {
        complete_job(task, now);
    }
}

void TraceObserver::lose_track(TaskId task) {
    const Time execution = states_[task].execution;
    (states_[task] = {}).execution = execution;
}

void TraceObserver::keep(ObservedJob job) {
    kept_steps_ += 1 + job.steps.size();
    if (kept_steps_ > limits::items) {
        throw InputError(fmt::format("up to here the jobs have {} million steps, which is the limit for "
                                     "listing them or running them anew",
                                     limits::items / 1'000'000));
    }
    seen_.jobs.push_back(std::move(job));
}

void TraceObserver::run(TaskId task, Time length) {
    all_activity_ = checked_sum(all_activity_, length);
    State& state = states_[task];
    ObservedTask& seen = seen_.tasks[task];
    state.execution += length;
    seen.outside_jobs += state.job ? zero_time : length;
    if (state.shared_claims.empty()) {
        state.last_run += length;
        seen.longest_run = std::max(seen.longest_run, state.last_run);
    }
    if (state.job || !state.shared_claims.empty()) {
        append_run(state.steps, length);
    }
}

void TraceObserver::suspend(TaskId task, Time length) {
    all_activity_ = checked_sum(all_activity_, length);
    if (length != zero_time && (is_in_job(task) || !states_[task].shared_claims.empty())) {
        add_step(task, Step::suspend(length));
    }
}

void TraceObserver::get_processor(TaskId task, std::uint32_t processor, bool again) {
    State& state = states_[task];
    ++seen_.tasks[task].starts_on[processor];
    if (state.job && again) {
        ++state.job->preemptions;
        state.job->migrations += state.processor != processor ? 1 : 0;
    }
    state.processor = processor;
}

/// A thread that never waits is one endless job. Its sections still count, one by one.
void TraceObserver::add_step(TaskId task, Step step) {
    State& state = states_[task];
    if (state.steps.size() > most_steps_a_job) {
        state.is_too_long = true;
        state.steps.erase(state.steps.begin(),
                          state.shared_claims.empty()
                              ? state.steps.end()
                              : state.steps.begin() + static_cast<std::ptrdiff_t>(state.section_start));
        state.section_start = 0;
    }
    if (state.steps.size() > most_steps_a_job) {
        cannot_model(fmt::format("a section of {} with more than {} steps", in_quotes(seen_.tasks[task].name),
                                 most_steps_a_job));
        state.steps.clear();
        for (const Claim& claim : state.shared_claims) {
            state.steps.push_back(Step::lock({claim}));
        }
    }
    state.steps.push_back(std::move(step));
}

void TraceObserver::add_order(TaskId task, const Claim& claim) {
    if (!lock(claim.resource).is_private) {
        seen_.orders.add(task, states_[task].shared_claims, claim.resource);
    }
}

void TraceObserver::enter(TaskId task, const Claim& claim) {
    State& state = states_[task];
    add_step(task, Step::lock({claim}));
    if (state.shared_claims.empty()) {
        state.section_start = state.steps.size() - 1;
    }
    state.shared_claims.push_back(claim);
}

void TraceObserver::leave(TaskId task, Claim claim, Time now) {
    State& state = states_[task];
    add_step(task, Step::unlock({claim}));
    std::erase(state.shared_claims, claim);
    if (!state.shared_claims.empty()) {
        return;
    }
    const auto section = std::span<const Step>{state.steps}.subspan(state.section_start);
    const Claim& first = section.front().locked().front();
    std::vector<Step>& known = seen_.tasks[task].sections[{first.resource, first.access}];
    known = covering(known, section);
    Time& longest =
        state.job ? seen_.tasks[task].longest_job_section : seen_.tasks[task].longest_stray_section;
    longest = std::max(longest, execution_of(section));
    state.last_run = {};
    if (!state.job) {
        if (options_.keeps_jobs) {
            keep({{task, state.section_began, std::max(now, state.section_began), {}, {}, {}},
                  state.steps,
                  true});
        }
        state.steps.clear();
        state.is_too_long = false;
    }
}

void TraceObserver::acquire(TaskId task, const Grant& grant) {
    State& state = states_[task];
    ObservedLock& seen = lock(grant.claim.resource);
    if (const auto held = find_hold(state.holds, grant.claim.resource); held != state.holds.end()) {
        ++held->depth;
        return;
    }
    if (state.holds.size() == limits::held_at_once) {
        throw InputError(fmt::format("{} holds more than {} locks at once, which is the limit",
                                     in_quotes(seen_.tasks[task].name), limits::held_at_once));
    }
    state.holds.push_back({grant, state.execution});
    if (seen.is_private) {
        return;
    }
    if (state.shared_claims.empty()) {
        state.section_began = std::max(zero_time, grant.now - grant.wait.value_or(zero_time));
    } else if (grant.is_tried) {
        seen.is_tried = true;
    } else {
        add_order(task, grant.claim);
    }
    enter(task, grant.claim);
}

bool TraceObserver::release(TaskId task, ResourceId lock_id, Time now) {
    State& state = states_[task];
    const auto held = find_hold(state.holds, lock_id);
    if (held == state.holds.end()) {
        return false;
    }
    if (--held->depth != 0) {
        return true;
    }
    const Grant grant = held->grant;
    lock(lock_id).uses[task].add({1, std::max(zero_time, now - grant.now),
                                  state.execution - held->execution_before, grant.wait,
                                  grant.had_to_wait ? 1 : 0});
    state.holds.erase(held);
    if (!lock(lock_id).is_private) {
        leave(task, grant.claim, now);
    }
    return true;
}

void TraceObserver::leave_waiting(TaskId task, const Claim& claim, Time waited) {
    lock(claim.resource).uses[task].add({0, {}, {}, waited, 1});
    if (holds(task, claim.resource)) {
        cannot_model(fmt::format("that {} waits for {} while it holds it", in_quotes(seen_.tasks[task].name),
                                 in_quotes(lock(claim.resource).name)));
    } else if (!lock(claim.resource).is_private &&
               states_[task].shared_claims.size() < limits::held_at_once &&
               std::ranges::count(states_[task].shared_claims, claim.resource, &Claim::resource) == 0) {
        add_order(task, claim);
        enter(task, claim);
        leave(task, claim, zero_time);
    }
}

/// A deadlock leaves its sections unfinished, and they belong in the task's body all the same.
void TraceObserver::add_unfinished_job(TaskId task) {
    State& state = states_[task];
    ObservedTask& seen = seen_.tasks[task];
    const bool counts = !state.shared_claims.empty() || (looks_like_job(task) && seen.tally.jobs != 0);
    while (!state.shared_claims.empty()) {
        leave(task, state.shared_claims.back(), seen_.end);
    }
    if (state.job && counts && !state.is_too_long) {
        seen.shapes.add(state.steps);
    } else {
        seen.outside_jobs += execution_of(state.steps);
    }
}

Observation TraceObserver::finish(Time end) && {
    seen_.end = end;
    for (const TaskId task : states_.ids()) {
        add_unfinished_job(task);
    }
    return std::move(seen_);
}

} // namespace rtlock
