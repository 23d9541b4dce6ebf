// The tuner against two plain ways of finding a design, which share no code with it.
#include "base/parallel.hpp"
#include "experiments/tuning/tuner.hpp"
#include "tests/support/reference.hpp"
#include "workloads/generators/utilizations.hpp"

#include <fmt/format.h>
#include <numeric>

namespace rtlock {
namespace {

bool design_passes(const System& system, const Protocol& protocol) {
    return passed(quick_result(prepare(system, protocol), protocol.default_bound()));
}

double share_of(const Task& task) {
    return task.arrivals().utilization(task.wcet());
}

/// Four to eight tasks that nearly fill two or three processors, and all start on the first.
System crowded_system(bool has_priorities, Random& random) {
    constexpr std::array<std::int64_t, 6> periods{2, 4, 5, 10, 20, 40};
    const std::int64_t tasks = random.between(4, 8);
    const std::int64_t processors = tasks < 6 ? 2 : random.between(2, 3);
    const double load = static_cast<double>(processors) * (0.6 + 0.3 * unit_random(random));
    std::string yaml = fmt::format("platform: {{processors: {}, cluster_size: 1}}\nscheduler: {}\ntasks:\n",
                                   processors, has_priorities ? "fp" : "edf");
    int index = 0;
    for (const double utilization : uunifast_discard(static_cast<std::size_t>(tasks), load, random)) {
        const std::int64_t period = 1000 * random.pick(periods);
        const auto wcet =
            std::max<std::int64_t>(20, static_cast<std::int64_t>(utilization * static_cast<double>(period)));
        const std::string request =
            fmt::format("{{resource: r{}, length: {}, count: {}}}", random.below(3),
                        random.between(1, std::min<std::int64_t>(600, wcet / 3)), random.between(1, 2));
        const std::int64_t deadline = random.between((wcet + 3 * period) / 4, period);
        yaml += fmt::format("- {{name: t{0}, priority: {0}, cluster: 0, period: {1}, deadline: {2}, wcet: "
                            "{3}, requests: [{4}]}}\n",
                            index++, period, deadline, wcet, random.one_in(5) ? "" : request);
    }
    return system_from(yaml);
}

bool some_order_passes(System& system, const Protocol& protocol) {
    std::vector<std::int64_t> order(system.tasks.size());
    std::iota(order.begin(), order.end(), 0);
    do {
        for (const TaskId task : system.tasks.ids()) {
            system.tasks[task].priority = order[task.index()];
        }
        if (design_passes(system, protocol)) {
            return true;
        }
    } while (std::ranges::next_permutation(order).found);
    return false;
}

/// Each partition once: a task joins a processor that is in use, or takes the next.
bool some_partition_passes(System& system, const Protocol& protocol, bool reorders, std::size_t next = 0,
                           const std::vector<double>& loads = {}) {
    if (next == system.tasks.size()) {
        return reorders ? some_order_passes(system, protocol) : design_passes(system, protocol);
    }
    Task& task = system.tasks[TaskId{next}];
    for (std::size_t processor = 0; processor <= loads.size() && processor < system.platform.processors;
         ++processor) {
        std::vector<double> with = loads;
        with.resize(std::max(with.size(), processor + 1));
        task.cluster = ClusterId{processor};
        with[processor] += share_of(task);
        if (with[processor] <= 1 + 1e-9 &&
            some_partition_passes(system, protocol, reorders, next + 1, with)) {
            return true;
        }
    }
    return false;
}

/// Each task, in a random order, goes to the processor with the least utilization, or with the fewest tasks.
bool some_balanced_partition_passes(System system, const Protocol& protocol, bool by_utilization,
                                    Random random) {
    std::vector<TaskId> order;
    for (const TaskId task : system.tasks.ids()) {
        order.push_back(task);
    }
    for (int tries = 0; tries < 1000; ++tries) {
        random.shuffle(order);
        std::vector<double> loads(system.platform.processors);
        for (const TaskId task : order) {
            const auto least = std::ranges::min_element(loads);
            system.tasks[task].cluster = ClusterId{static_cast<std::size_t>(least - loads.begin())};
            *least += by_utilization ? share_of(system.tasks[task]) : 1;
        }
        if (design_passes(system, protocol)) {
            return true;
        }
    }
    return false;
}

bool tuner_repairs(const System& system, const Protocol& protocol, bool reorders) {
    tuning::Options options{.protocols = {&protocol}, .aim = tuning::Aim::AnyThatPasses};
    for (const TaskId task : reorders ? IdRange<TaskId>{0} : system.tasks.ids()) {
        options.constraints.kept_priorities.insert(task);
    }
    return design_passes(tuning::tune(system, options).system, protocol);
}

struct Repairs {
    std::atomic<int> systems;
    std::atomic<int> by_yardstick;
    std::atomic<int> by_tuner;
    std::atomic<int> by_both;

