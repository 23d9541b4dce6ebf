#include "reports/schedule/histograms.hpp"

#include "base/time_text.hpp"
#include "reports/axes.hpp"
#include "reports/markup.hpp"
#include "reports/table.hpp"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

constexpr double histogram_height = 44;

/// The axis runs from zero to the longest time. Any bin with a job shows, since the rare ones matter most.
std::string histogram_of(const sim::Spread& spread, Interval x, double base) {
    std::string svg = svg_line(x, {base, base}, R"(stroke="#333")");
    if (spread.most() == zero_time) {
        return svg + svg_text(x.low, base - 6, "start", "none");
    }
    std::array<std::int64_t, 50> bins{};
    for (const auto& [time, count] : spread.counts()) {
        bins.at(static_cast<std::size_t>(WideInt{std::min(time, spread.most()).ns()} * bins.size() /
                                         (spread.most().ns() + 1))) += count;
    }
    const double pitch = (x.high - x.low) / static_cast<double>(bins.size());
    const auto fullest = static_cast<double>(std::ranges::max(bins));
    const auto edge = [&](std::size_t bin) {
        return bound_text(Time{static_cast<std::int64_t>(WideInt{spread.most().ns()} * bin / bins.size())});
    };
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
        if (bins.at(bin) != 0) {
            const double height =
                std::max(2.0, histogram_height * static_cast<double>(bins.at(bin)) / fullest);
            svg += fmt::format(
                R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="#0072B2"><title>{} from {} to {}</title></rect>)",
                x.low + pitch * static_cast<double>(bin), base - height, pitch - 1, height,
                counted(bins.at(bin), "job"), edge(bin), edge(bin + 1));
        }
    }
    return svg + svg_text(x.low, base + 14, "start", "0") +
           svg_text((x.low + x.high) / 2, base + 14, "middle", edge(bins.size() / 2)) +
           svg_text(x.high, base + 14, "end", bound_text(spread.most()));
}

} // namespace

std::string histograms_svg(const System& system, const PerTask<sim::TaskSpreads>& spreads, double left,
                           double width, double& bottom) {
    if (spreads.empty()) {
        return "";
    }
    constexpr double gutter = 40;
    const Interval first{left, left + (width - gutter) / 2};
    const Interval second{first.high + gutter, left + width};
    bottom += 36;
    std::string svg = svg_text(first.low, bottom, "start", "jobs by response time") +
                      svg_text(second.low, bottom, "start", "jobs by blocking");
    for (const TaskId task : spreads.ids()) {
        if (!spreads[task].response.counts().empty()) {
            bottom += histogram_height + 12;
            svg += svg_text(6, bottom - 5, "start", system.tasks[task].name) +
                   histogram_of(spreads[task].response, first, bottom) +
                   histogram_of(spreads[task].blocking, second, bottom);
            bottom += 16;
        }
    }
    return svg;
}

} // namespace rtlock::reports
