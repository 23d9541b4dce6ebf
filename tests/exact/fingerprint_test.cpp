// States with one fingerprint must have the same futures.
#include "sim/exact/open_run.hpp"
#include "sim/exact/state_store.hpp"
#include "tests/exact/figures.hpp"

#include <map>

using namespace rtlock;

namespace {

/// Wanders through the states at random, and remembers for each fingerprint what its next rounds led to.
class Audit {
public:
    Audit(const Instance& instance, sim::LockingFactory locks)
        : behaviours_{instance, locks, one_tick, all_tasks(instance)}, run_(behaviours_) {
        run_.cover(start_);
        run_.cover(here_);
    }

    /// False if two states with one fingerprint differ in what follows.
    bool holds_for(int rounds, Random& random) {
        constexpr int rounds_of_a_walk = 25;
        for (int round = 0; round < rounds; ++round) {
            if (round % rounds_of_a_walk == 0 || run_.is_deadlocked()) {
                start_.restore();
            }
            here_.save();
            const std::string state = spelt_out();
            const std::vector<std::string> next = some_successors(state);
            if (const auto [known, is_new] = successors_.try_emplace(state, next); !is_new) {
                ++revisits_;
                if (known->second != next) {
                    return false;
                }
            }
            while (!take(sim::ChoiceCode{random.below(many_codes)})) {
            }
        }
        return true;
    }

    [[nodiscard]] int revisits() const { return revisits_; }

private:
    static constexpr std::size_t many_codes = std::size_t{1} << 40U;

    static std::vector<TaskId> all_tasks(const Instance& instance) {
        std::vector<TaskId> tasks;
        for (const TaskId task : instance.tasks.ids()) {
            tasks.push_back(task);
        }
        return tasks;
    }

    bool take(sim::ChoiceCode code) {
        here_.restore();
        run_.choices().replay(code);
        return run_.run_round();
    }

    std::string spelt_out() {
        run_.describe(fingerprint_, allowances_);
        fingerprint_.add_list(allowances_);
        return std::string{fingerprint_.bytes()};
    }

    /// The same few for the same fingerprint.
    std::vector<std::string> some_successors(const std::string& state) {
        Random random{std::hash<std::string>{}(state)};
        std::vector<std::string> next;
        for (const std::size_t code : {std::size_t{0}, random.below(many_codes), random.below(many_codes)}) {
            next.push_back(take(sim::ChoiceCode{code}) ? spelt_out() : "");
        }
        return next;
    }

    sim::Behaviours behaviours_;
    sim::OpenRun run_;
    sim::Checkpoint start_;
    sim::Checkpoint here_;
    Fingerprint fingerprint_;
    std::vector<std::int64_t> allowances_;
    std::map<std::string, std::vector<std::string>> successors_;
    int revisits_ = 0;
};

/// FIFO spin locks that keep their queues to themselves. Who holds and who waits is still known from the
/// jobs.
class SecretQueues final : public sim::Locking {
public:
    explicit SecretQueues(const Instance& instance)
        : locks_(find_protocol("fifo-spin").locks.simulated(instance)) {}

    void start(sim::JobControl& jobs) override { locks_->start(jobs); }
    void cover(sim::Checkpoint& checkpoint) override { locks_->cover(checkpoint); }
    void describe(Fingerprint& /*fingerprint*/) const override {}
    void lock(TaskId task, const Step& step) override { locks_->lock(task, step); }
    void unlock(TaskId task, const Step& step) override { locks_->unlock(task, step); }
    [[nodiscard]] bool couples_groups() const override { return false; }
    [[nodiscard]] std::vector<LockMap> lock_maps() const override { return locks_->lock_maps(); }
    [[nodiscard]] bool has_cycle_of_waits() const override { return false; }

private:
    std::unique_ptr<sim::Locking> locks_;
};

void audit_each_protocol(int systems_each, int rounds) {
    Random random{21};
    for (const Protocol& protocol : catalog()) {
        int revisits = 0;
        for (int index = 0; index < systems_each; ++index) {
            const System system = tiny_system(protocol, 5, random, random.one_in(3), random.one_in(6));
            INFO(protocol.name << "\n" << system_yaml(system));
            const Prepared prepared = prepare(system, protocol);
            Audit audit{*prepared.instance, protocol.locks.simulated};
            CHECK(audit.holds_for(rounds, random));
            revisits += audit.revisits();
        }
        CHECK(revisits > rounds / 50);
    }
}

} // namespace

TEST_CASE("under each protocol, a fingerprint decides what follows", "[exact]") {
    audit_each_protocol(affordable(4), 2000);
}

TEST_CASE("a fingerprint decides what follows, on many systems", "[.soak][exact-audit]") {
    audit_each_protocol(30, 10'000);
}

TEST_CASE("a fingerprint that leaves out the order of a queue is caught", "[exact]") {
    const Instance instance = instance_of(system_from(R"(
platform: {processors: 3, cluster_size: 1}
scheduler: fp
tasks:
  - {name: A, period: 4, cluster: 0, body: [{lock: r}, {run: [1, 1]}, {unlock: r}]}
  - {name: B, period: 4, cluster: 1, body: [{lock: r}, {run: [1, 1]}, {unlock: r}]}
  - {name: C, period: 4, cluster: 2, body: [{lock: r}, {run: [1, 1]}, {unlock: r}]}
)"));
    Random random{22};
    CHECK(Audit{instance, find_protocol("fifo-spin").locks.simulated}.holds_for(2000, random));
    const sim::LockingFactory secret = [](const Instance& of) -> std::unique_ptr<sim::Locking> {
        return std::make_unique<SecretQueues>(of);
    };
    CHECK_FALSE(Audit{instance, secret}.holds_for(2000, random));
}

TEST_CASE("the store covers a state as a plain comparison of its numbers does", "[exact]") {
    const Numbers largest_allowances{3, 0, std::int64_t{1} << 61U, 1, 2};
    const Numbers largest_scores{std::int64_t{1} << 40U, 3, std::int64_t{1} << 40U};
    const sim::Packing allowances{largest_allowances};
    const sim::Packing scores{largest_scores};
    Random random{23};
    const auto draw = [&](Numbers numbers) {
        std::ranges::for_each(numbers, [&](std::int64_t& number) {
            number -=
                number / 3 * random.between(0, 2) + random.between(0, std::min<std::int64_t>(number, 1));
        });
        return numbers;
    };
    for (int round = 0; round < 100; ++round) {
        sim::StateStore store{allowances, scores};
        std::vector<std::pair<Numbers, Numbers>> seen;
        std::vector<sim::StateId> dropped;
        for (std::uint32_t id = 0; id < 30; ++id) {
            const std::pair state{draw(largest_allowances), draw(largest_scores)};
            bool is_covered = true;
            for (std::size_t score = 0; score < largest_scores.size(); ++score) {
                is_covered = is_covered && std::ranges::any_of(seen, [&](const auto& other) {
                                 return std::ranges::equal(other.first, state.first, std::greater_equal{}) &&
                                        other.second[score] >= state.second[score];
                             });
            }
            std::vector<std::uint64_t> words;
            allowances.pack(state.first, words);
            scores.pack(state.second, words);
            REQUIRE(store.add({"same", words}, sim::StateId{id}, dropped) == !is_covered);
            seen.push_back(state);
        }
    }
}
