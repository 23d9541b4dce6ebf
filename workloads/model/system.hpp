#pragma once

#include "base/ids.hpp"
#include "base/names.hpp"
#include "base/time.hpp"
#include "workloads/model/arrivals.hpp"
#include "workloads/model/body.hpp"
#include "workloads/model/distribution.hpp"
#include "workloads/model/platform.hpp"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace rtlock {

enum class Scheduler : std::uint8_t {
    Edf,
    FixedPriority,
    RateMonotonic,
    DeadlineMonotonic,
    Fifo,
    FairLateness
};
inline constexpr EnumNames<Scheduler, 6> scheduler_names{"scheduler",
                                                         {"edf", "fp", "rm", "dm", "fifo", "fl"}};

/// Which of two jobs with one priority runs first.
enum class Ties : std::uint8_t {
    FileOrder,
    Fifo,
    EarlierRelease, ///< Fifo for SimSo's partitioned EDF, which a file of version 1 can hold as an order of
                    ///< tasks.
};
inline constexpr EnumNames<Ties, 2> ties_names{"order of equal priorities", {"file-order", "fifo"}};

/// How often a task runs.
enum class Recurrence : std::uint8_t {
    Sporadic,
    Once,
    Background, ///< Whenever it likes, below all other tasks and without a deadline.
};

/// Who may take a job's processor before it completes, suspends or yields.
enum class Preemption : std::uint8_t {
    Anytime,
    Cooperative, ///< Only fixed priorities above all cooperative tasks of its cluster.
    Never,
};

/// Later than any response that has a bound.
inline constexpr Time no_deadline = longest_time + one_tick;

enum class Wait : std::uint8_t { Spin, Suspend };
inline constexpr EnumNames<Wait, 2> wait_names{"way to wait", {"spin", "suspend"}};

struct Resource {
    std::string name;
    std::uint32_t replicas = 1;
    std::optional<Wait> wait = std::nullopt;
    bool scalable = true;
    ProcessorId host = {}; ///< Where distributed protocols run its sections. None: by default.

    bool operator==(const Resource&) const = default;
};

struct Task {
    std::string name;
    Time period;
    Time deadline;
    Time offset;
    ClusterId cluster; ///< None until the system is partitioned.
    std::optional<std::int64_t> priority;
    Body body;
    Time jitter = {};
    Recurrence recurrence = Recurrence::Sporadic; ///< `set_recurrence` makes the period agree with it.
    Preemption preemption = Preemption::Anytime;
    std::optional<Distribution> distribution = std::nullopt;

    [[nodiscard]] bool is_sporadic() const { return recurrence == Recurrence::Sporadic; }
    [[nodiscard]] bool is_background() const { return recurrence == Recurrence::Background; }
    [[nodiscard]] bool is_preemptive() const { return preemption == Preemption::Anytime; }
    [[nodiscard]] bool has_deadline() const { return deadline != no_deadline; }
    [[nodiscard]] bool may_miss_with(Time response) const { return has_deadline() && response > deadline; }
    /// At speed 1.
    [[nodiscard]] Time wcet() const { return body.wcet(); }
    [[nodiscard]] Arrivals arrivals() const { return Arrivals{period, jitter}; }
    bool operator==(const Task&) const = default;
};

/// Gives a task that is not sporadic the period that its arrivals keep, and no deadline.
void set_recurrence(Task& task, Recurrence recurrence);

/// Throws InputError if the sections do not fit into the WCET.
void set_short_form(Task& task, Time wcet, std::span<const ShortRequest> requests);
/// Throws InputError also if the BCET is above the WCET.
void set_short_form(Task& task, ShortForm form);

/// One outermost critical section of a task, counted from 0 in its body.
struct RequestName {
    TaskId task;
    std::uint32_t section = 0;

    auto operator<=>(const RequestName&) const = default;
};

using RequestGroups = std::vector<std::vector<RequestName>>;

/// By protocol: what one request costs.
using Overheads = std::map<std::string, Time, std::less<>>;

struct ProtocolOptions {
    RequestGroups cglp_groups;                ///< Empty: computed.
    std::vector<std::uint32_t> cglp_slots;    ///< Each group's slot, from 0. Empty: computed.
    std::optional<std::uint32_t> rnlp_tokens; ///< Of rnlp-inherit. Default: one per processor.
    bool dgl_replicas = false;                ///< Else rnlp-dgl takes each resource whole.
    std::optional<Time> dgl_short;            ///< Requests up to this length may pass longer ones.
    std::optional<Time> wheel_slot;
    Overheads overheads;

    bool operator==(const ProtocolOptions&) const = default;
};

/// Where a system differs from what its file says. Every verdict has to mention these.
struct Caveats {
    std::vector<std::string> assumptions; ///< Each completes the words "assuming ...".
    std::vector<std::string> unmodelled;  ///< With any of these, nothing is called schedulable.
    bool platform_assumed = false;
    /// The tasks that the unmodelled things touch directly. None: any task.
    std::optional<std::set<TaskId>> unmodelled_at = std::nullopt;
    /// Those of the assumptions that no key of a system file can show, so that it keeps them as comments.
    std::vector<std::string> lasting_assumptions = {};

    bool operator==(const Caveats&) const = default;
};

/// The task model: what the user said. Analysis and simulation take an Instance, which is built from it.
struct System {
    Platform platform;
    Scheduler scheduler = Scheduler::Edf;
    Ties ties = Ties::FileOrder;
    std::string protocol;
    PerResource<Resource> resources;
    PerTask<Task> tasks;
    ProtocolOptions options;
    Caveats caveats;

    /// Throws InputError, with the nearest name.
    [[nodiscard]] TaskId task_named(std::string_view name) const;
    bool operator==(const System&) const = default;
};

} // namespace rtlock
