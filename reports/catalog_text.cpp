#include "reports/table.hpp"
#include "reports/text.hpp"

#include <fmt/format.h>

namespace rtlock::reports {

std::string catalog_text() {
    Table table{{left("protocol"), left("waiting"), left("progress"), left("nesting"), left("clusters"),
                 left("bounds")}};
    for (const Protocol& protocol : catalog()) {
        std::vector<std::string> bounds;
        bounds.reserve(protocol.bounds.size());
        for (const analysis::Bound& bound : std::span{protocol.bounds}.subspan(1)) {
            bounds.push_back(fmt::format("{}{}", bound.name,
                                         bound.standing == analysis::Standing::Refuted ? " (refuted)" : ""));
        }
        table.add_row({std::string{protocol.name}, std::string{protocol.waiting},
                       std::string{protocol.progress}, std::string{protocol.nesting},
                       std::string{supported_clusters_names.of(protocol.clusters)},
                       fmt::format("{}", fmt::join(bounds, ", "))});
    }
    Table tests{{left("test"), left("takes blocking"), left("is")}};
    for (const analysis::SchedulabilityTest& test : analysis::schedulability_tests()) {
        tests.add_row(
            {std::string{test.name}, std::string{measure_names.of(test.takes())}, std::string{test.summary}});
    }
    return table.text() +
           "\nEach also has the default bound, best. docs/protocols.md describes each protocol.\n\n" +
           tests.text();
}

std::string features_text() {
    using enum ModelFeature;
    constexpr std::array<std::pair<ModelFeature, std::string_view>, 9> columns{
        {{Jitter, "Jitter"},
         {OneShot, "Once"},
         {Background, "Background"},
         {FifoTies, "FIFO ties"},
         {Suspension, "Suspension"},
         {SuspensionInSections, "In a section"},
         {NonPreemption, "Not preemptive"},
         {SchedulerOverheads, "Overheads"},
         {OppositeOrders, "Opposite orders"}}};
    std::vector<std::pair<std::string, std::vector<std::string>>>
        rows; // the cells, and the protocols that have them
    for (const Protocol& protocol : catalog()) {
        std::string cells;
        for (const auto& [feature, title] : columns) {
            std::string_view cell =
                protocol.takes(protocol.default_bound()).has(feature) ? "yes" : "simulated";
            cell = protocol.never_run.has(feature) ? "no" : cell;
            cell =
                feature == OppositeOrders && protocol.opposite_orders == rtlock::OppositeOrders::MayDeadlock
                    ? "may deadlock"
                    : cell;
            cells += fmt::format(" {} |", cell);
        }
        auto row = std::ranges::find(rows, cells, [](const auto& each) { return each.first; });
        row = row != rows.end() ? row : rows.insert(row, {cells, {}});
        row->second.push_back(fmt::format("`{}`", protocol.name));
    }
    std::ranges::stable_partition(
        rows, [](const auto& row) { return row.first.find("simulated") == std::string::npos; });
    std::string text = "| Protocols |";
    std::string rule = "|---|";
    for (const auto& [feature, title] : columns) {
        text += fmt::format(" {} |", title);
        rule += "---|";
    }
    text += "\n" + rule + "\n";
    for (const auto& [cells, names] : rows) {
        text += fmt::format("| {} |{}\n", fmt::join(names, ", "), cells);
    }
    return text + "\nWith *yes*, the default analysis takes the feature. With *simulated*, only `simulate` "
                  "and `replay` do. *In a section* means a suspension there.\n";
}

} // namespace rtlock::reports
