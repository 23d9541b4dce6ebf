#pragma once

#include "base/time.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace rtlock::analysis {

/// The longest whole time for which all the processors can be kept busy by sequential `works` and by a `pool`
/// of work that can run on any number of them. It reorders the works.
inline WideInt longest_crowding(std::vector<Time>& works, WideInt pool, std::int64_t processors) {
    const std::int64_t largest = std::min(processors - 1, std::ssize(works));
    std::ranges::partial_sort(works, works.begin() + largest, std::greater{});
    WideInt rest = std::accumulate(works.begin(), works.end(), pool,
                                   [](WideInt sum, Time work) { return sum + work.ns(); });
    // A work that is longer than the result takes one processor throughout, and the rest share the others.
    std::size_t index = 0;
    for (; std::cmp_less(index, largest) && WideInt{works[index].ns()} * processors > rest; ++index) {
        rest -= works[index].ns();
        --processors;
    }
    return rest / processors;
}

} // namespace rtlock::analysis
