#pragma once

#include "catalog/catalog.hpp"

/// The default bounds and the search, against the exact worst cases. Each prints a row of a table, and
/// returns the number of systems with a finding.
namespace rtlock::survey {

inline constexpr std::string_view exact_heading =
    "| Protocol | Systems | Exact | Blocking: exact/bound | tight | found/exact | Response: exact/bound | "
    "tight | found/exact | Findings |\n";

/// All systems up to the first size at which there are so many. With `lists_gaps`, each task whose bound is
/// loose, or for which the search falls short, gets a line on the standard error.
int exact_on_all(const Protocol& protocol, std::size_t systems, bool lists_gaps);

/// Random systems of up to four tasks, with reads, replicas, and each feature that the analysis takes.
int exact_on_random(const Protocol& protocol, std::size_t systems);

} // namespace rtlock::survey
