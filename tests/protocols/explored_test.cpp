#include "sim/locking/thread_locks.hpp"
#include "tests/protocols/all_configurations.hpp"
#include "tests/protocols/contenders.hpp"
#include "tests/protocols/explorer.hpp"
#include "tests/support/support.hpp"

#include <algorithm>
#include <list>
#include <set>

using namespace rtlock;
using explorer::Fault;
using protocols::Status;

namespace {

/// The fibers of one run, and what they hold.
class Contest {
public:
    Contest(const Instance& instance, sim::ProtocolConfiguration configuration, bool in_order)
        : system_(instance.system), locks_(instance, std::move(configuration)), in_order_(in_order),
          held_(instance.tasks.size()), replicas_(instance.tasks.size()) {}

    void run(TaskId task) {
        for (const Step& step : system_.tasks[task].body.steps()) {
            step.match([](const RunStep&) { explorer::yield(); }, [&](const LockStep&) { lock(task, step); },
                       [&](const UnlockStep&) { unlock(task, step); },
                       [](const SuspendStep&) { explorer::yield(); }, [](const YieldStep&) {});
        }
    }

private:
    static void require(bool condition, const char* failure) {
        if (!condition) {
            throw std::runtime_error(failure);
        }
    }

    void lock(TaskId task, const Step& step) {
        const std::size_t issued_before = tickets_;
        sim::Machines* const awaited = locks_.begin_lock(task, step, -std::int64_t{task.index()});
        const std::size_t ticket = *waiting_.insert(tickets_++).first;
        require(awaited == nullptr || awaited->await(task) == 0, "a request failed without an overrun");
        waiting_.erase(ticket);
        require(!in_order_ || waiting_.empty() || *waiting_.begin() >= issued_before,
                "a request overtook one that was issued before it");
        for (const Claim& claim : step.claims()) {
            held_[task].push_back(claim);
            require_room(claim.resource);
        }
        for (const std::uint32_t replica : locks_.replicas_of(task)) {
            require(std::ranges::none_of(replicas_,
                                         [&](const auto& theirs) {
                                             return &theirs != &replicas_[task] && theirs.contains(replica);
                                         }),
                    "a replica was assigned twice");
            replicas_[task].insert(replica);
        }
    }

    void unlock(TaskId task, const Step& step) {
        std::erase_if(held_[task],
                      [&](const Claim& claim) { return std::ranges::count(step.claims(), claim) != 0; });
        replicas_[task].clear();
        locks_.unlock(task, step);
    }

    void require_room(ResourceId resource) const {
        std::uint32_t written = 0;
        bool read = false;
        for (const std::vector<Claim>& claims : held_) {
            for (const Claim& claim : claims) {
                written += claim.resource == resource && claim.access == Access::Write ? claim.replicas : 0;
                read = read || (claim.resource == resource && claim.access == Access::Read);
            }
        }
        require(written <= (read ? 0 : system_.resources[resource].replicas), "exclusion failed");
    }

