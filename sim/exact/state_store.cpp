#include "sim/exact/state_store.hpp"

#include <algorithm>

#include <bit>
#include <limits>
#include <stdexcept>

namespace rtlock::sim {

Packing::Packing(std::span<const std::int64_t> largest) {
    constexpr unsigned word_bits = std::numeric_limits<std::uint64_t>::digits;
    unsigned used = 0;
    for (const std::int64_t most : largest) {
        const auto bits = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(most)));
        if (spare_bits_.empty() || (bits != 0 && used + bits >= word_bits)) {
            spare_bits_.push_back(0);
            used = 0;
        }
        fields_.push_back({words() - 1, bits != 0 ? used : 0, most});
        if (bits != 0) {
            spare_bits_.back() |= std::uint64_t{1} << (used + bits);
            used += bits + 1;
        }
    }
}

void Packing::pack(std::span<const std::int64_t> numbers, std::vector<std::uint64_t>& words) const {
    const std::size_t first = words.size();
    words.resize(first + spare_bits_.size());
    for (std::size_t index = 0; index < fields_.size(); ++index) {
        const Field& field = fields_[index];
        if (numbers[index] < 0 || numbers[index] > field.largest) {
            throw std::logic_error("a state holds a number outside its range");
        }
        words[first + field.word] |= static_cast<std::uint64_t>(numbers[index]) << field.shift;
    }
}

bool StateStore::covers(const StateView& state) const {
    const auto found = states_.find(state.fingerprint);
    return found != states_.end() && covers(found->second, state.words);
}

bool StateStore::covers(const Entries& entries, std::span<const std::uint64_t> words) const {
    const std::size_t first_score = allowances_.words();
    const std::size_t stride = words.size() + 1;
    // One word of scores at a time. Most systems have only one, and most states are covered at once.
    std::size_t word = 0;
    do {
        std::uint64_t unmatched = ~std::uint64_t{0};
        for (std::size_t end = entries.size(); end != 0 && unmatched != 0; end -= stride) {
            if (const std::uint64_t* entry = &entries[end - stride];
                allowances_.is_nowhere_less(entry, words.data())) {
                unmatched &= scores_.words() == 0
                                 ? 0
                                 : scores_.less(word, entry[first_score + word], words[first_score + word]);
            }
        }
        if (unmatched != 0) {
            return false;
        }
    } while (++word < scores_.words());
    return true;
}

bool StateStore::add(const StateView& state, StateId id, std::vector<StateId>& dropped) {
    auto found = states_.find(state.fingerprint);
    if (found == states_.end()) {
        constexpr std::size_t allocations = std::size_t{3} * 16 + 2 * sizeof(void*);
        found = states_.try_emplace(std::string{state.fingerprint}).first;
        bytes_ += sizeof(*found) + state.fingerprint.size() + allocations;
    } else if (covers(found->second, state.words)) {
        return false;
    }
    Entries& entries = found->second;
    const std::size_t first_score = allowances_.words();
    const std::size_t stride = state.words.size() + 1;
    std::size_t kept = 0;
    for (std::size_t start = 0; start < entries.size(); start += stride) {
        const std::uint64_t* entry = &entries[start];
        if (allowances_.is_nowhere_less(state.words.data(), entry) &&
            scores_.is_nowhere_less(state.words.data() + first_score, entry + first_score)) {
            dropped.push_back(static_cast<StateId>(entry[stride - 1]));
            continue;
        }
        if (kept != start) {
            std::copy_n(entry, stride, &entries[kept]);
        }
        kept += stride;
    }
    bytes_ -= sizeof(std::uint64_t) * entries.capacity();
    entries.resize(kept + stride);
    std::ranges::copy(state.words, &entries[kept]);
    entries.back() = static_cast<std::uint64_t>(id);
    bytes_ += sizeof(std::uint64_t) * entries.capacity();
    return true;
}

void StateStore::clear() {
    states_.clear();
    bytes_ = 0;
}

} // namespace rtlock::sim
