#pragma once

#include "sim/monitors/guarantees.hpp"
#include "sim/monitors/schedule_view.hpp"
#include "workloads/resources/nesting.hpp"

namespace rtlock::sim {

struct Violation {
    std::string monitor;
    Time time;
    std::string detail;
};

/// Checks a run's invariants from its events, knowing no protocol's internals. Good for one run.
class Monitors final : public Observer {
public:
    Monitors(const Instance& instance, const Guarantees& guarantees);

    void observe(const Event& event) override;

    /// The first violation that each monitor found.
    [[nodiscard]] const std::vector<Violation>& violations() const { return violations_; }

private:
    void check_exclusion(const Event& grant);
    void check_identities(const Event& grant);
    void check_request_limit(const Event& issue);
    void count_processors(const Event& event);
    void check_instant();
    void check_processors(ClusterId cluster);
    void check_blocked_job(TaskId task);
    [[nodiscard]] bool is_excused(TaskId task) const;
    void check_deadlock();
    [[nodiscard]] bool related(Related scope, ResourceId wanted, ResourceId other) const;
    [[nodiscard]] bool holds_related(TaskId task, Related scope, const Step& wanted) const;
    [[nodiscard]] std::string name(TaskId task) const;
    void report(std::string_view monitor, std::string detail);

    ScheduleView view_;
    Guarantees guarantees_;
    const LockMap& groups_;
    PerResource<std::vector<ResourceId>> below_;
    Time now_;
    IdVector<ProcessorId, std::uint32_t> occupants_;
    PerCluster<std::uint32_t> busy_in_cluster_;
    std::vector<ClusterId> vacated_; ///< Clusters in which a processor was given up in this instant.
    PerTask<TaskId> last_progress_;  ///< The holder whose running last excused the job's wait.
    std::vector<Violation> violations_;
};

} // namespace rtlock::sim
