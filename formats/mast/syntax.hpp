#pragma once

#include "base/errors.hpp"

#include <string_view>
#include <vector>

namespace rtlock::mast {

/// A word, or a list in parentheses. An item of a list may have a key, as in `Period => 5`.
struct Value {
    SourceLine where;
    std::string key; ///< In lower case. At the top of the file, the kind of object.
    std::string word;
    std::vector<Value> items;

    [[nodiscard]] const Value* find(std::string_view wanted) const;
    /// These throw InputError.
    [[nodiscard]] const Value& required(std::string_view wanted) const;
    void require_only(std::initializer_list<std::string_view> keys) const;

    /// In lower case, since MAST ignores that. Empty if the key is absent.
    [[nodiscard]] std::string word_of(std::string_view wanted) const;
    [[nodiscard]] std::string type() const { return word_of("type"); }
    /// None if the key is absent.
    [[nodiscard]] const std::vector<Value>& list(std::string_view wanted) const;
};

/// Behind any blanks and comments.
std::string_view next_word(std::string_view& text, int& line);

/// Throws InputError.
std::vector<Value> parse_objects(std::string_view text, const std::string& file);

} // namespace rtlock::mast
