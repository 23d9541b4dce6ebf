#include "recorder/lock_events.hpp"
#include "recorder/real_calls.hpp"

using namespace rtlock::recorder;

namespace {

/// Waiting is no execution, so only a call that returns at once counts as that.
template <class Call> int recorded_lock(Event event, Call call) {
    ThreadLog::with([&](ThreadLog& log) {
        constexpr std::uint32_t calls_a_sample = 4096;
        log.sample_attributes(calls_a_sample);
        log.account_work();
        log.awaited() = event;
        log.awaited().time = log.clock.now();
    });
    const int result = call();
    ThreadLog::with([&](ThreadLog& log) {
        constexpr std::int64_t at_once = 1000;
        const ThreadClock::Stretch stretch = log.clock.after_call();
        log.awaited().object = 0;
        log.add_execution(stretch.length < at_once ? stretch.ran : 0);
        if (result == 0 || result == EOWNERDEAD) {
            event.value = stretch.length;
            write_acquisition(log, event);
        } else if (stretch.slept) { // until a time limit
            log.write({.kind = EventKind::Slept, .value = stretch.length});
        }
    });
    return result;
}

template <class Lock> int recorded_unlock(Lock* lock, int (*unlock)(Lock*)) {
    ThreadLog::with([](ThreadLog& log) { log.account_work(); });
    const int result = unlock(lock);
    if (result == 0) {
        ThreadLog::with([&](ThreadLog& log) { write_release(log, lock); });
    }
    return result;
}

Event reading(pthread_rwlock_t* lock, std::uintptr_t site, std::uint8_t flags = 0) {
    return acquisition(lock, LockKind::ReaderWriter, site, flags | flag::reads);
}

Event writing(pthread_rwlock_t* lock, std::uintptr_t site, std::uint8_t flags = 0) {
    return acquisition(lock, LockKind::ReaderWriter, site, flags);
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.

RTLOCK_STAND_IN int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    return recorded_lock(acquisition(mutex, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_mutex_lock(mutex); });
}

RTLOCK_STAND_IN int pthread_mutex_trylock(pthread_mutex_t* mutex) noexcept {
    return recorded_lock(acquisition(mutex, RTLOCK_CALL_SITE, flag::tried),
                         [&] { return real_calls().pthread_mutex_trylock(mutex); });
}

RTLOCK_STAND_IN int pthread_mutex_timedlock(pthread_mutex_t* mutex, const timespec* limit) noexcept {
    return recorded_lock(acquisition(mutex, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_mutex_timedlock(mutex, limit); });
}

RTLOCK_STAND_IN int pthread_mutex_clocklock(pthread_mutex_t* mutex, clockid_t clock,
                                            const timespec* limit) noexcept {
    return recorded_lock(acquisition(mutex, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_mutex_clocklock(mutex, clock, limit); });
}

RTLOCK_STAND_IN int pthread_mutex_unlock(pthread_mutex_t* mutex) noexcept {
    return recorded_unlock(mutex, real_calls().pthread_mutex_unlock);
}

RTLOCK_STAND_IN int pthread_rwlock_rdlock(pthread_rwlock_t* lock) noexcept {
    return recorded_lock(reading(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_rdlock(lock); });
}

RTLOCK_STAND_IN int pthread_rwlock_tryrdlock(pthread_rwlock_t* lock) noexcept {
    return recorded_lock(reading(lock, RTLOCK_CALL_SITE, flag::tried),
                         [&] { return real_calls().pthread_rwlock_tryrdlock(lock); });
}

RTLOCK_STAND_IN int pthread_rwlock_timedrdlock(pthread_rwlock_t* lock, const timespec* limit) noexcept {
    return recorded_lock(reading(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_timedrdlock(lock, limit); });
}

RTLOCK_STAND_IN int pthread_rwlock_clockrdlock(pthread_rwlock_t* lock, clockid_t clock,
                                               const timespec* limit) noexcept {
    return recorded_lock(reading(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_clockrdlock(lock, clock, limit); });
}

RTLOCK_STAND_IN int pthread_rwlock_wrlock(pthread_rwlock_t* lock) noexcept {
    return recorded_lock(writing(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_wrlock(lock); });
}

RTLOCK_STAND_IN int pthread_rwlock_trywrlock(pthread_rwlock_t* lock) noexcept {
    return recorded_lock(writing(lock, RTLOCK_CALL_SITE, flag::tried),
                         [&] { return real_calls().pthread_rwlock_trywrlock(lock); });
}

RTLOCK_STAND_IN int pthread_rwlock_timedwrlock(pthread_rwlock_t* lock, const timespec* limit) noexcept {
    return recorded_lock(writing(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_timedwrlock(lock, limit); });
}

RTLOCK_STAND_IN int pthread_rwlock_clockwrlock(pthread_rwlock_t* lock, clockid_t clock,
                                               const timespec* limit) noexcept {
    return recorded_lock(writing(lock, RTLOCK_CALL_SITE),
                         [&] { return real_calls().pthread_rwlock_clockwrlock(lock, clock, limit); });
}

RTLOCK_STAND_IN int pthread_rwlock_unlock(pthread_rwlock_t* lock) noexcept {
    return recorded_unlock(lock, real_calls().pthread_rwlock_unlock);
}

RTLOCK_STAND_IN int pthread_spin_lock(pthread_spinlock_t* lock) noexcept {
    return recorded_lock(acquisition(lock, LockKind::Spin, RTLOCK_CALL_SITE, 0),
                         [&] { return real_calls().pthread_spin_lock(lock); });
}

RTLOCK_STAND_IN int pthread_spin_trylock(pthread_spinlock_t* lock) noexcept {
    return recorded_lock(acquisition(lock, LockKind::Spin, RTLOCK_CALL_SITE, flag::tried),
                         [&] { return real_calls().pthread_spin_trylock(lock); });
}

RTLOCK_STAND_IN int pthread_spin_unlock(pthread_spinlock_t* lock) noexcept {
    return recorded_unlock(lock, real_calls().pthread_spin_unlock);
}

RTLOCK_STAND_IN int mtx_lock(mtx_t* mutex) {
    return recorded_lock(acquisition(posix_mutex(mutex), RTLOCK_CALL_SITE),
                         [&] { return real_calls().mtx_lock(mutex); });
}

RTLOCK_STAND_IN int mtx_trylock(mtx_t* mutex) {
    return recorded_lock(acquisition(posix_mutex(mutex), RTLOCK_CALL_SITE, flag::tried),
                         [&] { return real_calls().mtx_trylock(mutex); });
}

RTLOCK_STAND_IN int mtx_timedlock(mtx_t* mutex, const timespec* limit) {
    return recorded_lock(acquisition(posix_mutex(mutex), RTLOCK_CALL_SITE),
                         [&] { return real_calls().mtx_timedlock(mutex, limit); });
}

RTLOCK_STAND_IN int mtx_unlock(mtx_t* mutex) {
    return recorded_unlock(mutex, real_calls().mtx_unlock);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
