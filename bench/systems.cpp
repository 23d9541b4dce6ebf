#include "bench/systems.hpp"

#include "workloads/model/system.hpp"

namespace rtlock::bench {
namespace {

constexpr Time microsecond{1000};
constexpr Time millisecond{1'000'000};

System empty_system(std::uint32_t processors, std::uint32_t cluster_size, std::size_t resources) {
    System system;
    system.platform = {processors, cluster_size, {}};
    while (system.resources.size() < resources) {
        system.resources.push_back({"r" + std::to_string(system.resources.size())});
    }
    return system;
}

Task& add_task(System& system, Time period) {
    Task& task = system.tasks.emplace_back();
    task.name = "T" + std::to_string(system.tasks.size());
    task.period = task.deadline = period;
    task.cluster = ClusterId{(system.tasks.size() - 1) % system.platform.clusters()};
    return task;
}

} // namespace

System global_system(std::uint32_t processors, std::uint32_t sections) {
    System system = empty_system(processors, processors, sections != 0 ? processors : 0);
    Random timing{processors};
    Random locking{processors + 1};
    for (std::uint32_t index = 0; index < 4 * processors; ++index) {
        Task& task = add_task(system, timing.between(10'000, 100'000) * microsecond);
        std::vector<ShortRequest> requests;
        requests.reserve(sections);
        for (std::uint32_t section = 0; section < sections; ++section) {
            requests.push_back(
                {{{ResourceId{locking.below(processors)}}}, locking.between(1, 100) * microsecond});
        }
        set_short_form(task, timing.between(75, 300) * (task.period / 1000), requests);
    }
    return system;
}

System uap_like_system(std::uint32_t processors, std::uint32_t tasks, bool nested, Random& random) {
    constexpr std::array<std::int64_t, 5> urgent_periods{1, 2, 4, 5, 8};
    constexpr std::array<std::int64_t, 11> regular_periods{10, 20, 25, 40, 50, 100, 125, 200, 250, 500, 1000};
    constexpr std::size_t regular_resources = 12;
    System system = empty_system(processors, 1, regular_resources + 3);
    const std::size_t urgent_tasks = random.below(3) * processors / 2;
    const std::size_t regular_size = 1 + random.below(4);
    const std::int64_t most_requests = random.between(1, 3);
    for (std::size_t index = 0; index < tasks; ++index) {
        const bool urgent = index < urgent_tasks;
        Task& task = add_task(system, (urgent ? random.pick(urgent_periods) : random.pick(regular_periods)) *
                                          millisecond);
        const std::size_t size = urgent ? 3 : regular_size;
        const std::size_t first = urgent ? regular_resources : size * random.below(regular_resources / size);
        std::vector<Step> steps;
        for (std::int64_t left = urgent ? random.between(1, 2) : most_requests; left > 0; --left) {
            const Claim outer{ResourceId{first + (nested && size > 1 ? random.below(size - 1) : 0)}};
            const Claim inner{ResourceId{first + size - 1}};
            const Step run = Step::run(random.between(1, urgent ? 15 : 500) * microsecond);
            if (nested && size > 1 && random.one_in(2)) {
                steps.insert(steps.end(),
                             {Step::lock({outer}), Step::lock({inner}), run, Step::unlock({inner, outer})});
            } else {
                steps.insert(steps.end(), {Step::lock({outer}), run, Step::unlock({outer})});
            }
        }
        steps.push_back(Step::run(
            std::max(one_tick, processors * task.period / (2 * std::int64_t{tasks}) - Body{steps}.wcet())));
        task.body = std::move(steps);
    }
    return system;
}

} // namespace rtlock::bench
