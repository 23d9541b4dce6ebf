#pragma once

#include "workloads/generators/group_study.hpp"
#include "workloads/generators/periods.hpp"
#include "workloads/generators/utilizations.hpp"

namespace rtlock {

enum class Utilizations : std::uint8_t { RandFixedSum, UUniFast, AddUntilFull };
inline constexpr EnumNames<Utilizations, 3> utilizations_names{
    "way to draw utilizations", {"randfixedsum", "uunifast", "add-until-full"}};

enum class Pattern : std::uint8_t { None, Uniform, Asymmetric, Cglp, Replicas };
inline constexpr EnumNames<Pattern, 5> pattern_names{"access pattern",
                                                     {"none", "uniform", "asymmetric", "cglp", "replicas"}};

/// A figure that is either given outright or per processor.
struct Scaled {
    double value = 0;
    bool per_processor = false;

    [[nodiscard]] double on(std::uint32_t processors) const {
        return per_processor ? value * processors : value;
    }
};

/// How to draw the task sets of one point of a study. docs/campaigns.md describes the fields.
struct TaskSetGenerator {
    std::uint32_t processors = 4;
    std::uint32_t cluster_size = 0; ///< 0: one cluster.
    Scheduler scheduler = Scheduler::Edf;
    std::vector<Speed> speeds = {}; ///< Each speed goes to an equal share of the processors.
    double unscalable = 0;

    Utilizations utilizations = Utilizations::RandFixedSum;
    Scaled tasks{2, true};
    Scaled utilization{0.5, true};
    Interval task_utilization{0.1, 0.4};
    Periods periods{"log 10ms..100ms"};

    Pattern pattern = Pattern::Uniform;
    std::uint32_t resources = 4;
    std::uint32_t groups = 0; ///< 0: as many as the resources make.
    std::uint32_t group_size = 1;
    GroupShape group_shape = GroupShape::Wide;
    std::uint32_t requests = 1;
    double nested = 0.5;
    Time shortest_section{1000};
    Time longest_section{100'000};
    double sensitive_per_processor = 0;
    double issuing = 1;
    SectionLengths lengths = SectionLengths::Moderate;
    double mixed = 0;
    std::uint32_t depth = 2;
    std::uint32_t replicas = 1;
    std::uint32_t least_demand = 1;
    std::uint32_t most_demand = 1;

    double jitter = 0;     ///< Each task's is up to this share of its period.
    double suspension = 0; ///< Each task's is up to this share of its period less its WCET.
    double bcet = 0;
    double non_preemptive = 0;
    std::uint32_t suspensions = 1;
    Ties ties = Ties::FileOrder;
    Time context_switch = {};
    Time release_overhead = {};
    Time migration = {};

    /// The platform and the scheduler, without tasks.
    [[nodiscard]] System empty_system() const;

    /// Why no task set fits these parameters, or nothing.
    [[nodiscard]] std::string unmet_precondition() const;

    /// A system that is not yet partitioned. The generator must have no unmet precondition.
    [[nodiscard]] System draw(Random random) const;
};

} // namespace rtlock
