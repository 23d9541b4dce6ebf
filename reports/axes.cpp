#include "reports/axes.hpp"

#include "reports/markup.hpp"

#include <cmath>
#include <fmt/format.h>

namespace rtlock::reports {

Ticks round_ticks(Interval values, double most_steps) {
    const double rough = (values.high - values.low) / most_steps;
    double step = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) {
        step *= step < rough ? factor : 1;
    }
    Ticks ticks;
    for (auto count = std::llround(std::ceil(values.low / step - 1e-9));
         static_cast<double>(count) <= values.high / step + 1e-9; ++count) {
        ticks.emplace_back(static_cast<double>(count) * step,
                           fmt::format("{:.9g}", static_cast<double>(count) * step));
    }
    return ticks;
}

std::string svg_line(Interval x, Interval y, std::string_view style) {
    return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" {}/>)", x.low, y.low, x.high, y.high, style);
}

std::string x_axis(const Scale& x, Interval y, const Ticks& ticks, std::string_view title) {
    std::string svg;
    for (const auto& [value, label] : ticks) {
        svg += svg_line({x(value), x(value)}, y) + svg_text(x(value), y.low + 16, "middle", label);
    }
    return svg + svg_line(x.pixels, {y.low, y.low}, R"(stroke="black")") +
           svg_text((x.pixels.low + x.pixels.high) / 2, y.low + 36, "middle", title);
}

} // namespace rtlock::reports
