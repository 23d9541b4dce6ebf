#include "sim/search/search.hpp"

#include "base/errors.hpp"
#include "sim/search/adversary.hpp"
#include "sim/search/busy_window.hpp"
#include "sim/search/climber.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::sim {
namespace {

constexpr std::int64_t most_jobs_in_window = 500'000;
constexpr std::int64_t most_jobs_in_overloaded_window = 2'000;
constexpr std::int64_t most_jobs_before_miss = 2'000'000;

class Search {
public:
    Search(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
           Random random)
        : trials_(trials), goal_(goal), effort_(effort), random_(random),
          has_locks_(trials.kernel().locking() != nullptr && !seed_schedules.index().all_users.empty()),
          near_(seed_schedules.index(), goal.under_analysis,
                trials.kernel().locking() != nullptr && trials.kernel().locking()->couples_groups()),
          seeds_(seed_schedules.within(near_)), climber_(trials, seeds_, goal, true, random_),
          adversary_(trials.kernel(), near_,
                     Climber::usual_jobs *
                         static_cast<std::size_t>(std::clamp<std::int64_t>(effort.budget / 2, 8, 4000))) {}

    Findings run() && {
        climber_.allow_until(effort_.budget);
        if (goal_.measure) {
            search_blocking();
        } else {
            search_response();
        }
        return std::move(climber_.findings());
    }

private:
    [[nodiscard]] bool is_reached() {
        return (goal_.measure ? climber_.findings().worst_timely : climber_.findings().worst).value >=
               effort_.enough;
    }

    /// A bound that is reached may still be exceeded, so the search goes on for a while.
    [[nodiscard]] bool goes_on() {
        return climber_.spent() < (is_reached() ? effort_.budget / 2 : effort_.budget);
    }

    /// Lets the next step spend up to that part of the budget.
    void allow(std::int64_t one_in) {
        climber_.allow_until(std::min(effort_.budget, climber_.spent() + divide_up(effort_.budget, one_in)));
    }

    void search_blocking() {
        Tactician tactician{near_, goal_, {}, random_};
        for (std::int64_t round = 0; goes_on(); ++round) {
            // Most bounds do not apply to runs with deadline misses, so half the rounds prefer runs without
            // any.
            climber_.restart(round % 4 == 0 || round % 4 == 3);
            allow(KNOB("ba", 8));
            if (round % 3 == 0) {
                improve_tactics(tactician, KNOB("bd", 16), KNOB("bp", 30));
            } else if (round % 3 == 2 && !climber_.best().jobs.empty()) {
                climber_.consider(climber_.best().jobs);
            } else {
                // Hill climbing only refines its seed schedule. Exceeding a bound that is already reached
                // takes a different kind of schedule, so many more seeds are tried then.
                constexpr std::size_t few_tasks = 16;
                climber_.try_seed_schedules(is_reached() || random_.one_in(6) ? 500 : 24,
                                            seeds_.tasks() <= few_tasks ? 1 : 0);
            }
            allow(KNOB("bc", 4));
            climb();
        }
    }

    void search_response() {
        Tactician tactician{near_, goal_, try_busy_windows(), random_};
        if (!has_locks_ && near_.instance().platform.cluster_size == 1 &&
            near_.instance().platform.is_plain()) {
            return; // nothing beats the longest busy window
        }
        for (std::int64_t round = 0; goes_on(); ++round) {
            climber_.restart(false);
            allow(KNOB("ra", 3));
            if (round % 4 == 3 && near_.tasks().size() <= 16) {
                climber_.try_seed_schedules(24, 6);
            } else if (round % 4 == 2 && climber_.best().jobs.size() < 2000 &&
                       !climber_.best().jobs.front().runs.empty()) {
                climber_.consider(climber_.best().jobs);
            } else {
                improve_tactics(tactician, KNOB("rd", 16), KNOB("rp", 60));
            }
            allow(KNOB("rc", 8));
            climb();
        }
    }

    /// These cost no budget, since they are few and decide the simplest systems. Returns their offsets.
    std::vector<Time> try_busy_windows() {
        const Instance& instance = near_.instance();
        const auto try_jobs = [&](const JobSequence& jobs) {
            if (!jobs.empty()) {
                climber_.findings().note(jobs, trials_.run(jobs, goal_));
            }
        };
        const bool overloaded = is_overloaded(near_);
        if (overloaded && goal_.under_analysis == near_.local().front()) { // once for each cluster
            try_jobs(jobs_up_to_first_miss(trials_, near_, most_jobs_before_miss));
        }
        if (instance.platform.cluster_size > 1) {
            try_jobs(jobs_in({zero_time, instance.tasks[goal_.under_analysis].deadline}, near_,
                             most_jobs_in_overloaded_window));
            return {};
        }
        const std::int64_t most_jobs = overloaded ? most_jobs_in_overloaded_window : most_jobs_in_window;
        std::vector<Time> offsets;
        for (const BusyWindow& window : longest_busy_windows(near_, most_jobs)) {
            if (offsets.empty()) {
                try_jobs(jobs_in(window, near_, most_jobs));
            }
            offsets.push_back(window.offset);
        }
        return offsets;
    }

    void climb() {
        const std::size_t tasks = seeds_.tasks();
        climber_.climb(150 + KNOB("pt", 20) * std::min<std::size_t>(tasks, 16),
                       std::max(64 + 4 * tasks, 16 + climber_.best().jobs.size()));
    }

    Outcome play(const Tactics& tactics) {
        const Outcome outcome = outcome_of(adversary_.play(tactics), goal_, near_.instance());
        climber_.charge(2 * adversary_.jobs());
        ++climber_.findings().schedules;
        return outcome;
    }

    void choose_tactics(Tactician& tactician, bool afresh) {
        if (afresh) {
            tactician.draw(candidate_);
        } else {
            candidate_ = tactics_;
        }
        if (!goal_.measure && has_locks_ && tactician.can_defer() && random_.one_in(afresh ? 4 : 10)) {
            tactician.defer(candidate_, [&](const Tactics& tactics) -> const Feedback& {
                play(tactics);
                return adversary_.feedback();
            });
        } else if (!afresh) {
            tactician.change(candidate_, feedback_);
        }
    }

    /// Takes the best of some random tactics, changes them until `patience` changes in a row gain nothing,
    /// and leaves their jobs to the climber.
    void improve_tactics(Tactician& tactician, std::size_t draws, std::size_t patience) {
        Time best{-2};
        for (std::size_t tries = 0, idle = 0; tries == 0 || (idle < patience && climber_.has_budget());
             ++tries, ++idle) {
            choose_tactics(tactician, tries < draws);
            const Outcome outcome = play(candidate_);
            const Time score = climber_.score_of(outcome);
            if (score > best || climber_.findings().is_news(outcome)) {
                adversary_.write(jobs_);
                climber_.consider(jobs_);
            }
            if (score >= best) {
                idle = score > best + best / 1000 ? 0 : idle;
                best = score;
                std::swap(tactics_, candidate_);
                feedback_ = adversary_.feedback();
            }
        }
    }

    Trials& trials_;
    const Goal& goal_;
    Effort effort_;
    Random random_;
    bool has_locks_;
    Neighbourhood near_;
    SeedSchedules seeds_;
    Climber climber_;
    Adversary adversary_;
    Tactics tactics_;
    Tactics candidate_;
    Feedback feedback_;
    JobSequence jobs_;
};

} // namespace

Findings search(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random) {
    return Search{trials, seed_schedules, goal, effort, random}.run();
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
