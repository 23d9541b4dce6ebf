#include "experiments/record/record.hpp"

#include "cli/common.hpp"
#include "reports/table.hpp"

namespace rtlock::cli {
namespace {

constexpr auto buffer_option = whole_number<std::size_t, 1024, 1U << 24U>(
    {"buffer", "EVENTS", "that a thread can hold until rtlock collects them; default: 32768"});

Exit run_record(const Arguments& arguments, Console& console) {
    if (!arguments.has("out") || arguments.operands().empty()) {
        throw InputError("name the trace and the program: rtlock record --out TRACE -- PROGRAM [ARGUMENTS]");
    }
    const std::string file = arguments.text("out");
    const auto [ending, counts] =
        record::record_program(arguments.operands(), file, arguments.get(buffer_option));
    if (counts.threads == 0) {
        console.note(
            "nothing was recorded, since the program did not load the recorder; it may be a script that "
            "starts a static program, or have file capabilities");
    } else {
        console.note(fmt::format(
            "{} has {}, and {} of {}", printable(file), reports::counted(counts.threads, "thread"),
            reports::counted(counts.holds, "hold"), reports::counted(counts.locks, "lock")));
    }
    for (const std::string& what : counts.unseen) {
        console.note("the trace lacks " + what);
    }
    if (counts.lost != 0) {
        console.note(fmt::format(
            "{} events were lost, which the trace says too; a larger --buffer or a free processor "
            "for rtlock avoids that",
            counts.lost));
    }
    if (ending.signal != 0) {
        record::die_of(ending.signal);
    }
    return static_cast<Exit>(ending.status);
}

} // namespace

Command record_command() {
    return {"record",
            "--out TRACE -- PROGRAM [ARGUMENTS]",
            "run a Linux program, and record its threads' locks and waits",
            "Runs a dynamically linked program as it is, and ends with its status. It needs no root. 'rtlock "
            "convert'\n"
            "derives a system from the trace, and 'rtlock replay' reports its locks.",
            {{"out", "TRACE", "the file to write"}, buffer_option},
            {"--out app.trace -- ./app --seconds 10"},
            run_record};
}

} // namespace rtlock::cli
