#include "tests/fuzz/parsers.hpp"

#include "base/text_file.hpp"
#include "formats/bench_scenario/bench_file.hpp"
#include "formats/overheads/overheads_file.hpp"
#include "formats/releases/release_table.hpp"
#include "formats/sched_trace/sched_trace.hpp"
#include "formats/study/study_file.hpp"
#include "formats/system_formats.hpp"

#include "formats/overheads/schedcat_table.hpp"
#include "formats/traces/derivation.hpp"
#include "formats/traces/trace_formats.hpp"
#include <algorithm>
#include <sys/mman.h>
#include <unistd.h>

namespace rtlock {
namespace {

/// For the readers that take a path.
class MemoryFile {
public:
    explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("input", 0)) {
        if (write(descriptor_, bytes.data(), bytes.size()) != std::ssize(bytes)) {
            throw MachineError("cannot make a file in memory");
        }
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile() { close(descriptor_); }

    [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

private:
    int descriptor_;
};

template <class Read> bool accepts(Read read) {
    try {
        read();
        return true;
    } catch (const InputError&) {
        return false;
    } catch (const std::overflow_error&) {
        return false; // The program reports this as bad input too.
    }
}

/// Whatever is read has to survive being stored.
void require_round_trip(const SystemFile& file) {
    const auto is_huge = [](const Task& task) { return task.body.steps().size() > 1000; };
    if (std::ranges::any_of(file.system.tasks, is_huge)) {
        return;
    }
    const std::string stored = system_yaml(file.system, file.trace);
    std::string again;
    try {
        const SystemFile back = parse_system(decode_text(stored, "stored"), "stored");
        again = system_yaml(back.system, back.trace);
    } catch (const InputError& error) {
        again = error.what();
    }
    if (again != stored) {
        throw std::logic_error("this is stored:\n" + stored + "and this comes back:\n" + again);
    }
}

void read_releases(const std::string& text) {
    static const System system =
        parse_system("{platform: {processors: 1}, tasks: [{name: logger, wcet: 1, period: 5}, "
                     "{name: injector, wcet: 2, period: 9}]}",
                     "system")
            .system;
    parse_release_table(text, "input", system, TimeUnit::Microseconds);
}

void read_study(const std::string& text) {
    const Study study = parse_study(text, "input");
    for (const PointId point : {PointId{1}, PointId{study.points()}}) {
        [[maybe_unused]] const TaskSetGenerator generator = study.generator_at(point);
        if (!GridFilter{study, study.point_text(point)}.accepts(point)) {
            throw std::logic_error("--where does not find " + study.point_text(point));
        }
    }
    // The last comment doubles as the text of --where.
    accepts([&] { return GridFilter{study, text.substr(text.rfind('#') + 1)}; });
}

} // namespace

bool try_parser(std::string_view kind, const std::string& bytes) {
    const auto text = [&] { return decode_text(bytes, "input"); };
    if (kind == "trace") {
        // Two processors' files, cut between records.
        const std::size_t half = bytes.size() / 2 / sizeof(litmus::Record) * sizeof(litmus::Record);
        const MemoryFile first{std::string_view{bytes}.substr(0, half)};
        const MemoryFile second{std::string_view{bytes}.substr(half)};
        return accepts([&] {
            litmus::is_trace_file(first.path());
            litmus::read_trace(std::vector{first.path(), second.path()});
            require_round_trip(
                derive_system(litmus::observe_trace(std::vector{first.path(), second.path()}), {}).file);
        });
    }
    if (kind == "recording" || kind == "btf") {
        const MemoryFile file{bytes};
        return accepts([&] {
            const Observation seen = observe_trace(std::vector{file.path()}, {.keeps_jobs = true});
            std::ignore = seen.orders.deadlocks();
            require_round_trip(derive_system(seen, {}).file);
        });
    }
    if (kind == "amalthea") {
        accepts([&] {
            require_round_trip(read_any_system(bytes, "input",
                                               {.processors = {},
                                                .cluster_size = {},
                                                .scheduler = {},
                                                .time_unit = {},
                                                .label_access = Time{50}}));
        });
    }
    if (kind == "study") {
        return accepts([&] { read_study(text()); });
    }
    if (kind == "settings") {
        const bool scenario = accepts([&] { parse_bench_scenario(text(), "input"); });
        const bool scheduler = accepts([&] { parse_scheduler_overheads(text(), "input"); });
        return accepts([&] { load_overheads(MemoryFile{bytes}.path()); }) || scenario || scheduler;
    }
    const bool releases = kind == "table" && accepts([&] {
                              is_release_table(text());
                              read_releases(text());
                          });
    const bool overheads = kind == "table" && accepts([&] {
                               SchedcatOverheads::recognises(text());
                               std::ignore = SchedcatOverheads{text(), "input"}.at("cxs", bytes.size());
                           });
    // The content decides among the formats of a task set, so the kinds differ only in their first inputs.
    return accepts([&] { require_round_trip(read_any_system(bytes, "input")); }) || releases || overheads;
}

} // namespace rtlock
