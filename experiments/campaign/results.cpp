#include "experiments/campaign/results.hpp"

#include "experiments/campaign/merge.hpp"
#include "formats/study/study_file.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <functional>
#include <utility>

namespace rtlock::campaign {
namespace {

std::optional<double> as_number(std::string_view text) {
    double number = 0;
    const char* const end = text.data() + text.size();
    return std::from_chars(text.data(), end, number).ptr == end ? std::optional{number} : std::nullopt;
}

class ResultsReader {
public:
    ResultsReader(const std::string& path, std::string_view where) : database_(open_results(path)) {
        database_.execute("BEGIN"); // one consistent snapshot, even while a campaign writes
        sql::Statement study{database_, "SELECT name, file FROM study"};
        study.step();
        results_.study = parse_study(study.text(1), path + ", its study");
        results_.study.name = study.text(0);
        filter_ = GridFilter{results_.study, where};
        results_.totals.resize(results_.study.entrants.size());
    }

    Results read() && {
        read_runs();
        read_curves();
        std::int64_t absent = 0;
        for (std::int64_t point = 1; point <= results_.study.points(); ++point) {
            absent += filter_.accepts(PointId{point}) ? 1 : 0;
        }
        for_each_row("SELECT id, 1, done, skipped FROM points", [&](const sql::Statement& row, std::size_t) {
            --absent;
            results_.task_sets += row.integer(2);
            if (!row.text(3).empty()) {
                ++results_.skipped[row.text(3)];
            }
        });
        if (absent != 0) {
            results_.warnings.push_back(fmt::format(
                "{} points of the grid have no results, so areas may cover different ranges", absent));
        }
        for_each_row("SELECT point, protocol, percent, tasks FROM ratios",
                     [&](const sql::Statement& row, std::size_t protocol) {
                         results_.totals[protocol].tasks_by_percent[row.integer(2)] += row.integer(3);
                     });
        for_each_row("SELECT * FROM blockings ORDER BY 1, 2",
                     [&](const sql::Statement& row, std::size_t protocol) {
                         results_.blockings.push_back(
                             {PointId{row.integer(0)}, protocol, Time{row.integer(2)}, Time{row.integer(3)}});
                     });
        for_each_row("SELECT * FROM findings ORDER BY 1, 2, 3, 4", [&](const sql::Statement& row,
                                                                       std::size_t protocol) {
            results_.findings.push_back({row.integer(0), protocol, row.integer(2), row.text(3), row.text(4)});
        });
        for (std::size_t protocol = 0; protocol < results_.totals.size(); ++protocol) {
            if (const std::int64_t refused = results_.task_sets - results_.totals[protocol].sets;
                refused != 0) {
                results_.warnings.push_back(
                    fmt::format("{} cannot run {} of the task sets, which its figures leave out; 'generate' "
                                "one and 'analyze' it to see why",
                                results_.study.entrants[protocol].label, refused));
            }
        }
        return std::move(results_);
    }

private:
    /// The query's first two columns are a point and a protocol.
    void for_each_row(const std::string& query,
                      const std::function<void(const sql::Statement&, std::size_t)>& visit) {
        for (sql::Statement row{database_, query}; row.step();) {
            if (row.integer(0) < 1 || row.integer(0) > results_.study.points() || row.integer(1) < 1 ||
                row.integer(1) > std::ssize(results_.totals)) {
                throw InputError(printable(database_.path()) +
                                 ": it has a point or protocol that its study lacks");
            }
            if (filter_.accepts(PointId{row.integer(0)})) {
                visit(row, static_cast<std::size_t>(row.integer(1)) - 1);
            }
        }
    }

    void read_runs() {
        for (sql::Statement row{database_, "SELECT DISTINCT program FROM runs ORDER BY 1"}; row.step();) {
            results_.programs.push_back(row.text(0));
        }
        if (results_.programs.size() > 1) {
            results_.warnings.push_back(fmt::format("several versions of rtlock wrote these results: {}",
                                                    fmt::join(results_.programs, ", ")));
        }
        for (const std::string& shards : missing_shards(database_)) {
            results_.warnings.push_back("missing or unfinished: " + shards);
        }
        if (sql::Statement{
                database_,
                R"(SELECT count(*) FROM runs AS run WHERE shards = 1 AND NOT EXISTS (SELECT * FROM runs
                WHERE finished AND shards = 1 AND filter IN (run.filter, '') AND sets >= run.sets))"}
                .single() != 0) {
            results_.warnings.emplace_back("a run has not finished; its command resumes it");
        }
    }

