#include "experiments/record/transcriber.hpp"

#include "formats/recording/recording.hpp"

#include <cstring>

namespace rtlock::record {
namespace {

using recorder::Event;
using recorder::EventKind;

Policy policy_of(const recorder::Scheduling& scheduling) {
    switch (scheduling.policy) {
    case SCHED_FIFO:
        return Policy::Fifo;
    case SCHED_RR:
        return Policy::RoundRobin;
    case SCHED_DEADLINE:
        return Policy::Deadline;
    default:
        return Policy::TimeSharing;
    }
}

std::string attributes_text(const recorder::Attributes& attributes) {
    std::vector<std::size_t> cpus;
    for (std::size_t cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
        if (((attributes.affinity.at(cpu / 64) >> (cpu % 64)) & 1U) != 0) {
            cpus.push_back(cpu);
        }
    }
    const recorder::Scheduling& scheduling = attributes.scheduling;
    const std::string_view name{attributes.name.data(),
                                strnlen(attributes.name.data(), attributes.name.size())};
    return fmt::format("{} {} {} {} {} {}", policy_names.of(policy_of(scheduling)), scheduling.priority,
                       fmt::join(cpus, ","), scheduling.period, scheduling.deadline, printable(name));
}

std::string_view mode_of(const Event& acquisition) {
    return access_names.of((acquisition.flags & recorder::flag::reads) != 0 ? Access::Read : Access::Write);
}

// The recorder may not use formats/, so it numbers the kinds of wait itself.
static_assert(static_cast<int>(recorder::WaitKind::Join) == static_cast<int>(recording::WaitKind::Join));

/// The program can write anything into its ring.
template <class Names> std::string_view name_at(const Names& names, std::uint8_t index) {
    return names.names.at(std::min<std::size_t>(index, names.names.size() - 1));
}

} // namespace

Transcriber::Transcriber(std::int64_t origin) : origin_(origin) {
    line("{} {}", recording::signature, recording::version);
}

std::int64_t Transcriber::since_origin(std::int64_t time) const {
    return std::max(time, origin_) - origin_;
}

void Transcriber::begin_thread(RecordedThread thread, std::uint32_t parent_image) {
    ++counts_.threads;
    if (parent_image != 0) {
        names_.fork(parent_image, thread.image);
    }
}

std::size_t Transcriber::number_of_lock(RecordedThread thread, const Event& acquisition) {
    const bool is_shared = (acquisition.flags & recorder::flag::between_processes) != 0;
    const auto [entry, is_new] = locks_.try_emplace(
        {is_shared ? 0 : thread.image, acquisition.object, acquisition.detail}, locks_.size() + 1);
    if (is_new) {
        ++counts_.locks;
        const std::optional<std::string> symbol = names_.symbol_at(thread.image, acquisition.object);
        constexpr std::size_t longest_name = 200;
        const std::string name = printable(
            (symbol ? *symbol : names_.place_of(thread.image, acquisition.site)).substr(0, longest_name));
        const int use = ++uses_of_name_[name];
        line("lock {} {} {}{}", entry->second, name_at(traced_lock_names, acquisition.detail), name,
             use > 1 ? fmt::format("#{}", use) : "");
    }
    if (is_shared) {
        images_sharing_[entry->second].insert(thread.image);
    }
    return taken_[{thread.image, acquisition.object}] = entry->second;
}

void Transcriber::add(RecordedThread thread, const Event& event, std::string_view payload) {
    const std::int64_t time = since_origin(event.time);
    const std::uint32_t number = thread.number;
    switch (event.kind) {
    case EventKind::Acquire: {
        ++counts_.holds;
        const std::size_t lock = number_of_lock(thread, event);
        return line("{} {} {} {} {} {} {}", (event.flags & recorder::flag::tried) != 0 ? "try" : "acquire",
                    number, time, event.ran, lock, mode_of(event), event.value);
    }
    case EventKind::Release: {
        const auto lock = taken_.find({thread.image, event.object});
        return line("release {} {} {} {}", number, time, event.ran, lock != taken_.end() ? lock->second : 0);
    }
    case EventKind::Slept:
        return line("slept {} {} {} {}", number, time, event.ran, event.value);
    case EventKind::Wait:
        return line("wait {} {} {} {} {}", number, time, event.ran,
                    name_at(recording::wait_names, event.detail), event.site);
    case EventKind::Wake:
        return line("wake {} {} {} {} {} {}", number, time, event.ran, event.cpu,
                    (event.flags & recorder::flag::slept) != 0 ? 1 : 0,
                    event.value != 0 ? std::to_string(since_origin(event.value)) : "-");
    case EventKind::Attributes: {
        recorder::Attributes attributes;
        std::memcpy(static_cast<void*>(&attributes), payload.data(),
                    std::min(payload.size(), sizeof attributes));
        return line("thread {} {} {} {} {}", number, time, event.ran, event.cpu, attributes_text(attributes));
    }
    case EventKind::Module:
        return names_.add_module(thread.image, event.object, static_cast<std::uintptr_t>(event.value),
                                 std::string{payload});
    case EventKind::Lost:
        return add_lost(number, event.value);
    case EventKind::End:
        return line("end {} {} {}", number, time, event.ran);
    }
}

void Transcriber::add_sample(RecordedThread thread, const recorder::Attributes& attributes,
                             std::int64_t ran) {
    line("seen {} {} {} {}", thread.number, since_origin(recorder::clock_now()), ran,
         attributes_text(attributes));
}

void Transcriber::add_request(RecordedThread thread, const Event& awaited) {
    if ((awaited.flags & recorder::flag::tried) == 0) {
        const std::size_t lock = number_of_lock(thread, awaited);
        const std::int64_t now = since_origin(recorder::clock_now());
        line("request {} {} 0 {} {} {}", thread.number, now, lock, mode_of(awaited),
             std::max<std::int64_t>(0, now - since_origin(awaited.time)));
    }
}

void Transcriber::add_lost(std::uint32_t thread, std::int64_t events) {
    if (events != 0) {
        counts_.lost += events;
        line("lost {} {}", thread, events);
    }
}

void Transcriber::add_unseen(const std::string& what) {
    line("unseen {}", counts_.unseen.emplace_back(what));
}

void Transcriber::finish() {
    std::set<std::uint32_t> with_own_address;
    for (const auto& [lock, images] : images_sharing_) {
        if (images.size() == 1) {
            with_own_address.insert(*images.begin());
        }
    }
    if (with_own_address.size() > 1) {
        add_unseen("which locks between processes are the same, since their addresses differ");
    }
    line("finished");
}

} // namespace rtlock::record
