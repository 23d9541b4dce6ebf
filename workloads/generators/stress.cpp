#include "workloads/generators/stress.hpp"

#include "workloads/generators/stress_features.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <numeric>

namespace rtlock {
namespace {

class Builder {
public:
    Builder(const StressLimits& limits, Random& random)
        : limits_(limits), random_(random), nests_(random.one_in(2)), reads_(random.one_in(2)),
          replicated_(random.one_in(3)), demands_many_(random.one_in(2)) {}

    System build() && {
        choose_platform();
        choose_resources();
        const std::uint32_t processors = system_.platform.processors;
        const std::uint32_t tasks =
            up_to(std::max(2U, std::min(limits_.most_tasks, processors * limits_.most_tasks_per_processor)) -
                  1) +
            1;
        Time work;
        for (std::uint32_t index = 0; index < tasks; ++index) {
            work += add_task().wcet();
        }
        const auto longest_period =
            Time{static_cast<std::int64_t>(limits_.roominess * static_cast<double>(work.ns()))};
        const bool implicit_deadlines = !random_.one_in(3);
        for (Task& task : system_.tasks) {
            task.period = task.wcet() + random_.between(longest_period / 4, longest_period);
            task.deadline = implicit_deadlines ? task.period
                                               : random_.between(task.period - task.period / 3,
                                                                 task.period + task.period / 3);
        }
        if (random_.one_in(2)) {
            system_.options.rnlp_tokens = up_to(tasks);
        }
        system_.options.dgl_replicas = random_.one_in(2);
        if (random_.one_in(2)) {
            system_.options.dgl_short = some_run();
            system_.options.wheel_slot = some_run();
        }
        if (limits_.arrangement != Arrangement::Identical) {
            choose_speeds();
        }
        return std::move(system_);
    }

private:
    std::uint32_t up_to(std::uint32_t most) { return static_cast<std::uint32_t>(random_.between(1, most)); }
    Time some_run() { return random_.between(one_tick, limits_.longest_run); }

    void choose_platform() {
        Platform& platform = system_.platform;
        platform.processors =
            std::max(up_to(limits_.most_processors), up_to(std::min(limits_.most_processors, 3U)));
        do {
            platform.cluster_size = up_to(platform.processors);
        } while (platform.processors % platform.cluster_size != 0);
        constexpr std::array schedulers{Scheduler::Edf,
                                        Scheduler::Edf,
                                        Scheduler::Edf,
                                        Scheduler::FixedPriority,
                                        Scheduler::FixedPriority,
                                        Scheduler::RateMonotonic,
                                        Scheduler::DeadlineMonotonic,
                                        Scheduler::Fifo,
                                        Scheduler::FairLateness};
        system_.scheduler = random_.pick(schedulers);
    }

    void choose_speeds() {
        constexpr std::array speeds{Speed{500'000}, Speed{700'000}, Speed::Unit, Speed{1'333'333},
                                    Speed{3'000'000}};
        Platform& platform = system_.platform;
        platform.dedicated = limits_.arrangement == Arrangement::Dedicated ? up_to(2) : 0;
        platform.unscalable_on_slowest = random_.one_in(3);
        for (std::uint32_t index = 0; index < platform.all_processors(); ++index) {
            const bool as_before =
                limits_.arrangement == Arrangement::BySpeed && index % platform.cluster_size != 0;
            platform.speeds.push_back(as_before ? platform.speeds.back() : random_.pick(speeds));
        }
        if (std::ranges::count(platform.speeds, Speed::Unit) == std::ssize(platform.speeds)) {
            platform.speeds.clear();
        }
        for (Resource& resource : system_.resources) {
            resource.scalable = !random_.one_in(3);
        }
    }

    /// Nesting goes from lower to higher numbers, and from suspending to spinning resources.
    void choose_resources() {
        const std::uint32_t count = nests_ ? 1 + up_to(5) : up_to(3);
        const std::size_t suspending = random_.below(count + 1);
        for (std::uint32_t index = 0; index < count; ++index) {
            system_.resources.push_back({std::string(1, static_cast<char>('a' + index)),
                                         replicated_ ? up_to(4) : 1,
                                         index < suspending ? Wait::Suspend : Wait::Spin});
        }
    }

