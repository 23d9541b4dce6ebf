#pragma once

#include "base/names.hpp"
#include "base/random.hpp"

#include <vector>

namespace rtlock {

/// How the execution times of a task's jobs are spread between its BCET and its WCET, for simulations.
struct Distribution {
    enum class Kind : std::uint8_t { Uniform, Normal, Weibull, Histogram };

    /// Times above the bin before it, and up to `end`, are equally likely.
    struct Bin {
        Time end;
        std::int64_t weight = 0;

        bool operator==(const Bin&) const = default;
    };

    Kind kind = Kind::Uniform;
    Time mean = {}; ///< Of a normal distribution, before it is cut off.
    Time spread =
        {}; ///< Its standard deviation, or the scale of a Weibull distribution, which starts at the BCET.
    std::int64_t shape = 0; ///< Of a Weibull distribution, with `shape_decimals` digits after the point.
    std::vector<Bin> bins = {};

    static constexpr int shape_decimals = 6;

    /// A time from `least` to `most`. The distribution is cut off outside those.
    Time draw(Time least, Time most, Random& random) const;

    bool operator==(const Distribution&) const = default;
};

inline constexpr EnumNames<Distribution::Kind, 4> distribution_names{
    "distribution", {"uniform", "normal", "weibull", "histogram"}};

} // namespace rtlock
