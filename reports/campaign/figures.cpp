#include "reports/campaign/figures.hpp"

#include "reports/axes.hpp"
#include "reports/campaign/tables.hpp"
#include "reports/markup.hpp"

#include <cmath>
#include <fmt/format.h>
#include <functional>

namespace rtlock::reports {
namespace {

/// Okabe and Ito's palette, without its yellow. With five dash patterns, 35 curves differ.
constexpr std::array curve_colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                   "#000000", "#E69F00", "#56B4E9"};
constexpr std::array curve_dashes{"none", "7 3", "2 2", "8 3 2 3", "4 5"};

/// They differ in lightness too, so that they read in grey.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> outcome_fills{
    {{"proved schedulable", "#56B4E9"}, {"undecided", "#FBF3B9"}, {"a deadline miss was found", "#D55E00"}}};

constexpr double line_height = 18;
constexpr double plot_width = 400;

std::string x_title(const Study& study) {
    return study.grid.empty() ? "" : axis_title(study.grid.back());
}

double widest_label(const Study& study) {
    double widest = 0;
    for (const Entrant& entrant : study.entrants) {
        widest = std::max(widest, text_width(entrant.label));
    }
    return widest;
}

std::string curve_marks(const campaign::Curve& curve, const Scale& x, const Scale& y, std::size_t protocol,
                        const std::string& stroke) {
    const auto* const colour = curve_colours.at(protocol % curve_colours.size());
    constexpr std::size_t most_dots = 20;
    std::string line;
    std::string upper;
    std::string lower;
    std::string dots;
    for (const campaign::Sample& sample : curve) {
        const auto point = [&](double share) { return fmt::format("{:.1f},{:.1f} ", x(sample.x), y(share)); };
        line += point(sample.share());
        upper += point(sample.confidence().high);
        lower.insert(0, point(sample.confidence().low));
        if (curve.size() <= most_dots) {
            dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2" fill="{}"/>)", x(sample.x),
                                y(sample.share()), colour);
        }
    }
    return fmt::format(
        R"(<polygon points="{}{}" fill="{}" fill-opacity="0.13"/><polyline points="{}" fill="none" {}/>{})",
        upper, lower, colour, line, stroke, dots);
}

/// One protocol's sets, stacked from the bottom: schedulable, undecided, unschedulable.
std::string outcome_areas(const campaign::Curve& curve, const Scale& x, const Scale& y) {
    if (curve.empty()) {
        return "";
    }
    // A lone sample has no width, so it is drawn as a bar.
    const double reach = curve.size() == 1 ? 12 : 0;
    const auto area_below = [&](auto share, std::string_view fill) {
        std::string points = fmt::format("{:.1f},{:.1f} ", x(curve.front().x) - reach, y(0));
        for (const campaign::Sample& sample : curve) {
            points += fmt::format("{0:.1f},{2:.1f} {1:.1f},{2:.1f} ", x(sample.x) - reach,
                                  x(sample.x) + reach, y(std::invoke(share, sample)));
        }
        return fmt::format(
            R"(<polygon points="{}{:.1f},{:.1f}" fill="{}" stroke="#333" stroke-width="0.7"/>)", points,
            x(curve.back().x) + reach, y(0), fill);
    };
    return area_below([](const campaign::Sample&) { return 1.0; }, outcome_fills[2].second) +
           area_below(&campaign::Sample::share_not_refuted, outcome_fills[1].second) +
           area_below(&campaign::Sample::share, outcome_fills[0].second);
}

/// A key, and a small plot for each protocol. Moves `bottom` below them.
std::string outcome_panels(const campaign::Results& results, const campaign::Scenario& scenario,
                           Interval values, const Ticks& ticks, double& bottom) {
    constexpr double left = 56;
    constexpr double width = 225;
    constexpr double height = 120;
    std::string svg;
    double key = left;
    for (const auto& [meaning, fill] : outcome_fills) {
        svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="18" height="12" fill="{}" stroke="#333"/>)",
                           key, bottom + 10, fill);
        svg += svg_text(key + 24, bottom + 20, "start", meaning);
        key += text_width(meaning) + 36;
    }
    const double top = bottom + 56;
    for (std::size_t protocol = 0; protocol < scenario.curves.size(); ++protocol) {
        const std::size_t row = protocol / 2;
        const double from = left + (width + 50) * static_cast<double>(protocol % 2);
        const double upper = top + (height + 70) * static_cast<double>(row);
        const Scale x{values, {from, from + width}};
        const Scale y{{0, 1}, {upper + height, upper}};
        svg += svg_text(from, upper - 8, "start", results.study.entrants[protocol].label);
        svg += x_axis(x, y.pixels, ticks, x_title(results.study));
        for (const auto& [share, label] : round_ticks(y.values, 2)) {
            svg += svg_text(from - 6, y(share) + 4, "end", label);
        }
        svg += outcome_areas(scenario.curves[protocol], x, y);
        bottom = y.pixels.low + 44;
    }
    return svg;
}

} // namespace

