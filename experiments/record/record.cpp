#include "experiments/record/record.hpp"

#include "base/errors.hpp"
#include "base/names.hpp"
#include "experiments/record/collector.hpp"

#include <cstdio>
#include <filesystem>
#include <memory>
#include <sys/resource.h>
#include <thread>

namespace rtlock::record {
namespace {

namespace fs = std::filesystem;

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// It lies beside the program in a build, and among the libraries once installed.
fs::path recorder_library() {
    const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
    for (const fs::path& place : {folder, folder / RTLOCK_RECORDER_FOLDER}) {
        if (const fs::path library = place / "librtlock-recorder.so"; fs::exists(library)) {
            return library.lexically_normal();
        }
    }
    throw MachineError("librtlock-recorder.so is missing; it belongs in " +
                       (folder / RTLOCK_RECORDER_FOLDER).lexically_normal().string());
}

/// LD_PRELOAD cannot hold a path with a blank or a colon, so that goes by a descriptor of ours.
std::string preload_list(const fs::path& library, const Stream& opened) {
    const std::string ours = library.string().find_first_of(" :") == std::string::npos
                                 ? library.string()
                                 : fmt::format("/proc/{}/fd/{}", getpid(), fileno(opened.get()));
    const char* const others = secure_getenv("LD_PRELOAD");
    return others != nullptr && *others != '\0' ? fmt::format("{}:{}", others, ours) : ours;
}

void require_recordable(const std::string& program, const std::string& trace_file) {
    std::string obstacle = obstacle_to_preloading(program);
    if (geteuid() != 0 &&
        (fs::status(program).permissions() & (fs::perms::set_uid | fs::perms::set_gid)) != fs::perms::none) {
        obstacle = "it runs as another user, so Linux loads no library into it";
    }
    if (std::error_code ignored; fs::equivalent(program, trace_file, ignored)) {
        obstacle = "--out would overwrite it";
    }
    if (!obstacle.empty()) {
        throw InputError(fmt::format("{} cannot be recorded: {}", printable(program), obstacle));
    }
}

/// mlockall counts the rings against a limit that is often 8 MiB.
std::size_t usual_ring_events(const std::string& program) {
    constexpr rlim_t ample_bytes = 1U << 30U;
    rlimit lockable{};
    getrlimit(RLIMIT_MEMLOCK, &lockable);
    return geteuid() != 0 && lockable.rlim_cur < ample_bytes && imports(program, "mlockall") ? 1024 : 32'768;
}

Stream opened(const std::string& path, const char* mode) {
    Stream stream{std::fopen(path.c_str(), mode), std::fclose};
    if (!stream) {
        throw MachineError(fmt::format("{}: cannot open the file: {}", printable(path),
                                       std::generic_category().message(errno)));
    }
    return stream;
}

} // namespace

Recording record_program(std::span<const std::string> words, const std::string& trace_file,
                         std::optional<std::size_t> buffer_events) {
    using namespace std::chrono_literals;
    const std::string program = find_program(words.front());
    require_recordable(program, trace_file);
    const std::size_t ring_events = buffer_events.value_or(usual_ring_events(program));
    const fs::path library = recorder_library();
    const Stream library_stream = opened(library, "re");
    Transcriber transcriber{recorder::clock_now()};
    Collector collector{ring_events, transcriber};
    const Stream trace = opened(trace_file, "we");
    int write_error = 0;
    const auto write = [&] {
        const std::string text = transcriber.take_text();
        if (write_error == 0 && (std::fwrite(text.data(), 1, text.size(), trace.get()) != text.size() ||
                                 std::fflush(trace.get()) != 0)) {
            write_error = errno;
        }
    };

    const Child child{
        program,
        words,
        {{"LD_PRELOAD", preload_list(library, library_stream)}, {recorder::area_variable, collector.path()}}};
    std::optional<Ending> ending;
    for (auto next_sample = std::chrono::steady_clock::now() + 20ms; !ending; ending = child.poll()) {
        const bool is_busy = collector.drain() > ring_events / 16;
        if (const auto now = std::chrono::steady_clock::now(); now >= next_sample) {
            collector.sample();
            next_sample = now + 100ms;
        }
        write();
        std::this_thread::sleep_for(is_busy ? 0ms : 1ms);
    }
    collector.finish();
    write();
    if (write_error != 0) {
        throw MachineError(fmt::format("{}: cannot write the trace: {}", printable(trace_file),
                                       std::generic_category().message(write_error)));
    }
    return {*ending, transcriber.counts()};
}

} // namespace rtlock::record
