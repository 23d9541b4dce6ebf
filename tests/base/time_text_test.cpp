#include "base/ratio_sum.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

TEST_CASE("times are parsed exactly", "[base]") {
    const auto [text, ns] = GENERATE(table<std::string, std::int64_t>({
        {"250", 250'000},
        {"2.5ms", 2'500'000},
        {"0.1", 100},
        {".001", 1},
        {"20 \u00B5s", 20'000},
        {"20\u03BCs", 20'000},
        {"1e3", 1'000'000},
        {"1.5E-3 s", 1'500'000},
        {"+7 NS", 7},
        {"0e999999999999", 0},
        {"4.35ms", 4'350'000},
        {"9007199254740993ns", 9'007'199'254'740'993},
        {"1000000000s", 1'000'000'000'000'000'000},
    }));
    CHECK(parse_time(text, TimeUnit::Microseconds) == Time{ns});
}

TEST_CASE("a bad time is refused with its cause", "[base]") {
    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {"-1", "negative"},
        {"0.5ns", "whole number of nanoseconds"},
        {"1e-999999999999", "whole number"},
        {"1000000001s", "overflows"},
        {"9999999999999999999ns", "overflows"},
        {"1e999999999999", "overflows"},
        {"1,5", "comma"},
        {"fast", "not a time"},
        {"5 min", "unknown time unit"},
        {"1.2.3", "not a time"},
        {"0x10", "not a time"},
        {".inf", "not a time"},
    }));
    CHECK_THROWS_WITH(parse_time(text, TimeUnit::Microseconds), mentions(cause));
}

TEST_CASE("times print in readable units and read back", "[base]") {
    CHECK(time_text(Time{999}) == "999 ns");
    CHECK(time_text(Time{1'250'000}) == "1.25 ms");
    CHECK(time_text(Time{7'200'000'000'000}) == "7200 s");
    CHECK(short_time_text(Time{1'099'999}) == "~1.1 ms");
    CHECK(short_time_text(Time{99'999}) == "99.999 us");
    Random random{1};
    for (int round = 0; round < 1000; ++round) {
        const Time time = random.between(zero_time, longest_time / (std::int64_t{1} << random.below(60)));
        REQUIRE(parse_time(time_text(time), TimeUnit::Seconds) == time);
    }
}

TEST_CASE("bounds round up and findings down, and neither crosses a limit", "[base]") {
    CHECK(bound_text(Time{1'099'998}) == "1.1 ms");
    CHECK(finding_text(Time{1'099'998}) == "1.099 ms");
    CHECK(bound_text(Time{999'901}) == "1 ms");
    CHECK(bound_text(Time{250'000}) == "250 us");
    CHECK(bound_text(Time{7}) == "7 ns");
    CHECK(bound_text(never) == "none");
    CHECK(finding_text(zero_time) == "0");
    CHECK(finding_text(Time{-12'341}) == "-12.35 us");
    CHECK(bound_text(Time{1'234'410}, Time{1'234'560}) == "1.2345 ms");
    CHECK(bound_text(Time{1'234'567}, Time{1'234'567}) == "1.234567 ms");
    CHECK(finding_text(Time{2'000'001}, Time{2'000'000}) == "2.000001 ms");
    CHECK(finding_text(Time{2'000'345}, Time{2'000'000}) == "2.0003 ms");
    CHECK(finding_text(Time{1'999'999}, Time{2'000'000}) == "1.999 ms");
}

TEST_CASE("sums of ratios compare exactly", "[base]") {
    RatioSum tenths;
    for (int count = 0; count < 10; ++count) {
        tenths.add(Time{1}, Time{10});
    }
    CHECK(tenths == RatioSum{1});
    CHECK(tenths.add(one_tick, longest_time) > RatioSum{1});
}

TEST_CASE("the random engine is SplitMix64", "[base]") {
    // The published test vector for the seed 1234567.
    Random random{1234567};
    CHECK(random() == 6457827717110365317U);
    CHECK(random() == 3203168211198807973U);
}
