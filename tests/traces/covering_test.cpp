#include "tests/support/support.hpp"
#include "workloads/model/covering.hpp"
#include "workloads/traces/job_shapes.hpp"
#include "workloads/traces/rhythm.hpp"

#include <map>

using namespace rtlock;

namespace {

std::vector<Step> steps_from(const std::string& body) {
    return system_from(
               "{platform: {processors: 1}, resources: {a: , b: , c: }, tasks: [{period: 1000, body: [" +
               body + "]}]}")
        .tasks.front()
        .body.steps();
}

std::vector<Step> random_way(Random& random) {
    std::vector<Step> steps;
    std::vector<Claim> held;
    for (std::uint64_t left = random.below(9); left != 0 || !held.empty(); left -= left != 0 ? 1 : 0) {
        append_run(steps, Time{static_cast<std::int64_t>(random.below(4))});
        const Claim claim{ResourceId{random.below(3)}};
        if (std::erase(held, claim) != 0) {
            steps.push_back(Step::unlock({claim}));
        } else if (left != 0 && random.below(5) == 0) {
            steps.push_back(Step::suspend(Time{static_cast<std::int64_t>(1 + random.below(3))}));
        } else if (left != 0) {
            steps.push_back(Step::lock({held.emplace_back(claim)}));
        }
    }
    return steps;
}

/// A letter for each tick of execution and each other step, with the locks that are held there.
std::vector<std::string> letters_of(const std::vector<Step>& steps) {
    std::vector<std::string> letters;
    std::set<char> held;
    for (const Step& step : steps) {
        const char lock =
            step.claims().empty() ? 's' : static_cast<char>('a' + step.claims().front().resource.index());
        const std::string context{held.begin(), held.end()};
        letters.insert(letters.end(), static_cast<std::size_t>(step.execution().ns()), "r" + context);
        letters.insert(letters.end(), static_cast<std::size_t>(step.suspension().ns()), "s" + context);
        if (!step.claims().empty()) {
            letters.push_back(lock + context);
            held.erase(lock) == 0 ? void(held.insert(lock)) : void();
        }
    }
    return letters;
}

/// The twin: each letter of the way has one in the cover, in order, at which no fewer locks are held.
bool is_covered(const std::vector<Step>& way, const std::vector<Step>& cover) {
    const std::vector<std::string> offered = letters_of(cover);
    auto next = offered.begin();
    for (const std::string& letter : letters_of(way)) {
        next = std::find_if(next, offered.end(), [&](const std::string& other) {
            return other[0] == letter[0] &&
                   std::includes(other.begin() + 1, other.end(), letter.begin() + 1, letter.end());
        });
        if (next++ == offered.end()) {
            return false;
        }
    }
    return true;
}

Rhythm::Estimate rhythm_of(const std::vector<Time>& releases) {
    Rhythm rhythm;
    for (const Time release : releases) {
        rhythm.add(release);
    }
    return rhythm.estimate().value();
}

} // namespace

TEST_CASE("two ways through a job share what they can, by hand", "[traces]") {
    const auto cover = [](const std::string& one, const std::string& other) {
        return covering(steps_from(one), steps_from(other));
    };
    CHECK(cover("{run: 5}, {lock: a}, {run: 1}, {unlock: a}", "{run: 2}, {lock: a}, {run: 4}, {unlock: a}") ==
          steps_from("{run: 5}, {lock: a}, {run: 4}, {unlock: a}"));
    // The 9 of the way without a lock fit into 2 + 3 and 4 more.
    CHECK(cover("{run: 2}, {lock: a}, {run: 1}, {unlock: a}, {run: 3}", "{run: 9}") ==
          steps_from("{run: 2}, {lock: a}, {run: 1}, {unlock: a}, {run: 7}"));
    CHECK(cover("{lock: a}, {run: 6}, {unlock: a}",
                "{lock: a}, {lock: b}, {run: 2}, {unlock: b}, {run: 4}, {unlock: a}") ==
          steps_from("{lock: a}, {run: 2}, {lock: b}, {run: 2}, {unlock: b}, {run: 4}, {unlock: a}"));
    CHECK(cover("{run: 4}, yield, {run: 4}", "{run: 7}") == steps_from("{run: 8}"));
    CHECK(!is_covered(steps_from("{lock: a}, {run: 2}, {unlock: a}"),
                      steps_from("{run: 5}, {lock: a}, {run: 1}, {unlock: a}")));
}

TEST_CASE("a cover has room for every way that went into it", "[traces]") {
    Random random{19};
    for (int round = 0; round < affordable(2000); ++round) {
        std::vector<std::vector<Step>> ways;
        std::vector<Step> cover;
        for (int way = 0; way < 4; ++way) {
            cover = covering(cover, ways.emplace_back(random_way(random)));
        }
        CAPTURE(round);
        CHECK(std::ranges::all_of(ways, [&](const auto& way) { return is_covered(way, cover); }));
        CHECK(covering(cover, cover) == cover);
    }
}

TEST_CASE("one long section among many counts once", "[traces]") {
    JobShapes shapes;
    shapes.add(steps_from("{lock: a}, {run: 90}, {unlock: a}, {run: 7}, {lock: a}, {run: 2}, {unlock: a}"));
    shapes.add(steps_from(
        "{lock: a}, {run: 3}, {unlock: a}, {suspend: 5}, {lock: a}, {run: 80}, {unlock: a}, {run: 1}"));
    const std::vector<Claim> a{{ResourceId{0}}};
    CHECK(*shapes.body().short_form() ==
          ShortForm{Time{90 + 3 + 7}, {{a, Time{90}}, {a, Time{3}}}, {}, Time{5}, 1});
}

TEST_CASE("a rhythm covers its releases, and finds a clock's period", "[traces]") {
    Random random{20};
    for (int round = 0; round < affordable(60); ++round) {
        const Time period = random.between(Time{1'000'000}, Time{50'000'000});
        const bool has_clock = round % 2 == 0;
        std::vector<Time> releases{zero_time};
        for (std::int64_t job = 1; job < (round < 8 ? 1500 : 200); ++job) {
            releases.push_back(has_clock ? job * period + random.between(zero_time, period / 10)
                                         : releases.back() + random.between(period / 10, 2 * period));
        }
        const Rhythm::Estimate found = rhythm_of(releases);
        CAPTURE(round, period, found.period, found.jitter);
        CHECK(found.is_regular == has_clock);
        CHECK((!has_clock ||
               (std::abs((found.period - period).ns()) < period.ns() / 100 && found.jitter < period / 5)));
        // By brute force: any n + 1 releases span at least n periods, less the jitter.
        Time needed;
        for (std::size_t last = 0; last < releases.size(); ++last) {
            for (std::size_t first = 0; first < last; ++first) {
                needed = std::max(needed, static_cast<std::int64_t>(last - first) * found.period -
                                              (releases[last] - releases[first]));
            }
        }
        CHECK(needed == found.jitter);
    }
}
