#include "recorder/real_calls.hpp"

#include <atomic>
#include <dlfcn.h>
#include <string_view>

namespace rtlock::recorder {
namespace {

RealCalls calls;
std::atomic<bool> has_calls;

void* next_definition(std::string_view name) {
#ifdef __x86_64__
    // Before glibc 2.36, dlsym finds these in the layout of 2002.
    if (name == "pthread_cond_wait" || name == "pthread_cond_timedwait") {
        return dlvsym(RTLD_NEXT, name.data(), "GLIBC_2.3.2");
    }
#endif
    return dlsym(RTLD_NEXT, name.data());
}

} // namespace

const RealCalls& real_calls() {
    if (!has_calls.load(std::memory_order_acquire)) [[unlikely]] {
#define RTLOCK_LOOK_UP(name) calls.name = reinterpret_cast<decltype(calls.name)>(next_definition(#name));
        RTLOCK_RECORDED_CALLS(RTLOCK_LOOK_UP)
#undef RTLOCK_LOOK_UP
        has_calls.store(true, std::memory_order_release);
    }
    return calls;
}

} // namespace rtlock::recorder
