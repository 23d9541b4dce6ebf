#include "recorder/lock_events.hpp"
#include "recorder/real_calls.hpp"

using namespace rtlock::recorder;

namespace {

constexpr std::uint32_t waits_a_sample = 16;

Event wait_event(WaitKind kind, std::uintptr_t site) {
    return {.kind = EventKind::Wait, .detail = static_cast<std::uint8_t>(kind), .site = site};
}

/// A wait's own processor time is the cost of switching to the thread, and belongs to what follows.
void write_wake(ThreadLog& log, const ThreadClock::Stretch& stretch, std::int64_t due) {
    log.add_execution(stretch.ran);
    log.write({.kind = EventKind::Wake,
               .flags = stretch.slept ? flag::slept : std::uint8_t{},
               .cpu = static_cast<std::uint16_t>(sched_getcpu()),
               .value = due});
}

/// `due_after` takes the call's result and its start, and gives the time for which a timer was set, or zero.
template <class Call, class Due>
auto recorded_wait(WaitKind kind, std::uintptr_t site, Call call, Due due_after) {
    std::int64_t start = 0;
    ThreadLog::with([&](ThreadLog& log) {
        log.account_work();
        log.sample_attributes(waits_a_sample);
        log.write(wait_event(kind, site));
        start = log.clock.now();
    });
    const auto result = call();
    ThreadLog::with(
        [&](ThreadLog& log) { write_wake(log, log.clock.after_call(), due_after(result, start)); });
    return result;
}

template <class Call> auto recorded_wait(WaitKind kind, std::uintptr_t site, Call call) {
    return recorded_wait(kind, site, call, [](auto, std::int64_t) { return std::int64_t{0}; });
}

/// `length` is asked only after a call that has accepted its arguments.
template <class Call, class Length> auto recorded_sleep(std::uintptr_t site, Call call, Length length) {
    return recorded_wait(WaitKind::Sleep, site, call,
                         [&](auto result, std::int64_t start) { return result == 0 ? start + length() : 0; });
}

std::int64_t monotonic_time_of(clockid_t clock, const timespec& time) {
    return nanoseconds_of(time) + (clock == CLOCK_MONOTONIC ? 0 : clock_now() - clock_now(clock));
}

/// The mutex is free meanwhile. `due` gives the time limit, if the call has ended by that.
template <class Call, class Due>
int recorded_condition(pthread_mutex_t* mutex, std::uintptr_t site, Call call, Due due) {
    ThreadLog::with([&](ThreadLog& log) {
        log.account_work();
        log.sample_attributes(waits_a_sample);
        write_release(log, mutex);
        log.write(wait_event(WaitKind::Condition, site));
    });
    const int result = call();
    ThreadLog::with([&](ThreadLog& log) {
        write_wake(log, log.clock.after_call(), result == ETIMEDOUT || result == thrd_timedout ? due() : 0);
        if (result != EPERM && result != ENOTRECOVERABLE) {
            write_acquisition(log, acquisition(mutex, site));
        }
    });
    return result;
}

/// Most of these calls find their input and are plain execution.
template <class Call> auto recorded_input(std::uintptr_t site, Call call) {
    ThreadLog::with([](ThreadLog& log) { log.account_work(); });
    const auto result = call();
    ThreadLog::with([&](ThreadLog& log) {
        const std::int64_t start = log.clock.now();
        const ThreadClock::Stretch stretch = log.clock.after_call();
        if (stretch.slept || site == log.waiting_site) {
            log.waiting_site = site;
            log.write_at(start, wait_event(WaitKind::Input, site));
            write_wake(log, stretch, 0);
            log.sample_attributes(waits_a_sample);
        } else {
            log.add_execution(stretch.ran);
        }
    });
    return result;
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.

RTLOCK_STAND_IN int clock_nanosleep(clockid_t clock, int flags, const timespec* time, timespec* left) {
    const auto call = [&] { return real_calls().clock_nanosleep(clock, flags, time, left); };
    if ((flags & TIMER_ABSTIME) == 0) {
        return recorded_sleep(RTLOCK_CALL_SITE, call, [&] { return nanoseconds_of(*time); });
    }
    return recorded_wait(WaitKind::Until, RTLOCK_CALL_SITE, call, [&](int result, std::int64_t) {
        return result == 0 ? monotonic_time_of(clock, *time) : 0;
    });
}

RTLOCK_STAND_IN int nanosleep(const timespec* length, timespec* left) {
    return recorded_sleep(
        RTLOCK_CALL_SITE, [&] { return real_calls().nanosleep(length, left); },
        [&] { return nanoseconds_of(*length); });
}

RTLOCK_STAND_IN int usleep(useconds_t length) {
    return recorded_sleep(
        RTLOCK_CALL_SITE, [&] { return real_calls().usleep(length); },
        [&] { return std::int64_t{length} * 1000; });
}

RTLOCK_STAND_IN unsigned sleep(unsigned length) {
    return recorded_sleep(
        RTLOCK_CALL_SITE, [&] { return real_calls().sleep(length); },
        [&] { return std::int64_t{length} * 1'000'000'000; });
}

/// It ends a job under SCHED_DEADLINE, and is no wait under any other policy.
RTLOCK_STAND_IN int sched_yield() noexcept {
    bool ends_job = false;
    ThreadLog::with([&](ThreadLog& log) {
        log.sample_attributes(waits_a_sample);
        ends_job = log.has_reservation();
    });
    return ends_job ? recorded_wait(WaitKind::Yield, RTLOCK_CALL_SITE, real_calls().sched_yield)
                    : real_calls().sched_yield();
}

RTLOCK_STAND_IN int pthread_cond_wait(pthread_cond_t* condition, pthread_mutex_t* mutex) {
    return recorded_condition(
        mutex, RTLOCK_CALL_SITE, [&] { return real_calls().pthread_cond_wait(condition, mutex); },
        [] { return std::int64_t{0}; });
}

RTLOCK_STAND_IN int pthread_cond_timedwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                           const timespec* limit) {
    // The condition knows its clock, and does not tell. A limit that has passed is not in the future.
    const auto due = [&] {
        return monotonic_time_of(nanoseconds_of(*limit) > clock_now() ? CLOCK_REALTIME : CLOCK_MONOTONIC,
                                 *limit);
    };
    return recorded_condition(
        mutex, RTLOCK_CALL_SITE, [&] { return real_calls().pthread_cond_timedwait(condition, mutex, limit); },
        due);
}

RTLOCK_STAND_IN int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                                           const timespec* limit) {
    return recorded_condition(
        mutex, RTLOCK_CALL_SITE,
        [&] { return real_calls().pthread_cond_clockwait(condition, mutex, clock, limit); },
        [&] { return monotonic_time_of(clock, *limit); });
}

RTLOCK_STAND_IN int cnd_wait(cnd_t* condition, mtx_t* mutex) {
    return recorded_condition(
        posix_mutex(mutex), RTLOCK_CALL_SITE, [&] { return real_calls().cnd_wait(condition, mutex); },
        [] { return std::int64_t{0}; });
}

RTLOCK_STAND_IN int cnd_timedwait(cnd_t* condition, mtx_t* mutex, const timespec* limit) {
    return recorded_condition(
        posix_mutex(mutex), RTLOCK_CALL_SITE,
        [&] { return real_calls().cnd_timedwait(condition, mutex, limit); },
        [&] { return monotonic_time_of(CLOCK_REALTIME, *limit); });
}

RTLOCK_STAND_IN int thrd_sleep(const timespec* length, timespec* left) {
    return recorded_sleep(
        RTLOCK_CALL_SITE, [&] { return real_calls().thrd_sleep(length, left); },
        [&] { return nanoseconds_of(*length); });
}

RTLOCK_STAND_IN int pthread_join(pthread_t thread, void** result) {
    return recorded_wait(WaitKind::Join, RTLOCK_CALL_SITE,
                         [&] { return real_calls().pthread_join(thread, result); });
}

RTLOCK_STAND_IN int pthread_barrier_wait(pthread_barrier_t* barrier) noexcept {
    return recorded_wait(WaitKind::Barrier, RTLOCK_CALL_SITE,
                         [&] { return real_calls().pthread_barrier_wait(barrier); });
}

RTLOCK_STAND_IN int sem_wait(sem_t* semaphore) {
    return recorded_wait(WaitKind::Semaphore, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sem_wait(semaphore); });
}

RTLOCK_STAND_IN int sem_timedwait(sem_t* semaphore, const timespec* limit) {
    return recorded_wait(WaitKind::Semaphore, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sem_timedwait(semaphore, limit); });
}