    void add(bool yardstick, bool tuner) {
        ++systems;
        by_yardstick += yardstick ? 1 : 0;
        by_tuner += tuner ? 1 : 0;
        by_both += yardstick && tuner ? 1 : 0;
    }

    [[nodiscard]] std::string text() const {
        return fmt::format("of {} systems, the yardstick repairs {}, the tuner {}, and both {}",
                           systems.load(), by_yardstick.load(), by_tuner.load(), by_both.load());
    }
};

std::string face_brute_force(std::size_t systems, std::size_t most_reordered) {
    constexpr std::array names{"fifo-spin", "msrp", "omip", "mpcp", "fmlp-plus"};
    Repairs repairs;
    parallel_for(systems, available_threads(), [&](std::size_t index) {
        Random random{index};
        const Protocol& protocol = find_protocol(names.at(index % names.size()));
        const bool has_priorities =
            protocol.name != "omip" && (protocol.name != "fifo-spin" || index % 2 == 0);
        const System system = crowded_system(has_priorities, random);
        const bool reorders = has_priorities && system.tasks.size() <= most_reordered;
        System tried = system;
        repairs.add(some_partition_passes(tried, protocol, reorders),
                    tuner_repairs(system, protocol, reorders));
    });
    INFO(repairs.text());
    CHECK(repairs.by_tuner == repairs.by_both); // else the yardstick has left out a design
    CHECK(5 * repairs.by_yardstick > repairs.systems);
    CHECK(100 * repairs.by_both >= 95 * repairs.by_yardstick);
    return repairs.text();
}

} // namespace

TEST_CASE("the tuner finds a design where brute force does", "[tuning]") {
    face_brute_force(affordable(std::size_t{24}), 5);
}

TEST_CASE("the tuner finds a design where brute force does, on 200 systems", "[.soak][.yardsticks]") {
    WARN(face_brute_force(200, 7));
}

TEST_CASE("the tuner repairs each borderline system that a partition repairs", "[.soak][.yardsticks]") {
    const std::vector<ReferenceCase> cases = reference_cases("borderline.jsonl");
    Repairs by_utilization;
    Repairs by_count;
    Repairs by_any;
    parallel_for(cases.size(), available_threads(), [&](std::size_t index) {
        System system = cases[index].system;
        const Protocol& protocol = find_protocol(cases[index].protocol);
        if (system.platform.cluster_size == 1 && !design_passes(system, protocol)) {
            const bool is_repaired = tuner_repairs(system, protocol, true);
            by_utilization.add(some_balanced_partition_passes(system, protocol, true, Random{index}),
                               is_repaired);
            by_count.add(some_balanced_partition_passes(system, protocol, false, Random{index}), is_repaired);
            by_any.add(some_partition_passes(system, protocol, false), is_repaired);
        }
    });
    WARN("balanced by utilization: " << by_utilization.text() << "\nbalanced by count: " << by_count.text()
                                     << "\nall partitions: " << by_any.text());
    CHECK(by_any.by_yardstick >= by_utilization.by_yardstick);
    CHECK(by_any.by_both == by_any.by_yardstick);
}

} // namespace rtlock
