#include "sim/search/search.hpp"

#include "base/errors.hpp"
#include "sim/search/adversary.hpp"
#include "sim/search/busy_window.hpp"
#include "sim/search/climber.hpp"
#include "sim/search/critical_instants.hpp"
#include "sim/search/deadlocks.hpp"
#include "sim/search/deferred_work.hpp"
#include "sim/search/obstacles.hpp"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace rtlock::sim {
namespace {

constexpr std::int64_t most_jobs_in_window = 500'000;
constexpr std::int64_t most_jobs_in_overloaded_window = 2'000;
constexpr std::int64_t most_jobs_before_miss = 2'000'000;
constexpr std::int64_t most_jobs_in_critical_instant = 20'000;

constexpr std::size_t few_tasks = 16;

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
        if (near_.instance().tasks[goal_.under_analysis].is_background()) { // it has no bound to be tested
            climber_.consider(
                {near_.layout(goal_.under_analysis).stated_job(goal_.under_analysis, zero_time)});
            return std::move(climber_.findings());
        }
        if (has_timing_features()) {
            try_critical_instants();
        }
        if (has_locks_ && near_.instance().features.has(ModelFeature::OppositeOrders)) {
            try_deadlocks();
        }
        if (goal_.measure) {
            search_blocking();
        } else {
            search_response();
        }
        if (has_locks_ && is_small() && !is_reached()) {
            constexpr std::int64_t least_schedules = 48;
            add_obstacles(trials_, near_, goal_, std::max(least_schedules, effort_.budget / 16),
                          climber_.findings());
        }
        return std::move(climber_.findings());
    }

