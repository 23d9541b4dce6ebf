#pragma once

#include <csignal>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <threads.h>
#include <unistd.h>

/// The functions of the C library that the recorder stands in for.
// clang-format off
#define RTLOCK_RECORDED_CALLS(CALL) \
    CALL(mtx_lock) CALL(mtx_trylock) CALL(mtx_timedlock) CALL(mtx_unlock) \
    CALL(cnd_wait) CALL(cnd_timedwait) CALL(thrd_sleep) \
    CALL(pthread_create) CALL(pthread_join) CALL(pthread_mutex_lock) \
    CALL(pthread_mutex_trylock) CALL(pthread_mutex_timedlock) CALL(pthread_mutex_clocklock) \
    CALL(pthread_mutex_unlock) CALL(pthread_rwlock_rdlock) CALL(pthread_rwlock_tryrdlock) \
    CALL(pthread_rwlock_timedrdlock) CALL(pthread_rwlock_clockrdlock) CALL(pthread_rwlock_wrlock) \
    CALL(pthread_rwlock_trywrlock) CALL(pthread_rwlock_timedwrlock) CALL(pthread_rwlock_clockwrlock) \
    CALL(pthread_rwlock_unlock) CALL(pthread_spin_lock) CALL(pthread_spin_trylock) \
    CALL(pthread_spin_unlock) CALL(pthread_cond_wait) CALL(pthread_cond_timedwait) \
    CALL(pthread_cond_clockwait) CALL(pthread_barrier_wait) CALL(sem_wait) \
    CALL(sem_timedwait) CALL(sem_clockwait) CALL(clock_nanosleep) \
    CALL(nanosleep) CALL(usleep) CALL(sleep) \
    CALL(sched_yield) CALL(pause) CALL(sigsuspend) \
    CALL(sigwait) CALL(sigwaitinfo) CALL(sigtimedwait) \
    CALL(read) CALL(recv) CALL(recvfrom) \
    CALL(recvmsg) CALL(poll) CALL(ppoll) \
    CALL(select) CALL(pselect) CALL(epoll_wait) \
    CALL(epoll_pwait) CALL(mq_receive) CALL(mq_timedreceive)
// clang-format on

/// Marks a definition that takes the place of the C library's.
#define RTLOCK_STAND_IN extern "C" [[gnu::visibility("default")]]

/// In a stand-in: the address in the program that has called it.
#define RTLOCK_CALL_SITE reinterpret_cast<std::uintptr_t>(__builtin_return_address(0))

namespace rtlock::recorder {

struct RealCalls {
#define RTLOCK_POINTER_TO(name) decltype(&::name) name; // NOLINT(bugprone-macro-parentheses): a declaration
    RTLOCK_RECORDED_CALLS(RTLOCK_POINTER_TO)
#undef RTLOCK_POINTER_TO
};

/// The first call looks them up. That can be before the library has started, from another one's constructor.
const RealCalls& real_calls();

} // namespace rtlock::recorder
