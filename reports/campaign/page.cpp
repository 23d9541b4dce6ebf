#include "reports/campaign/page.hpp"

#include "base/output_file.hpp"
#include "reports/campaign/figures.hpp"
#include "reports/campaign/tables.hpp"
#include "reports/markup.hpp"
#include "reports/table.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <sstream>

namespace rtlock::reports {
namespace {

/// Each scenario is a template, so that a page with a thousand of them still opens at once.
constexpr std::string_view page_script = R"(
const menus = [...document.querySelectorAll('select')];
const scenarios = [...document.querySelectorAll('template')];
function show() {
  const matching = scenarios.filter(scenario => {
    const values = scenario.dataset.values.split('|');
    return menus.every((menu, axis) => menu.selectedIndex === 0 || menu.value === values[axis]);
  });
  const shown = matching.slice(0, 12);
  document.getElementById('count').textContent = `Showing ${shown.length} of ${matching.length} matching scenarios.`;
  document.getElementById('shown').replaceChildren(...shown.map(scenario => scenario.content.cloneNode(true)));
}
menus.forEach(menu => menu.addEventListener('change', show));
show();
)";

std::string html_table(const Rows& rows) {
    std::string html = "<table>";
    for (const auto& row : rows) {
        html += "<tr>";
        for (const std::string& cell : row) {
            html += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
        }
        html += "</tr>\n";
    }
    return html + "</table>\n";
}

std::string scenario_menus(const campaign::Results& results) {
    std::string html;
    for (std::size_t axis = 0; axis + 1 < results.study.grid.size(); ++axis) {
        html += fmt::format("<label>{} <select><option>any</option>", axis_title(results.study.grid[axis]));
        for (const std::string& value : results.study.grid[axis].values) {
            if (std::ranges::any_of(results.scenarios, [&](const campaign::Scenario& each) {
                    return each.values[axis] == value;
                })) {
                html += fmt::format(R"(<option value="{0}">{0}</option>)", escaped(value));
            }
        }
        html += "</select></label>\n";
    }
    return html;
}

std::string write_scenarios(const campaign::Results& results, const std::filesystem::path& folder) {
    std::string html = "<h2>Scenarios</h2>\n<p>The bands around the curves are 95% Wilson intervals.";
    if (results.study.measures_outcomes) {
        html += " Below the curves, each protocol's sets are split by outcome. The share that is truly "
                "schedulable "
                "lies in the undecided band.";
    }
    html += "</p>\n" + scenario_menus(results) + R"(<p id="count"></p><div id="shown"></div>)";
    int number = 0;
    for (const campaign::Scenario& scenario : results.scenarios) {
        const std::string file = fmt::format("scenario-{}.svg", ++number);
        const std::string svg = curves_svg(results, scenario);
        write_text_file(folder / file, svg);
        Rows areas{{"protocol"}, {"area"}};
        for (std::size_t protocol = 0; protocol < scenario.curves.size(); ++protocol) {
            areas[0].push_back(results.study.entrants[protocol].label);
            areas[1].push_back(scenario.curves[protocol].empty()
                                   ? "-"
                                   : fmt::format("{:.2f}", campaign::area_under(scenario.curves[protocol])));
        }
        html += fmt::format(
            R"(<template data-values="{0}"><figure><figcaption><b>{1}</b> <a href="{2}">{2}</a></figcaption>{3}{4}</figure></template>)",
            escaped(fmt::format("{}", fmt::join(scenario.values, "|"))),
            escaped(scenario_title(results, scenario)), file, svg, html_table(areas));
    }
    return html;
}

std::string write_tightness(const campaign::Results& results, const std::filesystem::path& folder) {
    const std::string svg = tightness_svg(results);
    write_text_file(folder / "tightness.svg", svg);
    return "<h2>Tightness</h2>\n<p>Over all tasks with a bound that applies: the range, the middle half and "
           "the median.</p>\n" +
           svg + (results.findings.empty() ? "<p>The search exceeded no bound.</p>\n" : "");
}

std::string write_findings(const campaign::Results& results, const std::filesystem::path& folder) {
    Rows findings{{"witness", "protocol", "point", "set", "finding"}};
    for (const campaign::StoredFinding& finding : results.findings) {
        const std::string file = fmt::format("witness-{}.yaml", findings.size());
        write_text_file(folder / file, finding.witness);
        findings.push_back({file, results.study.entrants[finding.protocol].label,
                            results.study.point_text(PointId{finding.point}), std::to_string(finding.set),
                            finding.text});
    }
    return "<h2>Findings</h2>\n" + html_table(findings);
}

} // namespace

std::filesystem::path write_report(const campaign::Results& results, const std::filesystem::path& folder) {
    make_folder(folder);
    std::string body =
        fmt::format("<h1>{}</h1>\n<p>Seed {}, rtlock {}.</p>\n", escaped(campaign_line(results)),
                    results.study.seed, escaped(fmt::format("{}", fmt::join(results.programs, ", "))));
    for (const std::string& warning : results.warnings) {
        body += fmt::format("<p class=\"warning\">{}</p>\n", escaped(warning));
    }
    for (const auto& [reason, points] : results.skipped) {
        body += fmt::format("<p>Skipped {} where {}.</p>\n", counted(points, "point"), escaped(reason));
    }
    body += fmt::format("<h2>Schedulability</h2>\n<p>{}</p>\n{}{}", escaped(area_line(results)),
                        html_table(overview_rows(results)), html_table(duel_rows(results)));
    if (results.study.measures_blocking) {
        body += "<h2>Blocking</h2>\n" + html_table(blocking_rows(results, Measure::Oblivious)) +
                html_table(blocking_rows(results, Measure::Aware));
    }
    body += results.study.measures_tightness ? write_tightness(results, folder) : "";
    body += results.findings.empty() ? "" : write_findings(results, folder);
    body += write_scenarios(results, folder) + "<h2>Study file</h2>\n<pre>";
    std::istringstream study{results.study.text};
    for (std::string line; std::getline(study, line);) {
        body += escaped(line) + "\n";
    }
    std::filesystem::path page = folder / "index.html";
    write_text_file(page, html_page(results.study.name, body + "</pre>", page_script));
    return page;
}

} // namespace rtlock::reports
