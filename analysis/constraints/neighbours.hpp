#pragma once

#include "analysis/window/blocking_program.hpp"

/// What the other tasks of one waiter's cluster can put ahead of its `requests` for a lock.
namespace rtlock::analysis {

/// Another task of the waiter's cluster, as a user of one lock.
struct Neighbour {
    std::span<const Piece> pieces;
    Count higher_sections;
    Count first_turns; ///< The role of its lower jobs has room for so many, whichever sections they are.
};

std::vector<Neighbour> neighbours_on(BlockingProgram& program, const SectionTable& sections, LockId lock,
                                     Count requests);

/// A neighbour has one turn ahead of each request. Ahead of up to `passed` of them it has two, both of higher
/// jobs. Returns the turns that are left for the role of its higher jobs.
Limit further_turns(WindowCounts& counts, const Neighbour& neighbour, Count requests, Count passed);

Count lower_requests(BlockingProgram& program, const SectionTable& sections, LockId lock);
/// How many of the requests can find one of a lower-priority job in their way.
Count behind_lower_requests(BlockingProgram& program, const SectionTable& sections, LockId lock,
                            Count requests);

} // namespace rtlock::analysis
