#include "experiments/campaign/store.hpp"

#include <fmt/format.h>
#include <sstream>

namespace rtlock::campaign {
namespace {

constexpr std::int64_t application_id = 0x72746C6B; // "rtlk"

/// The names of parameters are the program's own, so they are safe as names of columns.
constexpr std::string_view schema = R"(
PRAGMA application_id = {0};
PRAGMA user_version = {1};
CREATE TABLE study (name TEXT NOT NULL, seed INTEGER NOT NULL, identity TEXT NOT NULL, file TEXT NOT NULL);
CREATE TABLE protocols (id INTEGER PRIMARY KEY, label TEXT NOT NULL UNIQUE, name TEXT NOT NULL, bound TEXT NOT NULL);
CREATE TABLE runs (shard INTEGER, shards INTEGER, filter TEXT, sets INTEGER, program TEXT, finished INTEGER NOT NULL,
    PRIMARY KEY (shard, shards, filter, sets, program));
CREATE TABLE points (id INTEGER PRIMARY KEY, done INTEGER NOT NULL, skipped TEXT{2});
CREATE TABLE results (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols,
    sets INTEGER NOT NULL, schedulable INTEGER NOT NULL{4}, PRIMARY KEY (point, protocol)) WITHOUT ROWID;
CREATE TABLE ratios (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols, percent INTEGER,
    tasks INTEGER NOT NULL, PRIMARY KEY (point, protocol, percent)) WITHOUT ROWID;
CREATE TABLE blockings (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols,
    oblivious_ns INTEGER NOT NULL, aware_ns INTEGER NOT NULL, PRIMARY KEY (point, protocol)) WITHOUT ROWID;
CREATE TABLE findings (point INTEGER REFERENCES points, protocol INTEGER REFERENCES protocols, task_set INTEGER,
    finding TEXT, witness TEXT NOT NULL, PRIMARY KEY (point, protocol, task_set, finding));
CREATE VIEW schedulability AS SELECT {3}label AS protocol, sets, schedulable{5}
    FROM results JOIN points ON points.id = point JOIN protocols ON protocols.id = results.protocol;
CREATE VIEW tightness AS SELECT {3}label AS protocol, percent, ratios.tasks AS count
    FROM ratios JOIN points ON points.id = point JOIN protocols ON protocols.id = ratios.protocol;
CREATE VIEW blocking AS SELECT {3}label AS protocol, oblivious_ns, aware_ns
    FROM blockings JOIN points ON points.id = point JOIN protocols ON protocols.id = blockings.protocol;
)";

std::string for_each_axis(const Study& study, std::string_view pattern) {
    std::string text;
    for (const Axis& axis : study.grid) {
        text += fmt::format(fmt::runtime(pattern), axis.parameter->name);
    }
    return text;
}

std::string result_insertion(const Study& study) {
    return fmt::format(
        "INSERT INTO results VALUES (?, ?, ?, ?{}) ON CONFLICT (point, protocol) DO UPDATE SET "
        "sets = sets + excluded.sets, schedulable = schedulable + excluded.schedulable{}",
        study.measures_outcomes ? ", ?" : "",
        study.measures_outcomes ? ", unschedulable = unschedulable + excluded.unschedulable" : "");
}

void require_known_format(const sql::Database& database) {
    if (sql::Statement{database, "PRAGMA application_id"}.single() != application_id) {
        throw InputError(printable(database.path()) + ": this is not the database of an rtlock campaign");
    }
    if (const std::int64_t version = sql::Statement{database, "PRAGMA user_version"}.single();
        version > database_version) {
        throw InputError(fmt::format("{}: its version is {}, and this rtlock reads up to {}",
                                     printable(database.path()), version, database_version));
    }
}

sql::Database open_or_create(const std::string& path, const Evaluator& evaluator) {
    sql::Database database{path, sql::Database::Mode::Create};
    const Study& study = evaluator.study();
    database.transaction([&] {
        if (sql::Statement{database, "SELECT count(*) FROM sqlite_master"}.single() != 0) {
            return;
        }
        const bool outcomes = study.measures_outcomes;
        database.execute(fmt::format(
            schema, application_id, outcomes ? database_version : 1,
            for_each_axis(study, R"(, "{}" NUMERIC)"), for_each_axis(study, R"(points."{0}" AS "{0}", )"),
            outcomes ? ", unschedulable INTEGER NOT NULL" : "",
            outcomes ? ", sets - schedulable - unschedulable AS undecided, unschedulable" : ""));
        sql::Statement{database, "INSERT INTO study VALUES (?, ?, ?, ?)"}
            .with(study.name, static_cast<std::int64_t>(study.seed), evaluator.identity(), study.text)
            .run();
        sql::Statement add_protocol{database, "INSERT INTO protocols (label, name, bound) VALUES (?, ?, ?)"};
        for (std::size_t index = 0; index < study.entrants.size(); ++index) {
            const Evaluator::Contender& contender = evaluator.contenders()[index];
            add_protocol.with(study.entrants[index].label, contender.protocol->name, contender.bound->name)
                .run();
        }
    });
    require_known_format(database);
    require_same_study(database, evaluator.identity(), "the study file");
    return database;
}

} // namespace

