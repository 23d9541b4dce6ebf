#include "formats/mast/model.hpp"

#include "base/limits.hpp"

#include <charconv>
#include <cmath>
#include <fmt/format.h>

namespace rtlock::mast {
namespace {

/// The power of ten that makes each time a whole number and at least 100, up to nine.
int decimals_in(const std::vector<Value>& values) {
    constexpr std::array<std::string_view, 5> other_times{"period", "deadline", "max_jitter",
                                                          "min_interarrival", "bound_interval"};
    int most = 0;
    for (const Value& value : values) {
        double number = 0;
        std::from_chars(value.word.data(), value.word.data() + value.word.size(), number);
        const bool is_time = number > 0 && (value.key.starts_with("worst_") ||
                                            std::ranges::count(other_times, value.key) != 0);
        int decimals = 0;
        for (; is_time && decimals < 9 &&
               (number < 99.999 || std::abs(number - std::round(number)) > 1e-9 * number);
             ++decimals) {
            number *= 10;
        }
        most = std::max({most, decimals, decimals_in(value.items)});
    }
    return most;
}

/// MAST's times have no unit. Ours must be so large that a nanosecond hardly matters.
TimeUnit unit_for(const std::vector<Value>& objects) {
    const int decimals = decimals_in(objects);
    return decimals <= 3   ? TimeUnit::Microseconds
           : decimals <= 6 ? TimeUnit::Milliseconds
                           : TimeUnit::Seconds;
}

} // namespace

Model::Model(std::string_view text, const std::string& file, const Overrides& overrides)
    : objects(parse_objects(text, file)), importer(file, overrides, unit_for(objects)) {
    constexpr std::array<std::string_view, 7> kinds{
        "model",           "processing_resource", "scheduler",  "scheduling_server",
        "shared_resource", "operation",           "transaction"};
    for (const Value& object : objects) {
        if (object.key == "real_time_situation") {
            object.where.fail("this file has MAST's results; rtlock reads the model that they are of");
        }
        if (std::ranges::count(kinds, object.key) == 0) {
            object.where.fail(unknown_name("object", object.key, kinds));
        }
        if (object.key != "model" &&
            !by_name_.emplace(std::pair{object.key, lower_case(name_of(object))}, &object).second) {
            object.where.fail(fmt::format("two objects of the kind {} are named {}", object.key,
                                          in_quotes(name_of(object))));
        }
    }
    importer.note_unit(time_unit_names.of(importer.unit()));
}

const Value& Model::named(std::string_view kind, const Value& word) const {
    const auto found = by_name_.find({std::string{kind}, lower_case(word.word)});
    if (found == by_name_.end()) {
        word.where.fail(fmt::format("there is no {} named {}", kind, in_quotes(word.word)));
    }
    return *found->second;
}

Time Model::time(const Value& object, std::string_view key) {
    const Value* const value = object.find(key);
    return value != nullptr ? importer.time(value->where, key, value->word) : zero_time;
}

std::int64_t whole_number(const Value& word) {
    return std::min(word.where.locate([&] { return parse_decimal(word.word, 0); }), limits::priority / 2);
}

} // namespace rtlock::mast
