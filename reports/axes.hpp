#pragma once

#include "workloads/generators/utilizations.hpp"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// The scales and axes of charts.
namespace rtlock::reports {

/// From values to pixels.
struct Scale {
    Interval values;
    Interval pixels;

    double operator()(double value) const {
        return pixels.low + (value - values.low) / (values.high - values.low) * (pixels.high - pixels.low);
    }
};

/// Values with their labels.
using Ticks = std::vector<std::pair<double, std::string>>;

/// At most `most_steps` steps, of 1, 2 or 5 times a power of ten.
Ticks round_ticks(Interval values, double most_steps = 8);

std::string svg_line(Interval x, Interval y, std::string_view style = R"(stroke="#ddd")");

/// Lies at `y.low`, with grid lines up to `y.high`.
std::string x_axis(const Scale& x, Interval y, const Ticks& ticks, std::string_view title);

} // namespace rtlock::reports
