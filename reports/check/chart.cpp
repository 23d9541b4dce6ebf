#include "reports/check/chart.hpp"

#include "base/time_text.hpp"
#include "reports/axes.hpp"
#include "reports/check/tables.hpp"
#include "reports/markup.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

/// In percent of the deadline. A longer bar is cut off, so that one large miss does not squeeze the others.
constexpr double longest_bar = 200;

std::string figures_in_words(Time bound, Time found, Time deadline) {
    const Figures figures = figures_text(bound, found, deadline);
    return fmt::format("found {}, {}{}, deadline {}", figures.found, bound == never ? "" : "bound ",
                       figures.bound, deadline == no_deadline ? "none" : time_text(deadline));
}

/// A bound beyond the scale has a dashed outline, and a finding beyond it ends in a point.
std::string response_bar(const Scale& x, double middle, Time bound, Time found, Time deadline) {
    const double bound_percent = 100 * share_of(bound, deadline);
    const double found_percent = 100 * share_of(found, deadline);
    const auto length = [&](double percent) { return x(std::min(percent, x.values.high)) - x(0); };
    return fmt::format(
        R"(<g><title>{0}</title><rect x="{1:.1f}" y="{2:.1f}" width="{3:.1f}" height="14" fill="white" stroke="#333"{4}/>)"
        R"(<path d="M{1:.1f} {5:.1f}h{6:.1f}{7}H{1:.1f}z" fill="{8}"/></g>)",
        figures_in_words(bound, found, deadline), x(0), middle - 7, length(bound_percent),
        bound_percent > x.values.high ? R"( stroke-dasharray="2 3")" : "", middle - 4, length(found_percent),
        found_percent > x.values.high ? "v-3l8 7l-8 7v-3" : "v8", found > deadline ? "#D55E00" : "#0072B2");
}

std::string deadline_line(const Scale& x, Interval y) {
    return svg_line({x(100), x(100)}, y, R"(stroke="black" stroke-width="2")");
}

} // namespace

std::string responses_svg(const Candidate& candidate) {
    double names = 0;
    double longest = 100;
    for (const TaskId id : candidate.bound->tasks.ids()) {
        const Task& task = candidate.task(id);
        const Time bound = candidate.response_bound(id);
        names = std::max(names, text_width(task.name));
        longest = std::max({longest, 100 * share_of(candidate.response_found(id), task.deadline),
                            bound == never ? 0 : 100 * share_of(bound, task.deadline)});
    }
    const Scale x{{0, std::min(longest_bar, 1.1 * longest)}, {names + 16, names + 456}};
    constexpr double top = 20;
    constexpr double pitch = 22;
    const double bottom = top + 4 + pitch * static_cast<double>(candidate.bound->tasks.size());
    std::string body = x_axis(x, {bottom, top}, round_ticks(x.values), "response time, in % of the deadline");
    double captions = 0;
    for (const TaskId id : candidate.bound->tasks.ids()) {
        const Task& task = candidate.task(id);
        const double middle = top + pitch * (id.index() + 0.5);
        const std::string caption =
            figures_in_words(candidate.response_bound(id), candidate.response_found(id), task.deadline);
        captions = std::max(captions, text_width(caption));
        body += svg_text(x(0) - 8, middle + 4, "end", task.name);
        body += response_bar(x, middle, candidate.response_bound(id), candidate.response_found(id),
                             task.deadline);
        body += svg_text(x.pixels.high + 16, middle + 4, "start", caption);
    }
    body += deadline_line(x, {bottom, top - 4}) + svg_text(x(100), top - 8, "middle", "deadline");
    return svg_document(x.pixels.high + 16 + captions, bottom + 44,
                        "Response against deadline under " + candidate.label(), body);
}

std::string rank_bar_svg(const Rank& rank) {
    const Scale x{{0, longest_bar}, {1, 161}};
    return fmt::format(R"(<svg width="172" height="22" role="img">{}{}</svg>)",
                       response_bar(x, 11, rank.highest_bound, rank.least_found,
                                    rank.alike.front().task(rank.critical).deadline),
                       deadline_line(x, {0, 22}));
}

} // namespace rtlock::reports