private:
    /// What a round of local search begins with.
    enum class Start : std::uint8_t { Tactics, Seeds, Best };

    [[nodiscard]] bool is_reached() {
        return (goal_.measure ? climber_.findings().worst_timely : climber_.findings().worst).value >=
               effort_.enough;
    }

    /// A bound that is reached may still be exceeded, so the search goes on for a while. A large system has
    /// so many searches that each stops sooner when it gains nothing.
    [[nodiscard]] bool goes_on() {
        constexpr std::size_t many_tasks = 32;
        if (near_.instance().tasks.size() > many_tasks && climber_.spent_in_vain() > effort_.budget / 4) {
            return false;
        }
        return climber_.spent() < (is_reached() ? effort_.budget / 2 : effort_.budget);
    }

    /// Lets the next step spend up to that part of the budget, or enough to get somewhere.
    void allow(std::int64_t one_in) {
        constexpr std::int64_t least = 150;
        climber_.allow_until(
            std::min(effort_.budget, climber_.spent() + std::max(least, effort_.budget / one_in)));
    }

    void search_blocking() {
        // Of equal findings the first is kept, and seed schedules make the plainest witnesses.
        const std::array starts{is_small() ? Start::Seeds : Start::Tactics,
                                is_small() ? Start::Tactics : Start::Seeds, Start::Tactics, Start::Best,
                                Start::Seeds};
        Tactician tactician{near_, goal_, {}, random_};
        for (std::size_t round = 0; goes_on(); ++round) {
            // Most bounds do not apply to runs with deadline misses, so half the rounds prefer runs without
            // any.
            climber_.restart(round % 4 == 0 || round % 4 == 3);
            allow(8);
            start_from(starts.at(round % starts.size()), tactician);
            allow(is_small() ? 8 : 24);
            climb();
        }
    }

    void search_response() {
        constexpr std::array starts{Start::Tactics, Start::Tactics, Start::Best, Start::Seeds};
        Tactician tactician{near_, goal_, try_busy_windows(), random_};
        if (near_.instance().platform.cluster_size == 1 && is_small()) {
            for_each_deferral(trials_, near_, [&](const JobSequence& jobs) {
                climber_.findings().note(jobs, trials_.run(jobs, goal_));
            });
        }
        for (std::size_t round = 0; !busy_windows_decide() && goes_on(); ++round) {
            climber_.restart(false);
            allow(3);
            start_from(starts.at(round % starts.size()), tactician);
            allow(8);
            climb();
        }
    }

    void start_from(Start start, Tactician& tactician) {
        const JobSequence& best = climber_.best().jobs;
        if (start == Start::Best && !best.empty() && !best.front().runs.empty()) {
            climber_.consider(best);
        } else if (start == Start::Seeds && (goal_.measure || is_small())) {
            // Hill climbing only refines its seed schedule. Exceeding a bound that is already reached takes a
            // different kind of schedule, so many more seeds are tried then.
            const std::size_t crowds = goal_.measure ? 1 : 2;
            climber_.try_seed_schedules(is_reached() || random_.one_in(6) ? 500 : 24,
                                        is_small() ? crowds : 0);
        } else {
            improve_tactics(tactician);
        }
    }

    /// The neighbourhood is small enough for all its tasks to release jobs for a whole window.
    [[nodiscard]] bool is_small() const { return near_.tasks().size() <= few_tasks; }

    /// A run without length needs the processor once more, which the windows' arithmetic does not know.
    [[nodiscard]] bool busy_windows_decide() const {
        const Instance& instance = near_.instance();
        const auto is_empty_run = [](const Step& step) {
            return step.is_run() && step.execution() == zero_time;
        };
        const Body& body = instance.tasks[goal_.under_analysis].body;
        return !has_locks_ && !has_timing_features() && instance.platform.cluster_size == 1 &&
               instance.platform.is_plain() &&
               (body.short_form() != nullptr || std::ranges::none_of(body.steps(), is_empty_run));
    }

    /// The busy windows' arithmetic knows none of them.
    [[nodiscard]] bool has_timing_features() const {
        return !near_.instance()
                    .features
                    .without(
                        {ModelFeature::LeastTimes, ModelFeature::OppositeOrders, ModelFeature::Background})
                    .empty();
    }

    void try_deadlocks() {
        for (std::int64_t left = effort_.budget / 16 + 1; left > 0 && !climber_.findings().stuck; --left) {
            if (const JobSequence jobs = interleaved_nestings(trials_, near_, random_); !jobs.empty()) {
                climber_.findings().note(jobs, trials_.run(jobs, goal_));
            }
        }
    }

    /// These have a budget of their own, which is larger where they decide.
    void try_critical_instants() {
        const bool decide = !goal_.measure && !has_locks_ && near_.instance().platform.cluster_size == 1;
        std::int64_t jobs_left = effort_.budget * (decide ? 200 : 2);
        for_each_critical_instant(
            near_, decide ? most_jobs_in_critical_instant : 200, [&](const JobSequence& jobs) {
                if (std::ranges::max(jobs, {}, &ListedJob::release).release <= latest_release) {
                    climber_.findings().note(jobs, trials_.run(jobs, goal_));
                }
                jobs_left -= std::ssize(jobs);
                return jobs_left > 0 && !is_reached();
            });
    }

    /// These cost no budget, since they are few and decide the simplest systems. Returns their offsets.
    std::vector<Time> try_busy_windows() {
        const Instance& instance = near_.instance();
        const auto try_jobs = [&](const JobSequence& jobs) {
            if (!jobs.empty()) {
                climber_.findings().note(jobs, trials_.run(jobs, goal_));
            }
        };
        if (!instance.tasks[goal_.under_analysis].is_sporadic()) {
            return {};
        }
        if (goal_.under_analysis == near_.periodic().front() &&
            is_overloaded(near_)) { // once for each cluster
            try_jobs(jobs_up_to_first_miss(trials_, near_, most_jobs_before_miss));
        }
        if (instance.platform.cluster_size > 1) {
            try_jobs(jobs_in({zero_time, instance.tasks[goal_.under_analysis].deadline}, near_,
                             most_jobs_in_overloaded_window));
            return {};
        }
        const std::int64_t most_jobs =
            outgrows_any_window(near_) ? most_jobs_in_overloaded_window : most_jobs_in_window;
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
        climber_.climb(150 + 20 * std::min(tasks, few_tasks),
                       std::max(64 + 4 * tasks, 16 + climber_.best().jobs.size()));
    }

    Outcome play(const Tactics& tactics) {
        const Outcome outcome = outcome_of(adversary_.play(tactics), goal_, near_.instance());
        climber_.charge(adversary_.jobs() * 3 / 2);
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

    /// Takes the best of some random tactics, changes them until many changes in a row gain nothing,
    /// and leaves their jobs to the climber.
    void improve_tactics(Tactician& tactician) {
        const std::size_t draws = goal_.measure ? 32 : 16;
        constexpr std::size_t patience = 200;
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
        if (std::max({task.is_sporadic() ? task.period : zero_time,
                      task.has_deadline() ? task.deadline : zero_time,
                      instance.longest_execution(id) + task.body.suspension() + task.jitter +
                          instance.platform.overheads.release}) > limit) {
            throw InputError(fmt::format(
                "the times of task {} would overflow in a search; with {} tasks the limit is {} s",
                in_quotes(task.name), instance.tasks.size(), limit / Time{1'000'000'000}));
        }
    }
}

} // namespace rtlock::sim
