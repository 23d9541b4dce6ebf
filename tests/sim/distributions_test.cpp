#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

/// The responses of a task that is alone, and runs from 1,000 to 2,000 ns.
sim::Spread responses_with(const std::string& distribution) {
    const TestSystem system =
        system_from("platform: {processors: 1}\ntasks: [{period: 2000, body: [{run: [700, 1200]}, "
                    "{run: [300, 800]}], distribution: " +
                    distribution + "}]");
    return simulate(system, find_protocol("none"), {.until = Time{40'000'000}, .spreads = true})
        .spreads.front()
        .response;
}

} // namespace

TEST_CASE("execution times follow their distribution, and stay between the least and the most", "[sim]") {
    // Normal: the 90th percentile is 1.2816 deviations up. Cut off at its mean, the median is 0.6745 up and
    // that percentile 1.6449. Weibull: scale times the shape's root of ln 2 and of ln 10.
    const auto [distribution, median, ninetieth] = GENERATE(
        table<std::string, double, double>({{"uniform", 1500, 1900},
                                            {"{kind: normal, mean: 1500, deviation: 100}", 1500, 1628},
                                            {"{kind: normal, mean: 1000, deviation: 100}", 1067, 1164},
                                            {"{kind: weibull, shape: 2, scale: 200}", 1167, 1303},
                                            {"{kind: histogram, bins: [{up_to: 1200, weight: 4}, {up_to: "
                                             "1800, weight: 0}, {up_to: 2000, weight: 1}]}",
                                             1125, 1900}}));
    CAPTURE(distribution);
    const sim::Spread spread = responses_with(distribution);
    CHECK(std::abs(static_cast<double>(spread.quantile(500).ns()) - median) < 12);
    CHECK(std::abs(static_cast<double>(spread.quantile(900).ns()) - ninetieth) < 12);
    CHECK(spread.counts().begin()->first >= Time{1000});
    CHECK(spread.most() <= Time{2000});
}

TEST_CASE("percentiles are exact while there is room, and then less than 0.1% too high", "[sim]") {
    sim::Spread exact{100'000};
    sim::Spread rounded{100};
    for (std::int64_t time = 1; time <= 10'000; ++time) {
        exact.add(Time{1001 * time});
        rounded.add(Time{1001 * time});
    }
    CHECK(exact.is_exact());
    CHECK_FALSE(rounded.is_exact());
    for (const std::int64_t thousandths : {500, 900, 990, 999}) {
        const Time expected{10'010 * thousandths};
        CHECK(exact.quantile(thousandths) == expected);
        CHECK(rounded.quantile(thousandths) >= expected);
        CHECK(rounded.quantile(thousandths) < expected + expected / 1000);
    }
}
