#include "reports/campaign/export.hpp"
#include "cli/command.hpp"
#include "experiments/campaign/results.hpp"

namespace rtlock::cli {
namespace {

Exit run_export(const Arguments& arguments, Console& console) {
    const std::string& database = arguments.operand("the database");
    const campaign::Results results = campaign::read_results(database, "");
    console.notes(results.warnings);
    if ((arguments.has("tightness") && !results.study.measures_tightness) ||
        (arguments.has("blocking") && !results.study.measures_blocking)) {
        console.note("the study does not have that under 'measure', so the table is empty");
    }
    using reports::ExportedView;
    if (arguments.has("tightness") && arguments.has("blocking")) {
        throw InputError("--tightness and --blocking are two tables; export one at a time");
    }
    const ExportedView view =
        arguments.has("blocking") ? ExportedView::Blocking : ExportedView::Schedulability;
    reports::export_csv(database, arguments.has("tightness") ? ExportedView::Tightness : view,
                        [&](std::string_view text) { console.print(text); });
    return Exit::Done;
}

} // namespace

Command export_command() {
    return {
        "export",
        "DB",
        "print a campaign's results as sorted CSV",
        "The columns are a point's parameters, then protocol, sets and schedulable, and also undecided and\n"
        "unschedulable if the study measures outcomes. Times are in microseconds.",
        {{"tightness", "", "instead: how many tasks reach each percentage of their bound"},
         {"blocking", "", "instead: the worst blocking found, by both measures"}},
        {"quick.db > quick.csv"},
        run_export};
}

} // namespace rtlock::cli
