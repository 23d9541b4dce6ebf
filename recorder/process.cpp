#include "recorder/process.hpp"

#include "recorder/real_calls.hpp"
#include "recorder/thread_log.hpp"

#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <link.h>
#include <sys/mman.h>
#include <sys/stat.h>

namespace rtlock::recorder {
namespace {

std::array<char, 64> area_path;
std::atomic<Area*> area;
ino_t area_inode = 0;
std::uint32_t image = 0;
std::uint32_t parent_image = 0;
pthread_key_t end_of_thread;
std::atomic<unsigned long long> known_modules;

/// Null on failure. No descriptor stays open, since the program may count on its numbers. The system calls
/// are bare, since the C library's could cancel the thread.
void* map_part(std::size_t offset, std::size_t bytes) {
    const auto descriptor =
        static_cast<int>(syscall(SYS_openat, AT_FDCWD, area_path.data(), O_RDWR | O_CLOEXEC));
    struct stat file {};
    // Once rtlock has ended, the path may lead to another file.
    const bool is_ours = fstat(descriptor, &file) == 0 &&
                         static_cast<std::size_t>(file.st_size) >= offset + bytes && file.st_nlink == 0 &&
                         (area_inode == 0 || file.st_ino == area_inode);
    void* const part = is_ours ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
                                      descriptor, static_cast<off_t>(offset))
                               : MAP_FAILED;
    syscall(SYS_close, descriptor);
    if (part != MAP_FAILED) {
        area_inode = file.st_ino;
        munlock(part, bytes); // after mlockall, it would use up the program's allowance
    }
    return part != MAP_FAILED ? part : nullptr;
}

void end_thread(void* /*unused*/) {
    ThreadLog::with([](ThreadLog& log) { log.end(); });
}

void begin_child() {
    parent_image = image;
    image = ++area.load()->images;
    ThreadLog::begin_anew();
}

[[gnu::constructor]] void begin_process() {
    const int error = errno;
    real_calls();
    if (const char* const path = secure_getenv(area_variable)) {
        std::snprintf(area_path.data(), area_path.size(), "%s", path);
        auto* const shared = static_cast<Area*>(map_part(0, sizeof(Area)));
        if (shared != nullptr && shared->magic == Area::expected_magic &&
            pthread_key_create(&end_of_thread, end_thread) == 0) {
            image = ++shared->images;
            area = shared;
            pthread_atfork(nullptr, nullptr, begin_child);
            ThreadLog::with([](ThreadLog& log) { log.write_modules(); });
        }
    }
    errno = error;
}

[[gnu::destructor]] void end_process() {
    end_thread(nullptr);
}

} // namespace

bool process::is_recorded() {
    return area.load(std::memory_order_acquire) != nullptr;
}

process::Ring process::claim_ring() {
    Area& shared = *area;
    for (std::size_t index = 0; index < shared.slots.size(); ++index) {
        Slot& slot = shared.slots[index];
        if (SlotState free = SlotState::Free; !slot.state.compare_exchange_strong(free, SlotState::Claimed)) {
            continue;
        }
        const std::uint64_t cells = shared.ring_cells;
        auto* const events =
            static_cast<Event*>(map_part(Area::ring_offset(index, cells), Area::ring_bytes(cells)));
        if (events == nullptr) {
            slot.state = SlotState::Free;
            break;
        }
        slot.process = getpid();
        slot.thread = gettid();
        slot.number = ++shared.threads;
        slot.image = image;
        slot.parent_image = parent_image;
        slot.state = SlotState::Live;
        pthread_setspecific(end_of_thread, &slot);
        return {&slot, events, cells};
    }
    ++shared.threads_without_slot;
    return {};
}

bool process::has_new_modules() {
    // After a fork, the loader's lock may be held by a thread that no longer exists.
    return parent_image == 0 &&
           dl_iterate_phdr(
               [](dl_phdr_info* first, std::size_t, void*) {
                   return known_modules.exchange(first->dlpi_adds) != first->dlpi_adds ? 1 : -1;
               },
               nullptr) == 1;
}

} // namespace rtlock::recorder
