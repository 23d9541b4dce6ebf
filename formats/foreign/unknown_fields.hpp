#pragma once

#include <string>
#include <vector>

/// Whether a column or an attribute that rtlock cannot model could change a verdict.
namespace rtlock {

/// In lower case, split at punctuation and at a capital behind a small letter.
std::vector<std::string> words_of_title(std::string_view title);

/// One of the usual ways to say "no value".
bool is_no_value(std::string_view text);

/// No value, a no, or a zero with any unit. `value` is in lower case.
bool is_zero_or_false(const std::string& value);

/// The title names something that delays jobs, such as jitter, or something that cannot, such as a comment.
bool is_recognised_field(std::string_view title);

/// True for a known cause of delay that is not zero, and for any other number that is neither zero nor known
/// to be harmless.
bool may_change_verdict(std::string_view title, std::string_view value);

} // namespace rtlock
