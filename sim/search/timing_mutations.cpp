#include "sim/search/timing_mutations.hpp"

#include "sim/kernel/script.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace rtlock::sim {
namespace {

/// The extremes make the worst cases.
Time some_length(Time most, Random& random) {
    const std::array lengths{zero_time, most, most, std::min(most, one_tick),
                             random.between(zero_time, most)};
    return random.pick(lengths);
}

/// The job stays ready when it was, and the task's later jobs come as soon as they then may.
void change_delay(JobSequence& jobs, std::size_t index, const Task& task, Random& random) {
    ListedJob& job = jobs[index];
    const Time ready = job.release + job.delay;
    job.delay = some_length(task.jitter, random);
    if (random.one_in(4)) {
        return;
    }
    job.release = ready - job.delay;
    const bool bunches = random.one_in(2);
    for (std::size_t later = index + 1; bunches && later < jobs.size() && jobs[later].task == job.task;
         ++later) {
        jobs[later].release = jobs[later - 1].release + task.period;
        jobs[later].delay = std::clamp(ready - jobs[later].release, zero_time, task.jitter);
    }
}

/// Half of the suspensions begin where a run ends, which is where sections begin and end.
void split_suspension(ListedJob& job, const Body& body, Random& random) {
    const std::int64_t pieces =
        random.between(1, std::min<std::int64_t>(body.suspensions(), Script::usual_suspensions));
    job.suspensions.clear();
    Time left = body.suspension();
    for (std::int64_t piece = pieces; piece > 0; --piece) {
        const auto runs = static_cast<std::ptrdiff_t>(random.below(job.runs.size() + 1));
        const Time after = random.one_in(2)
                               ? std::accumulate(job.runs.begin(), job.runs.begin() + runs, zero_time)
                               : random.between(zero_time, body.wcet());
        job.suspensions.push_back({piece == 1 ? left : random.between(zero_time, 2 * (left / piece)), after});
        left -= job.suspensions.back().length;
    }
    std::ranges::stable_sort(job.suspensions, {}, &ListedSuspension::after);
}

void resize_suspension(ListedJob& job, const Body& body, Random& random) {
    const std::size_t index = random.below(job.suspensions.size());
    Time& length = job.suspensions[index].length;
    Time most = body.suspension() + length;
    if (body.short_form() == nullptr) {
        most = stated_suspensions(body)[index].length;
    } else {
        std::ranges::for_each(job.suspensions, [&](const ListedSuspension& each) { most -= each.length; });
    }
    const Time before = std::exchange(length, some_length(most, random));
    job.release -= random.one_in(2) ? length - before : zero_time; // so that it wakes when it did
}

} // namespace

bool mutate_timing(JobSequence& jobs, std::size_t index, const BodyLayout& layout, Time moment,
                   Random& random) {
    enum class Change : std::uint8_t { Delay, Resize, Split, Wake, Segment };
    const Task& task = layout.task();
    std::vector<Change> changes(task.jitter != zero_time ? 2 : 0, Change::Delay);
    if (task.body.suspensions() != 0) {
        changes.insert(changes.end(),
                       {Change::Resize, Change::Wake, layout.is_floating() ? Change::Split : Change::Resize});
    }
    if (!task.is_preemptive()) {
        changes.push_back(Change::Segment);
    }
    if (changes.empty()) {
        return false;
    }
    ListedJob& job = jobs[index];
    switch (random.pick(changes)) {
    case Change::Delay:
        change_delay(jobs, index, task, random);
        break;
    case Change::Resize:
        resize_suspension(job, task.body, random);
        break;
    case Change::Split:
        split_suspension(job, task.body, random);
        break;
    case Change::Wake:
        job = layout.job_waking_at(job.task, moment);
        break;
    case Change::Segment:
        job = layout.job_at_longest_segment(job.task, moment);
        break;
    }
    return true;
}

} // namespace rtlock::sim
