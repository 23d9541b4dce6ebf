// Each monitor has to be tripped by a lock that is broken on purpose.
#include "sim/kernel/kernel.hpp"
#include "sim/locking/machines_of.hpp"
#include "sim/progress/inheritance.hpp"
#include "tests/support/support.hpp"

#include <rtlock/protocols/suspend/global_omlp.hpp>

using namespace rtlock;
using protocols::Status;
using sim::Related;

namespace {

using Names = std::vector<std::string>;

template <Status Answer> struct OneAnswerLock {
    static constexpr protocols::Waiting waiting = protocols::Waiting::Suspend;
    using RuntimeType = sim::Simulated;
    struct Request {};
    static void issue(Request& /*request*/) {}
    static Status poll(Request& /*request*/) { return Answer; }
    static void release(Request& /*request*/) {}
    static void describe(const auto&... /*state_and_request*/) {}
};

template <Status Answer> std::unique_ptr<sim::Locking> always(const Instance& instance) {
    return sim::make_locking(instance,
                             sim::make_layer<sim::Progress>(instance, instance.groups(),
                                                            [](LockId) { return OneAnswerLock<Answer>{}; }));
}

template <class Mechanism> std::unique_ptr<sim::Locking> semaphores(const Instance& instance) {
    return sim::make_locking(instance, sim::make_layer<Mechanism, sim::Capability::NamesBlockers>(
                                           instance, instance.groups(),
                                           [](LockId) { return protocols::GlobalOmlp<sim::Simulated>{2U}; }));
}

std::unique_ptr<sim::Locking> one_semaphore(const Instance& instance) {
    return sim::make_locking(instance, sim::make_layer<sim::Inheritance, sim::Capability::NamesBlockers>(
                                           instance, one_lock_for_all(instance.system),
                                           [](LockId) { return protocols::GlobalOmlp<sim::Simulated>{2U}; }));
}

/// Lets everyone in, and gives each the first replica.
struct OneReplicaForAll {
    static constexpr protocols::Waiting waiting = protocols::Waiting::Suspend;
    using RuntimeType = sim::Simulated;
    struct Request {
        std::vector<std::uint32_t> assigned;
    };
    static void issue(Request& request) { request.assigned = {0}; }
    static Status poll(Request& /*request*/) { return Status::Granted; }
    static void release(Request& /*request*/) {}
    static void describe(const auto&... /*state_and_request*/) {}
};

sim::Layer first_replica(const Instance& instance, LockMap map) {
    return sim::make_layer<sim::Progress, sim::Capability::AssignsReplicas>(
        instance, std::move(map), [](LockId) { return OneReplicaForAll{}; });
}

/// The resource `a` in a layer of its own, and the others in one that gives each the first replica.
template <bool ReplicasAreInner> std::unique_ptr<sim::Locking> two_layers(const Instance& instance) {
    LockMap of_a = instance.groups();
    LockMap of_others = instance.groups();
    for (const ResourceId resource : instance.resources.ids()) {
        (instance.resources[resource].name == "a" ? of_others : of_a).lock_of[resource] = {};
    }
    sim::Layer plain = sim::make_layer<sim::Progress>(
        instance, of_a, [](LockId) { return OneAnswerLock<Status::Granted>{}; });
    sim::Layer replicas = first_replica(instance, of_others);
    return sim::make_locking(
        instance, ReplicasAreInner ? sim::ProtocolConfiguration{std::move(plain), std::move(replicas)}
                                   : sim::ProtocolConfiguration{std::move(replicas), std::move(plain)});
}

/// Takes the holder's place away without suspending it.
class Forgetful final : public sim::Progress {
public:
    void granted(TaskId task) override { dispatcher().set_suspended(task, true); }
};

Names tripped(const TestSystem& system, sim::LockingFactory locks, const sim::Guarantees& guarantees = {}) {
    const Instance instance = instance_of(system);
    sim::Kernel kernel{instance, locks(instance)};
    sim::GeneratedJobs source{instance, {Time{10}}};
    sim::Monitors monitors{instance, guarantees};
    kernel.run(source, std::array<sim::Observer*, 1>{&monitors});
    Names names;
    for (const sim::Violation& violation : monitors.violations()) {
        names.push_back(violation.monitor);
    }
    return names;
}

TestSystem two_requests(const std::string& first, const std::string& second) {
    return system_from("{platform: {processors: 2}, resources: {pool: {replicas: 3}}, tasks: [{period: 99, "
                       "wcet: 5, requests: [{length: 5, resource: " +
                       first + "}]}, {period: 99, wcet: 5, requests: [{length: 5, resource: " + second +
                       "}]}]}");
}

TestSystem classic_inversion() {
    return system_from(R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: high, period: 99, offset: 1, body: [{lock: a}, {run: 1}, {unlock: a}]}
  - {name: middle, period: 99, offset: 2, wcet: 20}
  - {name: low, period: 99, body: [{lock: a}, {run: 5}, {unlock: a}]})");
}

} // namespace

