#pragma once

#include "experiments/record/child.hpp"
#include "experiments/record/transcriber.hpp"

namespace rtlock::record {

inline constexpr std::size_t default_ring_events = 32'768;

struct Recording {
    Ending ending;
    RecordingCounts counts;
};

/// Runs a program under the recorder, and writes the trace as it goes. `words` start with the program's name.
/// Throws InputError before it runs, and MachineError after it has ended if the trace could not be written.
Recording record_program(std::span<const std::string> words, const std::string& trace_file,
                         std::size_t ring_events);

} // namespace rtlock::record
