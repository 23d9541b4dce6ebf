#include "tests/support/support.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

using namespace rtlock;
using sim::JobRecord;

namespace {

std::int64_t sum(const Numbers& numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), std::int64_t{0});
}

} // namespace

TEST_CASE("Lemma 1 of the survey: on tau-seq, s-oblivious blocking is m - 1, and n(m - 1)/2 in all",
          "[sim]") {
    // Groups of m jobs, each released when the one before has finished.
    constexpr int m = 3;
    constexpr int n = 12;
    Numbers releases;
    for (int job = 0; job < n; ++job) {
        releases.push_back(job - job % m);
    }
    for (const Protocol& protocol : catalog()) {
        const TestSystem system =
            tau_seq(releases, m, protocol.clusters == SupportedClusters::Partitioned ? 1 : m);
        if ((protocol.waiting == "suspend" || protocol.name == "fmlp") &&
            unmet_precondition(protocol, system).empty()) {
            CAPTURE(protocol.name);
            const Numbers blocked = each(jobs_of(system, protocol.name), &JobRecord::pi_oblivious);
            CHECK(std::ranges::max(blocked) == m - 1);
            CHECK(sum(blocked) == n * (m - 1) / 2);
        }
    }
}

TEST_CASE("Lemma 2 of the survey: released together, one job of tau-seq is s-aware blocked n - 1 times",
          "[sim]") {
    const int n = GENERATE(4, 16);
    const TestSystem system = tau_seq(Numbers(static_cast<std::size_t>(n), 0), 2, 2);
    for (const Protocol& protocol : catalog()) {
        if ((protocol.waiting == "suspend" || protocol.name == "fmlp") &&
            unmet_precondition(protocol, system).empty()) {
            CAPTURE(protocol.name);
            const Numbers blocked = each(jobs_of(system, protocol.name), &JobRecord::pi_aware);
            CHECK(std::ranges::max(blocked) == n - 1);
            CHECK(sum(blocked) == n * (n - 1) / 2);
        }
    }
}

TEST_CASE("a donor runs while its recipient waits, but cannot complete before the request does", "[sim]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: remote, cluster: 1, period: 99, body: [{lock: a}, {run: 10}, {unlock: a}]}
  - {name: relief, cluster: 0, period: 99, offset: 7, wcet: 5}
  - {name: donor, cluster: 0, period: 99, offset: 1, wcet: 2}
  - {name: recipient, cluster: 0, period: 99, body: [{lock: a}, {run: 4}, {unlock: a}, {run: 1}]})");
    // `donor` is done at 3, and completes when `relief` takes over. That one runs from 7 to 10, and from 14.
    const auto jobs = jobs_of(system, "omlp-clustered", Time{8});
    CHECK(each(jobs, &JobRecord::completion) == Numbers{10, 16, 7, 17});
    CHECK(each(jobs, &JobRecord::pi_oblivious) == Numbers{0, 4, 4, 1});
    // With a contention token, nobody's completion is put off.
    CHECK(each(jobs_of(system, "omlp-partitioned", Time{8}), &JobRecord::completion) ==
          Numbers{10, 16, 3, 17});
}

TEST_CASE("while a job is suspended, a lower one of its processor issues no request", "[sim]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: remote, cluster: 1, period: 99, body: [{lock: a}, {run: 5}, {unlock: a}]}
  - {name: high, cluster: 0, period: 99, body: [{lock: a}, {run: 1}, {unlock: a}, {run: 1}]}
  - {name: low, cluster: 0, period: 99, body: [{lock: b}, {run: 9}, {unlock: b}]})");
    for (const char* protocol : {"omlp-partitioned", "omlp-clustered", "rnlp-donate"}) {
        CHECK(each(jobs_of(system, protocol, one_tick), &JobRecord::completion) == Numbers{5, 7, 16});
    }
    // The FMLP lets it, and boosts it ahead of `high`.
    CHECK(each(jobs_of(system, "fmlp", one_tick), &JobRecord::completion) == Numbers{5, 11, 9});
    // The SPFP's one queue puts it behind `high`, whose last run it then preempts.
    CHECK(each(jobs_of(system, "spfp", one_tick), &JobRecord::completion) == Numbers{5, 16, 15});
}

