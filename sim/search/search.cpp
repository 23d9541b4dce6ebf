#include "sim/search/search.hpp"

#include "base/errors.hpp"
#include "sim/search/mutations.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::sim {
namespace {

/// Mutations can push releases ever later. Job sequences that go past this are dropped before they overflow.
constexpr Time latest_release = longest_time / 10;

class Climber {
public:
    Climber(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
            Random random)
        : trials_(trials), seed_schedules_(seed_schedules), goal_(goal), effort_(effort), random_(random) {}

    Findings run() && {
        // A bound that is reached may still be exceeded, so the search goes on for a while.
        const std::int64_t least = effort_.budget / 2;
        for (std::int64_t round = 0;
             has_budget() && (findings_.worst_timely.value < effort_.enough || findings_.schedules < least);
             ++round) {
            // Most bounds do not apply to runs with deadline misses, so half the rounds prefer runs without
            // any.
            timely_only_ = goal_.measure && round % 4 >= 2;
            const Find& best = timely_only_ ? findings_.worst_timely : findings_.worst;
            score_ = Time{-2};
            if (round % 3 == 2 && !best.jobs.empty()) {
                candidate_ = best.jobs;
                consider();
            } else {
                try_seed_schedules();
            }
            climb();
        }
        return std::move(findings_);
    }

private:
    [[nodiscard]] bool has_budget() const { return findings_.schedules < effort_.budget; }

    void try_seed_schedules() {
        // Hill climbing only refines its seed schedule. Exceeding a bound that is already reached takes a
        // different kind of schedule, so many more seeds are tried then.
        const std::size_t most =
            findings_.worst_timely.value >= effort_.enough || random_.one_in(6) ? 500 : 24;
        for (std::size_t left = 1 + random_.below(most); left > 0 && has_budget(); --left) {
            const std::size_t kind = random_.below(8);
            if (kind == 0 || (!goal_.measure && kind < 6)) {
                candidate_ = seed_schedules_.crowd(goal_.under_analysis, random_);
            } else if (kind < 3) {
                candidate_ = seed_schedules_.chain(goal_.under_analysis, random_);
            } else {
                candidate_ = seed_schedules_.line_up(goal_.under_analysis, random_);
            }
            consider();
        }
    }

    /// Mutates the current job sequence until the score has not improved for a while.
    void climb() {
        const std::size_t patience = 150 + 20 * trials_.instance().tasks.size();
        for (std::size_t idle = 0; idle < patience && has_budget() && !current_.empty(); ++idle) {
            const Time before = score_;
            candidate_ = current_;
            mutate(candidate_, moments_, goal_.under_analysis, trials_.instance(), seed_schedules_, random_);
            consider();
            idle = score_ > before ? 0 : idle;
        }
    }

    void consider() {
        if (std::ranges::max_element(candidate_, {}, &ListedJob::release)->release > latest_release) {
            ++findings_.schedules;
            return;
        }
        const Outcome outcome = trials_.run(candidate_, goal_, candidate_moments_);
        findings_.note(candidate_, outcome);
        const Time score = timely_only_ && !outcome.timely ? Time{-1} : outcome.value;
        // Accepting an equal score crosses plateaus. If the candidate has more jobs it is accepted only
        // sometimes, or job sequences would only grow.
        const bool sideways = score == score_ && (candidate_.size() <= current_.size() || random_.one_in(6));
        if (score > score_ || sideways) {
            score_ = score;
            current_.swap(candidate_);
            std::swap(moments_, candidate_moments_);
        }
    }

    Trials& trials_;
    const SeedSchedules& seed_schedules_;
    Goal goal_;
    Effort effort_;
    Random random_;
    Findings findings_;
    bool timely_only_ = false;
    Time score_;
    JobSequence current_;
    JobSequence candidate_;
    Moments moments_;
    Moments candidate_moments_;
};

} // namespace

void Findings::note(const JobSequence& jobs, const Outcome& outcome) {
    ++schedules;
    if (outcome.stuck) {
        stuck = stuck ? stuck : jobs;
        return;
    }
    if (outcome.value > worst.value) {
        worst = {outcome.value, jobs};
    }
    if (outcome.timely && outcome.value > worst_timely.value) {
        worst_timely = {outcome.value, jobs};
    }
    if (outcome.worst_miss.tardiness > worst_miss.tardiness) {
        worst_miss = outcome.worst_miss;
        late = jobs;
    }
}

void Findings::merge(const Findings& other) {
    schedules += other.schedules;
    worst = other.worst.value > worst.value ? other.worst : worst;
    worst_timely = other.worst_timely.value > worst_timely.value ? other.worst_timely : worst_timely;
    if (other.worst_miss.tardiness > worst_miss.tardiness) {
        worst_miss = other.worst_miss;
        late = other.late;
    }
    stuck = stuck ? stuck : other.stuck;
}

Findings search(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random) {
    return Climber{trials, seed_schedules, goal, effort, random}.run();
}

Findings sample(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random) {
    Findings findings;
    while (findings.schedules < effort.budget && findings.worst_timely.value < effort.enough) {
        const JobSequence jobs = seed_schedules.by_chance(goal.under_analysis, random);
        findings.note(jobs, trials.run(jobs, goal));
    }
    return findings;
}

void require_searchable(const Instance& instance) {
    // A job sequence has at most 64 + 28n jobs, and each can push the others a period or a WCET further.
    const Time limit = latest_release / (64 + 28 * std::ssize(instance.tasks));
    for (const TaskId id : instance.tasks.ids()) {
        const Task& task = instance.tasks[id];
        if (std::max({task.period, task.deadline, instance.longest_execution(id)}) > limit) {
            throw InputError(fmt::format(
                "the times of task {} would overflow in a search; with {} tasks the limit is {} s",
                in_quotes(task.name), instance.tasks.size(), limit / Time{1'000'000'000}));
        }
    }
}

} // namespace rtlock::sim
