#pragma once

#include "analysis/solver/linear_program.hpp"
#include "analysis/window/blocking_program.hpp"

namespace rtlock::analysis {

/// The program for its counts as last evaluated, with a row for each limit, named after its lemma, and a
/// binary variable for each case. It is the slow twin of FlowSolver.
LinearProgram literal_program(const BlockingProgram& program, bool with_lent);

} // namespace rtlock::analysis
