#pragma once

#include "recorder/thread_clock.hpp"

#include <cerrno>
#include <span>

namespace rtlock::recorder {

/// A thread's end of its ring. Nothing here takes a lock or allocates, once the thread has begun.
class ThreadLog {
public:
    /// Calls `use` with the calling thread's log, unless it is not recorded. `errno` stays as it was.
    template <class Use> static void with(Use use) {
        ThreadLog& log = own;
        if (log.is_in_use_) [[unlikely]] { // a signal handler has interrupted it
            log.count_lost();
            return;
        }
        const int error = errno;
        log.is_in_use_ = true;
        std::atomic_signal_fence(std::memory_order_seq_cst);
        if (log.slot_ != nullptr || log.begin()) {
            use(log);
        }
        std::atomic_signal_fence(std::memory_order_seq_cst);
        log.is_in_use_ = false;
        errno = error;
    }

    /// In the child of a fork, whose ring still belongs to the parent.
    static void begin_anew();

    ThreadClock clock;
    /// The last call for input that slept. It counts as a wait from then on, even if the input is there.
    std::uintptr_t waiting_site = 0;

    /// Brings the clock up to date, for time in the program's own code.
    void account_work();
    void add_execution(std::int64_t ran) { unreported_ += ran; }

    /// At the clock's time, and with the execution since the last event.
    void write(const Event& event, std::span<const std::byte> payload = {}) {
        write_at(clock.now(), event, payload);
    }
    void write_at(std::int64_t time, Event event, std::span<const std::byte> payload = {});

    Event& awaited() { return slot_->awaited; }

    /// Looks at the thread's name, priority and affinity at the first calls, and then at one in `interval`.
    void sample_attributes(std::uint32_t interval);
    [[nodiscard]] bool has_reservation() const { return attributes_.scheduling.policy == SCHED_DEADLINE; }

    void note_held(std::uintptr_t lock, LockKind kind);
    void note_released(std::uintptr_t lock) { ceiling_lock_ = lock == ceiling_lock_ ? 0 : ceiling_lock_; }

    void write_modules();
    void end();

private:
    static constinit thread_local ThreadLog own;

    bool begin();
    void count_lost();
    void write_attributes();

    Slot* slot_ = nullptr;
    Event* ring_ = nullptr;
    std::uint64_t cells_ = 0;
    std::int64_t unreported_ = 0;
    Attributes attributes_;
    std::uint32_t samples_ = 0;
    std::uintptr_t ceiling_lock_ = 0; ///< While it is held, the thread's priority is not its own.
    bool is_in_use_ = false;
    bool has_begun_ = false;
};

} // namespace rtlock::recorder
