#include "formats/syntax/yaml_quotes.hpp"

#include "base/errors.hpp"
#include "base/names.hpp"

#include <algorithm>
#include <charconv>
#include <fmt/format.h>

namespace rtlock {
namespace {

/// The value of an escape such as \ud83d at the start of the text, or 0.
unsigned escaped_code_unit(std::string_view text) {
    constexpr std::size_t size = 6;
    unsigned unit = 0;
    const bool is_whole =
        text.size() >= size && text.starts_with("\\u") &&
        std::from_chars(text.data() + 2, text.data() + size, unit, 16).ptr == text.data() + size;
    return is_whole ? unit : 0;
}

/// Knows just enough of YAML to tell a quote that opens a value from one inside a word or a comment.
class QuoteScanner {
public:
    QuoteScanner(std::string_view text, const std::string& file) : text_(text), file_(file) {}

    std::string scan() && {
        while (at_ < text_.size()) {
            take_token();
        }
        return rewritten_.append(text_.substr(copied_));
    }

private:
    static constexpr std::size_t npos = std::string_view::npos;

    [[nodiscard]] bool is_one_of(std::size_t index, std::string_view letters) const {
        return index < text_.size() && std::ranges::find(letters, text_[index]) != letters.end();
    }
    [[nodiscard]] bool is_blank(std::size_t index) const {
        return index >= text_.size() || is_one_of(index, " \t\n");
    }
    [[nodiscard]] std::size_t next_of(std::string_view letters, std::size_t from) const {
        return std::min(text_.find_first_of(letters, from), text_.size());
    }
    [[nodiscard]] std::ptrdiff_t column() const { return static_cast<std::ptrdiff_t>(at_ - line_start_); }

    void take_token() {
        const char letter = text_[at_];
        const bool stands_alone = is_blank(at_ + 1);
        if (is_blank(at_)) {
            line_start_ = letter == '\n' ? at_ + 1 : line_start_;
            ++at_;
        } else if (letter == '#') {
            at_ = next_of("\n", at_);
        } else if (column() == 0 && text_.substr(at_).starts_with("---") && is_blank(at_ + 3)) {
            at_ += 3;
        } else if (is_one_of(at_, "[{]},")) {
            flow_depth_ += is_one_of(at_, "[{") ? 1 : 0;
            flow_depth_ -= is_one_of(at_, "]}") && flow_depth_ > 0 ? 1 : 0;
            ++at_;
        } else if (letter == ':' && (stands_alone || flow_depth_ > 0)) {
            parent_column_ = scalar_column_;
            ++at_;
        } else if (is_one_of(at_, "-?") && stands_alone) {
            parent_column_ = column();
            ++at_;
        } else if (is_one_of(at_, "&*!")) {
            at_ = next_of(flow_depth_ > 0 ? " \t\n,]}" : " \t\n", at_);
        } else {
            scalar_column_ = column();
            if (is_one_of(at_, "\"'")) {
                take_quoted(letter);
            } else {
                take_unquoted();
            }
        }
    }

    void take_unquoted() {
        const bool is_block_text = flow_depth_ == 0 && is_one_of(at_, "|>");
        const auto ends_here = [&] {
            return (text_[at_] == ':' && is_blank(at_ + 1)) || (text_[at_] == '#' && is_blank(at_ - 1)) ||
                   (flow_depth_ > 0 && is_one_of(at_, ",[]{}"));
        };
        for (++at_; at_ < text_.size() && (is_block_text || !ends_here()); ++at_) {
            if (text_[at_] != '\n') {
                continue;
            }
            // The text goes on in lines that are indented further than its key.
            const std::size_t next = std::min(text_.find_first_not_of(" \n", at_), text_.size());
            const std::size_t next_line = text_.rfind('\n', next) + 1;
            if (flow_depth_ == 0 &&
                (parent_column_ < 0 || std::cmp_less_equal(next - next_line, parent_column_))) {
                return;
            }
            line_start_ = next_line;
            at_ = next - 1;
        }
    }

    void take_quoted(char quote) {
        const std::size_t opening = at_;
        for (++at_; at_ < text_.size(); ++at_) {
            if (text_[at_] == '\n') {
                line_start_ = at_ + 1;
                if (starts_an_entry(text_.substr(line_start_, next_of("\n", line_start_) - line_start_))) {
                    break;
                }
            } else if (quote == '"' && text_[at_] == '\\' && !is_one_of(at_ + 1, "\n")) {
                take_escape();
            } else if (text_[at_] == quote) {
                ++at_;
                if (quote == '"' || !is_one_of(at_, "'")) {
                    return;
                }
            }
        }
        SourceLine{file_, 1 + static_cast<int>(std::ranges::count(text_.substr(0, opening), '\n'))}.fail(
            fmt::format("the quote {} that starts {} is never closed", quote,
                        in_quotes(text_.substr(opening + 1, next_of("\n", opening) - opening - 1))));
    }

    /// Quoted text may span lines. But if one of them is a list item or has a key, the quote that ends it
    /// belongs to a later value.
    static bool starts_an_entry(std::string_view line) {
        line = trimmed(line);
        const std::size_t word_end = line.find_first_of(" :");
        const bool has_key = word_end != npos && line[word_end] == ':' &&
                             (word_end + 1 == line.size() || line[word_end + 1] == ' ');
        return has_key || (line.find(": ") != npos && (line.starts_with("- ") || line.starts_with('{')));
    }

    /// Leaves the position on the escape's last letter.
    void take_escape() {
        constexpr std::size_t pair_size = 12;
        const std::string_view rest = text_.substr(at_);
        const unsigned high = escaped_code_unit(rest) - 0xD800;
        const unsigned low = high < 0x400 ? escaped_code_unit(rest.substr(pair_size / 2)) - 0xDC00 : 0x400;
        if (low >= 0x400) {
            ++at_;
            return;
        }
        rewritten_.append(text_.substr(copied_, at_ - copied_));
        rewritten_ += fmt::format("\\U{:08x}", 0x10000 + (high << 10U) + low);
        copied_ = at_ + pair_size;
        at_ = copied_ - 1;
    }

    std::string_view text_;
    const std::string& file_;
    std::size_t at_ = 0;
    std::size_t line_start_ = 0;
    int flow_depth_ = 0;
    std::ptrdiff_t scalar_column_ = 0;
    std::ptrdiff_t parent_column_ = -1; ///< The column of the latest key or dash.
    std::string rewritten_;             ///< Stands for the text up to `copied_`.
    std::size_t copied_ = 0;
};

} // namespace

std::string with_quotes_checked(std::string_view text, const std::string& file) {
    if (text.find('"') == std::string_view::npos && text.find('\'') == std::string_view::npos) {
        return std::string{text};
    }
    return QuoteScanner{text, file}.scan();
}

} // namespace rtlock