std::string curves_svg(const campaign::Results& results, const campaign::Scenario& scenario) {
    Interval values{std::numeric_limits<double>::max(), 0};
    for (const campaign::Curve& curve : scenario.curves) {
        for (const campaign::Sample& sample : curve) {
            values = {std::min(values.low, sample.x), std::max(values.high, sample.x)};
        }
    }
    const double margin = results.x_is_number && values.low < values.high ? 0 : 0.5;
    const Scale x{{values.low - margin, values.high + margin}, {56, 56 + plot_width}};
    const Scale y{{0, 1}, {252, 12}};
    const Study& study = results.study;
    Ticks ticks;
    for (auto index = static_cast<std::size_t>(values.low);
         !results.x_is_number && !study.grid.empty() && index <= static_cast<std::size_t>(values.high);
         ++index) {
        ticks.emplace_back(static_cast<double>(index), study.grid.back().values[index]);
    }
    std::string body;
    for (const auto& [share, label] : round_ticks(y.values)) {
        body +=
            svg_line(x.pixels, {y(share), y(share)}) + svg_text(x.pixels.low - 6, y(share) + 4, "end", label);
    }
    body += x_axis(x, y.pixels, results.x_is_number ? round_ticks(x.values) : ticks, x_title(study));
    body += fmt::format(R"svg(<g transform="rotate(-90)">{}</g>)svg",
                        svg_text(-y(0.5), 16, "middle", "share of task sets schedulable"));
    const double legend = x.pixels.high + 20;
    double row = y.pixels.high;
    for (std::size_t protocol = 0; protocol < scenario.curves.size(); ++protocol) {
        const std::string stroke = fmt::format(R"(stroke="{}" stroke-width="1.6" stroke-dasharray="{}")",
                                               curve_colours.at(protocol % curve_colours.size()),
                                               curve_dashes.at(protocol % curve_dashes.size()));
        body += curve_marks(scenario.curves[protocol], x, y, protocol, stroke) +
                svg_line({legend, legend + 30}, {row + 6, row + 6}, stroke) +
                svg_text(legend + 36, row + 10, "start", study.entrants[protocol].label);
        row += line_height;
    }
    double width = legend + 44 + widest_label(study);
    double bottom = std::max(row, y.pixels.low + 44);
    if (study.measures_outcomes) {
        body += outcome_panels(results, scenario, x.values,
                               results.x_is_number ? round_ticks(x.values, 5) : ticks, bottom);
        width = std::max(width, 580.0);
    }
    return svg_document(width, bottom, study.name + " " + scenario_title(results, scenario), body);
}

std::string tightness_svg(const campaign::Results& results) {
    const double start = widest_label(results.study) + 16;
    const Scale x{{0, 100}, {start, start + plot_width}};
    const double bottom = 12 + line_height * static_cast<double>(results.totals.size());
    std::string body =
        x_axis(x, {bottom, 8}, round_ticks(x.values), "worst blocking found, in % of the bound");
    double row = 10 + line_height / 2;
    for (std::size_t protocol = 0; protocol < results.totals.size(); ++protocol) {
        const campaign::Tally& total = results.totals[protocol];
        const auto at = [&](double share) {
            return x(std::min(100.0, static_cast<double>(campaign::percent_quantile(total, share))));
        };
        body += svg_text(start - 8, row + 4, "end", results.study.entrants[protocol].label);
        if (!total.tasks_by_percent.empty()) {
            body += svg_line({at(0), at(1)}, {row, row}, R"(stroke="black")") +
                    svg_line({at(0.25), at(0.75)}, {row, row}, R"(stroke="#56B4E9" stroke-width="10")") +
                    svg_line({at(0.5), at(0.5)}, {row - 6, row + 6}, R"(stroke="black" stroke-width="2")");
        }
        if (total.tasks_by_percent.contains(campaign::Tally::exceeded)) {
            body +=
                svg_text(x.pixels.high + 8, row + 4, "start",
                         fmt::format("{} exceeded", total.tasks_by_percent.at(campaign::Tally::exceeded)));
        }
        row += line_height;
    }
    return svg_document(x.pixels.high + 110, bottom + 44, results.study.name + " tightness", body);
}

} // namespace rtlock::reports
