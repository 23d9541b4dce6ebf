#include "workloads/generators/parameters.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/time_text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace rtlock {
namespace {

constexpr std::int64_t millionths = 1'000'000;

std::string read_number(double& number, std::string_view text, std::int64_t least_millionths,
                        std::int64_t most) {
    const std::int64_t value = parse_decimal(text, parameter_decimals);
    if (value < least_millionths || value > most * millionths) {
        throw InputError(fmt::format("{} is not between {} and {}", in_quotes(text),
                                     decimal_text(least_millionths, parameter_decimals), most));
    }
    number = static_cast<double>(value) / millionths;
    return decimal_text(value, parameter_decimals);
}

template <auto Member, std::int64_t Most>
std::string set_count(TaskSetGenerator& generator, std::string_view text) {
    double unused = 0;
    std::string canonical = read_number(unused, text, millionths, Most);
    generator.*Member = static_cast<std::uint32_t>(parse_decimal(text, 0));
    return canonical;
}

template <auto Member, std::int64_t Most = 1>
std::string set_share(TaskSetGenerator& generator, std::string_view text) {
    return read_number(generator.*Member, text, 0, Most);
}

template <auto Member, bool PerProcessor>
std::string set_scaled(TaskSetGenerator& generator, std::string_view text) {
    (generator.*Member).per_processor = PerProcessor;
    return read_number((generator.*Member).value, text, 1, limits::tasks);
}

template <auto Member> std::string set_time(TaskSetGenerator& generator, std::string_view text) {
    constexpr Time longest_section{1'000'000'000'000};
    const Time time = generator.*Member = parse_time(text, TimeUnit::Microseconds);
    if (time == zero_time || time > longest_section) {
        throw InputError("a section must be positive, and at most 1000 s");
    }
    return decimal_text(time.ns(), 3);
}

template <auto Member> std::string set_overhead(TaskSetGenerator& generator, std::string_view text) {
    constexpr Time longest_overhead{1'000'000'000};
    const Time time = generator.*Member = parse_time(text, TimeUnit::Microseconds);
    if (time > longest_overhead) {
        throw InputError("an overhead must be at most 1 s");
    }
    return decimal_text(time.ns(), 3);
}

template <auto Member, const auto& Names>
std::string set_choice(TaskSetGenerator& generator, std::string_view text) {
    return std::string{Names.of(generator.*Member = Names.parse(text))};
}

std::string set_periods(TaskSetGenerator& generator, std::string_view text) {
    generator.periods = Periods{text};
    return lower_case(text);
}

std::string set_task_utilization(TaskSetGenerator& generator, std::string_view text) {
    const std::size_t dots = text.find("..");
    if (dots == std::string_view::npos) {
        // Table 2 of "Concurrency Groups", and the customary light range.
        constexpr std::array<std::string_view, 4> names{"light", "medium-light", "medium", "heavy"};
        constexpr std::array<Interval, 4> ranges{{{0.001, 0.1}, {0.01, 0.1}, {0.1, 0.4}, {0.5, 0.9}}};
        generator.task_utilization = ranges.at(find_name("range of utilizations", text, names));
        return lower_case(text);
    }
    const std::string low = read_number(generator.task_utilization.low, trimmed(text.substr(0, dots)), 1, 1);
    const std::string high =
        read_number(generator.task_utilization.high, trimmed(text.substr(dots + 2)), 1, 1);
    if (generator.task_utilization.low > generator.task_utilization.high) {
        throw InputError("the range " + in_quotes(text) + " is empty");
    }
    return low + ".." + high;
}

std::string set_speeds(TaskSetGenerator& generator, std::string_view text) {
    generator.speeds.clear();
    std::string canonical;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find('/', start), text.size());
        generator.speeds.push_back(parse_speed(trimmed(text.substr(start, end - start))));
        canonical +=
            (start == 0 ? "" : "/") + decimal_text(millionths_of(generator.speeds.back()), speed_decimals);
        start = end + 1;
    }
    return canonical;
}

bool always(const TaskSetGenerator& /*generator*/) {
    return true;
}

template <bool Adding> bool when_adding(const TaskSetGenerator& generator) {
    return (generator.utilizations == Utilizations::AddUntilFull) == Adding;
}

template <Pattern... Patterns> bool under(const TaskSetGenerator& generator) {
    return ((generator.pattern == Patterns) || ...);
}

template <Pattern... Others>
constexpr auto in_groups_or = under<Pattern::Uniform, Pattern::Asymmetric, Others...>;

