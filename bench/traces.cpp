#include "formats/sched_trace/sched_trace.hpp"

#include <benchmark/benchmark.h>
#include <filesystem>
#include <fstream>
#include <unistd.h>

namespace {

using namespace rtlock;

/// Forty tasks whose jobs move around four processors, at four records a job.
void read_sched_trace(benchmark::State& state) {
    const auto folder = std::filesystem::temp_directory_path() / ("rtlock-trace-" + std::to_string(getpid()));
    std::filesystem::create_directory(folder);
    std::vector<std::string> paths;
    for (std::uint8_t cpu = 0; cpu < 4; ++cpu) {
        std::ofstream file{paths.emplace_back(folder / std::to_string(cpu)), std::ios::binary};
        for (std::uint64_t index = 0; index < static_cast<std::uint64_t>(state.range(0)) / 4; ++index) {
            const auto job = static_cast<std::uint32_t>(index / 40);
            const auto pid = static_cast<std::uint16_t>(1 + index % 40);
            const std::uint64_t time = 1000 * index;
            const auto bytes =
                std::bit_cast<std::array<char, 4 * sizeof(litmus::Record)>>(std::array<litmus::Record, 4>{
                    {{litmus::RecordType::Release, cpu, pid, job, time, time + 40'000},
                     {litmus::RecordType::SwitchTo, cpu, pid, job, time + 10},
                     {litmus::RecordType::SwitchAway, cpu, pid, job, time + 900},
                     {litmus::RecordType::Completion, cpu, pid, job, time + 900}}});
            file.write(bytes.data(), (job + pid) % 4 == cpu ? std::ssize(bytes) : 0);
        }
    }
    for ([[maybe_unused]] const auto iteration : state) {
        benchmark::DoNotOptimize(litmus::read_trace(paths, false));
    }
    state.SetItemsProcessed(state.iterations() * state.range(0));
    std::filesystem::remove_all(folder);
}

BENCHMARK(read_sched_trace)->Arg(1'000'000)->Arg(10'000'000)->UseRealTime()->Unit(benchmark::kMillisecond);

} // namespace
