#include "base/text_file.hpp"
#include "experiments/loading.hpp"
#include "formats/sched_trace/sched_trace.hpp"
#include "tests/cli/harness.hpp"

#include <fmt/format.h>

using namespace rtlock;

namespace {

std::string sample_recording() {
    return source_path("tests/samples/recording-v1.trace");
}

/// Each thread takes its first lock and then its second, and the third around both if there is one.
std::string nesting_trace(const std::vector<std::vector<int>>& orders,
                          const std::string& inner_call = "acquire") {
    std::string text = "rtlock-recording 1\nlock 1 mutex a\nlock 2 mutex b\nlock 3 mutex c\n";
    for (std::size_t thread = 1; thread <= orders.size(); ++thread) {
        for (const int lock : orders[thread - 1]) {
            text += fmt::format("{} {} 10 1 {} write 0\n",
                                lock == orders[thread - 1].front() ? "acquire" : inner_call, thread, lock);
        }
        for (const int lock : orders[thread - 1]) {
            text += fmt::format("release {} 20 1 {}\n", thread, lock);
        }
    }
    return text + "finished\n";
}

/// A thread of that priority, whose jobs of 100 ns are released at those times.
std::string thread_lines(int thread, const std::string& attributes, const Numbers& releases) {
    std::string text =
        fmt::format("thread {0} 0 0 0 {1} 0 0 t{0}\nwait {0} 0 0 semaphore 1\n", thread, attributes);
    for (const std::int64_t release : releases) {
        text += fmt::format("wake {0} {1} 0 0 1 -\nwait {0} {2} 100 semaphore 1\n", thread, release,
                            release + 100);
    }
    return text;
}

System derived_from(const std::string& lines) {
    const Scratch scratch;
    return load_system(scratch.file("trace", "rtlock-recording 1\n" + lines + "finished\n")).system;
}

} // namespace

TEST_CASE("a name from a trace is UTF-8 in what cannot be modelled too", "[traces]") {
    const Scratch scratch;
    const std::string trace =
        "#version 2.2.0\n#timeScale "
        "us\n0,Core_1,0,T,Slow,0,start\n5,Device,0,SEM,T\xFCr,0,assigned\n9,Core_1,0,T,Slow,0,terminate\n";
    CHECK_THAT(system_yaml(load_system(scratch.file("a.btf", trace)).system),
               mentions("'T\u00FCr' is taken"));
}

TEST_CASE("a recording of version 1 gives its locks, by hand", "[traces]") {
    const Printed replay = run_rtlock({"replay", sample_recording(), "--json", "--per-job"});
    CHECK(replay.json("/resources/1/name") == "inner");
    CHECK(replay.json("/resources/1/holds") == "5");
    CHECK(replay.json("/resources/1/max_hold_ns") == "3290");
    CHECK(replay.json("/resources/1/max_section_ns") == "3200");
    CHECK(replay.json("/resources/1/max_wait_ns") == "3000");
    CHECK(replay.json("/resources/1/waits") == "1");
    CHECK(replay.json("/tasks/1/jobs") == "4");
    CHECK(replay.json("/tasks/1/max_response_ns") == "3300");
    CHECK(replay.json("/tasks/1/preemptions") == "null");
    CHECK(replay.json("/jobs/1/completion_ns") == "20510");
}

TEST_CASE("a recording of version 1 gives its system, by hand", "[traces]") {
    // fast has at most 5 + 90 + 100 outside its section. slow has the sections of its second job, and the end
    // of its
    // first. The lock `own` is slow's alone. Both get fast's wake-up delay of 30. main's longest run is 15
    // + 10.
    const System expected = system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: main, background: true, wcet: 35, requests: [{resource: outer, length: 10}]}
          - {name: fast, priority: -50, period: 10000, jitter: 30, wcet: 445, suspension: 100, suspensions: 1,
             requests: [{resource: inner, length: 250}]}
          - name: slow
            priority: -40
            period: 19000
            jitter: 30
            body: [{run: 500}, {lock: outer}, {run: 300}, {lock: inner}, {run: 3200}, {unlock: inner}, {run: 60},
                   {unlock: outer}, {run: 50}, {suspend: 1000}, {run: 200}])");
    const System derived = load_system(sample_recording()).system;
    CHECK(derived.tasks == expected.tasks);
    CHECK(derived.protocol == "pip");
}

