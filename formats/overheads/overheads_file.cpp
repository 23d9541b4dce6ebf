#include "formats/overheads/overheads_file.hpp"

#include "base/text_file.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

constexpr std::string_view table5 = "table5";

/// Table 5 of Nemitz, Amert, Goyal and Anderson, "Concurrency Groups": 99th percentiles on 16 cores.
Overheads table5_overheads() {
    return {{"cglp", Time{3100}},
            {"cglp-slots", Time{3100}},
            {"c-rnlp-uniform", Time{13'000}},
            {"c-rnlp-general", Time{15'100}},
            {"rnlp-dgl", Time{13'500}},
            {"rnlp-spin", Time{13'500}},
            {"mcs", Time{700}}};
}

Field entry_of(const std::string& text, const std::string& file, std::string_view key) {
    const Field root = Field::document(text, file);
    root.require_version(overheads_format_version);
    for (const Field& entry : root.entries()) {
        if (lower_case(entry.key()) == key) {
            return entry;
        }
    }
    root.fail(fmt::format("the key '{}' is missing", key));
}

} // namespace

Overheads read_overheads(const Field& field, TimeUnit bare) {
    if (!field.is_map()) {
        if (lower_case(field.text()) != table5) {
            field.fail("'overheads' is 'table5', or a map such as {mcs: 0.7us}");
        }
        return table5_overheads();
    }
    Overheads overheads;
    for (const Field& entry : field.entries()) {
        overheads[lower_case(entry.key())] = entry.time(bare);
    }
    return overheads;
}

Overheads load_overheads(const std::string& preset_or_file) {
    if (preset_or_file == table5) {
        return table5_overheads();
    }
    return read_overheads(entry_of(read_text_file(preset_or_file), preset_or_file, "overheads"),
                          TimeUnit::Microseconds);
}

SchedulerOverheads read_scheduler_overheads(const Field& field, TimeUnit bare) {
    const Record record = field.record({"context_switch", "release", "migration", "switches_in_wcet"});
    const Field* const in_wcet = record.find("switches_in_wcet");
    const auto time = [&](std::string_view key) {
        return record.find(key) != nullptr ? record.find(key)->time(bare) : zero_time;
    };
    return {time("context_switch"), time("release"), time("migration"),
            in_wcet != nullptr && in_wcet->flag()};
}

SchedulerOverheads parse_scheduler_overheads(const std::string& text, const std::string& file) {
    return read_scheduler_overheads(entry_of(text, file, "scheduler"), TimeUnit::Microseconds);
}

} // namespace rtlock
