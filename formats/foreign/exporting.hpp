#pragma once

#include "formats/system/system_file.hpp"
#include "workloads/model/features.hpp"

/// What the writers of other programs' formats share.
namespace rtlock {

struct Converted {
    std::string text;
    std::vector<std::string> losses; ///< What the format cannot hold.
};

Converted write_schedcat(const System& system);
Converted write_simso(const System& system, Time duration);
Converted write_table(const System& system);
Converted write_rt_app(const System& system, Time duration);

/// What a format may be able to hold.
enum class Feature : std::uint8_t { Locks, Nesting, Positions, Reads, Replicas, Speeds, Options };

/// A sentence for each of `lacking` that the system uses, and for its features beyond `held`. Throws
/// InputError for a task that needs a period in the format and has none.
std::vector<std::string> losses_of(const System& system, std::initializer_list<Feature> lacking,
                                   ModelFeatures held = {});

/// For each resource, the first resource of its group, which serves as the group lock in a format without
/// nesting.
PerResource<ResourceId> group_leaders(const System& system);

/// What another program takes as a name: a letter, and then letters, digits and this punctuation.
struct NameRule {
    std::string_view punctuation;
    std::size_t longest = std::string::npos;
};

/// Distinct names that follow the rule. Those that do so already stay as they are.
std::vector<std::string> plain_names(std::span<const std::string> names, const NameRule& rule);

/// The same for the tasks, with a sentence for each that changes.
PerTask<std::string> plain_task_names(const System& system, const NameRule& rule,
                                      std::vector<std::string>& losses);

/// 0 for the highest of the fixed priorities, with ties in file order.
PerTask<std::int64_t> priority_ranks(const System& system);

} // namespace rtlock
