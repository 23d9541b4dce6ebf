#pragma once

#include "recorder/thread_log.hpp"

#include <pthread.h>
#include <threads.h>

namespace rtlock::recorder {

inline Event acquisition(const volatile void* lock, LockKind kind, std::uintptr_t site, std::uint8_t flags) {
    return {.kind = EventKind::Acquire,
            .detail = static_cast<std::uint8_t>(kind),
            .flags = flags,
            .object = reinterpret_cast<std::uintptr_t>(lock),
            .site = site};
}

/// No function gives a mutex's protocol, so this reads glibc's own field.
inline Event acquisition(pthread_mutex_t* mutex, std::uintptr_t site, std::uint8_t flags = 0) {
    constexpr int inherits = 32;
    constexpr int protects = 64;
    constexpr int is_shared = 128;
    const int type = __atomic_load_n(&mutex->__data.__kind, __ATOMIC_RELAXED);
    const LockKind kind = (type & inherits) != 0   ? LockKind::InheritMutex
                          : (type & protects) != 0 ? LockKind::ProtectMutex
                                                   : LockKind::Mutex;
    return acquisition(mutex, kind, site, (type & is_shared) != 0 ? flags | flag::between_processes : flags);
}

/// In glibc, the mutex of C11 is that of POSIX.
inline pthread_mutex_t* posix_mutex(mtx_t* mutex) {
    return reinterpret_cast<pthread_mutex_t*>(mutex);
}

inline void write_acquisition(ThreadLog& log, const Event& event) {
    log.note_held(event.object, static_cast<LockKind>(event.detail));
    log.write(event);
}

inline void write_release(ThreadLog& log, const volatile void* lock) {
    const auto object = reinterpret_cast<std::uintptr_t>(lock);
    log.note_released(object);
    log.write({.kind = EventKind::Release, .object = object});
}

} // namespace rtlock::recorder