    void read_curves() {
        const Study& study = results_.study;
        const std::vector<std::string> xs =
            study.grid.empty() ? std::vector<std::string>{""} : study.grid.back().values;
        results_.x_is_number = !study.grid.empty() && std::ranges::all_of(xs, [](const std::string& x) {
            return as_number(x).has_value();
        });
        std::size_t current = std::numeric_limits<std::size_t>::max();
        for_each_row("SELECT * FROM results WHERE sets > 0 ORDER BY 1, 2", [&](const sql::Statement& row,
                                                                               std::size_t protocol) {
            const auto index = static_cast<std::size_t>(row.integer(0)) - 1;
            if (std::exchange(current, index / xs.size()) != index / xs.size()) {
                const std::vector<std::string_view> values = study.values_at(PointId{row.integer(0)});
                results_.scenarios.push_back({{values.begin(), values.end() - (values.empty() ? 0 : 1)},
                                              std::vector<Curve>(results_.totals.size())});
            }
            const std::size_t position = index % xs.size();
            const double x =
                results_.x_is_number ? as_number(xs[position]).value_or(0) : static_cast<double>(position);
            const std::int64_t unschedulable = study.measures_outcomes ? row.integer(4) : 0;
            Curve& curve = results_.scenarios.back().curves[protocol];
            curve.insert(std::ranges::upper_bound(curve, x, {}, &Sample::x),
                         {x, row.integer(2), row.integer(3), unschedulable});
            results_.totals[protocol].sets += row.integer(2);
            results_.totals[protocol].schedulable += row.integer(3);
            results_.totals[protocol].unschedulable += unschedulable;
        });
    }

    sql::Database database_;
    GridFilter filter_;
    Results results_;
};

} // namespace

Interval Sample::confidence() const {
    constexpr double z = 1.959964;
    const double spread = z * z / static_cast<double>(sets);
    const double centre = (share() + spread / 2) / (1 + spread);
    const double half = std::sqrt(share() * (1 - share()) * spread + spread * spread / 4) / (1 + spread);
    return {std::max(0.0, centre - half), std::min(1.0, centre + half)};
}

double area_under(const Curve& curve) {
    double area = curve.size() == 1 ? curve.front().share() : 0;
    for (std::size_t index = 1; index < curve.size(); ++index) {
        area += (curve[index].x - curve[index - 1].x) * (curve[index].share() + curve[index - 1].share()) / 2;
    }
    return area;
}

double Results::tie() const {
    if (!study.grid.empty() && study.grid.back().parameter->name == "utilization") {
        return 0.05;
    }
    double whole = 0;
    for (const Scenario& scenario : scenarios) {
        for (const Curve& curve : scenario.curves) {
            whole = std::max(whole, curve.empty() ? 0 : curve.back().x - curve.front().x);
        }
    }
    return (whole > 0 ? whole : 1) / 100;
}

Duel Results::duel(std::size_t protocol, std::size_t rival) const {
    const double margin = tie() * (1 - 1e-9); // a difference of just the threshold is no tie
    Duel outcome;
    for (const Scenario& scenario : scenarios) {
        if (scenario.curves[protocol].size() == scenario.curves[rival].size() &&
            !scenario.curves[rival].empty()) {
            const double lead = area_under(scenario.curves[protocol]) - area_under(scenario.curves[rival]);
            outcome.wins += lead >= margin ? 1 : 0;
            outcome.losses += lead <= -margin ? 1 : 0;
            outcome.ties += std::abs(lead) < margin ? 1 : 0;
        }
    }
    return outcome;
}

double Results::mean_area(std::size_t protocol) const {
    double sum = 0;
    double count = 0;
    for (const Scenario& scenario : scenarios) {
        sum += area_under(scenario.curves[protocol]);
        count += scenario.curves[protocol].empty() ? 0 : 1;
    }
    return count > 0 ? sum / count : 0;
}

std::int64_t Results::times_best(std::size_t protocol) const {
    const double margin = tie() * (1 - 1e-9);
    return std::ranges::count_if(scenarios, [&](const Scenario& scenario) {
        const double own = area_under(scenario.curves[protocol]);
        bool beaten = scenario.curves[protocol].empty();
        for (std::size_t rival = 0; rival < scenario.curves.size(); ++rival) {
            beaten = beaten || (study.entrants[rival].protocol.name != "none" &&
                                area_under(scenario.curves[rival]) - own >= margin);
        }
        return !beaten;
    });
}

std::int64_t percent_quantile(const Tally& tally, double share) {
    std::int64_t all = 0;
    for (const auto& [percent, tasks] : tally.tasks_by_percent) {
        all += tasks;
    }
    std::int64_t so_far = 0;
    for (const auto& [percent, tasks] : tally.tasks_by_percent) {
        so_far += tasks;
        if (static_cast<double>(so_far) >= share * static_cast<double>(all)) {
            return percent;
        }
    }
    return 0;
}

Results read_results(const std::string& path, std::string_view where) {
    return ResultsReader{path, where}.read();
}

} // namespace rtlock::campaign
