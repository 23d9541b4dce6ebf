#include "cli/common.hpp"
#include "reports/json.hpp"

namespace rtlock::cli {
namespace {

Exit run_protocols(const Arguments& arguments, Console& console) {
    if (!arguments.operands().empty()) {
        throw InputError(in_quotes(arguments.operands().front()) + " is one argument too many; see --help");
    }
    if (arguments.has("json")) {
        console.print(reports::catalog_json());
    } else {
        console.print(arguments.has("features") ? reports::features_text() : reports::catalog_text());
    }
    return Exit::Done;
}

} // namespace

Command protocols_command() {
    return {"protocols",
            "",
            "list the protocols and their bounds",
            "Lists how each protocol waits and makes progress, what it accepts, and its bounds.",
            {{"features", "", "list instead which takes jitter, suspensions and the like"}, json_option},
            {"--json"},
            run_protocols};
}

} // namespace rtlock::cli
