#include "formats/study/study_file.hpp"

#include "base/limits.hpp"
#include "formats/overheads/overheads_file.hpp"
#include "formats/syntax/field.hpp"

#include <algorithm>
#include <filesystem>
#include <fmt/format.h>
#include <set>

namespace rtlock {
namespace {

std::string canonical_value(const Parameter& parameter, const Field& field) {
    const std::string text = field.text();
    TaskSetGenerator scratch;
    return field.where().locate([&] { return parameter.set(scratch, trimmed(text)); });
}

std::vector<std::string> values_in_range(const Parameter& parameter, const Field& field) {
    constexpr std::int64_t most_values = 100'000;
    const Record range = field.record({"from", "to", "step"});
    const auto number = [&](std::string_view key) {
        const std::string value = canonical_value(parameter, range.required(key));
        return field.where().locate([&] { return parse_decimal(value, parameter_decimals); });
    };
    const std::int64_t from = number("from");
    const std::int64_t to = number("to");
    const std::int64_t step = number("step");
    if (step == 0 || to < from || (to - from) / step >= most_values) {
        field.fail(fmt::format("a range needs a positive step, and 1 to {} values", most_values));
    }
    std::vector<std::string> values;
    for (std::int64_t value = from; value <= to; value += step) {
        values.push_back(decimal_text(value, parameter_decimals));
    }
    return values;
}

std::vector<std::string> axis_values(const Parameter& parameter, const Field& field) {
    if (field.is_map()) {
        return values_in_range(parameter, field);
    }
    std::vector<std::string> values;
    std::set<std::string> seen;
    for (const Field& value : field.is_list() ? field.list() : std::vector{field}) {
        if (!seen.insert(values.emplace_back(canonical_value(parameter, value))).second) {
            value.fail(fmt::format("{} has the value {} twice", parameter.name, in_quotes(value.text())));
        }
    }
    if (values.empty()) {
        field.fail(fmt::format("{} has no values", parameter.name));
    }
    return values;
}

class ParameterReader {
public:
    explicit ParameterReader(Study& study) : study_(study) {}

    void read(const Field* map, bool varies) {
        for (const Field& field : map != nullptr ? map->entries() : std::vector<Field>{}) {
            const Parameter* parameter = field.where().locate([&] { return &find_parameter(field.key()); });
            for (const auto& [other, where] : given_) {
                if (other == parameter || other->name == parameter->excludes) {
                    field.fail(fmt::format("line {} gives {} already", where.line, other->name));
                }
            }
            if (!varies && (field.is_list() || field.is_map())) {
                field.fail(fmt::format("{} has several values, so it belongs under 'grid'", parameter->name));
            }
            given_.emplace_back(parameter, field.where());
            (varies ? study_.grid : study_.fixed).push_back({parameter, axis_values(*parameter, field)});
            if (study_.points() > Study::most_points) {
                field.fail(fmt::format("the grid has more than {} points", Study::most_points));
            }
        }
    }

