#include "experiments/analyze.hpp"
#include "experiments/loading.hpp"

#include <benchmark/benchmark.h>
#include <fstream>
#include <nlohmann/json.hpp>

namespace {

using namespace rtlock;

/// The systems of a reference file that have a verdict under the protocol.
std::vector<System> reference_systems(const std::string& file, const std::string& protocol) {
    std::vector<System> systems;
    std::ifstream lines{RTLOCK_SOURCE_DIR "/tests/reference/" + file};
    for (std::string line; std::getline(lines, line);) {
        if (const nlohmann::json row = nlohmann::json::parse(line); row.at("schedcat").contains(protocol)) {
            systems.push_back(load_system_text(row.at("system").dump(), file, {}).system);
        }
    }
    return systems;
}

/// The time for one set, from its System on: for only the verdict, or for all that `analyze` shows.
void best(benchmark::State& state, const std::string& file, const std::string& name, bool in_full) {
    const Protocol& protocol = find_protocol(name);
    const std::vector<System> systems = reference_systems(file, name);
    while (state.KeepRunningBatch(std::ssize(systems))) {
        for (const System& system : systems) {
            const Choice choice{prepare(system, protocol), {&protocol.default_bound()}};
            if (in_full) {
                benchmark::DoNotOptimize(analyze({&choice, 1}));
            } else {
                benchmark::DoNotOptimize(quick_result(choice, protocol.default_bound()));
            }
        }
    }
}

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): Google Benchmark's macros register this way too
const bool best_is_registered = [] {
    for (const bool in_full : {false, true}) {
        const std::string kind = in_full ? "best_analysis/" : "best_verdict/";
        for (const char* protocol : {"msrp", "mpcp", "fmlp-plus", "dpcp", "dflp", "pip", "fmlp"}) {
            benchmark::RegisterBenchmark((kind + protocol).c_str(), best, "schedcat-lp.jsonl", protocol,
                                         in_full)
                ->Unit(benchmark::kMicrosecond);
        }
        benchmark::RegisterBenchmark((kind + "msrp-edf").c_str(), best, "schedcat-lp-edf.jsonl", "msrp",
                                     in_full)
            ->Unit(benchmark::kMicrosecond);
    }
    return true;
}();

} // namespace
