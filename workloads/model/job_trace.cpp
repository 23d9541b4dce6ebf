#include "workloads/model/job_trace.hpp"

#include "base/errors.hpp"
#include "base/time_text.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace rtlock {
namespace {

void require_legal_order(const Task& task, std::vector<std::uint32_t> order) {
    if (task.body.short_form() == nullptr) {
        throw InputError(
            fmt::format("task {} has a body, which fixes the order of its sections", in_quotes(task.name)));
    }
    std::vector<std::uint32_t> each_once(sections_of(task).size());
    std::iota(each_once.begin(), each_once.end(), 0U);
    std::ranges::sort(order);
    if (order != each_once) {
        throw InputError(
            fmt::format("'order' must name each of the {} sections of task {} once, counting from 1",
                        each_once.size(), in_quotes(task.name)));
    }
}

void require_legal_runs(const Task& task, const ListedJob& job) {
    const std::vector<Step>& steps = task.body.steps();
    const auto run_steps = std::ranges::count_if(steps, &Step::is_run);
    if (std::ssize(job.runs) != run_steps) {
        throw InputError(fmt::format("'runs' has {} lengths, but task {} has {} run steps{}", job.runs.size(),
                                     in_quotes(task.name), run_steps,
                                     task.body.short_form() != nullptr ? " (gap, section, gap, ...)" : ""));
    }
    Time gaps;
    Time total;
    std::size_t run = 0;
    task.body.for_each_step(job.order, [&](std::size_t index, bool is_gap) {
        if (!steps[index].is_run()) {
            return;
        }
        const Time length = job.runs[run++];
        total = checked_sum(total, length);
        if (length < steps[index].least_execution()) {
            throw InputError(fmt::format("run {} takes {}, less than the {} that task {} states as its least",
                                         run, time_text(length), time_text(steps[index].least_execution()),
                                         in_quotes(task.name)));
        }
        if (is_gap) {
            gaps = checked_sum(gaps, length);
        } else if (length > steps[index].execution()) {
            throw InputError(fmt::format("run {} takes {}, longer than the {} that task {} states", run,
                                         time_text(length), time_text(steps[index].execution()),
                                         in_quotes(task.name)));
        }
    });
    if (gaps > task.body.total_gap()) {
        throw InputError(fmt::format(
            "the runs outside critical sections take {}, longer than the {} that the wcet of task {} leaves",
            time_text(gaps), time_text(task.body.total_gap()), in_quotes(task.name)));
    }
    if (total < task.body.bcet()) {
        throw InputError(fmt::format("the runs take {}, less than the bcet of task {}, which is {}",
                                     time_text(total), in_quotes(task.name), time_text(task.body.bcet())));
    }
}

void require_legal_suspensions(const Task& task, const ListedJob& job) {
    const Body& body = task.body;
    const bool is_floating = body.short_form() != nullptr;
    if (is_floating ? std::ssize(job.suspensions) > body.suspensions()
                    : std::ssize(job.suspensions) != body.suspensions()) {
        throw InputError(fmt::format("the job lists {} suspensions, but task {} has {}{}",
                                     job.suspensions.size(), in_quotes(task.name),
                                     is_floating ? "at most " : "", body.suspensions()));
    }
    if (!std::ranges::is_sorted(job.suspensions, {}, &ListedSuspension::after)) {
        throw InputError("the job's suspensions must be in the order of their 'after'");
    }
    const std::vector<ListedSuspension> stated = stated_suspensions(body);
    Time left = body.suspension();
    for (std::size_t index = 0; index < job.suspensions.size(); ++index) {
        const Time most = is_floating ? left : stated[index].length;
        if (job.suspensions[index].length > most) {
            throw InputError(fmt::format("suspension {} takes {}, longer than the {} that task {} allows it",
                                         index + 1, time_text(job.suspensions[index].length), time_text(most),
                                         in_quotes(task.name)));
        }
        left -= job.suspensions[index].length;
    }
}

} // namespace

std::vector<ListedSuspension> stated_suspensions(const Body& body) {
    std::vector<ListedSuspension> suspensions;
    if (body.suspensions() == 0) {
        return suspensions;
    }
    if (body.short_form() != nullptr) {
        suspensions.push_back({body.suspension(), body.wcet() / 2});
    }
    for (const Step& step : body.steps()) {
        if (step.suspends()) {
            suspensions.push_back({step.suspension()});
        }
    }
    return suspensions;
}

void sort_jobs(std::vector<ListedJob>& jobs) {
    std::ranges::stable_sort(jobs, {}, [](const ListedJob& job) { return std::pair{job.task, job.release}; });
}

const ListedJob* first_early_job(const System& system, std::span<const ListedJob> jobs) {
    const auto before = std::ranges::adjacent_find(jobs, [&](const ListedJob& first, const ListedJob& next) {
        const Task& task = system.tasks[first.task];
        return first.task == next.task &&
               (task.is_sporadic() ? next.release - first.release < task.period : !task.is_background());
    });
    return before == jobs.end() ? nullptr : &*std::next(before);
}

void require_legal_job(const Task& task, const ListedJob& job) {
    if (!job.order.empty()) {
        require_legal_order(task, job.order);
    }
    if (!job.runs.empty()) {
        require_legal_runs(task, job);
    }
    if (!job.suspensions.empty()) {
        require_legal_suspensions(task, job);
    }
    if (job.delay > task.jitter) {
        throw InputError(
            fmt::format("the job has a delay of {}, longer than the jitter of task {}, which is {}",
                        time_text(job.delay), in_quotes(task.name), time_text(task.jitter)));
    }
}

} // namespace rtlock
