#include "tests/cli/harness.hpp"

using namespace rtlock;

namespace {

int times_logged(const Printed& printed, std::string_view text) {
    int count = 0;
    for (std::size_t at = printed.log.find(text); at != std::string::npos;
         at = printed.log.find(text, at + 1)) {
        ++count;
    }
    return count;
}

} // namespace

TEST_CASE("check builds one instance and analyses each bound once", "[cli]") {
    const Scratch scratch;
    const std::vector<std::string> words{"check",
                                         source_path("configs/demo.yaml"),
                                         "-p",
                                         "omip",
                                         "--budget",
                                         "50",
                                         "--explain",
                                         "brake",
                                         "--out",
                                         scratch.path("out"),
                                         "--verbose",
                                         "--bound",
                                         GENERATE("lp", "all")};
    const Printed printed = run_rtlock(words);
    INFO(printed.log);
    CHECK(times_logged(printed, "building the instance") == 1);
    CHECK(times_logged(printed, "analysing omip with lp and") == 1);
    // The default bound is always analysed too, since it tells the search when to stop.
    CHECK(times_logged(printed, "analysing omip with") ==
          (words.back() == "all" ? std::ssize(find_protocol("omip").bounds) : 2));
}

TEST_CASE("--verbose and --quiet change the log and not the results", "[cli]") {
    // Of all protocols some do not fit this system, which gives notes.
    const auto analyzed = [](std::vector<std::string> words) {
        words.insert(words.begin(), {"analyze", source_path("configs/demo.yaml"), "-p", "all"});
        return run_rtlock(words);
    };
    const Printed verbose = analyzed({"-v"});
    const Printed plain = analyzed({});
    const Printed quiet = analyzed({"-q"});
    CHECK_THAT(verbose.log, mentions("running the test qpa"));
    CHECK_THAT(plain.log, mentions("note: ") && !mentions("running the test"));
    CHECK(quiet.log.empty());
    CHECK(verbose.out == plain.out);
    CHECK(quiet.out == plain.out);
    CHECK_THAT(analyzed({"-q", "--test", "none such"}).log, mentions("error: "));
}
