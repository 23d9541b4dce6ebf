#pragma once

#include "catalog/catalog.hpp"
#include "experiments/tuning/constraints.hpp"

namespace rtlock::tuning {

/// All that the tuner may choose.
struct Design {
    std::size_t protocol = 0;
    std::vector<ClusterId> clusters; ///< Of each unit.
    /// Of each task, under fixed priorities. They start as the stated numbers, and a task can go between two
    /// others.
    PerTask<double> levels;
    PerLock<ProcessorId> hosts; ///< Of each resource group. None: as the system has it.
    PerLock<std::optional<Wait>> waits;

    auto operator<=>(const Design&) const = default;
};

/// The designs of one system on one platform.
class DesignSpace {
public:
    /// The system's clusters may lie beyond the platform's. Throws InputError if the constraints contradict
    /// each other.
    DesignSpace(const System& given, const Platform& platform, std::span<const Protocol* const> protocols,
                const Constraints& constraints);

    System system; ///< As given, but on the platform.
    std::span<const Protocol* const> protocols;
    std::vector<Unit> units;
    PerTask<std::size_t> unit_of;
    LockMap groups;
    PerLock<std::vector<std::size_t>> users; ///< The units that take each resource group.
    std::vector<TaskId> rankable;            ///< The tasks whose priority may change.

    /// As near to the given system as the constraints allow.
    [[nodiscard]] const Design& given() const { return given_; }
    /// These clusters, where the constraints allow them.
    [[nodiscard]] Design with_clusters(Design design, std::span<const ClusterId> wanted) const;
    [[nodiscard]] bool keeps_constraints(const Design& design) const;

    [[nodiscard]] bool chooses_hosts(const Design& design) const {
        return is_distributed(protocols[design.protocol]->site) && groups.locks != 0;
    }
    [[nodiscard]] bool chooses_waits(const Design& design) const {
        return protocols[design.protocol]->chooses_waits && groups.locks != 0;
    }
    /// Drops the hosts and waits that its protocol has no use for.
    void tidy(Design& design) const;

    /// None if no whole numbers give its priorities beside those that are kept, or if a task ranks among the
    /// background tasks.
    [[nodiscard]] std::optional<System> system_of(const Design& design) const;

    /// For each way in which it differs from the given design, the design without that.
    [[nodiscard]] std::vector<Design> with_one_change_less(const Design& design) const;
    /// Against the system as it was stated, which need not keep the constraints. `designed` is the design's
    /// system.
    [[nodiscard]] std::int64_t changes_in(const Design& design, const System& designed) const;

private:
    bool number_priorities(const Design& design, System& numbered) const;

    std::set<TaskId> kept_priorities_;
    Design given_;
};

} // namespace rtlock::tuning
