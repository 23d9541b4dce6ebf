#pragma once

#include <string>
#include <vector>

/// `check` at its default budget, on systems like those that users bring. Without `protocols`, these survey
/// each protocol of tests/reference/borderline.jsonl.
namespace rtlock::survey {

/// The systems of that file, which are close to missing deadlines. Returns the number with a finding.
int borderline(const std::vector<std::string>& protocols);

/// Systems of the same kind at a lower load, with 16 tasks on 3 resources. Returns the number with a finding.
int contended(std::size_t systems, const std::vector<std::string>& protocols);

} // namespace rtlock::survey
