// Three threads on one processor. The logger holds `state` while it writes, except with --copy.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): glibc reads it
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <time.h>

static pthread_mutex_t state;
static int logger_copies;

static long long nanoseconds_of(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

// Stands in for real work.
static void compute(long long milliseconds) {
    const long long end = nanoseconds_of(CLOCK_THREAD_CPUTIME_ID) + milliseconds * 1000000;
    while (nanoseconds_of(CLOCK_THREAD_CPUTIME_ID) < end) {
    }
}

static void compute_with_state(long long milliseconds) {
    pthread_mutex_lock(&state);
    compute(milliseconds);
    pthread_mutex_unlock(&state);
}

static void control(void) {
    compute(3);
    compute_with_state(1);
}

static void plan(void) {
    compute_with_state(2);
    compute(20);
}

static void write_log(void) {
    compute_with_state(logger_copies ? 1 : 120);
    compute(logger_copies ? 120 : 1);
}

struct Task {
    const char* name;
    long long period_ms;
    void (*job)(void);
};

static void* run_periodically(void* argument) {
    const struct Task* task = argument;
    pthread_setname_np(pthread_self(), task->name);
    long long release = nanoseconds_of(CLOCK_MONOTONIC);
    for (long long elapsed = 0; elapsed < 3000; elapsed += task->period_ms) {
        release += task->period_ms * 1000000;
        const struct timespec until = {release / 1000000000, release % 1000000000};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
        task->job();
    }
    return NULL;
}

int main(int count, char** words) {
    logger_copies = count > 1 && strcmp(words[1], "--copy") == 0;

    pthread_mutexattr_t inheriting;
    pthread_mutexattr_init(&inheriting);
    pthread_mutexattr_setprotocol(&inheriting, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&state, &inheriting);

    cpu_set_t one_processor;
    CPU_ZERO(&one_processor);
    CPU_SET(sched_getcpu(), &one_processor);
    sched_setaffinity(0, sizeof one_processor, &one_processor);

    struct Task tasks[] = {{"control", 100, control}, {"planner", 200, plan}, {"logger", 500, write_log}};
    pthread_t threads[3];
    for (int index = 0; index < 3; ++index) {
        pthread_create(&threads[index], NULL, run_periodically, &tasks[index]);
    }
    for (int index = 0; index < 3; ++index) {
        pthread_join(threads[index], NULL);
    }
    return 0;
}