sql::Database open_results(const std::string& path) {
    sql::Database database{path, sql::Database::Mode::Existing};
    require_known_format(database);
    return database;
}

void require_same_study(const sql::Database& database, const std::string& identity,
                        const std::string& source) {
    sql::Statement query{database, "SELECT identity FROM study"};
    std::istringstream stored{query.step() ? query.text(0) : ""};
    std::istringstream wanted{identity};
    while (stored || wanted) {
        std::string stored_line;
        std::string wanted_line;
        std::getline(stored, stored_line);
        std::getline(wanted, wanted_line);
        if (stored_line != wanted_line) {
            constexpr std::size_t most_shown = 100;
            throw InputError(fmt::format("{} holds a different study: it has '{}' where {} has '{}'",
                                         printable(database.path()),
                                         printable(stored_line.substr(0, most_shown)), printable(source),
                                         printable(wanted_line.substr(0, most_shown))));
        }
    }
}

Store::Store(const std::string& path, const Evaluator& evaluator)
    : study_(evaluator.study()), database_(open_or_create(path, evaluator)),
      sets_done_(database_, "SELECT done FROM points WHERE id = ?"),
      add_point_(database_, "INSERT OR IGNORE INTO points VALUES (?, 0, nullif(?, '')" +
                                for_each_axis(study_, ", ?") + ")"),
      advance_point_(database_, "UPDATE points SET done = ? WHERE id = ? AND done = ?"),
      add_result_(database_, result_insertion(study_)),
      add_tightness_(database_, "INSERT INTO ratios VALUES (?, ?, ?, ?) ON CONFLICT (point, protocol, "
                                "percent) DO UPDATE SET tasks = tasks + excluded.tasks"),
      add_blocking_(database_,
                    "INSERT INTO blockings VALUES (?, ?, ?, ?) ON CONFLICT (point, protocol) DO UPDATE "
                    "SET oblivious_ns = max(oblivious_ns, excluded.oblivious_ns), "
                    "aware_ns = max(aware_ns, excluded.aware_ns)"),
      add_finding_(database_, "INSERT INTO findings VALUES (?, ?, ?, ?, ?)") {}

std::optional<std::int64_t> Store::sets_done(PointId point) {
    const std::int64_t done = sets_done_.with(static_cast<std::int64_t>(point)).single(-1);
    return done < 0 ? std::nullopt : std::optional{done};
}

void Store::add(std::span<const Batch> batches) {
    database_.transaction([&] {
        for (const Batch& batch : batches) {
            add_one(batch);
        }
    });
}

void Store::add_one(const Batch& batch) {
    const auto point = static_cast<std::int64_t>(batch.point);
    add_point_.with(point, batch.skipped);
    for (const std::string_view value : study_.values_at(batch.point)) {
        add_point_.bind(value);
    }
    add_point_.run();
    if (advance_point_.with(batch.end, point, batch.first).run() == 0) {
        throw InputError(
            printable(database_.path()) +
            ": another process is storing the same task sets. Nothing is lost; let that one finish");
    }
    std::int64_t protocol = 0;
    for (const Tally& tally : batch.tallies) {
        add_result_.with(point, ++protocol, tally.sets, tally.schedulable);
        if (study_.measures_outcomes) {
            add_result_.bind(tally.unschedulable);
        }
        add_result_.run();
        if (study_.measures_blocking && tally.sets != 0) {
            add_blocking_.with(point, protocol, tally.worst_oblivious.ns(), tally.worst_aware.ns()).run();
        }
        for (const auto& [percent, tasks] : tally.tasks_by_percent) {
            add_tightness_.with(point, protocol, percent, tasks).run();
        }
    }
    for (const Finding& finding : batch.findings) {
        add_finding_
            .with(point, static_cast<std::int64_t>(finding.entrant) + 1, finding.set + 1, finding.kind,
                  finding.witness)
            .run();
    }
}

void Store::record_run(const Scope& scope, bool finished) {
    sql::Statement{database_, "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET finished "
                              "= max(finished, excluded.finished)"}
        .with(scope.shard.number, scope.shard.count, scope.filter.text(), scope.sets, RTLOCK_VERSION,
              finished ? 1 : 0)
        .run();
}

bool Store::has_finished(const Scope& scope) const {
    return sql::Statement{database_, "SELECT count(*) FROM runs WHERE shard = ? AND shards = ? AND filter IN "
                                     "(?, '') AND sets >= ? AND finished"}
               .with(scope.shard.number, scope.shard.count, scope.filter.text(), scope.sets)
               .single() != 0;
}

} // namespace rtlock::campaign
