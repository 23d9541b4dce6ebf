#include "recorder/thread_log.hpp"

#include "recorder/process.hpp"

#include <cstring>
#include <link.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <utility>

namespace rtlock::recorder {

constinit thread_local ThreadLog ThreadLog::own;

bool ThreadLog::begin() {
    if (!process::is_recorded() || std::exchange(has_begun_, true)) {
        return false;
    }
    const process::Ring ring = process::claim_ring();
    if (ring.slot == nullptr) {
        return false;
    }
    slot_ = ring.slot;
    ring_ = ring.events;
    cells_ = ring.cells;
    clock.start();
    write_attributes();
    return true;
}

void ThreadLog::begin_anew() {
    if (own.slot_ != nullptr) {
        munmap(own.ring_, Area::ring_bytes(own.cells_));
    }
    own = {};
    with([](ThreadLog&) {});
}

void ThreadLog::end() {
    account_work();
    write_attributes();
    write({.kind = EventKind::End});
    munmap(ring_, Area::ring_bytes(cells_));
    std::exchange(slot_, nullptr)->state.store(SlotState::Ended, std::memory_order_release);
}

void ThreadLog::account_work() {
    const ThreadClock::Stretch stretch = clock.after_work();
    unreported_ += stretch.ran;
    if (stretch.slept) [[unlikely]] {
        write({.kind = EventKind::Slept, .value = stretch.length - stretch.ran});
    }
}

void ThreadLog::count_lost() {
    if (slot_ != nullptr) {
        slot_->lost.fetch_add(1, std::memory_order_relaxed);
    }
}

void ThreadLog::write_at(std::int64_t time, Event event, std::span<const std::byte> payload) {
    std::uint64_t next = slot_->written.load(std::memory_order_relaxed);
    const std::int64_t lost = slot_->lost.load(std::memory_order_relaxed);
    // After a loss it waits for plenty of room, so that whole jobs get through.
    const std::uint64_t needed = cells_for(payload.size()) + (lost != 0 ? cells_ / 2 : 0);
    if (next + needed - slot_->read.load(std::memory_order_acquire) > cells_) [[unlikely]] {
        count_lost();
        unreported_ = 0;
        return;
    }
    const auto cell = [&]() -> Event& { return ring_[next++ & (cells_ - 1)]; };
    if (lost != 0) [[unlikely]] {
        cell() = {.kind = EventKind::Lost, .value = slot_->lost.exchange(0), .time = time};
        attributes_ = {};
    }
    event.time = time;
    event.ran = std::exchange(unreported_, 0);
    event.payload_bytes = static_cast<std::uint16_t>(payload.size());
    cell() = event;
    for (std::size_t done = 0; done < payload.size(); done += sizeof(Event)) {
        std::memcpy(static_cast<void*>(&cell()), payload.data() + done,
                    std::min(sizeof(Event), payload.size() - done));
    }
    slot_->written.store(next, std::memory_order_release);
}

void ThreadLog::note_held(std::uintptr_t lock, LockKind kind) {
    if (kind == LockKind::ProtectMutex && ceiling_lock_ == 0) {
        ceiling_lock_ = lock;
    }
}

void ThreadLog::sample_attributes(std::uint32_t interval) {
    constexpr std::uint32_t first_calls = 16;
    ++samples_;
    if (samples_ <= first_calls || samples_ % interval == 0) {
        account_work();
        write_attributes();
        clock.after_work(); // the look is not the program's work
    }
}

void ThreadLog::write_attributes() {
    Attributes now;
    if (ceiling_lock_ == 0 && now.read(0) && prctl(PR_GET_NAME, now.name.data()) == 0 && now != attributes_) {
        attributes_ = now;
        write({.kind = EventKind::Attributes, .cpu = static_cast<std::uint16_t>(sched_getcpu())},
              std::as_bytes(std::span{&now, 1}));
    }
}

void ThreadLog::write_modules() {
    if (!process::has_new_modules()) {
        return;
    }
    dl_iterate_phdr(
        [](dl_phdr_info* module, std::size_t, void* log) {
            std::uintptr_t end = 0;
            for (const auto& segment : std::span{module->dlpi_phdr, module->dlpi_phnum}) {
                end = std::max<std::uintptr_t>(end, segment.p_vaddr + segment.p_memsz);
            }
            std::array<char, 1024> program{};
            const bool is_program = *module->dlpi_name == '\0' &&
                                    readlink("/proc/self/exe", program.data(), program.size() - 1) > 0;
            const char* const path = is_program ? program.data() : module->dlpi_name;
            static_cast<ThreadLog*>(log)->write(
                {.kind = EventKind::Module,
                 .object = module->dlpi_addr,
                 .value = static_cast<std::int64_t>(module->dlpi_addr + end)},
                std::as_bytes(std::span{path, strnlen(path, program.size())}));
            return 0;
        },
        this);
}

} // namespace rtlock::recorder