TEST_CASE("a lock that lets everyone in trips the exclusion and replica monitors", "[sim]") {
    const auto open_door = always<Status::Granted>;
    CHECK(tripped(two_requests("a", "a"), open_door) == Names{"exclusion"});
    CHECK(tripped(two_requests("{a: read}", "a"), open_door) == Names{"exclusion"});
    CHECK(tripped(two_requests("{pool: read}", "pool"), open_door) == Names{"exclusion"});
    CHECK(tripped(two_requests("{pool: 2}", "{pool: 2}"), open_door) == Names{"replica count"});
    CHECK(tripped(two_requests("{a: read}", "{a: read}"), open_door).empty());
    CHECK(tripped(two_requests("{pool: 2}", "pool"), open_door).empty());
}

TEST_CASE("a lock that assigns one replica twice trips the identity monitor, in either of two layers too",
          "[sim]") {
    const sim::LockingFactory one_layer = [](const Instance& instance) {
        return sim::make_locking(instance, first_replica(instance, instance.groups()));
    };
    CHECK(tripped(two_requests("pool", "pool"), one_layer) == Names{"replica identity"});
    CHECK(tripped(two_requests("pool", "a"), one_layer).empty());
    CHECK(tripped(two_requests("pool", "pool"), two_layers<true>) == Names{"replica identity"});
    CHECK(tripped(two_requests("pool", "pool"), two_layers<false>) == Names{"replica identity"});
}

TEST_CASE("a job that runs where it cannot trips the processor monitor", "[sim]") {
    using Kind = sim::EventKind;
    const Instance instance = instance_of(two_requests("a", "b"));
    const sim::JobRecord job;
    const auto tripped_by = [&](const std::vector<std::tuple<Kind, std::size_t, std::size_t>>& events) {
        sim::Monitors monitors{instance, {}};
        for (const auto& [kind, task, processor] : events) {
            monitors.observe({kind, zero_time, TaskId{task}, nullptr, ProcessorId{processor}, &job, {}});
        }
        monitors.observe({Kind::Settled, zero_time, {}, nullptr, {}, nullptr, {}});
        return std::ranges::count(monitors.violations(), "processor use", &sim::Violation::monitor) != 0;
    };
    CHECK_FALSE(
        tripped_by({{Kind::Arrive, 0, 0}, {Kind::Arrive, 1, 0}, {Kind::Start, 0, 0}, {Kind::Start, 1, 1}}));
    CHECK(tripped_by({{Kind::Arrive, 0, 0}, {Kind::Arrive, 1, 0}, {Kind::Start, 0, 0}, {Kind::Start, 1, 0}}));
    CHECK(tripped_by({{Kind::Arrive, 0, 0}, {Kind::Start, 0, 0}, {Kind::Suspend, 0, 0}}));
    CHECK(tripped_by({{Kind::Start, 0, 0}}));
}

TEST_CASE("a lock that lets nobody in trips the deadlock monitor", "[sim]") {
    CHECK(tripped(two_requests("a", "b"), always<Status::Waiting>) == Names{"deadlock"});
}

TEST_CASE("a ready job that is dropped from dispatch trips the idle-processor monitor", "[sim]") {
    CHECK(tripped(two_requests("a", "b"), semaphores<Forgetful>) == Names{"idle processor", "deadlock"});
}

TEST_CASE("a semaphore without inheritance trips the progress monitor", "[sim]") {
    CHECK(tripped(classic_inversion(), semaphores<sim::Progress>, {.progress = Related::Group}) ==
          Names{"progress"});
    CHECK(tripped(classic_inversion(), semaphores<sim::Inheritance>, {.progress = Related::Group}).empty());
}

TEST_CASE("non-preemptive sections, and one lock for all, trip the independence monitor", "[sim]") {
    const sim::Guarantees independent{.progress = Related::Group, .independent = true};
    CHECK(tripped(classic_inversion(), find_protocol("fifo-spin").locks.simulated, independent) ==
          Names{"independence"});
    CHECK(tripped(two_requests("a", "b"), one_semaphore, independent) == Names{"independence"});
    CHECK(tripped(two_requests("a", "b"), semaphores<sim::Inheritance>, independent).empty());
}

TEST_CASE("a lock that admits every request trips the request-limit monitor", "[sim]") {
    CHECK(tripped(classic_inversion(), semaphores<sim::Inheritance>,
                  {.at_most_c_requests = Related::Group}) == Names{"request limit"});
}
