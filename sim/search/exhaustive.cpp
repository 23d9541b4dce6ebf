#include "sim/search/exhaustive.hpp"

#include "base/errors.hpp"
#include "workloads/instance/instance.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace rtlock::sim {
namespace {

/// `least`, the multiples of the step above it, and `most` itself.
template <class Visit> void for_each_length(Time least, Time most, Time step, Visit visit) {
    for (Time length = least; length < most; length += step - length % step) {
        visit(length);
    }
    visit(most);
}

double count_lengths(Time least, Time most, Time step) {
    return least == most ? 1 : static_cast<double>(divide_up(most, step) - least / step + 1);
}

void add_variants(const BodyLayout& layout, Time step, ListedJob& job, std::size_t run,
                  std::vector<ListedJob>& variants) {
    if (run == layout.runs()) {
        if (std::accumulate(job.runs.begin(), job.runs.end(), zero_time) >= layout.task().body.bcet()) {
            variants.push_back(job);
        }
        return;
    }
    for_each_length(layout.least(run), layout.longest(job, run), step, [&](Time length) {
        job.runs[run] = length;
        add_variants(layout, step, job, run + 1, variants);
    });
    job.runs[run] = zero_time;
}

/// Gives each variant each length up to `most` for the time that `part` selects.
template <class Part> void vary(std::vector<ListedJob>& variants, Time most, Time step, Part part) {
    for (ListedJob& job : std::exchange(variants, {})) {
        for_each_length(zero_time, most, step, [&](Time length) {
            part(job) = length;
            variants.push_back(job);
        });
    }
}

std::vector<ListedJob> variants_of_runs(const Task& task, TaskId id, Time step) {
    const BodyLayout layout{task};
    ListedJob job{id,
                  zero_time,
                  std::vector<Time>(layout.runs()),
                  std::vector<std::uint32_t>(layout.is_floating() ? layout.locks() : 0),
                  zero_time,
                  stated_suspensions(task.body)};
    std::iota(job.order.begin(), job.order.end(), 0U);
    std::vector<ListedJob> variants;
    do {
        add_variants(layout, step, job, 0, variants);
    } while (std::ranges::next_permutation(job.order).found);
    return variants;
}

std::vector<ListedJob> variants_of(const Task& task, TaskId id, Time step) {
    std::vector<ListedJob> variants = variants_of_runs(task, id, step);
    vary(variants, task.jitter, step, [](ListedJob& job) -> Time& { return job.delay; });
    const std::vector<ListedSuspension> stated = stated_suspensions(task.body);
    for (std::size_t index = 0; index < stated.size(); ++index) {
        vary(variants, stated[index].length, step,
             [&](ListedJob& job) -> Time& { return job.suspensions[index].length; });
    }
    return variants;
}

/// Ways to put `items` things into `places` places, with repetition.
double multisets(double places, std::int64_t items) {
    double ways = 1;
    for (std::int64_t item = 0; item < items; ++item) {
        ways *= (places + static_cast<double>(item)) / static_cast<double>(item + 1);
    }
    return ways;
}

double count_variants(const Task& task, Time step) {
    double variants = 1;
    double pauses = count_lengths(zero_time, task.jitter, step);
    std::int64_t gaps = 0;
    task.body.for_each_step({}, [&](std::size_t index, bool is_gap) {
        const Step& each = task.body.steps()[index];
        variants *= is_gap ? static_cast<double>(std::max<std::int64_t>(gaps++, 1))
                           : count_lengths(each.least_execution(), each.execution(), step);
        pauses *= count_lengths(zero_time, each.suspension(), step);
    });
    variants *= multisets(count_lengths(zero_time, task.body.total_gap(), step), gaps);
    constexpr double few_enough_to_list = 1e6;
    if (task.body.short_form() != nullptr && task.body.bcet() != zero_time &&
        variants <= few_enough_to_list) {
        variants = static_cast<double>(variants_of_runs(task, {}, step).size());
    }
    return variants * pauses;
}

class Enumeration {
public:
    Enumeration(Trials& trials, const Grid& grid, std::size_t part, std::size_t parts,
                const std::function<void(const JobSequence&, const RunSummary&)>& visit)
        : trials_(trials), grid_(grid), part_(part), parts_(parts), visit_(visit) {
        for (const TaskId task : trials.instance().tasks.ids()) {
            variants_.push_back(variants_of(trials.instance().tasks[task], task, grid.step));
        }
    }

