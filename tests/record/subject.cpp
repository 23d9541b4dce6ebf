// A program for `rtlock record` to run. Its argument names what it does.
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <latch>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace subject {

using namespace std::chrono_literals;

std::mutex first;
std::mutex second;
std::shared_mutex table;
std::recursive_mutex again;
pthread_spinlock_t spin;
std::condition_variable changed;

int every_kind() {
    pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
    const auto nameless = std::make_unique<std::mutex>();
    const auto work = [&] {
        for (int round = 0; round < 10; ++round) {
            const std::shared_lock reading{table};
            const std::scoped_lock outer{again};
            const std::scoped_lock inner{again};
            const std::scoped_lock own{*nameless};
            pthread_spin_lock(&spin);
            pthread_spin_unlock(&spin);
        }
    };
    const std::jthread other{work};
    work();
    std::unique_lock waiting{first};
    return changed.wait_for(waiting, 1ms, [] { return false; }) ? 1 : 0;
}

/// Each call has to give what it gives without the recorder.
int results() {
    pthread_mutex_t checked = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    const timespec wrong{0, -1};
    errno = EDOM;
    std::printf("%d ", pthread_mutex_unlock(&checked));
    std::printf("%d ", pthread_mutex_lock(&checked));
    std::printf("%d ", pthread_mutex_lock(&checked));
    std::printf("%d ", pthread_mutex_trylock(&checked));
    std::printf("%d ", errno);
    std::printf("%d ", nanosleep(&wrong, nullptr));
    std::printf("%d ", errno);
    std::printf("%d ", dup(0));
    std::printf("%d ", std::signal(SIGPIPE, SIG_DFL) == SIG_DFL ? 1 : 0);
    pthread_t cancelled{};
    void* result = nullptr;
    pthread_create(
        &cancelled, nullptr, [](void*) -> void* { return pause() == 0 ? &first : nullptr; }, nullptr);
    pthread_cancel(cancelled);
    pthread_join(cancelled, &result);
    std::printf("%d ", result == PTHREAD_CANCELED ? 1 : 0);
    if (fork() == 0) {
        const std::scoped_lock own{second};
        _exit(5);
    }
    int status = 0;
    wait(&status);
    std::printf("%d\n", status);
    return 42;
}

int take_many(int times) {
    for (int round = 0; round < times; ++round) {
        const std::scoped_lock held{first};
    }
    return 0;
}

int deadlock() {
    std::latch both{2};
    const auto take = [&](std::mutex& outer, std::mutex& inner) {
        const std::scoped_lock held{outer};
        both.arrive_and_wait();
        std::puts("waiting");
        std::fflush(stdout);
        const std::scoped_lock never{inner};
    };
    const std::jthread other{[&] { take(first, second); }};
    take(second, first);
    return 0;
}

int tick() {
    const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    const itimerspec period{{0, 30'000'000}, {0, 30'000'000}};
    timerfd_settime(timer, 0, &period, nullptr);
    for (std::uint64_t round = 0, expired = 0; round < 40 && read(timer, &expired, sizeof expired) > 0;
         ++round) {
        take_many(1);
    }
    return 0;
}

} // namespace subject

int main(int count, char** words) {
    using namespace subject;
    const std::map<std::string, int (*)()> modes{{"every-kind", every_kind},
                                                 {"results", results},
                                                 {"deadlock", deadlock},
                                                 {"tick", tick},
                                                 {"flood", [] { return take_many(500'000); }},
                                                 {"crash", [] { return take_many(7) + raise(SIGKILL); }}};
    const auto mode = modes.find(count == 2 ? words[1] : "");
    return mode != modes.end() ? mode->second() : 2;
}
