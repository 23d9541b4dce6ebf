#include "experiments/record/collector.hpp"

#include "base/errors.hpp"

#include <bit>
#include <csignal>
#include <fcntl.h>
#include <fstream>
#include <sys/mman.h>

namespace rtlock::record {

using recorder::Area;
using recorder::Slot;
using recorder::SlotState;

Collector::Collector(std::size_t ring_events, Transcriber& transcriber)
    : transcriber_(transcriber), cells_(std::bit_ceil(ring_events)),
      bytes_(Area::ring_offset(Area::most_threads, cells_)),
      descriptor_(memfd_create("rtlock-recording", MFD_CLOEXEC)) {
    void* const memory = ftruncate(descriptor_, static_cast<off_t>(bytes_)) == 0
                             ? mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0)
                             : MAP_FAILED;
    if (memory == MAP_FAILED) {
        const std::string cause = std::generic_category().message(errno);
        close(descriptor_);
        throw MachineError("cannot share memory with the program: " + cause);
    }
    // Fresh pages are slow to get, which would delay each thread's start.
    constexpr std::size_t usual_bytes = 16U << 20U;
    fallocate(descriptor_, 0, 0, static_cast<off_t>(std::min(bytes_, usual_bytes)));
    area_ = new (memory) Area{Area::expected_magic, cells_, {}, {}, {}, {}};
}

Collector::~Collector() {
    munmap(area_, bytes_);
    close(descriptor_);
}

std::string Collector::path() const {
    return fmt::format("/proc/{}/fd/{}", getpid(), descriptor_);
}

void Collector::find_new_threads() {
    if (found_ == area_->threads) {
        return;
    }
    std::map<std::uint32_t, std::size_t> started;
    for (std::size_t index = 0; index < area_->slots.size(); ++index) {
        const Slot& slot = area_->slots.at(index);
        if (slot.state >= SlotState::Live && !threads_.contains(slot.number)) {
            started[slot.number] = index;
        }
    }
    for (const auto& [number, index] : started) {
        const Slot& slot = area_->slots.at(index);
        for (auto& [other, earlier] : threads_) {
            earlier.is_gone = earlier.is_gone || earlier.id == slot.thread; // it has called exec
        }
        threads_.emplace(number, Followed{index, {number, slot.image}, slot.thread});
        ++found_;
    }
}

std::size_t Collector::drain(const Followed& followed) {
    Slot& slot = area_->slots.at(followed.slot);
    const auto* const ring = reinterpret_cast<const recorder::Event*>(
        reinterpret_cast<const char*>(area_) + Area::ring_offset(followed.slot, cells_));
    const std::uint64_t first = slot.read.load(std::memory_order_relaxed);
    const std::uint64_t end = std::min(slot.written.load(std::memory_order_acquire), first + cells_);
    if (first == 0 && end != 0) {
        transcriber_.begin_thread(followed.thread, slot.parent_image);
    }
    std::string payload;
    for (std::uint64_t next = first; next < end;) {
        const recorder::Event event = ring[next++ % cells_];
        payload.clear();
        while (payload.size() < event.payload_bytes) {
            payload.append(reinterpret_cast<const char*>(&ring[next++ % cells_]), sizeof event);
        }
        payload.resize(event.payload_bytes);
        transcriber_.add(followed.thread, event, payload);
    }
    slot.read.store(end, std::memory_order_release);
    return end - first;
}

void Collector::retire(const Followed& followed) {
    Slot& slot = area_->slots.at(followed.slot);
    transcriber_.add_lost(followed.thread.number, slot.lost.exchange(0));
    if (const recorder::Event awaited = slot.awaited; awaited.object != 0) {
        transcriber_.add_request(followed.thread, awaited);
    }
}

std::size_t Collector::drain() {
    find_new_threads();
    std::size_t events = 0;
    for (auto entry = threads_.begin(); entry != threads_.end();) {
        const Followed& followed = entry->second;
        Slot& slot = area_->slots.at(followed.slot);
        const bool has_ended = followed.is_gone || slot.state == SlotState::Ended;
        events += drain(followed);
        if (has_ended) {
            retire(followed);
            slot.awaited = {};
            slot.written = slot.read = 0;
            slot.state = SlotState::Free;
        }
        entry = has_ended ? threads_.erase(entry) : std::next(entry);
    }
    return events;
}

void Collector::sample(Followed& followed) {
    const pid_t process = area_->slots.at(followed.slot).process;
    if (tgkill(process, followed.id, 0) != 0) {
        followed.is_gone = errno == ESRCH;
        return;
    }
    const std::string folder = fmt::format("/proc/{}/task/{}/", process, followed.id);
    recorder::Attributes attributes;
    std::int64_t ran = 0;
    std::ifstream{folder + "schedstat"} >> ran;
    std::ifstream{folder + "comm"}.getline(attributes.name.data(), std::ssize(attributes.name));
    if (attributes.read(followed.id) &&
        (attributes != followed.last_seen || ran > followed.last_ran + followed.last_ran / 8)) {
        transcriber_.add_sample(followed.thread, attributes, ran);
        followed.last_seen = attributes;
        followed.last_ran = ran;
    }
}

void Collector::sample() {
    for (auto& [number, followed] : threads_) {
        if (!followed.is_gone) {
            sample(followed);
        }
    }
}

void Collector::finish() {
    sample();
    drain();
    for (const auto& [number, followed] : threads_) {
        retire(followed);
    }
    if (!threads_.empty()) {
        transcriber_.add_unseen("the rest of the processes that outlived the program");
    }
    transcriber_.add_lost(0, area_->threads_without_slot);
    transcriber_.finish();
}

} // namespace rtlock::record