constexpr std::int64_t most_requests_each = 100;

constexpr auto all_parameters = std::to_array<Parameter>({
    {"processors", set_count<&TaskSetGenerator::processors, limits::processors>, always},
    {"cluster_size", set_count<&TaskSetGenerator::cluster_size, limits::processors>, always},
    {"scheduler", set_choice<&TaskSetGenerator::scheduler, scheduler_names>, always},
    {"speeds", set_speeds, always},
    {"unscalable", set_share<&TaskSetGenerator::unscalable>, in_groups_or<Pattern::Cglp, Pattern::Replicas>},
    {"utilizations", set_choice<&TaskSetGenerator::utilizations, utilizations_names>, always},
    {"tasks", set_scaled<&TaskSetGenerator::tasks, false>, when_adding<false>, "tasks_per_processor"},
    {"tasks_per_processor", set_scaled<&TaskSetGenerator::tasks, true>, when_adding<false>, "tasks"},
    {"utilization", set_scaled<&TaskSetGenerator::utilization, false>, always, "utilization_per_processor"},
    {"utilization_per_processor", set_scaled<&TaskSetGenerator::utilization, true>, always, "utilization"},
    {"task_utilization", set_task_utilization, when_adding<true>},
    {"periods", set_periods, always},
    {"pattern", set_choice<&TaskSetGenerator::pattern, pattern_names>, always},
    {"resources", set_count<&TaskSetGenerator::resources, limits::resources>,
     in_groups_or<Pattern::Cglp, Pattern::Replicas>, "groups"},
    {"groups", set_count<&TaskSetGenerator::groups, limits::resources>, in_groups_or<>, "resources"},
    {"group_size", set_count<&TaskSetGenerator::group_size, limits::held_at_once>, in_groups_or<>},
    {"group_shape", set_choice<&TaskSetGenerator::group_shape, group_shape_names>, in_groups_or<>},
    {"sensitive_per_processor", set_share<&TaskSetGenerator::sensitive_per_processor, limits::tasks>,
     in_groups_or<>},
    {"requests", set_count<&TaskSetGenerator::requests, most_requests_each>, in_groups_or<Pattern::Replicas>},
    {"nested", set_share<&TaskSetGenerator::nested>, in_groups_or<Pattern::Cglp>},
    {"shortest_section", set_time<&TaskSetGenerator::shortest_section>, in_groups_or<Pattern::Replicas>},
    {"longest_section", set_time<&TaskSetGenerator::longest_section>, in_groups_or<Pattern::Replicas>},
    {"issuing", set_share<&TaskSetGenerator::issuing>, under<Pattern::Cglp, Pattern::Replicas>},
    {"lengths", set_choice<&TaskSetGenerator::lengths, section_length_names>, under<Pattern::Cglp>},
    {"mixed", set_share<&TaskSetGenerator::mixed>, under<Pattern::Cglp>},
    {"depth", set_count<&TaskSetGenerator::depth, limits::held_at_once>, under<Pattern::Cglp>},
    {"replicas", set_count<&TaskSetGenerator::replicas, limits::replicas>, under<Pattern::Replicas>},
    {"least_demand", set_count<&TaskSetGenerator::least_demand, limits::replicas>, under<Pattern::Replicas>},
    {"most_demand", set_count<&TaskSetGenerator::most_demand, limits::replicas>, under<Pattern::Replicas>},
    {"jitter", set_share<&TaskSetGenerator::jitter>, always},
    {"suspension", set_share<&TaskSetGenerator::suspension>, always},
    {"suspensions", set_count<&TaskSetGenerator::suspensions, most_requests_each>, always},
    {"bcet", set_share<&TaskSetGenerator::bcet>, always},
    {"non_preemptive", set_share<&TaskSetGenerator::non_preemptive>, always},
    {"ties", set_choice<&TaskSetGenerator::ties, ties_names>, always},
    {"context_switch", set_overhead<&TaskSetGenerator::context_switch>, always},
    {"release_overhead", set_overhead<&TaskSetGenerator::release_overhead>, always},
    {"migration", set_overhead<&TaskSetGenerator::migration>, always},
});

} // namespace

const Parameter& find_parameter(std::string_view name) {
    std::array<std::string_view, all_parameters.size()> names;
    std::ranges::transform(all_parameters, names.begin(), &Parameter::name);
    return all_parameters.at(find_name("parameter", name, names));
}

} // namespace rtlock
