#pragma once

#include "base/errors.hpp"
#include "base/time_text.hpp"
#include "workloads/model/job_trace.hpp"
#include "workloads/model/scaling.hpp"

#include <optional>

namespace rtlock {

/// A file is written at this version only if it has a key that version 1 lacks.
inline constexpr std::int64_t system_format_version = 2;

enum class PriorityOrder : std::uint8_t { LowFirst, HighFirst };
inline constexpr EnumNames<PriorityOrder, 2> priority_order_names{"priority order",
                                                                  {"low-first", "high-first"}};

/// A YAML comment with this prefix stores an entry of Caveats::unmodelled, for which version 1 has no key.
inline constexpr std::string_view unmodelled_comment = "# unmodelled: ";
/// The same for Caveats::lasting_assumptions.
inline constexpr std::string_view assumption_comment = "# assuming: ";

/// Which of a runnable's execution times an Amalthea model is read with.
enum class Ticks : std::uint8_t { Worst, Mean };
inline constexpr EnumNames<Ticks, 2> ticks_names{"kind of ticks", {"worst", "mean"}};

/// Settings that replace or complete those of a file.
struct Overrides {
    std::optional<std::uint32_t> processors;
    std::optional<std::uint32_t> cluster_size;
    std::optional<Scheduler> scheduler;
    std::optional<TimeUnit> time_unit;
    std::optional<std::size_t> set = std::nullopt; ///< Which of a file's task sets or sheets, from 1.
    std::optional<PriorityOrder> priority_order = std::nullopt;
    std::vector<std::string> columns = {}; ///< A table's titles, in place of its own.
    std::vector<std::string> ignored_columns = {};
    std::optional<Ties> ties = std::nullopt;
    std::optional<Scale> margin = std::nullopt; ///< On what a trace has measured.
    std::optional<Ticks> ticks = std::nullopt;
    std::optional<Time> label_access =
        std::nullopt; ///< With it, each shared label of an Amalthea model gets a lock.
};

struct SystemFile {
    System system;
    JobTrace trace;
    TimeUnit time_unit = TimeUnit::Microseconds;
    SourceLine protocol_line;
    std::optional<Time> until; ///< How long the file wants to be simulated.
    /// Of the file's own numbers. Those of `system` are the negatives of high-first ones.
    PriorityOrder priority_order = PriorityOrder::LowFirst;

    std::vector<std::string> notes;   ///< What the user should hear of, though it is no error.
    std::vector<std::string> heading; ///< Lines for the top of the system file that is made of it.
};

/// Reads a system from YAML or JSON. Throws InputError, with `file` and the line.
SystemFile parse_system(const std::string& text, const std::string& file, const Overrides& overrides = {});

/// YAML that parse_system reads back to the same system.
std::string system_yaml(const System& system, const JobTrace& trace = {});

/// The `cglp` entry of a file's `options`.
std::string cglp_option_yaml(const System& system, const RequestGroups& groups,
                             const std::vector<std::uint32_t>& slot_of);

} // namespace rtlock
