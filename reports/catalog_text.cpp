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

} // namespace rtlock::reports
