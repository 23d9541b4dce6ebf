#pragma once

#include "cli/arguments.hpp"
#include "cli/console.hpp"

#include <span>

namespace rtlock::cli {

enum class Exit : std::uint8_t { Done = 0, Finding = 1, BadInput = 2, MachineFailure = 3 };

struct Command {
    std::string_view name;
    std::string_view operands;
    std::string_view summary;
    std::string_view description;
    std::vector<Option> options;
    std::vector<std::string_view> examples;
    Exit (*run)(const Arguments&, Console&);
};

Command init_command();
Command check_command();
Command simulate_command();
Command replay_command();
Command record_command();
Command analyze_command();
Command tune_command();
Command groups_command();
Command campaign_command();
Command generate_command();
Command merge_command();
Command export_command();
Command report_command();
Command convert_command();
Command native_run_command();
Command native_bench_command();
Command protocols_command();

/// In the order of the help.
std::vector<Command> all_commands();

/// The whole program. `words` are its arguments, without its own name.
Exit run(std::span<const std::string> words, Console& console);

} // namespace rtlock::cli