RTLOCK_STAND_IN int sem_clockwait(sem_t* semaphore, clockid_t clock, const timespec* limit) {
    return recorded_wait(WaitKind::Semaphore, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sem_clockwait(semaphore, clock, limit); });
}

RTLOCK_STAND_IN int pause() {
    return recorded_wait(WaitKind::Signal, RTLOCK_CALL_SITE, [&] { return real_calls().pause(); });
}

RTLOCK_STAND_IN int sigsuspend(const sigset_t* mask) {
    return recorded_wait(WaitKind::Signal, RTLOCK_CALL_SITE, [&] { return real_calls().sigsuspend(mask); });
}

RTLOCK_STAND_IN int sigwait(const sigset_t* signals, int* number) {
    return recorded_wait(WaitKind::Signal, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sigwait(signals, number); });
}

RTLOCK_STAND_IN int sigwaitinfo(const sigset_t* signals, siginfo_t* info) {
    return recorded_wait(WaitKind::Signal, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sigwaitinfo(signals, info); });
}

RTLOCK_STAND_IN int sigtimedwait(const sigset_t* signals, siginfo_t* info, const timespec* limit) {
    return recorded_wait(WaitKind::Signal, RTLOCK_CALL_SITE,
                         [&] { return real_calls().sigtimedwait(signals, info, limit); });
}

