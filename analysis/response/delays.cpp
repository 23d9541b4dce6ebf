#include "analysis/response/delays.hpp"

#include "analysis/schedulability/inflation.hpp"

#include <algorithm>
#include <bit>

namespace rtlock::analysis {

namespace {

/// A step takes a term for each task, so this is a few tenths of a second.
constexpr std::int64_t most_backlog_terms = 30'000'000;
/// Of all programs together. Solving that many for each window and round takes several seconds.
constexpr std::size_t most_variables = 2'000'000;
/// About 100 MB.
constexpr std::size_t most_kept_variables = 500'000;

} // namespace

std::int64_t Delays::take_backlog_steps() {
    const std::int64_t share = std::max<std::int64_t>(0, backlog_steps_ / 4);
    backlog_steps_ -= share;
    return share;
}

Delays::Delays(const AnalysisContext& analysis, const ProtocolKnowledge& knowledge)
    : context(analysis), knowledge_(knowledge),
      constraints_(knowledge.constraints ? knowledge.constraints(analysis) : nullptr),
      programs_(context.system.tasks.size()),
      backlog_steps_(most_backlog_terms / std::max<std::int64_t>(1, std::ssize(programs_))),
      of_job_(programs_.size(), too_long), of_jobs_(programs_.size()),
      tasks_of_(context.system.platform.clusters()) {
    costs_.reserve(programs_.size());
    for (const TaskId task : context.tasks()) {
        costs_.push_back(context.instance.longest_execution(task) + last_tick(context.system.tasks[task]));
        if (!context.task(task).is_background()) {
            tasks_of_[context.cluster(task)].push_back(task);
        }
    }
    for (std::vector<TaskId>& tasks : tasks_of_) {
        std::ranges::sort(tasks, {}, [&](TaskId task) {
            return std::pair{context.priorities.level(task), context.priorities.tie_break(task)};
        });
    }
    if (constraints_ && estimated_variables() > most_variables) {
        programs_.clear();
        constraints_.reset();
        is_too_large_ = true;
    }
}

/// From the program of the task with the most sections.
std::size_t Delays::estimated_variables() {
    TaskId most;
    for (const TaskId task : context.tasks()) {
        const bool has_more = !most || context.sections[task].size() > context.sections[most].size();
        most = has_more && !context.task(task).is_background() ? task : most;
    }
    if (!most) {
        return 0;
    }
    const BlockingProgram& sample = program_of_job(most)->program();
    return sample.variables.size() * programs_.size() / sample.waiters.size();
}

std::vector<std::string> Delays::notes() const {
    if (knowledge_.may_deadlock) {
        return {"tasks take locks in opposite orders, which can deadlock under this protocol; check looks "
                "for that"};
    }
    if (is_too_large_) {
        return {"so many sections can meet that their blocking programs would take minutes, so only the "
                "protocol's other bounds are used"};
    }
    return constraints_ ? constraints_->notes() : std::vector<std::string>{};
}

WindowBlocking& Delays::program(Delay delay, TaskId task) {
    const std::vector<TaskId>& neighbours = tasks_of_[context.cluster(task)];
    const bool is_shared = delay == Delay::PiBlocking && context.cluster_size() == 1;
    std::unique_ptr<WindowBlocking>& program =
        programs_[is_shared ? neighbours.front() : task].at(static_cast<std::size_t>(delay));
    if (!program) {
        program = std::make_unique<WindowBlocking>(context, *constraints_, delay,
                                                   is_shared ? neighbours : std::vector{task});
        // A program also has a table of all tasks, with entries a quarter of the size of a variable.
        kept_variables_ += program->program().variables.size() + programs_.size() / 4;
        if (kept_variables_ > most_kept_variables) {
            if (passing_program_ != nullptr) {
                passing_program_->reset();
            }
            passing_program_ = &program;
        }
    }
    return *program;
}

WindowBlocking* Delays::program_of_job(TaskId task) {
    // S-aware pi-blocking goes on while higher priorities are suspended.
    const bool is_aware = knowledge_.measure == Measure::Aware;
    if (covers(Delay::PiBlocking) && !(is_aware && covers(Delay::All))) {
        return &program(Delay::PiBlocking, task);
    }
    return covers(Delay::All) ? &program(Delay::All, task) : nullptr;
}

void Delays::renew_job_bounds(TaskId explained) {
    job_bounds_.clear();
    std::ranges::fill(of_job_, too_long);
    for (auto& known : of_jobs_) {
        known.clear();
    }
    for (const Bound* bound : knowledge_.job_bounds) {
        const BlockingTerms& blocking = job_bounds_.emplace_back(
            knowledge_.computed != nullptr ? *knowledge_.computed
                                           : computed_or_too_long(context, *bound, explained));
        for (const TaskId task : context.tasks()) {
            of_job_[task] = std::min(of_job_[task], blocking.total(task));
        }
    }
    if (constraints_ && context.cluster_size() > 1) { // on one processor, `of_busy_window` does better
        for (const TaskId task : context.tasks()) {
            if (!context.task(task).is_background()) {
                const Window window = Window::of_job(context, task, context.responses[task]);
                of_job_[task] = std::min(of_job_[task], program_of_job(task)->in(window));
            }
        }
    }
}

Time Delays::of_jobs_within(TaskId task, Time length) {
    if (!constraints_ || !constraints_->holds_across_jobs() || context.responses[task] >= unbounded) {
        return too_long;
    }
    // Rounding the number of jobs up to four binary digits keeps the programs to be solved few.
    const std::int64_t jobs = rounded_up(context.jobs_within(length, task), 4);
    const auto [known, is_new] = of_jobs_[task].try_emplace(jobs);
    if (is_new) {
        const Time releases = context.system.tasks[task].arrivals().distance_over(jobs);
        Window window = Window::of_job(context, task, releases);
        window.jobs = jobs;
        window.last_point += releases;
        known->second = program(Delay::PiBlocking, task).in(window);
    }
    return known->second;
}

Cluster Delays::inflated(ClusterId id) const {
    Cluster cluster{context.cluster_size(), false, {}};
    for (const TaskId task : tasks_of(id)) {
        const Task& stated = context.system.tasks[task];
        cluster.tasks.push_back(
            {inflated_cost(task), stated.period, stated.deadline, context.priorities.level(task), task});
    }
    return cluster;
}

Time Delays::of_busy_window(const Window& window) {
    const Time by_program =
        covers(Delay::PiBlocking) ? program(Delay::PiBlocking, window.lowest).in(window) : too_long;
    return job_bounds_.empty() ? by_program : std::min(by_program, from_job_bounds(window));
}

Time Delays::from_job_bounds(const Window& window) const {
    const std::vector<TaskId>& tasks = tasks_of_[context.cluster(window.lowest)];
    const auto for_all_waiters = [&](auto of_one_job) {
        WideInt sum = 0;
        for (const TaskId task : tasks) {
            sum = std::min<WideInt>(sum + WideInt{window.waiters(context, task)} * of_one_job(task).ns(),
                                    too_long.ns());
        }
        return at_most_too_long(sum);
    };
    Time least = for_all_waiters([&](TaskId task) { return of_job_[task]; });
    if (!knowledge_.blocks_once_a_window) {
        return least;
    }
    const bool has_blocker =
        std::ranges::any_of(tasks, [&](TaskId task) { return window.may_block_start(context, task); });
    for (const BlockingTerms& bound : job_bounds_) {
        const auto own_waits = [&](TaskId task) {
            return bound.part(task, Cause::BusyWait) + bound.part(task, Cause::Direct);
        };
        if (const Time total = bound.total(window.lowest); total != too_long) {
            least = std::min(least, for_all_waiters(own_waits) +
                                        (has_blocker ? total - own_waits(window.lowest) : zero_time));
        }
    }
    return least;
}

} // namespace rtlock::analysis
