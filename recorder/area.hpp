#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

/// The memory that a recorded program shares with `rtlock record`: an Area, and behind it a ring of events
/// for each thread. A thread only writes its own ring and rtlock only reads it, so neither waits for the
/// other, and a crash loses nothing. Times are nanoseconds of CLOCK_MONOTONIC.
namespace rtlock::recorder {

/// Holds the path by which a process opens that memory.
inline constexpr const char* area_variable = "RTLOCK_RECORDER_AREA";

enum class EventKind : std::uint8_t {
    Acquire, ///< `value` is how long the call took.
    Release,
    Slept, ///< For `value`, in a call that the recorder does not see.
    Wait,
    Wake,       ///< `value` is when a timer was due, or zero.
    Attributes, ///< Its payload is an Attributes.
    Module,     ///< Loaded with the bias `object`, and ending at `value`. Its payload is the path.
    Lost,       ///< `value` events found no room.
    End,
};

enum class LockKind : std::uint8_t { Mutex, InheritMutex, ProtectMutex, ReaderWriter, Spin };
enum class WaitKind : std::uint8_t {
    Until,
    Sleep,
    Condition,
    Semaphore,
    Barrier,
    Signal,
    Input,
    Yield,
    Join
};

namespace flag {
inline constexpr std::uint8_t reads = 1;
inline constexpr std::uint8_t tried = 2;
inline constexpr std::uint8_t between_processes = 4;
inline constexpr std::uint8_t slept = 8;
} // namespace flag

struct Event {
    EventKind kind = EventKind::End;
    std::uint8_t detail = 0; ///< A LockKind or a WaitKind.
    std::uint8_t flags = 0;
    std::uint16_t cpu = 0;
    std::uint16_t payload_bytes = 0; ///< They fill the cells behind this one.
    std::uintptr_t object = 0;
    std::uintptr_t site = 0; ///< Where the call returns to.
    std::int64_t value = 0;
    std::int64_t time = 0;
    std::int64_t ran = 0; ///< Processor time since the thread's last event.
};

constexpr std::size_t cells_for(std::size_t payload_bytes) {
    return 1 + (payload_bytes + sizeof(Event) - 1) / sizeof(Event);
}

/// The kernel's sched_attr, which older C libraries do not declare.
struct Scheduling {
    std::uint32_t size = sizeof(Scheduling);
    std::uint32_t policy = 0;
    std::uint64_t flags = 0;
    std::int32_t nice = 0;
    std::uint32_t priority = 0;
    std::uint64_t runtime = 0;
    std::uint64_t deadline = 0;
    std::uint64_t period = 0;

    bool operator==(const Scheduling&) const = default;
};

struct Attributes {
    Scheduling scheduling;
    std::array<std::uint64_t, CPU_SETSIZE / 64> affinity{};
    std::array<char, 16> name{};

    /// All but the name. Thread 0 is the caller.
    bool read(pid_t thread) {
        return syscall(SYS_sched_getattr, thread, &scheduling, sizeof(Scheduling), 0) == 0 &&
               syscall(SYS_sched_getaffinity, thread, sizeof affinity, affinity.data()) > 0;
    }
    bool operator==(const Attributes&) const = default;
};

enum class SlotState : std::uint32_t { Free, Claimed, Live, Ended };

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the writer and the reader each get a cache line
struct Slot {
    std::atomic<SlotState> state;
    pid_t process;
    pid_t thread;
    std::uint32_t number;       ///< Threads count from 1, in the order of their start.
    std::uint32_t image;        ///< Of its address space, which fork and exec replace.
    std::uint32_t parent_image; ///< After a fork. Else zero.
    alignas(64) std::atomic<std::uint64_t> written;
    std::atomic<std::int64_t> lost; ///< Since its last event.
    Event awaited; ///< The lock call that it is in, if `object` is set. A deadlock ends there.
    alignas(64) std::atomic<std::uint64_t> read;
};

struct Area {
    static constexpr std::uint64_t expected_magic = 0x316B'636F'6C74'7200 + sizeof(Slot) + sizeof(Event);
    static constexpr std::size_t most_threads = 1024;
    /// A multiple of every page size.
    static constexpr std::size_t alignment = 1U << 16U;

    std::uint64_t magic;
    std::uint64_t ring_cells; ///< A power of two.
    std::atomic<std::uint32_t> threads;
    std::atomic<std::uint32_t> images;
    std::atomic<std::uint32_t> threads_without_slot;
    std::array<Slot, most_threads> slots;

    static constexpr std::size_t aligned(std::size_t bytes) {
        return (bytes + alignment - 1) / alignment * alignment;
    }
    static constexpr std::size_t ring_bytes(std::size_t cells) { return aligned(cells * sizeof(Event)); }
    static constexpr std::size_t ring_offset(std::size_t slot, std::size_t cells) {
        return aligned(sizeof(Area)) + slot * ring_bytes(cells);
    }
};

inline std::int64_t nanoseconds_of(const timespec& time) {
    constexpr std::int64_t latest_second = 4'000'000'000; // "for ever" must not overflow
    const std::int64_t seconds = time.tv_sec < latest_second ? time.tv_sec : latest_second;
    return (seconds > 0 ? seconds : 0) * 1'000'000'000 + time.tv_nsec % 1'000'000'000;
}

inline std::int64_t clock_now(clockid_t clock = CLOCK_MONOTONIC) {
    timespec time{};
    clock_gettime(clock, &time);
    return nanoseconds_of(time);
}

} // namespace rtlock::recorder
