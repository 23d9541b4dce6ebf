#pragma once

#include "experiments/record/child.hpp"
#include "experiments/record/transcriber.hpp"

namespace rtlock::record {

struct Recording {
    Ending ending;
    RecordingCounts counts;
};

/// Runs a program under the recorder, and writes the trace as it goes. `words` start with the program's name.
/// Throws InputError before it runs, and MachineError after it has ended if the trace could not be written.
Recording record_program(std::span<const std::string> words, const std::string& trace_file,
                         std::optional<std::size_t> buffer_events);

} // namespace rtlock::record
