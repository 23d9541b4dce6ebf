#pragma once

#include "base/limits.hpp"
#include "cli/command.hpp"
#include "experiments/analyze.hpp"
#include "experiments/loading.hpp"
#include "experiments/simulation.hpp"

/// Options that several commands share, so that they mean the same everywhere.
namespace rtlock::cli {

inline constexpr OptionText json_option{"json", "", "print JSON, with times in nanoseconds"};
inline constexpr OptionText one_protocol_option{"protocol", "NAME",
                                                "default: the file's; 'none' ignores locks", 'p'};
inline constexpr OptionText protocols_option{"protocol", "P[,P...]",
                                             "or 'all'; default: the file's, else all that fit", 'p'};
inline constexpr OptionText bound_option{"bound", "NAME", "or 'all'; default: best"};
inline constexpr OptionText test_option{"test", "NAME",
                                        "one that 'rtlock protocols' lists; default: all that fit, for best"};
inline constexpr auto responses_option = one_of<analysis::responses_names>(
    {"responses", "KIND",
     "response times that bounds assume: deadline or iterate; default: iterate, for best"});
inline constexpr OptionText per_job_option{"per-job", "", "list every job"};
inline constexpr OptionText events_option{"events", "",
                                          "list every event, with the replicas that a job gets"};
inline constexpr auto seed_option =
    whole_number<std::uint64_t, 0, longest_time.ns()>({"seed", "N", "of the random choices; default: 1"});
inline constexpr auto threads_option = whole_number<unsigned, 1, limits::processors>(
    {"threads", "N", "default: all cores; results do not depend on it"});

/// `options`, then those that override a system file.
std::vector<Option> with_overrides(std::vector<Option> options);

/// The same, then --json.
std::vector<Option> with_system_options(std::vector<Option> options);

LoadOptions load_options(const Arguments& arguments);

/// Loads the file and passes its notes on.
SystemFile load(const std::string& file, const Arguments& arguments, Console& console);

Prepared chosen_protocol(const SystemFile& loaded, const Arguments& arguments, Console& console);
std::vector<Choice> chosen_protocols(const SystemFile& loaded, const Arguments& arguments, Console& console);
AnalysisOptions analysis_options(const System& system, const Arguments& arguments);
std::uint64_t chosen_seed(const Arguments& arguments);
unsigned chosen_threads(const Arguments& arguments);

void note_early_jobs(const System& system, const JobTrace& trace, Console& console);

/// No name, or "-", is standard output.
void write_or_print(const std::string& file, std::string_view text, Console& console);

} // namespace rtlock::cli