    /// A parameter that nothing uses would give identical curves under different names.
    void require_all_to_matter() const {
        std::vector<TaskSetGenerator> generators{study_.generator_at(PointId{1})};
        for (const Axis& axis : study_.grid) {
            const bool decides = axis.parameter->name == "pattern" || axis.parameter->name == "utilizations";
            for (std::size_t index = 0; decides && index < axis.values.size(); ++index) {
                generators.push_back(generators.front());
                axis.parameter->set(generators.back(), axis.values[index]);
            }
        }
        for (const auto& [parameter, where] : given_) {
            if (std::ranges::none_of(generators, parameter->matters)) {
                where.fail(fmt::format("{} has no effect with pattern: {} and utilizations: {}",
                                       parameter->name, pattern_names.of(generators.front().pattern),
                                       utilizations_names.of(generators.front().utilizations)));
            }
        }
    }

private:
    Study& study_;
    std::vector<std::pair<const Parameter*, SourceLine>> given_;
};

Mention mention_of(const Field* field) {
    return field != nullptr ? Mention{lower_case(field->text()), field->where()} : Mention{};
}

Entrant read_entrant(const Field& field) {
    if (!field.is_map()) {
        return {lower_case(field.text()), mention_of(&field), {}, {}};
    }
    const Record record = field.record(
        {"protocol", "bound", "label", "grouping", "reads", "cluster_size", "dedicated", "tune"});
    Entrant entrant{"", mention_of(&record.required("protocol")), mention_of(record.find("bound")),
                    mention_of(record.find("grouping"))};
    const Field* label = record.find("label");
    entrant.label = label != nullptr ? label->text()
                                     : entrant.protocol.name + (entrant.bound.name.empty() ? "" : "/") +
                                           entrant.bound.name;
    const Field* reads = record.find("reads");
    if (const Field* budget = record.find("tune")) {
        entrant.tuning_budget = budget->integer(0, 1'000'000);
    }
    entrant.honours_reads = reads == nullptr || reads->flag();
    if (const Field* size = record.find("cluster_size")) {
        entrant.cluster_size = static_cast<std::uint32_t>(size->integer(1, limits::processors));
    }
    if (const Field* dedicated = record.find("dedicated")) {
        entrant.dedicated = static_cast<std::uint32_t>(dedicated->integer(0, limits::processors));
    }
    return entrant;
}

void read_entrants(Study& study, const Field& protocols) {
    constexpr std::size_t most_entrants = 200;
    const std::vector<Field> fields = protocols.list();
    if (fields.empty() || fields.size() > most_entrants) {
        protocols.fail(fmt::format("a study has 1 to {} protocols", most_entrants));
    }
    for (const Field& field : fields) {
        const Entrant& entrant = study.entrants.emplace_back(read_entrant(field));
        if (std::ranges::count(study.entrants, entrant.label, &Entrant::label) > 1) {
            field.fail(
                fmt::format("two protocols are called {}; give one a 'label'", in_quotes(entrant.label)));
        }
    }
}

void read_measure(Study& study, const Field& field) {
    constexpr std::array<std::string_view, 5> names{"schedulability", "tightness", "both", "blocking",
                                                    "outcomes"};
    const std::string text = field.text();
    const std::string_view name =
        names.at(field.where().locate([&] { return find_name("measure", text, names); }));
    if (name == "outcomes") {
        if (study.keeps_released_defaults()) {
            field.fail("'measure: outcomes' needs 'version: 2' in the study file");
        }
        study.measures_outcomes = true;
    } else if (name == "blocking") {
        study.measures_blocking = true;
    } else if (name != "schedulability") {
        study.measures_tightness = true;
    }
}

void read_measures(Study& study, const Record& top) {
    if (const Field* measure = top.find("measure")) {
        for (const Field& field : measure->is_list() ? measure->list() : std::vector{*measure}) {
            read_measure(study, field);
        }
    }
    if (study.measures_outcomes || study.measures_tightness || study.measures_blocking) {
        constexpr std::int64_t usual_budget = 1000;
        study.search_budget = usual_budget;
    }
    if (const Field* budget = top.find("budget")) {
        if (study.search_budget == 0) {
            budget->fail("'budget' goes with a 'measure' that searches: outcomes, tightness or blocking");
        }
        study.search_budget = budget->integer(1, Study::most_sets);
    }
}

} // namespace

Study parse_study(const std::string& text, const std::string& file) {
    const Field root = Field::document(text, file);
    root.require_version(study_format_version);
    const Record top = root.record({"version", "name", "seed", "sets", "generator", "grid", "protocols",
                                    "test", "responses", "overheads", "measure", "budget"});
    Study study;
    study.text = text;
    if (const Field* version = top.find("version")) {
        study.version = version->integer(1, study_format_version);
    }
    const Field* name = top.find("name");
    study.name = name != nullptr ? name->text() : std::filesystem::path{file}.stem().string();
    if (const Field* seed = top.find("seed")) {
        study.seed = static_cast<std::uint64_t>(seed->integer(0, longest_time.ns()));
    }
    if (const Field* sets = top.find("sets")) {
        study.sets = sets->integer(1, Study::most_sets);
    }
    ParameterReader parameters{study};
    parameters.read(top.find("generator"), false);
    parameters.read(top.find("grid"), true);
    parameters.require_all_to_matter();
    read_entrants(study, top.required("protocols"));
    study.test = mention_of(top.find("test"));
    study.responses = mention_of(top.find("responses"));
    if (const Field* overheads = top.find("overheads")) {
        study.overheads = read_overheads(*overheads, TimeUnit::Microseconds);
        study.overheads_line = overheads->where();
    }
    read_measures(study, top);
    return study;
}

} // namespace rtlock
