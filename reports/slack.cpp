#include "reports/slack.hpp"

#include "base/time_text.hpp"
#include "reports/table.hpp"

#include <fmt/format.h>

namespace rtlock::reports {
namespace {

constexpr auto whole_factor = static_cast<std::int64_t>(Scale::One);

std::string percent_text(Scale factor) {
    return decimal_text(std::abs(static_cast<std::int64_t>(factor) - whole_factor), scale_decimals - 2) + "%";
}

std::string change_text(const slack::Factor& factor) {
    if (!factor) {
        return "cannot suffice";
    }
    return factor == slack::largest_factor ? "over 1000 times"
                                           : (*factor < Scale::One ? "-" : "+") + percent_text(*factor);
}

std::string limit_text(Time time, const slack::Factor& factor) {
    return factor && factor != slack::largest_factor ? finding_text(scaled(time, *factor)) : "-";
}

Time longest_section_on(const System& system, ResourceId resource) {
    Time longest;
    for (const Task& task : system.tasks) {
        Time length;
        bool holds = false;
        for (const Step& step : task.body.steps()) {
            length = holds ? length + step.execution() : zero_time;
            longest = std::max(longest, length);
            holds = std::ranges::count(step.claims(), resource, &Claim::resource) != 0 ? !holds : holds;
        }
    }
    return longest;
}

std::string factors_text(const System& system, const slack::Slack& slack, bool passes) {
    Table table{{left("times"), {"now"}, {"change"}, {"to"}}};
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        table.add_row({"the runs of " + task.name, time_text(task.wcet()), change_text(slack.tasks[id]),
                       limit_text(task.wcet(), slack.tasks[id])});
    }
    for (const auto& [resource, factor] : slack.resources) {
        const Time longest = longest_section_on(system, resource);
        table.add_row({"the sections on " + system.resources[resource].name, time_text(longest),
                       change_text(factor), limit_text(longest, factor)});
    }
    std::string text =
        table.text("  ") + "  A task's row shows its wcet. Its sections have to change in proportion.\n";
    if (!slack.resources.empty()) {
        text +=
            fmt::format("  A resource's row shows its longest section. The others change in proportion{}.\n",
                        passes ? ", and each wcet with them" : "");
    }
    return text;
}

/// "diagnostics' section on flash", with its number if the task has several there.
std::string site_text(const System& system, const slack::SectionSite& site) {
    const std::vector<slack::SectionSite> sites = slack::section_sites(system);
    const auto alike = std::ranges::count_if(
        sites, [&](const auto& other) { return other.task == site.task && other.claims == site.claims; });
    const std::string name = printable(system.tasks[site.task].name);
    return fmt::format("{}'{} {} on {}{}", name, name.ends_with('s') ? "" : "s",
                       site.count > 1 ? fmt::format("{} sections", site.count) : "section",
                       printable(claims_text(system, site.claims)),
                       alike > 1 ? fmt::format(" (no. {})", site.index + 1) : "");
}

std::string shortening_text(const System& system, const slack::Shortening& shortening) {
    std::string from = time_text(shortening.site.length);
    const std::string to = time_text(shortening.length);
    if (const std::string unit = to.substr(std::min(to.find(' '), to.size())); from.ends_with(unit)) {
        from.resize(from.size() - unit.size());
    }
    return fmt::format("{} from {} to {}", site_text(system, shortening.site), from, to);
}

std::string advice_text(const System& system, const slack::Slack& slack) {
    std::vector<std::string> names;
    std::ranges::transform(slack.failing, std::back_inserter(names),
                           [&](TaskId task) { return printable(system.tasks[task].name); });
    std::string text;
    if (!slack.sections.empty()) {
        Table table{{left("section"), {"length"}, {"costs"}}};
        for (const slack::CostlySection& section : slack.sections) {
            table.add_row({site_text(system, section.site), time_text(section.site.length),
                           section.cost ? bound_text(*section.cost) : "their bound"});
        }
        text = fmt::format("\n  These sections cost {} most:\n{}\n",
                           names.empty() ? "the system" : first_few_in_words(names, 4), table.text("  "));
    }
    const char* opening = "To meet all deadlines,";
    for (const slack::CostlySection& section : slack.sections) {
        if (section.sufficient_length) {
            text += fmt::format("  {} shorten {}.\n", std::exchange(opening, "Or"),
                                shortening_text(system, {section.site, *section.sufficient_length}));
        }
    }
    text += slack.together.empty()
                ? ""
                : "  No one section is enough. To meet all deadlines, shorten all of these:\n";
    for (const slack::Shortening& shortening : slack.together) {
        text += fmt::format("    {}\n", shortening_text(system, shortening));
    }
    const bool has_advice =
        !slack.together.empty() || (!slack.sections.empty() && slack.sections.front().sufficient_length);
    return text + (has_advice
                       ? ""
                       : fmt::format("  {}'rtlock tune' tries other placements and priorities.\n",
                                     system.resources.empty() ? "" : "Shorter sections are not enough. "));
}

Json factor_json(const slack::Factor& factor) {
    return factor ? Json(static_cast<double>(*factor) / whole_factor) : Json();
}

Json site_json(const System& system, const slack::SectionSite& site) {
    Json resources = Json::array();
    for (const Claim& claim : site.claims) {
        resources.push_back(system.resources[claim.resource].name);
    }
    return {{"task", system.tasks[site.task].name},
            {"section", site.index + 1},
            {"resources", resources},
            {"count", site.count},
            {"length_ns", site.length.ns()}};
}

} // namespace

std::string slack_report_text(const System& system, const BoundResult& result, const slack::Slack& slack) {
    const bool passes = result.verdict.result == analysis::TestResult::Passed;
    std::string whole = "No shorter execution times make it pass.";
    if (slack.all_execution == slack::largest_factor) {
        whole = "All execution times may grow over 1000 times.";
    } else if (slack.all_execution) {
        whole = fmt::format("All execution times {} by {}.", passes ? "may grow" : "must shrink",
                            percent_text(*slack.all_execution));
    }
    return fmt::format("\n  {}\n\n  Or one change, with all else as it is:\n{}{}", whole,
                       factors_text(system, slack, passes), passes ? "" : advice_text(system, slack));
}

Json slack_json(const System& system, const slack::Slack& slack) {
    Json json{{"factor", factor_json(slack.all_execution)},
              {"tasks", Json::array()},
              {"resources", Json::array()},
              {"sections", Json::array()},
              {"together", Json::array()}};
    for (const TaskId task : system.tasks.ids()) {
        json["tasks"].push_back(
            {{"name", system.tasks[task].name}, {"factor", factor_json(slack.tasks[task])}});
    }
    for (const auto& [resource, factor] : slack.resources) {
        json["resources"].push_back(
            {{"name", system.resources[resource].name}, {"factor", factor_json(factor)}});
    }
    for (const slack::CostlySection& section : slack.sections) {
        Json& entry = json["sections"].emplace_back(site_json(system, section.site));
        entry["cost_ns"] = section.cost ? Json(section.cost->ns()) : Json();
        entry["shorten_to_ns"] = section.sufficient_length ? Json(section.sufficient_length->ns()) : Json();
    }
    for (const slack::Shortening& shortening : slack.together) {
        json["together"].emplace_back(site_json(system, shortening.site))["shorten_to_ns"] =
            shortening.length.ns();
    }
    return json;
}

} // namespace rtlock::reports
