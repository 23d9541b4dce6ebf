#include "formats/foreign/exporting.hpp"

#include "base/errors.hpp"
#include "base/unicode.hpp"
#include "workloads/instance/features_in_use.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/nesting.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace rtlock {
namespace {

template <class Predicate> bool any_section(const System& system, Predicate predicate) {
    return std::ranges::any_of(system.tasks, [&](const Task& task) {
        return std::ranges::any_of(sections_of(task),
                                   [&](const Section& section) { return predicate(task, section); });
    });
}

/// Empty if the system does without the feature.
std::string_view loss_of(const System& system, Feature feature) {
    const auto when = [](bool used, std::string_view loss) { return used ? loss : ""; };
    switch (feature) {
    case Feature::Locks:
        return when(!system.resources.empty(), "locks are left out");
    case Feature::Nesting:
        return when(any_section(system, [](const Task&,
                                           const Section& section) { return section.claims.size() > 1; }),
                    "resources that nest become one lock");
    case Feature::Positions:
        return when(any_section(system, [](const Task& task,
                                           const Section&) { return task.body.short_form() == nullptr; }),
                    "where the sections lie within a job is lost");
    case Feature::Reads:
        return when(any_section(system,
                                [](const Task&, const Section& section) {
                                    return std::ranges::count(section.claims, Access::Read, &Claim::access) !=
                                           0;
                                }),
                    "reads become writes");
    case Feature::Replicas:
        return when(std::ranges::any_of(system.resources,
                                        [](const Resource& each) { return each != Resource{each.name}; }),
                    "the resources' replicas and other settings are left out");
    case Feature::Speeds:
        return when(!system.platform.speeds.empty(), "the processors' speeds are left out");

    case Feature::Options:
        return when(system.options != ProtocolOptions{} || !system.protocol.empty(),
                    "the protocol and its options are left out");
    }
    return "";
}

} // namespace

std::vector<std::string> losses_of(const System& system, std::initializer_list<Feature> lacking,
                                   ModelFeatures held) {
    std::vector<std::string> losses;
    // Ties are the conversion's own concern, and orders of locks go with their nesting.
    const ModelFeatures lost =
        features_of(system).without(held.with({ModelFeature::FifoTies, ModelFeature::OppositeOrders}));
    for (const Task& task : system.tasks) {
        if (!task.is_sporadic() &&
            lost.has(task.is_background() ? ModelFeature::Background : ModelFeature::OneShot)) {
            throw InputError(fmt::format("this format needs a period for each task, and {} has none",
                                         in_quotes(task.name)));
        }
    }
    if (!lost.empty()) {
        losses.push_back("this file lacks the system's " + lost.in_words());
    }
    if (std::ranges::any_of(system.tasks, [](const Task& task) { return task.distribution.has_value(); })) {
        losses.emplace_back("the distributions of execution times are left out");
    }
    for (const Feature feature : lacking) {
        if (const std::string_view loss = loss_of(system, feature); !loss.empty()) {
            losses.emplace_back(loss);
        }
    }
    if (system.platform.dedicated != 0 || system.platform.unscalable_on_slowest) {
        losses.emplace_back("dedicated processors and the placement of sections are left out");
    }
    for (const std::string& what : system.caveats.unmodelled) {
        losses.push_back("this file lacks " + what + ", and a verdict on it will not mention that");
    }
    return losses;
}

PerResource<ResourceId> group_leaders(const System& system) {
    const LockMap groups = resource_groups(system);
    PerResource<ResourceId> leaders;
    for (const LockId lock : groups.lock_of) {
        leaders.push_back(ResourceId{
            static_cast<std::size_t>(std::ranges::find(groups.lock_of, lock) - groups.lock_of.begin())});
    }
    return leaders;
}

std::vector<std::string> plain_names(std::span<const std::string> names, const NameRule& rule) {
    const auto is_allowed = [&](unsigned char letter) {
        return std::isalnum(letter) != 0 ||
               rule.punctuation.find(static_cast<char>(letter)) != std::string_view::npos;
    };
    const auto made_plain = [&](const std::string& name) {
        std::string plain = without_accents(name);
        std::ranges::replace_if(plain, std::not_fn(is_allowed), '_');
        const bool starts_well =
            !plain.empty() && std::isalpha(static_cast<unsigned char>(plain.front())) != 0;
        return ((starts_well ? "" : "T") + plain).substr(0, rule.longest);
    };
    std::set<std::string> taken(names.begin(), names.end());
    std::vector<std::string> plain;
    for (const std::string& name : names) {
        const std::string stem = made_plain(name);
        std::string& chosen = plain.emplace_back(stem);
        for (std::size_t number = plain.size(); stem != name && !taken.insert(chosen).second; ++number) {
            const std::string suffix = fmt::format("_{}", number);
            chosen = stem.substr(0, rule.longest - suffix.size()) + suffix;
        }
    }
    return plain;
}

PerTask<std::string> plain_task_names(const System& system, const NameRule& rule,
                                      std::vector<std::string>& losses) {
    std::vector<std::string> names;
    std::ranges::transform(system.tasks, std::back_inserter(names), &Task::name);
    const std::vector<std::string> plain = plain_names(names, rule);
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (plain[index] != names[index]) {
            losses.push_back(
                fmt::format("the task {} is renamed '{}'", in_quotes(names[index]), plain[index]));
        }
    }
    return {plain.begin(), plain.end()};
}

PerTask<std::int64_t> priority_ranks(const System& system) {
    System in_file_order = system;
    in_file_order.ties = Ties::FileOrder;
    const PriorityRule rule{in_file_order};
    PerTask<std::int64_t> ranks(system.tasks.size());
    for (const TaskId task : ranks.ids()) {
        ranks[task] = static_cast<std::int64_t>(rule.rank(task));
    }
    return ranks;
}

} // namespace rtlock
