#pragma once

#include "analysis/response/delays.hpp"
#include "analysis/schedulability/registry.hpp"
#include "sim/locking/configuration.hpp"
#include "sim/monitors/guarantees.hpp"
#include "workloads/resources/locality.hpp"

#include <span>

namespace rtlock {

enum class SupportedClusters : std::uint8_t { Any, Global, Partitioned, GlobalOrPartitioned, Hosted };
inline constexpr EnumNames<SupportedClusters, 5> supported_clusters_names{
    "cluster shape", {"any", "global", "partitioned", "global, partitioned", "partitioned, dedicated"}};

/// What becomes of tasks that take locks in opposite orders.
enum class OppositeOrders : std::uint8_t {
    Harmless, ///< By ceilings, or because a job takes all that it will need at once.
    Reserved, ///< A request reserves all resources of the cycle. The named bounds need a strict order,
              ///< though.
    MayDeadlock,
};

/// The features that only change when jobs come. The lemmas of all protocols allow for them.
inline constexpr ModelFeatures arrival_features{ModelFeature::Jitter, ModelFeature::OneShot,
                                                ModelFeature::Background};

/// All that rtlock knows of one protocol. Help, validation and the tests that run on every protocol read it.
struct Protocol {
    std::string_view name;
    std::string_view summary;
    std::string_view waiting;
    std::string_view progress;
    std::string_view nesting;
    SupportedClusters clusters = SupportedClusters::Any;

    ExecutionSite site = ExecutionSite::Home;

    /// A job runs only at its own priority or one lent to it, and can always be moved to a slower processor.
    bool keeps_speed_order = false;

    /// On one processor, whenever a job waits, the job that it waits for runs in its stead.
    bool never_gives_way = false;

    /// Any further reason why it cannot run a system, or nothing.
    std::string (*unmet_precondition)(const System&) = nullptr;

    /// The protocol's offline computation of concurrency groups; see Preparation.
    ConcurrencyGroups (*complete_groups)(const Instance&, ConcurrencyGroups stated) = nullptr;

    struct Locks {
        sim::LockingFactory simulated = nullptr;
        sim::ProtocolConfiguration (*native)(const Instance&) = nullptr;
    };

    Locks locks = {};
    sim::Guarantees guarantees = {};
    /// An entry lists its main bound first, which bounds whole jobs. The catalog puts `best` before it.
    std::vector<analysis::Bound> bounds;
    analysis::ConstraintsFor constraints = {};
    bool blocks_once_a_window = false; ///< As in ProtocolKnowledge.
    /// Its rules depend on the time itself, so the same jobs can fare worse if they all come later.
    bool reads_clock = false;
    bool chooses_waits = false; ///< It spins or suspends as each resource's `wait` says.

    LockWaits waits = LockWaits::GiveWay;
    OppositeOrders opposite_orders = OppositeOrders::Harmless;
    ModelFeatures analysed = {}; ///< By its constraints, beyond what `takes` says of its named bounds.
    ModelFeatures never_run = {ModelFeature::SuspensionInSections}; ///< Its rules do not allow these.

    /// The features that the bound allows for.
    [[nodiscard]] ModelFeatures takes(const analysis::Bound& bound) const;

    [[nodiscard]] const analysis::Bound& default_bound() const { return bounds.front(); }
    /// The bound of the protocol's standard analysis, and the default in version 1 studies.
    [[nodiscard]] const analysis::Bound& main_bound() const {
        return bounds.at(default_bound().is_best() ? 1 : 0);
    }
    [[nodiscard]] analysis::Assurances assurances(const analysis::Bound& bound) const {
        return {(bounds_whole_job(bound.measure) && !bound.is_best() ? bound : main_bound()).covers_all_delay,
                never_gives_way, keeps_speed_order, bound.is_best()};
    }
    [[nodiscard]] analysis::ProtocolKnowledge knowledge(const Instance& instance) const;
    [[nodiscard]] bool ignores_locks() const { return name == "none"; }
};

std::span<const Protocol> catalog();

/// Throws InputError, with the nearest name.
const Protocol& find_protocol(std::string_view name);

/// Why the protocol cannot run the system, or nothing if it can.
std::string unmet_precondition(const Protocol& protocol, const System& system);

/// Why the bound refuses a system with these features, or nothing if it does not.
std::string refusal(const Protocol& protocol, const analysis::Bound& bound, ModelFeatures features);

/// Throws InputError with the unmet precondition and the protocols that fit.
void require_fit(const Protocol& protocol, const System& system);

} // namespace rtlock