    const System& system_;
    sim::ThreadLocks locks_;
    bool in_order_;
    PerTask<std::vector<Claim>> held_;
    PerTask<std::set<std::uint32_t>> replicas_;
    std::size_t tickets_ = 0;
    std::set<std::size_t> waiting_;
};

explorer::Report contest(const System& system, sim::ProtocolConfiguration (*configuration)(const Instance&),
                         const explorer::Plan& plan, bool in_order = false) {
    const Instance instance = contenders::instance_of(system);
    return explorer::explore(plan, [&] {
        const auto shared = std::make_shared<Contest>(instance, configuration(instance), in_order);
        explorer::Fibers fibers;
        for (const TaskId task : system.tasks.ids()) {
            fibers.emplace_back([shared, task] { shared->run(task); });
        }
        return fibers;
    });
}

void explore_every_protocol(int preemptions_of_three, int preemptions_of_four, int random_runs) {
    const auto configurations = all_configurations<explorer::Explored>();
    const std::set<std::string_view> by_priority{"pip", "pcp", "ppcp", "mpcp", "mpcp-vs", "dpcp"};
    for (const Protocol& protocol : catalog().subspan(1)) {
        for (const std::size_t tasks : {3U, 4U}) {
            CAPTURE(protocol.name, tasks);
            const explorer::Plan plan{tasks == 3 ? preemptions_of_three : preemptions_of_four, random_runs};
            const auto configuration = configurations.at(protocol.name);
            CHECK(contest(contenders::in_line(tasks, tasks), configuration, plan,
                          !by_priority.contains(protocol.name))
                      .failure.empty());
            CHECK(contest(contenders::nested(tasks, tasks), configuration, plan).failure.empty());
            CHECK(contest(
                      contenders::pooled(tasks, tasks, contenders::takes_one_replica(protocol.name) ? 1 : 2),
                      configuration, plan)
                      .failure.empty());
            // With more requests than processors, for priority queues and donation.
            if (protocol.waiting != "spin") {
                CHECK(contest(contenders::nested(tasks, tasks - 2), configuration, plan).failure.empty());
            }
        }
    }
}

/// Two requests overlap. Afterwards, one overruns with all replicas, which the next has to notice.
template <Fault Planted> std::string wheel_failure() {
    using Wheel = protocols::ReplicaWheel<explorer::ExploredWith<Planted>>;
    return explorer::explore({},
                             [] {
                                 struct Shared {
                                     Wheel wheel{{.replicas = 2, .slot = 1, .longest = 1, .requests = 3}};
                                     std::list<typename Wheel::Request> requests;
                                     int finished = 0;

                                     bool take(std::uint32_t replicas) {
                                         auto& request = requests.emplace_back();
                                         request.replicas = replicas;
                                         return protocols::acquire(wheel, request) == Status::Granted;
                                     }
                                 };
                                 const auto shared = std::make_shared<Shared>();
                                 const auto briefly = [shared] {
                                     typename Wheel::Request request;
                                     protocols::acquire(shared->wheel, request);
                                     shared->wheel.release(request);
                                     if (++shared->finished == 2 && (!shared->take(2) || shared->take(1))) {
                                         throw std::runtime_error("the count of replicas is wrong");
                                     }
                                 };
                                 return explorer::Fibers{briefly, briefly};
                             })
        .failure;
}

} // namespace

TEST_CASE("every protocol survives the interleavings of three and four fibers", "[protocols]") {
    explore_every_protocol(1, 0, 300);
}

TEST_CASE("the same with more preemptions", "[.soak]") {
    explore_every_protocol(2, 1, 5000);
}

TEST_CASE("the explorer catches line 16 of the wheel as printed", "[protocols]") {
    CHECK(wheel_failure<Fault::None>().empty());
    CHECK(wheel_failure<Fault::TornReleaseAdd>() == "the count of replicas is wrong");
}

TEST_CASE("the explorer catches a dropped phase bit", "[protocols]") {
    const auto broken = sim::configurations::Cglp::configuration<explorer::ExploredWith<Fault::NoPhaseBit>>;
    CHECK(contest(contenders::in_line(3, 3), broken, {1}).failure == "deadlock or lost wake-up");
}

TEST_CASE("the explorer runs each interleaving within its bound once", "[protocols]") {
    // Two fibers of three steps: 20 orders, of which 2 have no preemption and 4 have one.
    for (const auto& [preemptions, expected] : {std::pair{0, 2U}, std::pair{1, 6U}, std::pair{9, 20U}}) {
        std::vector<std::string> orders;
        const auto steps = [&](char name) {
            return [&orders, name] {
                for (int step = 0; step < 3; ++step) {
                    orders.back() += name;
                    if (step < 2) {
                        explorer::yield();
                    }
                }
            };
        };
        explorer::explore({preemptions}, [&] {
            orders.emplace_back();
            return explorer::Fibers{steps('a'), steps('b')};
        });
        CHECK(orders.size() == expected);
        CHECK(std::set(orders.begin(), orders.end()).size() == expected);
    }
}
