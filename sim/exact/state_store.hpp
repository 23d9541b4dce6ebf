#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace rtlock::sim {

enum class StateId : std::uint32_t {};

/// Packs numbers into words, each with a spare bit above it, so that one subtraction compares a word's
/// numbers.
class Packing {
public:
    explicit Packing(std::span<const std::int64_t> largest);

    [[nodiscard]] std::size_t words() const { return spare_bits_.size(); }
    /// Appends the words.
    void pack(std::span<const std::int64_t> numbers, std::vector<std::uint64_t>& words) const;

    /// The spare bits of the numbers in which `left` is less than `right`.
    [[nodiscard]] std::uint64_t less(std::size_t word, std::uint64_t left, std::uint64_t right) const {
        return ~((left | spare_bits_[word]) - right) & spare_bits_[word];
    }
    [[nodiscard]] bool is_nowhere_less(const std::uint64_t* left, const std::uint64_t* right) const {
        for (std::size_t word = 0; word < words(); ++word) {
            if (less(word, left[word], right[word]) != 0) {
                return false;
            }
        }
        return true;
    }

private:
    struct Field {
        std::size_t word;
        unsigned shift;
        std::int64_t largest;
    };

    std::vector<Field> fields_;
    std::vector<std::uint64_t> spare_bits_;
};

/// A state in three parts. With the same fingerprint and no smaller allowance, a state can do all that
/// another can. Scores, such as a job's blocking so far, change nothing that happens.
struct StateView {
    std::string_view fingerprint;
    std::span<const std::uint64_t> words; ///< The allowances, and then the scores.
};

/// The states that are worth exploring.
class StateStore {
public:
    /// Both outlive it.
    StateStore(const Packing& allowances, const Packing& scores) : allowances_(allowances), scores_(scores) {}

    /// Some stored state can do all that this one can, and for each score, one of those has as much.
    [[nodiscard]] bool covers(const StateView& state) const;

    /// Stores the state unless it is covered, and then returns true. Stored states that it alone covers are
    /// dropped, and appended to `dropped`.
    bool add(const StateView& state, StateId id, std::vector<StateId>& dropped);

    /// With what the allocator takes besides.
    [[nodiscard]] std::size_t bytes() const { return bytes_ + sizeof(void*) * states_.bucket_count(); }
    void clear();

private:
    struct Hash : std::hash<std::string_view> {
        using is_transparent = void; // NOLINT(readability-identifier-naming): the standard's name
    };
    /// Each state's words, and then its id.
    using Entries = std::vector<std::uint64_t>;

    [[nodiscard]] bool covers(const Entries& entries, std::span<const std::uint64_t> words) const;

    const Packing& allowances_;
    const Packing& scores_;
    std::unordered_map<std::string, Entries, Hash, std::equal_to<>> states_;
    std::size_t bytes_ = 0;
};

} // namespace rtlock::sim
