#include "cli/command.hpp"

namespace rtlock::cli {

std::vector<Command> all_commands() {
    std::vector<Command> commands{init_command(),         check_command(),    analyze_command(),
                                  tune_command(),         simulate_command(), replay_command(),
                                  record_command(),       groups_command(),   campaign_command(),
                                  generate_command(),     merge_command(),    export_command(),
                                  report_command(),       convert_command(),  native_run_command(),
                                  native_bench_command(), protocols_command()};
    for (Command& command : commands) {
        command.options.emplace_back("verbose", "",
                                     "log which analysis, fallback and solver ran, and for how long", 'v');
        command.options.emplace_back("quiet", "", "print no notes and no progress", 'q');
        command.options.emplace_back("help", "", "show this help", 'h');
    }
    return commands;
}

} // namespace rtlock::cli