    /// Either the task has no more jobs, or its next comes at `earliest` or later.
    void choose_releases(std::size_t task, Time earliest) {
        if (task == variants_.size()) {
            const bool is_wanted = grid_.starts_at_zero
                                       ? std::ranges::count(jobs_, zero_time, &ListedJob::release) != 0
                                       : !jobs_.empty();
            if (is_wanted && patterns_++ % parts_ == part_) {
                choose_runs(0);
            }
            return;
        }
        choose_releases(task + 1, zero_time);
        for (Time release = earliest; release <= grid_.span; release += grid_.step) {
            jobs_.push_back({TaskId{task}, release, {}, {}});
            choose_releases(task,
                            release + divide_up(trials_.instance().tasks[TaskId{task}].period, grid_.step) *
                                          grid_.step);
            jobs_.pop_back();
        }
    }

private:
    void choose_runs(std::size_t job) {
        if (job == jobs_.size()) {
            visit_(jobs_, trials_.run(jobs_));
            return;
        }
        for (const ListedJob& variant : variants_[jobs_[job].task]) {
            const Time release = jobs_[job].release;
            jobs_[job] = variant;
            jobs_[job].release = release;
            choose_runs(job + 1);
        }
    }

    Trials& trials_;
    const Grid& grid_;
    std::size_t part_;
    std::size_t parts_;
    const std::function<void(const JobSequence&, const RunSummary&)>& visit_;
    PerTask<std::vector<ListedJob>> variants_;
    JobSequence jobs_;
    std::size_t patterns_ = 0;
};

} // namespace

Time finest_grid(const Instance& instance) {
    const SchedulerOverheads& overheads = instance.platform.overheads;
    std::int64_t common = 0;
    const auto include = [&](std::initializer_list<Time> times) {
        for (const Time time : times) {
            common = std::gcd(common, time.ns());
        }
    };
    include({overheads.context_switch, overheads.release, overheads.migration});
    for (const Task& task : instance.tasks) {
        include({task.wcet(), task.body.bcet(), task.body.suspension(), task.jitter,
                 task.is_sporadic() ? task.period : zero_time,
                 task.has_deadline() ? task.deadline : zero_time});
        task.body.for_each_step({}, [&](std::size_t index, bool is_gap) {
            const Step& each = task.body.steps()[index];
            include({is_gap ? zero_time : each.execution(), each.least_execution(), each.suspension()});
        });
    }
    return std::max(Time{common}, one_tick);
}

Grid grid_for(const Instance& instance, std::optional<Time> step, std::optional<Time> span) {
    Time work;
    for (const TaskId id : instance.tasks.ids()) {
        const Task& task = instance.tasks[id];
        if (task.body.short_form() != nullptr && task.body.suspensions() != 0) {
            throw InputError(fmt::format("--exhaustive cannot take the self-suspension of task {} in the "
                                         "short form; give it a body with 'suspend' steps, or use --exact",
                                         in_quotes(task.name)));
        }
        work = checked_sum(work, instance.longest_execution(id) + task.body.suspension() + task.jitter);
    }
    return {step.value_or(finest_grid(instance)), span.value_or(work)};
}

double schedules_on(const Grid& grid, const Instance& instance) {
    // Schedules with a release at 0: all schedules, minus those that fit into a span one step shorter.
    const auto within = [&](std::int64_t last_point) {
        double all = 1;
        for (const Task& task : instance.tasks) {
            const double variants = count_variants(task, grid.step);
            const std::int64_t apart = divide_up(task.period, grid.step);
            double ways = 1;
            double job_variants = 1;
            for (std::int64_t jobs = 1; (jobs - 1) * apart <= last_point && ways < 1e30; ++jobs) {
                ways += multisets(static_cast<double>(last_point - (jobs - 1) * apart + 1), jobs) *
                        (job_variants *= variants);
            }
            all = std::min(all * ways, 1e300);
        }
        return all;
    };
    const std::int64_t last_point = grid.span / grid.step;
    const double all = within(last_point);
    return all < 1e15 ? all - within(grid.starts_at_zero ? last_point - 1 : -1) : all;
}

void enumerate(Trials& trials, const Grid& grid, std::size_t part, std::size_t parts,
               const std::function<void(const JobSequence&, const RunSummary&)>& visit) {
    Enumeration{trials, grid, part, parts, visit}.choose_releases(0, zero_time);
}

} // namespace rtlock::sim
