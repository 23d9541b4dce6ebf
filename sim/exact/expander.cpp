#include "sim/exact/expander.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

const StateNode& node_of(const StateNodes& nodes, StateId state) {
    return nodes[static_cast<std::size_t>(state)];
}

/// A job's response needs no score, since its release is part of the state. Nor has a background job any.
bool has_scores(const Goal& goal, const Instance& instance) {
    return goal.measure && !instance.tasks[goal.under_analysis].is_background();
}

} // namespace

Expander::Expander(const Sweep& sweep)
    : sweep_(sweep), run_(sweep.behaviours),
      allowances_(sweep.behaviours.prunes ? run_.largest_allowances(sweep.longest)
                                          : std::vector<std::int64_t>{}),
      scores_(sweep.behaviours.prunes ? largest_scores() : std::vector<std::int64_t>{}),
      fresh_(allowances_, scores_), recent_(run_) {}

std::vector<std::int64_t> Expander::largest_scores() const {
    const Instance& instance = sweep_.behaviours.instance;
    std::vector<std::int64_t> largest;
    for (const Goal& goal : sweep_.goals) {
        if (has_scores(goal, instance)) {
            const std::int64_t spinners =
                goal.measure == Measure::Holistic ? instance.platform.all_processors() : 1;
            largest.insert(largest.end(),
                           1U + (goal.measure == Measure::Acquisition ? 1U : 0U) +
                               (sweep_.is_timely ? 1U : 0U),
                           checked_product(spinners, sweep_.longest[goal.under_analysis]).ns() + 1);
        }
    }
    return largest;
}

void Expander::add_scores(const Goal& goal, Time record) {
    const Kernel& kernel = run_.kernel();
    const TaskId task = goal.under_analysis;
    const Measure measure = goal.measure.value_or(Measure::Oblivious);
    numbers_.push_back(run_.is_pending(task) ? kernel.measured_so_far(task, measure).ns() : 0);
    if (measure == Measure::Acquisition) {
        numbers_.push_back(run_.is_pending(task) ? kernel.wait_so_far(task).ns() : 0);
    }
    // A completed job's figure counts only once all jobs have completed in time, so it is carried until then.
    if (const TaskSummary& completed = kernel.summary().tasks[task]; sweep_.is_timely) {
        numbers_.push_back(completed.jobs != 0 && goal.of(completed) > record ? goal.of(completed).ns() + 1
                                                                              : 0);
    }
}

StateView Expander::state(std::span<const Record> records) {
    const bool prunes = sweep_.behaviours.prunes;
    const auto put = [&](const Packing& packing) {
        if (prunes) {
            packing.pack(numbers_, words_);
        } else {
            fingerprint_.add_list(numbers_);
        }
    };
    words_.clear();
    run_.describe(fingerprint_, numbers_);
    put(allowances_);
    numbers_.clear();
    for (std::size_t index = 0; index < sweep_.goals.size(); ++index) {
        if (has_scores(sweep_.goals[index], sweep_.behaviours.instance)) {
            add_scores(sweep_.goals[index], records[index].value);
        }
    }
    put(scores_);
    return {fingerprint_.bytes(), words_};
}

/// States that are followed one after another have most of their way in common.
void Expander::go_to(StateId state, const StateNodes& nodes) {
    while (!recent_.restore(state, node_of(nodes, state).depth)) {
        way_.push_back(std::exchange(state, node_of(nodes, state).arc.from));
    }
    for (; !way_.empty(); way_.pop_back()) {
        const StateNode& node = node_of(nodes, way_.back());
        run_.choices().replay(node.arc.choices);
        run_.run_round();
        recent_.save(way_.back(), node.depth);
    }
}

Expansion Expander::expand(std::span<const StateId> states, const StateNodes& nodes, const StateStore& known,
                           const std::vector<Record>& records, std::size_t most_bytes) {
    constexpr std::int64_t most_rounds_of_a_state = 1'000'000;
    Expansion expansion;
    expansion.records = records;
    fresh_.clear();
    Choices& choices = run_.choices();
    for (const StateId from : states) {
        go_to(from, nodes);
        choices.start();
        for (std::int64_t rounds = 1;; ++rounds) {
            const bool is_round = run_.run_round();
            if (rounds == most_rounds_of_a_state || !choices.fit()) {
                expansion.ending = Ending::TooManyChoices;
                return expansion;
            }
            if (expansion.bytes > most_bytes) {
                expansion.ending = Ending::MemoryLimit;
                return expansion;
            }
            ++expansion.rounds;
            if (is_round && judge_round(from, expansion)) {
                keep_if_new(from, known, expansion);
            }
            if (!choices.next()) {
                break;
            }
            go_to(from, nodes);
        }
    }
    return expansion;
}

TaskId Expander::overdue_task() const {
    for (const TaskId task : sweep_.behaviours.tasks) {
        const Time longest = sweep_.longest[task];
        if ((run_.is_pending(task) && run_.age_of(task) > longest) ||
            run_.kernel().summary().tasks[task].response > longest) {
            return task;
        }
    }
    return {};
}

bool Expander::judge_round(StateId from, Expansion& expansion) {
    const auto arc = [&] { return Arc{from, run_.choices().code()}; };
    if (run_.is_deadlocked()) {
        expansion.deadlock = expansion.deadlock.value_or(arc());
        return false;
    }
    if (const TaskId overdue = overdue_task()) {
        if (!sweep_.is_timely && !expansion.backlog) {
            expansion.backlog = arc();
            expansion.backlogged = overdue;
        }
        return false;
    }
    if (!sweep_.is_timely || run_.is_idle()) {
        for (std::size_t index = 0; index < sweep_.goals.size(); ++index) {
            const Goal& goal = sweep_.goals[index];
            const TaskSummary& completed = run_.kernel().summary().tasks[goal.under_analysis];
            if (completed.jobs != 0 && goal.of(completed) > expansion.records[index].value) {
                expansion.records[index] = {goal.of(completed), arc()};
            }
        }
    }
    return true;
}

void Expander::keep_if_new(StateId from, const StateStore& known, Expansion& expansion) {
    const StateView next = state(expansion.records);
    if (known.covers(next) || !fresh_.add(next, static_cast<StateId>(expansion.states.size()), dropped_)) {
        return;
    }
    expansion.states.push_back({{from, run_.choices().code()}, std::string{next.fingerprint}, words_});
    expansion.bytes += sizeof(Expansion::NewState) + next.fingerprint.size() + next.words.size_bytes();
    for (const StateId dropped : dropped_) {
        expansion.states[static_cast<std::size_t>(dropped)].is_dropped = true;
    }
    dropped_.clear();
}

} // namespace rtlock::sim
