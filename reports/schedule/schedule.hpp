#pragma once

#include "sim/monitors/spreads.hpp"
#include "sim/monitors/timeline.hpp"

#include <filesystem>

/// A schedule as a picture, or in the trace format of another tool.
namespace rtlock::reports {

enum class RowKind : std::uint8_t { Task, Processor };
inline constexpr EnumNames<RowKind, 2> row_kind_names{"kind of row", {"task", "processor"}};

/// "holds a, awaits b", or nothing.
std::string locks_text(const System& system, const sim::Phase& phase);

std::string timeline_text(const System& system, const sim::Timeline& timeline, std::string_view indent);

/// Positions in time are percentages of the element of class "plot", so widening that one zooms in. Any
/// `spreads` are drawn as histograms below it.
std::string timeline_svg(const System& system, const sim::Timeline& timeline, RowKind rows,
                         const PerTask<sim::TaskSpreads>& spreads = {});

/// For Perfetto and chrome://tracing.
std::string chrome_trace(const System& system, const sim::Timeline& timeline);

/// The files st-0.bin, st-1.bin and so on, for the tools of LITMUS^RT. Returns a note for each
/// time that the format cannot hold. Throws InputError and MachineError.
std::vector<std::string> write_sched_trace(const System& system, const sim::Timeline& timeline,
                                           const std::filesystem::path& folder);

} // namespace rtlock::reports
