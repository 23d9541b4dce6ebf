#include "formats/mast/syntax.hpp"

#include "base/limits.hpp"
#include "base/names.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::mast {
namespace {

class Parser {
public:
    Parser(std::string_view text, const std::string& file) : rest_(text), at_{file} { advance(); }

    std::vector<Value> objects() {
        std::vector<Value> found;
        while (!token_.empty()) {
            const std::string kind = lower_case(take_word());
            if (token_ != "(") {
                fail("'('");
            }
            found.push_back(value(1));
            found.back().key = kind;
            expect(";");
        }
        return found;
    }

private:
    void advance() { token_ = next_word(rest_, at_.line); }

    [[noreturn]] void fail(std::string_view expected) const {
        at_.fail(fmt::format("{} is expected, and {}", expected,
                             token_.empty() ? "the file ends" : "there is " + in_quotes(token_)));
    }

    void expect(std::string_view token) {
        if (token_ != token) {
            fail(in_quotes(token));
        }
        advance();
    }

    std::string take_word() {
        if (token_.empty() || token_.size() > limits::value_bytes ||
            std::string_view{"(),;="}.find(token_.front()) != std::string_view::npos) {
            fail("a name or a number");
        }
        const bool is_quoted = token_.size() > 1 && token_.starts_with('"') && token_.ends_with('"');
        std::string word{is_quoted ? token_.substr(1, token_.size() - 2) : token_};
        advance();
        return word;
    }

    Value value(std::size_t depth) {
        if (depth > limits::depth || ++values_ > limits::items) {
            at_.fail("the model is nested too deeply, or has too many values");
        }
        Value result{at_, {}, {}, {}};
        if (token_ != "(") {
            result.word = take_word();
            return result;
        }
        advance();
        while (token_ != ")") {
            if (!result.items.empty()) {
                expect(",");
            }
            result.items.push_back(item(result, depth + 1));
        }
        advance();
        return result;
    }

    Value item(const Value& list, std::size_t depth) {
        Value first = value(depth);
        if (token_ != "=>") {
            return first;
        }
        advance();
        Value keyed = value(depth);
        keyed.key = lower_case(first.word);
        constexpr std::size_t most_keys = 100;
        if (list.items.size() > most_keys || list.find(keyed.key) != nullptr) {
            first.where.fail(in_quotes(first.word) + " is given twice, or is one attribute too many");
        }
        return keyed;
    }

    std::string_view rest_;
    SourceLine at_;
    std::string_view token_;
    std::size_t values_ = 0;
};

} // namespace

std::string_view next_word(std::string_view& text, int& line) {
    while (!text.empty() &&
           (std::isspace(static_cast<unsigned char>(text.front())) != 0 || text.starts_with("--"))) {
        line += text.front() == '\n' ? 1 : 0;
        text.remove_prefix(text.starts_with("--") ? std::min(text.find('\n'), text.size()) : 1);
    }
    std::size_t length = 0;
    if (text.starts_with('"')) {
        length = std::min(text.find_first_of("\"\n", 1), text.size() - 1) + 1;
    } else {
        while (length < text.size() &&
               std::string_view{" \t\n\f(),;="}.find(text[length]) == std::string_view::npos &&
               !text.substr(length).starts_with("--")) {
            ++length;
        }
    }
    const std::string_view word =
        text.substr(0, text.starts_with("=>") ? 2 : std::max<std::size_t>(length, 1));
    text.remove_prefix(word.size());
    return word;
}

std::vector<Value> parse_objects(std::string_view text, const std::string& file) {
    return Parser{text, file}.objects();
}

const Value* Value::find(std::string_view wanted) const {
    const auto found = std::ranges::find(items, wanted, &Value::key);
    return found != items.end() ? &*found : nullptr;
}

const Value& Value::required(std::string_view wanted) const {
    const Value* const found = find(wanted);
    if (found == nullptr) {
        where.fail(fmt::format("the attribute '{}' is missing", wanted));
    }
    return *found;
}

void Value::require_only(std::initializer_list<std::string_view> keys) const {
    for (const Value& item : items) {
        if (std::ranges::count(keys, item.key) == 0) {
            item.where.fail(unknown_name("attribute", item.key.empty() ? item.word : item.key, keys));
        }
    }
}

std::string Value::word_of(std::string_view wanted) const {
    const Value* const found = find(wanted);
    return found != nullptr ? lower_case(found->word) : "";
}

const std::vector<Value>& Value::list(std::string_view wanted) const {
    static const std::vector<Value> none;
    const Value* const found = find(wanted);
    if (found != nullptr && !found->word.empty()) {
        found->where.fail(fmt::format("'{}' is a list, which needs parentheses", wanted));
    }
    return found != nullptr ? found->items : none;
}

} // namespace rtlock::mast
