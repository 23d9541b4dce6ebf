#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace rtlock::sim {

/// All the choices of one round, as the digits of a number.
enum class ChoiceCode : std::uint64_t {};

/// Answers the questions that a round asks. Running the round again and again, with `next` in between, gives
/// every combination of answers once.
class Choices {
public:
    /// From here on, `next` goes through all combinations. The first has answer 0 to every question.
    void start() {
        digits_.clear();
        asked_ = 0;
        is_replay_ = false;
    }

    /// From here on, the answers are those that the code stands for.
    void replay(ChoiceCode code) {
        unread_ = static_cast<std::uint64_t>(code);
        is_replay_ = true;
    }

    /// One of 0 to `options` − 1.
    std::size_t choose(std::size_t options) {
        if (options == 1) {
            return 0;
        }
        if (is_replay_) {
            const std::size_t answer = unread_ % options;
            unread_ /= options;
            return answer;
        }
        if (asked_ == digits_.size()) {
            digits_.push_back({0, options});
        }
        return digits_[asked_++].answer;
    }
    bool yes() { return choose(2) == 1; }

    /// False once all combinations have been given.
    bool next() {
        while (!digits_.empty() && ++digits_.back().answer == digits_.back().options) {
            digits_.pop_back();
        }
        asked_ = 0;
        return !digits_.empty();
    }

    /// Whether the answers of the last round fit into a code.
    [[nodiscard]] bool fit() const {
        std::uint64_t combinations = 1;
        for (const Digit& digit : digits_) {
            if (__builtin_mul_overflow(combinations, digit.options, &combinations)) {
                return false;
            }
        }
        return true;
    }

    [[nodiscard]] ChoiceCode code() const {
        std::uint64_t code = 0;
        for (std::size_t index = digits_.size(); index-- > 0;) {
            code = code * digits_[index].options + digits_[index].answer;
        }
        return ChoiceCode{code};
    }

private:
    struct Digit {
        std::size_t answer;
        std::size_t options;
    };

    std::vector<Digit> digits_;
    std::size_t asked_ = 0;
    std::uint64_t unread_ = 0;
    bool is_replay_ = false;
};

} // namespace rtlock::sim
