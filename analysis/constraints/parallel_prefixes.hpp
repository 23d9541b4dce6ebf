#pragma once

#include "analysis/window/blocking_program.hpp"

namespace rtlock::analysis {

/// Under the RNLP, a section's prefix is its work before its second `lock` step. If nothing can hold that
/// prefix up, it runs from the moment that its job gets a token.
struct SplitSections {
    SectionTable rests; ///< Each section, less such a prefix.
    SectionTable prefixes;

    /// `runs_at_once` says whether a task's job always has a processor while it holds a token and does not
    /// wait. Without it, no section is split.
    SplitSections(const AnalysisContext& context, const LockMap& map,
                  const std::function<bool(TaskId)>& runs_at_once);

    [[nodiscard]] std::size_t size() const { return rests.size() + prefixes.size(); }

    /// The prefixes of earlier requests run side by side, so each of `requests` waits for the longest only.
    /// Those of `except` do not count.
    void state_prefixes(BlockingProgram& program, LockId lock, Count requests, const Role& role,
                        TaskId except) const;

private:
    using Uses = std::vector<Contention::Use>;
    SplitSections(const AnalysisContext& context, std::size_t locks, const std::pair<Uses, Uses>& split);
};

} // namespace rtlock::analysis
