#include "recorder/real_calls.hpp"
#include "recorder/thread_log.hpp"

#include <cstdlib>

using namespace rtlock::recorder;

namespace {

struct Start {
    void* (*function)(void*);
    void* argument;
};

/// A thread gets its ring here, so that its first lock is as fast as any other, and so that one without locks
/// is seen too.
void* start_recorded(void* allocated) {
    const Start start = *static_cast<Start*>(allocated);
    std::free(allocated);
    ThreadLog::with([](ThreadLog& log) { log.write_modules(); });
    return start.function(start.argument);
}

} // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
RTLOCK_STAND_IN int pthread_create(pthread_t* thread, const pthread_attr_t* attributes,
                                   void* (*function)(void*), void* argument) noexcept {
    auto* const start = static_cast<Start*>(std::malloc(sizeof(Start)));
    if (start == nullptr) {
        return real_calls().pthread_create(thread, attributes, function, argument);
    }
    *start = {function, argument};
    const int result = real_calls().pthread_create(thread, attributes, start_recorded, start);
    if (result != 0) {
        std::free(start);
    }
    return result;
}
