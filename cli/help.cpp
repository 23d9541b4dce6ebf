#include "cli/help.hpp"

#include <fmt/format.h>

namespace rtlock::cli {

std::string overview_help(std::span<const Command> commands) {
    std::string text = "rtlock: how long can a lock block a real-time task?\n\nUsage: rtlock COMMAND "
                       "[ARGUMENTS]\n\nCommands:\n";
    for (const Command& command : commands) {
        text += fmt::format("  {:<14}{}\n", command.name, command.summary);
    }
    return text + "\nExamples:\n"
                  "  rtlock init\n"
                  "  rtlock check system.yaml -p fifo-spin,omip\n"
                  "  rtlock check --help\n\n"
                  "Exit status: 0 done; 1 a finding, such as an exceeded bound; 2 bad input; 3 a failure of "
                  "the machine.\n";
}

std::string command_help(const Command& command) {
    std::string text =
        fmt::format("Usage: rtlock {} {}{}[OPTIONS]\n\n{}\n\nOptions:\n", command.name, command.operands,
                    command.operands.empty() ? "" : " ", command.description);
    for (const Option& option : command.options) {
        text += fmt::format("  {:<24}  {}\n", spelling_of(option), option.help);
    }
    text += "\nExamples:\n";
    for (const std::string_view example : command.examples) {
        text += fmt::format("  rtlock {} {}\n", command.name, example);
    }
    return text;
}

} // namespace rtlock::cli
