#include "sim/search/tactics.hpp"

#include <algorithm>
#include <array>

namespace rtlock::sim {
namespace {

std::uint8_t small_below(std::size_t count, Random& random) {
    return static_cast<std::uint8_t>(random.below(std::clamp<std::size_t>(count, 1, 256)));
}

} // namespace

void Tactics::Rules::redraw(std::size_t one_in, Random& random) {
    if (random.one_in(one_in)) {
        overtakers = random.one_in(3) ? Overtakers::None : static_cast<Overtakers>(random.below(3));
    }
    if (random.one_in(one_in)) {
        eager = random.one_in(4);
        nested = random.one_in(4);
        outer_first = !random.one_in(3);
    }
    if (random.one_in(one_in)) {
        ambush = static_cast<Ambush>(random.below(3));
    }
    for (bool* const rule : {&whole_queues, &lone_head, &only_conflicts, &all_neighbours, &covers, &preempts,
                             &evicts, &preempted_holder, &hold_ups}) {
        *rule = random.one_in(one_in) ? random.one_in(2) : *rule;
    }
}

std::optional<Random> Tactics::exception_for(Decision decision) const {
    const auto found = std::ranges::lower_bound(exceptions, std::pair{decision, std::uint64_t{0}});
    return found != exceptions.end() && found->first == decision ? std::optional{Random{found->second}}
                                                                 : std::nullopt;
}

std::uint8_t some_choosiness(Random& random) {
    constexpr std::array<std::uint8_t, 10> usual{
        0, 0, 2, 4, 6, 7, 8, 8, Tactics::at_the_last, Tactics::at_the_last};
    return random.pick(usual);
}

Tactician::Tactician(const Neighbourhood& near, const Goal& goal, std::vector<Time> offsets, Random& random)
    : near_(near), instance_(near.instance()), own_(goal.under_analysis), for_response_(!goal.measure),
      offsets_(std::move(offsets)), rivals_{own_}, random_(random) {
    for (const Section& section : instance_.sections[own_]) {
        const std::span<const TaskId> users = near.users(near.group_of(section.first_resource()));
        rivals_.insert(rivals_.end(), users.begin(), users.end());
    }
    const PriorityRule& priorities = instance_.priorities;
    for (const TaskId task : near.local()) {
        if (task == own_) {
            continue;
        }
        if (priorities.may_outrank(task, own_)) {
            higher_.push_back(task);
            if (!instance_.sections[task].empty()) {
                deferrable_.push_back(task);
            }
        }
        for (std::uint32_t section = 0; section < instance_.sections[task].size(); ++section) {
            openers_.push_back({task, section});
        }
    }
}

Tactics::Role Tactician::some_role(TaskId task) {
    if (task == own_) {
        return Role::Target;
    }
    if (!near_.is_local(task) || !instance_.priorities.may_outrank(task, own_)) {
        return random_.one_in(3) ? Role::Absent : Role::Contender;
    }
    if (for_response_ && !random_.one_in(6)) {
        return random_.one_in(2) ? Role::Interferer : Role::Target;
    }
    return static_cast<Role>(random_.below(4));
}

Time Tactician::some_offset() {
    if (!offsets_.empty() && !random_.one_in(3)) {
        return offsets_[random_.below(1 + random_.below(offsets_.size()))];
    }
    const PriorityRule& priorities = instance_.priorities;
    if (higher_.empty() || priorities.is_fixed()) {
        return random_.between(0, 2) * near_.layout(own_).usual_period();
    }
    // The job under analysis comes just behind a job of another task in the order of priorities.
    const TaskId other = random_.pick(higher_);
    const Time period = near_.layout(other).usual_period();
    const Time span = near_.layout(random_.pick(higher_)).usual_period() + near_.layout(own_).usual_period();
    const Time offset = random_.between(0, span / period) * period +
                        Time{priorities.level(other) - priorities.level(own_)} +
                        (priorities.tie_break(other) < priorities.tie_break(own_) ? zero_time : one_tick);
    // A task without a deadline is so far behind that no job should try to get behind it.
    return instance_.tasks[other].has_deadline() ? std::max(offset, zero_time) : zero_time;
}

Time Tactician::some_first_release(const Tactics& tactics, TaskId task) {
    const PriorityRule& priorities = instance_.priorities;
    const Time period = near_.layout(task).usual_period();
    const Time present = tactics.parts[task].first_release;
    Time release;
    switch (random_.below(6)) {
    case 0:
        return tactics.parts[random_.pick(higher_)].first_release;
    case 1: // carried into the window
        return zero_time - random_.between(zero_time, period);
    case 2:
        if (priorities.is_fixed() || !instance_.tasks[task].has_deadline() ||
            !instance_.tasks[own_].has_deadline()) {
            return random_.one_in(2) ? zero_time
                                     : random_.between(zero_time, near_.layout(own_).usual_deadline());
        }
        // Its last job just outranks the job under analysis.
        release = Time{priorities.level(own_) - priorities.level(task)} -
                  (priorities.tie_break(task) < priorities.tie_break(own_) ? zero_time : one_tick);
        return release - (std::max<std::int64_t>(0, release / period) + random_.between(0, 1)) * period;
    default:
        release = period / (std::int64_t{1} << random_.below(8));
        return std::clamp(present + random_.between(zero_time - release, release),
                          zero_time - latest_release / 4, near_.layout(own_).usual_deadline());
    }
}

Time Tactician::some_patience(TaskId task) {
    const Time period = near_.layout(task).usual_period();
    const Time window = near_.layout(own_).usual_deadline();
    const std::array choices{zero_time, window, random_.between(zero_time, std::min(period, window)),
                             random_.between(zero_time, period / 4)};
    return instance_.platform.cluster_size == 1 ? zero_time : random_.pick(choices);
}

RequestName Tactician::some_opener() {
    return openers_.empty() || random_.one_in(5) ? RequestName{} : random_.pick(openers_);
}

/// All that can interfere is released together, so long before the job under analysis.
void Tactician::start_window(Tactics& tactics, Time offset) const {
    tactics.earlier_jobs = offset / instance_.tasks[own_].period;
    for (const TaskId task : higher_) {
        tactics.parts[task].first_release = zero_time - offset;
    }
}

void Tactician::draw(Tactics& tactics) {
    tactics.parts.resize(instance_.tasks.size());
    const std::uint8_t choosiness = some_choosiness(random_);
    const std::uint8_t head_start = small_below(3, random_);
    // A contender that is too slow to bring a new job for each request has to use all its sections.
    const Time slow =
        random_.one_in(2) ? zero_time : instance_.tasks[own_].wcet() / (std::int64_t{1} << random_.below(4));
    const bool is_patient = random_.one_in(2);
    const bool is_mixed = random_.one_in(3);
    Role of_higher = random_.one_in(2) ? Role::Target : Role::Interferer;
    if (!for_response_ && !random_.one_in(6)) {
        of_higher = random_.one_in(3) ? Role::Absent : Role::Contender;
    }
    for (const TaskId task : near_.tasks()) {
        tactics.parts[task] = {Role::Contender,
                               small_below(instance_.sections[task].size(), random_),
                               choosiness,
                               head_start,
                               near_.layout(task).usual_period() > slow,
                               0,
                               zero_time,
                               is_patient ? some_patience(task) : zero_time};
    }
    for (const TaskId task : higher_) {
        tactics.parts[task].role = is_mixed ? some_role(task) : of_higher;
    }
    tactics.parts[own_].role = Role::Target;
    start_window(tactics, for_response_ && random_.one_in(2) ? some_offset() : zero_time);
    tactics.opener = some_opener();
    tactics.rules.redraw(1, random_);
    tactics.opens_early = random_.one_in(2);
    tactics.brief = !for_response_ && random_.one_in(2);
    tactics.hurries = !for_response_ && !random_.one_in(3);
    tactics.exceptions.clear();
    if (!for_response_ && !instance_.priorities.is_fixed() && !openers_.empty() && random_.one_in(3)) {
        outlast_neighbours(tactics);
    }
}

/// The job under analysis stays pending until its neighbours' next jobs have the lower priority, and only
/// then takes its locks. Those jobs can queue up ahead of it while it waits.
void Tactician::outlast_neighbours(Tactics& tactics) {
    for (const TaskId task : higher_) {
        tactics.parts[task].role = Role::Interferer;
    }
    tactics.parts[own_].choosiness = Tactics::at_the_last;
    tactics.brief = !random_.one_in(4);
    tactics.rules.ambush =
        random_.one_in(2) ? Tactics::Ambush::BeforeGrant : Tactics::Ambush::BeforeEachUnlock;
}

void Tactician::change_a_rule(Tactics& tactics) {
    switch (random_.below(8)) {
    case 0:
    case 1:
        tactics.opener = some_opener();
        tactics.opens_early = random_.one_in(2);
        break;
    case 2:
        tactics.brief = random_.one_in(2);
        tactics.hurries = random_.one_in(2);
        break;
    case 3:
        start_window(tactics, some_offset());
        break;
    default:
        tactics.rules.redraw(3, random_);
    }
}

void Tactician::make_exception(Tactics& tactics, const std::vector<Tactics::Decision>& decisions) {
    const Tactics::Decision decision = random_.pick(decisions);
    const bool was_one =
        std::erase_if(tactics.exceptions, [&](const auto& other) { return other.first == decision; }) != 0;
    if (!was_one || !random_.one_in(4)) {
        const std::pair exception{decision, random_()};
        tactics.exceptions.insert(std::ranges::lower_bound(tactics.exceptions, exception), exception);
    }
}

void Tactician::change_a_part(Tactics& tactics, TaskId task) {
    Tactics::Part& part = tactics.parts[task];
    const bool is_periodic = part.role >= Role::Interferer;
    if (task != own_ && random_.one_in(part.role == Role::Absent ? 1 : 5)) {
        part.role = part.role == Role::Absent ? Role::Contender : some_role(task);
    } else if (!is_periodic && random_.one_in(2)) {
        part.place = static_cast<std::int8_t>(random_.between(-4, 4));
    } else if (!is_periodic) {
        part.head_start = small_below(3, random_);
        part.in_order = !part.in_order;
    } else if (task == own_ || (!instance_.sections[task].empty() && random_.one_in(4))) {
        part.choosiness = some_choosiness(random_);
        part.rotation = small_below(instance_.sections[task].size(), random_);
    } else if (instance_.platform.cluster_size > 1 && random_.one_in(2)) {
        part.patience = some_patience(task);
    } else {
        part.first_release = some_first_release(tactics, task);
    }
}

void Tactician::defer(Tactics& tactics, const std::function<const Feedback&(const Tactics&)>& probe) {
    const TaskId deferred = random_.pick(deferrable_);
    const bool with_others = random_.one_in(2);
    const auto start_at = [&](Time release) {
        for (const TaskId task : higher_) {
            if (task == deferred ||
                (with_others && instance_.priorities.key(task) < instance_.priorities.key(deferred))) {
                tactics.parts[task].first_release = release;
            }
        }
    };
    Tactics::Part& part = tactics.parts[deferred];
    part.role = Role::Deferred;
    part.choosiness = random_.one_in(2) ? std::uint8_t{0} : some_choosiness(random_);
    start_at(zero_time - near_.layout(deferred).usual_deadline());
    start_at(zero_time -
             std::min(probe(tactics).deferrals[deferred], near_.layout(deferred).usual_deadline()));
}

void Tactician::change(Tactics& tactics, const Feedback& feedback) {
    do {
        const std::size_t kind = random_.below(feedback.decisions.empty() ? 8 : 12);
        if (kind >= 8) {
            make_exception(tactics, feedback.decisions);
        } else if (kind < 2) {
            change_a_rule(tactics);

        } else if (kind < (for_response_ ? 6U : 4U)) {
            const std::span<const TaskId> local = near_.local();
            change_a_part(tactics, for_response_ || random_.one_in(2) ? random_.pick(local) : own_);
        } else {
            change_a_part(tactics,
                          random_.pick(for_response_ || random_.one_in(4) ? near_.tasks() : rivals_));
        }
    } while (random_.one_in(3));
}

} // namespace rtlock::sim
