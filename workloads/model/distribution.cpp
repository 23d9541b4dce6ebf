#include "workloads/model/distribution.hpp"

#include <cmath>
#include <numbers>

namespace rtlock {
namespace {

Time drawn_from_bins(const std::vector<Distribution::Bin>& bins, Time least, Random& random) {
    std::int64_t total = 0;
    for (const Distribution::Bin& bin : bins) {
        total += bin.weight;
    }
    std::int64_t ticket = random.between(1, total);
    auto bin = bins.begin();
    for (; ticket > bin->weight; ++bin) {
        ticket -= bin->weight;
        least = bin->end + one_tick;
    }
    return random.between(least, bin->end);
}

/// Inverts the cumulative distribution by bisection. Each whole nanosecond stands for the times that round to
/// it.
template <class Cumulative> Time drawn_by(Cumulative cumulative, Time least, Time most, Random& random) {
    const auto up_to = [&](Time time) { return cumulative(static_cast<double>(time.ns()) + 0.5); };
    constexpr int digits = 53;
    const double share = std::ldexp(static_cast<double>(random() >> (64U - digits)), -digits);
    const double wanted = std::lerp(up_to(least - one_tick), up_to(most), share);
    while (least < most) {
        const Time middle = least + (most - least) / 2;
        if (up_to(middle) > wanted) {
            most = middle;
        } else {
            least = middle + one_tick;
        }
    }
    return least;
}

} // namespace

Time Distribution::draw(Time least, Time most, Random& random) const {
    const auto scale = static_cast<double>(spread.ns());
    const auto normal = [&](double time) {
        return std::erfc((static_cast<double>(mean.ns()) - time) / (scale * std::numbers::sqrt2)) / 2;
    };
    const double power = static_cast<double>(shape) / 1e6;
    const auto weibull = [&](double time) {
        const double excess = time - static_cast<double>(least.ns());
        return excess <= 0 ? 0 : -std::expm1(-std::pow(excess / scale, power));
    };
    switch (kind) {
    case Kind::Normal:
        return drawn_by(normal, least, most, random);
    case Kind::Weibull:
        return drawn_by(weibull, least, most, random);
    case Kind::Histogram:
        return drawn_from_bins(bins, least, random);
    case Kind::Uniform:
        break;
    }
    return random.between(least, most);
}

} // namespace rtlock