RTLOCK_STAND_IN ssize_t read(int descriptor, void* buffer, size_t size) {
    return recorded_input(RTLOCK_CALL_SITE, [&] { return real_calls().read(descriptor, buffer, size); });
}

RTLOCK_STAND_IN ssize_t recv(int descriptor, void* buffer, size_t size, int flags) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().recv(descriptor, buffer, size, flags); });
}

RTLOCK_STAND_IN ssize_t recvfrom(int descriptor, void* buffer, size_t size, int flags, sockaddr* sender,
                                 socklen_t* sender_size) {
    return recorded_input(RTLOCK_CALL_SITE, [&] {
        return real_calls().recvfrom(descriptor, buffer, size, flags, sender, sender_size);
    });
}

RTLOCK_STAND_IN ssize_t recvmsg(int descriptor, msghdr* message, int flags) {
    return recorded_input(RTLOCK_CALL_SITE, [&] { return real_calls().recvmsg(descriptor, message, flags); });
}

RTLOCK_STAND_IN int poll(pollfd* descriptors, nfds_t count, int limit) {
    return recorded_input(RTLOCK_CALL_SITE, [&] { return real_calls().poll(descriptors, count, limit); });
}

RTLOCK_STAND_IN int ppoll(pollfd* descriptors, nfds_t count, const timespec* limit, const sigset_t* mask) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().ppoll(descriptors, count, limit, mask); });
}

RTLOCK_STAND_IN int select(int count, fd_set* readable, fd_set* writable, fd_set* failed, timeval* limit) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().select(count, readable, writable, failed, limit); });
}

RTLOCK_STAND_IN int pselect(int count, fd_set* readable, fd_set* writable, fd_set* failed,
                            const timespec* limit, const sigset_t* mask) {
    return recorded_input(RTLOCK_CALL_SITE, [&] {
        return real_calls().pselect(count, readable, writable, failed, limit, mask);
    });
}

RTLOCK_STAND_IN int epoll_wait(int descriptor, epoll_event* events, int most, int limit) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().epoll_wait(descriptor, events, most, limit); });
}

RTLOCK_STAND_IN int epoll_pwait(int descriptor, epoll_event* events, int most, int limit,
                                const sigset_t* mask) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().epoll_pwait(descriptor, events, most, limit, mask); });
}

RTLOCK_STAND_IN ssize_t mq_receive(mqd_t queue, char* buffer, size_t size, unsigned* priority) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().mq_receive(queue, buffer, size, priority); });
}

RTLOCK_STAND_IN ssize_t mq_timedreceive(mqd_t queue, char* buffer, size_t size, unsigned* priority,
                                        const timespec* limit) {
    return recorded_input(RTLOCK_CALL_SITE,
                          [&] { return real_calls().mq_timedreceive(queue, buffer, size, priority, limit); });
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
