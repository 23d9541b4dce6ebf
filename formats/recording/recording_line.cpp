#include "formats/recording/recording_line.hpp"

#include "base/limits.hpp"
#include "formats/traces/trace_line.hpp"

#include <fmt/format.h>

namespace rtlock::recording {
namespace {

constexpr EnumNames<LineKind, 14> line_names{"kind of line",
                                             {"acquire", "release", "wait", "wake", "try", "slept", "thread",
                                              "seen", "request", "end", "lock", "lost", "unseen",
                                              "finished"}};

template <class Enum, std::size_t Count> Enum choice(TraceLine& fields, const EnumNames<Enum, Count>& names) {
    const std::string_view name = fields.required(names.kind);
    const auto exact = std::ranges::find(names.names, name);
    return exact != names.names.end() ? static_cast<Enum>(exact - names.names.begin()) : names.parse(name);
}

std::uint32_t processor_in(TraceLine& fields) {
    return static_cast<std::uint32_t>(fields.number("processor", limits::processors - 1));
}

void read_attributes(TraceLine& fields, Line& line) {
    ThreadAttributes& attributes = line.attributes;
    attributes.policy = choice(fields, policy_names);
    attributes.priority = static_cast<std::int64_t>(fields.number("priority", 99));
    for (TraceLine processors{fields.required("affinity"), ','}; !processors.rest().empty();) {
        attributes.affinity.insert(processor_in(processors));
    }
    attributes.period = fields.time("period");
    attributes.deadline = fields.time("deadline");
    line.name = trace_name(fields.rest());
}

void read_event(TraceLine& fields, Line& line) {
    line.thread = fields.number("thread");
    line.time = fields.time("time");
    line.ran = fields.time("processor time");
    switch (line.kind) {
    case LineKind::Acquire:
    case LineKind::Try:
    case LineKind::Request:
        line.lock = fields.number("lock");
        line.access = choice(fields, access_names);
        line.length = fields.time("wait");
        break;
    case LineKind::Release:
        line.lock = fields.number("lock");
        break;
    case LineKind::Wait:
        line.place.first = choice(fields, wait_names);
        line.place.second = fields.number("place");
        break;
    case LineKind::Wake:
        line.cpu = processor_in(fields);
        line.slept = fields.number("mark for a sleep", 1) == 1;
        line.due = fields.rest() == "-" ? std::nullopt : std::optional{fields.time("due time")};
        break;
    case LineKind::Slept:
        line.length = fields.time("length");
        break;
    case LineKind::Thread:
        line.cpu = processor_in(fields);
        [[fallthrough]];
    case LineKind::Seen:
        read_attributes(fields, line);
        break;
    default:
        break;
    }
}

Line line_of(std::string_view text) {
    TraceLine fields{text, ' '};
    Line line{choice(fields, line_names)};
    if (line.kind == LineKind::Lock) {
        line.lock = fields.number("lock");
        line.lock_kind = choice(fields, traced_lock_names);
        line.name = trace_name(fields.rest());
    } else if (line.kind == LineKind::Lost) {
        line.thread = fields.number("thread");
        line.lost = fields.number("count", longest_time.ns());
    } else if (line.kind == LineKind::Unseen) {
        line.name = trace_name(fields.rest());
    } else if (line.kind != LineKind::Finished) {
        read_event(fields, line);
    }
    return line;
}

void require_header(std::string_view text) {
    TraceLine fields{text, ' '};
    if (fields.field() != signature) {
        throw InputError("this is no trace of 'rtlock record'");
    }
    if (const std::uint64_t stated = fields.number("version"); stated > version) {
        throw InputError(fmt::format("the trace is of version {}, and this rtlock reads up to version {}",
                                     stated, version));
    }
}

} // namespace

std::vector<std::string> for_each_recorded_line(const std::string& path,
                                                const std::function<void(const Line&)>& take) {
    LineReader lines{path};
    std::vector<std::string> notes;
    bool has_header = false;
    bool is_finished = false;
    for_each_line(lines, notes, [&](std::string_view text) {
        if (text.starts_with('#')) {
            return;
        }
        if (!std::exchange(has_header, true)) {
            return require_header(text);
        }
        const Line line = line_of(text);
        if (std::exchange(is_finished, line.kind == LineKind::Finished)) {
            throw InputError("the recording goes on behind its last line; two of them cannot be joined");
        }
        // Without its end, the line may lack the digits of a number.
        if (lines.line_has_end() || is_finished) {
            take(line);
        }
    });
    if (!is_finished && notes.empty()) {
        notes.emplace_back("the recording was not finished, and is read as far as it goes");
    }
    return notes;
}

} // namespace rtlock::recording