TEST_CASE("a derived file says what it is, and so does its verdict", "[traces]") {
    const Scratch scratch;
    REQUIRE(run_rtlock({"convert", sample_recording(), scratch.path("s.yaml"), "--margin", "20%"}).status ==
            0);
    CHECK_THAT(read_text_file(scratch.path("s.yaml")), mentions("observed maxima times 1.2, and no WCETs"));
    const Printed analysed = run_rtlock({"analyze", scratch.path("s.yaml"), "--json"});
    CHECK(analysed.json("/results/0/tasks/1/wcet_ns") == "534");
    CHECK(analysed.json("/results/0/tasks/1/period_ns") == "10000");
    CHECK_THAT(analysed.json("/results/0/assumptions/0"), mentions("1.2 times what the trace shows"));
    CHECK_THAT(run_rtlock({"convert", sample_recording(), "--margin", "0.2"}).log,
               mentions("write 1.2 or 20%"));
    CHECK_THAT(run_rtlock({"check", scratch.path("s.yaml"), "--margin", "2"}).log,
               mentions("this is no trace"));
}

TEST_CASE("recorded jobs run anew with their own sections", "[traces]") {
    // slow's second job runs from 29000, takes outer at 29500 and inner at 29800, and has 3200 there. Under
    // pip, fast runs 95 from 30000, and waits until 33095 for its last 200. Under mcs, slow goes on until
    // 33060.
    const auto third_job = [](const std::string& protocol) {
        return run_rtlock({"replay", sample_recording(), "-p", protocol, "--json", "--per-job"})
            .json("/jobs/3/completion_ns");
    };
    CHECK(third_job("pip") == "33295");
    CHECK(third_job("mcs") == "33355");
    CHECK(third_job("none") == "30295");
    for (const Protocol& protocol : catalog()) {
        const Printed rerun = run_rtlock({"replay", source_path("tests/cases/models/freertos.btf"), "-p",
                                          std::string{protocol.name}, "--json"});
        CAPTURE(protocol.name, rerun.log);
        CHECK(rerun.status == 0);
        CHECK(rerun.json("/tasks/1/jobs") == "3");
    }
}

TEST_CASE("lock orders that could deadlock are told from harmless ones", "[traces]") {
    const Scratch scratch;
    const auto can_deadlock = [&](const std::string& trace) {
        const Printed replay = run_rtlock({"replay", scratch.file("trace", trace)});
        REQUIRE(replay.status == 0);
        return replay.out.find("could deadlock") != std::string::npos;
    };
    CHECK(can_deadlock(nesting_trace({{1, 2}, {2, 1}})));
    CHECK(can_deadlock(nesting_trace({{1, 2}, {2, 3}, {3, 1}})));
    CHECK(!can_deadlock(nesting_trace({{1, 2}, {1, 2}})));
    CHECK(!can_deadlock(nesting_trace({{3, 1, 2}, {3, 2, 1}})));
    CHECK(!can_deadlock(nesting_trace({{1, 2}, {2, 1}}, "try")));
}

TEST_CASE("a thread without a rhythm is in the background only if it delays nobody", "[traces]") {
    const std::string periodic = thread_lines(1, "fifo 50 0", {1000, 2000, 3000, 4000});
    const Numbers irregular{500, 700, 2500, 2900, 9000};
    CHECK(derived_from(periodic + thread_lines(2, "fifo 10 0", irregular)).tasks.back().is_background());
    CHECK(derived_from(periodic + thread_lines(2, "other 0 0", irregular)).tasks.back().is_background());
    CHECK(derived_from(periodic + thread_lines(2, "fifo 90 1", irregular)).tasks.back().is_background());
    CHECK(derived_from(periodic + thread_lines(2, "fifo 90 0", irregular)).tasks.back().is_sporadic());
    CHECK(derived_from(periodic).caveats.unmodelled.empty());
    CHECK(derived_from(periodic + "seen 2 9000 9000000 fifo 90 0 0 0 hog\n").caveats.unmodelled.size() == 1);
    CHECK(derived_from(periodic + "lost 1 7\n").caveats.unmodelled ==
          std::vector<std::string>{"the 7 events that the recording lost"});
    CHECK(derived_from(thread_lines(2, "fifo 90 0", irregular)).caveats.unmodelled.size() == 1);
}

