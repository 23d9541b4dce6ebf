#include "formats/system/reading.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

/// With six decimals, and at most a million.
std::int64_t read_factor(const Field& field) {
    const std::string text = field.text();
    const std::int64_t millionths =
        field.where().locate([&] { return parse_decimal(text, Distribution::shape_decimals); });
    if (millionths > 1'000'000'000'000) {
        field.fail(fmt::format("{} is above 1000000, which is the limit", in_quotes(field.key())));
    }
    return millionths;
}

std::vector<Distribution::Bin> read_bins(Reading& reading, const Field& field) {
    const Body& body = reading.system.tasks.back().body;
    std::vector<Distribution::Bin> bins;
    std::int64_t total = 0;
    for (const Field& item : field.list()) {
        reading.spend(1, item);
        const Record record = item.record({"up_to", "weight"});
        const Time end = record.required("up_to").time(reading.unit);
        if (end < (bins.empty() ? body.bcet() : bins.back().end + one_tick) || end > body.wcet()) {
            item.fail(fmt::format("the bins must rise, from the bcet of {} to at most the wcet of {}",
                                  time_text(body.bcet()), time_text(body.wcet())));
        }
        total += bins.emplace_back(Distribution::Bin{end, read_factor(record.required("weight"))}).weight;
    }
    if (total == 0) {
        field.fail("a histogram needs a bin with a weight above zero");
    }
    return bins;
}

Distribution::Kind kind_of(const Field& field) {
    if (!field.is_map()) {
        const Distribution::Kind kind = field.choice(distribution_names);
        if (kind != Distribution::Kind::Uniform) {
            field.fail(
                "this distribution needs parameters, as in {kind: normal, mean: 80, deviation: 5}, {kind: "
                "weibull, shape: 2, scale: 10} or {kind: histogram, bins: [{up_to: 90, weight: 3}]}");
        }
        return kind;
    }
    return field.record({"kind", "mean", "deviation", "shape", "scale", "bins"})
        .required("kind")
        .choice(distribution_names);
}

} // namespace

void read_distribution(Reading& reading, const Field& field) {
    Task& task = reading.system.tasks.back();
    Distribution distribution{kind_of(field)};
    if (distribution.kind == Distribution::Kind::Normal) {
        const Record record = field.record({"kind", "mean", "deviation"});
        distribution.mean = record.required("mean").time(reading.unit);
        distribution.spread = record.required("deviation").positive_time(reading.unit);
        if (distribution.mean < task.body.bcet() || distribution.mean > task.wcet()) {
            record.required("mean").fail(
                fmt::format("the mean must lie between the bcet of {} and the wcet of {}",
                            time_text(task.body.bcet()), time_text(task.wcet())));
        }
    } else if (distribution.kind == Distribution::Kind::Weibull) {
        const Record record = field.record({"kind", "shape", "scale"});
        distribution.shape = read_factor(record.required("shape"));
        distribution.spread = record.required("scale").positive_time(reading.unit);
        if (distribution.shape == 0) {
            record.required("shape").fail("'shape' must be positive");
        }
    } else if (distribution.kind == Distribution::Kind::Histogram) {
        distribution.bins = read_bins(reading, field.record({"kind", "bins"}).required("bins"));
    } else if (field.is_map()) {
        std::ignore = field.record({"kind"});
    }
    task.distribution = std::move(distribution);
}

} // namespace rtlock