    Claim claim_on(std::size_t resource) {
        const ResourceId id{resource};
        if (reads_ && random_.one_in(2)) {
            return {id, Access::Read};
        }
        return {id, Access::Write, demands_many_ ? up_to(system_.resources[id].replicas) : 1};
    }

    Task& add_task() {
        Task& task = system_.tasks.emplace_back();
        task.name = "T" + std::to_string(system_.tasks.size());
        task.cluster = ClusterId{random_.below(system_.platform.clusters())};
        task.priority = random_.between(1, 20);
        const std::uint32_t sections = random_.one_in(6) ? 0 : up_to(limits_.most_sections);
        if (random_.one_in(4)) {
            write_short_form(task, sections);
            return task;
        }
        std::vector<Step> steps;
        for (std::uint32_t section = 0; section < sections; ++section) {
            maybe_run(steps, 3);
            write_section(steps);
        }
        if (sections == 0 || random_.one_in(2)) {
            steps.push_back(Step::run(some_run()));
        }
        task.body = std::move(steps);
        return task;
    }

    void write_short_form(Task& task, std::uint32_t sections) {
        std::vector<ShortRequest> requests;
        Time wcet = some_run();
        for (std::uint32_t section = 0; section < sections; ++section) {
            requests.push_back({{claim_on(random_.below(system_.resources.size()))}, some_run()});
            wcet += requests.back().length;
        }
        set_short_form(task, wcet, requests);
    }

    void maybe_run(std::vector<Step>& steps, std::size_t skipped_one_in) {
        if (!random_.one_in(skipped_one_in)) {
            steps.push_back(Step::run(some_run()));
        }
    }

    void write_section(std::vector<Step>& steps) {
        const std::size_t resources = system_.resources.size();
        std::size_t next = random_.below(resources);
        std::vector<Claim> held;
        const auto take_next = [&] {
            held.push_back(claim_on(next));
            next += up_to(2);
            return held.back();
        };
        std::vector<Claim> first{take_next()};
        if (nests_ && next < resources && random_.one_in(8)) {
            first.push_back(take_next());
        }
        steps.push_back(Step::lock(std::move(first)));
        steps.push_back(Step::run(some_run()));
        while (!held.empty()) {
            if (nests_ && next < resources && random_.one_in(2)) {
                steps.push_back(Step::lock({take_next()}));
            } else {
                const std::size_t index = random_.one_in(3) ? random_.below(held.size()) : held.size() - 1;
                steps.push_back(Step::unlock({held[index]}));
                held.erase(held.begin() + static_cast<std::ptrdiff_t>(index));
            }
            if (!held.empty()) {
                maybe_run(steps, 4);
            }
        }
    }

    const StressLimits& limits_;
    Random& random_;
    bool nests_;
    bool reads_;
    bool replicated_;
    bool demands_many_;
    System system_;
};

} // namespace

System stress_system(const StressLimits& limits, Random& random) {
    System system = Builder{limits, random}.build();
    if (!limits.features.empty()) {
        mix_in_features(system, limits, random);
    }
    return system;
}

std::vector<ListedJob> stress_jobs(const System& system, std::size_t per_task, Random& random) {
    const Time spread = std::ranges::max(system.tasks, {}, &Task::wcet).wcet();
    std::vector<ListedJob> jobs;
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        Time release = random.between(zero_time, spread / 2);
        for (std::size_t left = task.recurrence == Recurrence::Once ? 1 : 1 + random.below(per_task);
             left > 0; --left) {
            ListedJob& job = jobs.emplace_back(ListedJob{id, release, {}, {}});
            const bool shortened = random.one_in(3);
            for (const Step& step : task.body.steps()) {
                if (shortened && step.is_run()) {
                    job.runs.push_back(random.one_in(2)
                                           ? step.execution()
                                           : random.between(step.least_execution(), step.execution()));
                }
            }
            if (std::accumulate(job.runs.begin(), job.runs.end(), zero_time) < task.body.bcet()) {
                job.runs.clear();
            }
            vary_pauses(job, task, random);
            release += task.period + (random.one_in(2) ? zero_time : random.between(zero_time, spread));
        }
    }
    return jobs;
}

} // namespace rtlock