TEST_CASE("nothing at the edges of a recording is dropped quietly", "[traces]") {
    const std::string periodic = "lock 1 mutex m\n" + thread_lines(1, "fifo 50 0", {1000, 2000, 3000, 4000});
    const std::string last = periodic + "wake 1 5000 0 0 1 -\n";
    CHECK(derived_from(last + "end 1 5900 900\n").tasks.front().wcet() == Time{900});
    const System long_shutdown = derived_from(last + "end 1 9000 4000\n");
    CHECK(long_shutdown.tasks.front().wcet() == Time{100});
    CHECK_THAT(long_shutdown.caveats.assumptions.back(), mentions("behind the last"));
    CHECK_THAT(derived_from(last + "acquire 1 5001 1 1 write 0\nrequest 1 9000 0 1 write 3998\n")
                   .caveats.unmodelled.at(0),
               mentions("while it holds it"));
    Numbers releases(40);
    std::ranges::generate(releases, [time = 0]() mutable { return time += 1000; });
    CHECK_THAT(derived_from(thread_lines(1, "fifo 50 0", releases) +
                            thread_lines(1, "fifo 99 0", {41'000, 42'000, 43'000}))
                   .caveats.unmodelled.at(0),
               mentions("changes its priority"));
}

TEST_CASE("a damaged recording is refused by line, and a cut one is read", "[traces]") {
    const Scratch scratch;
    const std::string text = read_text_file(sample_recording());
    const auto replay = [&](const std::string& trace) {
        return run_rtlock({"replay", scratch.file("t", trace)});
    };
    CHECK_THAT(replay("rtlock-recording 2\n").log, mentions("t:1: the trace is of version 2"));
    CHECK_THAT(replay("rtlock-recording 1\nwake 1 x\nfinished\n").log, mentions("t:2: the time is 'x'"));
    const Printed cut = replay(text.substr(0, text.find("release 2 33200") + 12));
    CHECK(cut.status == 0);
    CHECK_THAT(cut.log, mentions("cut off"));
}

TEST_CASE("an automotive BTF trace, by hand", "[traces]") {
    const std::string file = source_path("tests/cases/models/automotive.btf");
    const Printed replay = run_rtlock({"replay", file, "--json"});
    CHECK(replay.json("/resources/0/max_hold_ns") == "35000");
    CHECK(replay.json("/resources/0/max_section_ns") == "30000");
    CHECK(replay.json("/resources/0/max_wait_ns") == "25000");
    // Polling is no execution. Urgent has preempted Slow, so it ranks higher despite its period.
    CHECK(load_system(file).system.tasks == system_from(R"(
        platform: {processors: 2, cluster_size: 1}
        scheduler: fp
        tasks:
          - {name: Slow, cluster: 0, priority: 3, period: 100us, wcet: 45us, requests: [{resource: Bus, length: 30us}]}
          - {name: Remote, cluster: 1, priority: 1, period: 100us, wcet: 15us, suspension: 7us, suspensions: 1,
             requests: [{resource: Bus, length: 7us}]}
          - {name: Urgent, cluster: 0, priority: 2, period: 200us, wcet: 5us})")
                                                .tasks);
}

TEST_CASE("a FreeRTOS task that waits for a mutex is still in its job", "[traces]") {
    const std::string file = source_path("tests/cases/models/freertos.btf");
    CHECK(run_rtlock({"replay", file, "--json"}).json("/resources/0/max_wait_ns") == "null");
    CHECK(load_system(file).system.tasks == system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: Sensor, priority: -3, period: 1ms, wcet: 15us, requests: [{resource: m, length: 7us}]}
          - {name: Logger, priority: -1, period: 1ms, wcet: 55us, requests: [{resource: m, length: 40us}]})")
                                                .tasks);
}

TEST_CASE("a sched_trace gives a system, in whatever order its records come", "[traces]") {
    using litmus::RecordType;
    const Scratch scratch;
    std::array<std::string, 2> files;
    const auto add = [&](std::size_t file, const litmus::Record& record) {
        const auto bytes = std::bit_cast<std::array<char, sizeof record>>(record);
        files.at(file).append(bytes.begin(), bytes.end());
    };
    for (std::uint32_t job = 1; job <= 1000; ++job) {
        const std::uint64_t time = std::uint64_t{job} * 1000;
        add(0, {RecordType::Release, 0, 7, job, time, time + 500});
        add(1, {RecordType::SwitchTo, 1, 7, job, time + 10});
        add(1, {RecordType::Block, 1, 7, job, time + 30});
        add(1, {RecordType::SwitchAway, 1, 7, job, time + 30});
        add(1, {RecordType::Resume, 1, 7, job, time + 100});
        add(1, {RecordType::SwitchTo, 1, 7, job, time + 100});
        add(1, {RecordType::Completion, 1, 7, job, time + (job == 600 ? 501 : 140)});
    }
    for (std::vector<std::string> words :
         {std::vector{scratch.file("0.bin", files[0]), scratch.file("1.bin", files[1])},
          {scratch.file("joined", files[0] + files[1])}}) {
        const Task task = load_system(words, {}).system.tasks.front();
        CHECK(Numbers{task.period.ns(), task.deadline.ns(), task.wcet().ns(), task.body.suspension().ns()} ==
              Numbers{1000, 500, 421, 70});
        words.insert(words.begin(), {"replay", "--json"});
        CHECK(run_rtlock(words).json("/tasks/0/jobs") == "1000");
        CHECK(run_rtlock(words).json("/tasks/0/misses") == "1");
    }
    // The last file is a part of the trace, and not the one to write.
    CHECK_THAT(run_rtlock({"convert", scratch.path("0.bin"), scratch.path("1.bin")}).out,
               mentions("wcet: 421"));
    CHECK(read_file_bytes(scratch.path("1.bin")) == files[1]);
}