TEST_CASE("readers and writers alternate in phases", "[sim]") {
    std::string text = "platform: {processors: 5}\ntasks:\n";
    for (const char* mode : {"read", "write", "write", "read", "read"}) {
        text += fmt::format("- {{period: 99, wcet: 3, requests: [{{resource: a, length: 3, mode: {}}}]}}\n",
                            mode);
    }
    CHECK(each(jobs_of(system_from(text), "omlp-clustered-rw", one_tick), &JobRecord::completion) ==
          Numbers{3, 6, 12, 9, 9});
}

TEST_CASE("k-exclusion lets k in; one queue serves whichever replica is free first", "[sim]") {
    std::string text = "platform: {processors: 4}\nresources: {pool: {replicas: 2}}\ntasks:\n";
    for (const int length : {9, 2, 2, 2}) {
        text +=
            fmt::format("- {{period: 99, wcet: {0}, requests: [{{resource: pool, length: {0}}}]}}\n", length);
    }
    CHECK(each(jobs_of(system_from(text), "omlp-clustered-kx", one_tick), &JobRecord::completion) ==
          Numbers{9, 2, 4, 6});
    CHECK(each(jobs_of(system_from(text), "ckip", one_tick), &JobRecord::completion) == Numbers{9, 2, 11, 4});
}

TEST_CASE("the FMLP spins for a short resource inside a long one, and splits its bound", "[sim]") {
    const TestSystem system = system_from(R"(
platform: {processors: 3}
resources: {disk: {wait: suspend}, flag: {wait: spin}}
tasks:
  - {name: spinner, period: 1000, body: [{lock: flag}, {run: 5}, {unlock: flag}]}
  - {name: both, period: 1000, body: [{lock: disk}, {run: 1}, {lock: flag}, {run: 2}, {unlock: disk}, {run: 1}, {unlock: flag}]}
  - {name: sleeper, period: 1000, body: [{lock: disk}, {run: 20}, {unlock: disk}]})");
    const auto jobs = jobs_of(system, "fmlp", one_tick);
    CHECK(each(jobs, &JobRecord::spin) == Numbers{0, 4, 0});
    CHECK(each(jobs, &JobRecord::pi_oblivious) == Numbers{0, 0, 8});

    // The longest span is 5 + 3. `both` holds the disk for its 4, its spinning of 5, and a span before it
    // runs.
    const analysis::BlockingTerms blocking =
        analyze(select_protocols(system, "fmlp", "per-task").choices).at(0).verdict.blocking;
    CHECK(blocking.part(TaskId{1}, analysis::Cause::BusyWait) == Time{5});
    CHECK(blocking.part(TaskId{2}, analysis::Cause::NonPreemptive) == Time{2L * 8});
    CHECK(blocking.part(TaskId{2}, analysis::Cause::Direct) == Time{4 + 5 + 8});
}

TEST_CASE("a protocol refuses a system that it cannot run, and names those that can", "[sim]") {
    const auto refuses = [](std::string_view protocol, const std::string& yaml) {
        require_fit(find_protocol(protocol), system_from(yaml));
    };
    const std::string task =
        "tasks: [{period: 9, body: [{lock: a}, {lock: {b: 2}}, {run: 1}, {unlock: [a, b]}]}]\n"
        "resources: {a: {wait: spin}, b: {wait: suspend, replicas: 2}}\n";
    const std::string clustered = task + "platform: {processors: 4, cluster_size: 2}";
    const std::string global = task + "platform: {processors: 4}";
    CHECK_THROWS_WITH(refuses("r2dglp", clustered), mentions("needs global scheduling") &&
                                                        mentions("protocols that fit: ") && mentions("gipp"));
    CHECK_THROWS_WITH(refuses("spfp", clustered), mentions("needs partitioned scheduling"));
    CHECK_THROWS_WITH(refuses("fmlp", clustered), mentions("needs global or partitioned scheduling"));
    CHECK_THROWS_WITH(refuses("fmlp", global),
                      mentions("the long 'b' is locked with or within the short 'a'"));
    CHECK_THROWS_WITH(refuses("ckip", global), mentions("task 'T1' asks for 2 of 'b'"));
}
