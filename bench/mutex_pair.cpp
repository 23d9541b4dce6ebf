#include <benchmark/benchmark.h>
#include <chrono>
#include <mutex>

namespace {

/// A lock and an unlock, with that many microseconds before each. bench/record.sh runs this under the
/// recorder too, which reads the processor-time clock only after such a pause.
void mutex_pair(benchmark::State& state) {
    using Clock = std::chrono::steady_clock;
    static std::mutex mutex;
    const auto timed_after_pause = [&](auto call) {
        auto start = Clock::now();
        for (const auto end = start + std::chrono::microseconds{state.range(0)}; start < end;) {
            start = Clock::now();
        }
        call();
        return std::chrono::duration<double>{Clock::now() - start}.count();
    };
    for ([[maybe_unused]] const auto iteration : state) {
        const double locking = timed_after_pause([] { mutex.lock(); });
        state.SetIterationTime(locking + timed_after_pause([] { mutex.unlock(); }));
    }
}

BENCHMARK(mutex_pair)->Arg(0)->Iterations(20'000)->UseManualTime();
BENCHMARK(mutex_pair)->Arg(50)->Iterations(2000)->UseManualTime();

} // namespace
