#include "experiments/campaign/merge.hpp"

#include "experiments/campaign/store.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <unistd.h>

namespace rtlock::campaign {
namespace {

std::string identity_in(const std::string& path) {
    const sql::Database database = open_results(path);
    sql::Statement query{database, "SELECT identity FROM study"};
    return query.step() ? query.text(0) : "";
}

/// The target appears complete or not at all.
void copy_database(const std::string& source, const std::string& target) {
    const std::string partial =
        fmt::format("{}.{}.partial", std::filesystem::absolute(target).string(), getpid());
    try {
        const sql::Database database = open_results(source);
        sql::Statement{database, "VACUUM INTO ?"}.with(partial).run();
        std::filesystem::rename(partial, target);
    } catch (...) {
        std::error_code ignored;
        std::filesystem::remove(partial, ignored);
        throw;
    }
}

void take_from_attached(const sql::Database& database, const std::string& source) {
    // Comparing whole rows covers the counts of either version.
    const std::int64_t disputed = sql::Statement{database, R"(
        SELECT point FROM main.results JOIN (SELECT * FROM part.results EXCEPT SELECT * FROM main.results)
        USING (point, protocol, sets))"}
                                      .single();
    if (disputed != 0) {
        throw InputError(fmt::format("{} and {} disagree on the same task sets of point {}; did different "
                                     "versions of rtlock write them?",
                                     printable(database.path()), printable(source), disputed));
    }
    database.execute(R"(
        CREATE TEMP TABLE ahead AS SELECT id FROM part.points AS theirs
            WHERE done > coalesce((SELECT done FROM main.points WHERE id = theirs.id), -1);
        INSERT OR REPLACE INTO main.points SELECT * FROM part.points WHERE id IN ahead;
        INSERT OR REPLACE INTO main.results SELECT * FROM part.results WHERE point IN ahead;
        INSERT OR REPLACE INTO main.ratios SELECT * FROM part.ratios WHERE point IN ahead;
        INSERT OR REPLACE INTO main.blockings SELECT * FROM part.blockings WHERE point IN ahead;
        INSERT OR REPLACE INTO main.findings SELECT * FROM part.findings WHERE point IN ahead;
        INSERT INTO main.runs SELECT * FROM part.runs WHERE true
            ON CONFLICT DO UPDATE SET finished = max(finished, excluded.finished);
        DROP TABLE ahead)");
}

} // namespace

void merge(const std::string& target, std::span<const std::string> sources) {
    const bool exists = std::filesystem::exists(target);
    const std::string& first = exists ? target : sources.front();
    const std::string identity = identity_in(first);
    for (const std::string& source : sources) {
        require_same_study(open_results(source), identity, first);
    }
    if (!exists) {
        copy_database(first, target);
    }
    const sql::Database database = open_results(target);
    for (const std::string& source : sources) {
        if (!std::filesystem::equivalent(source, target)) {
            sql::Statement{database, "ATTACH ? AS part"}
                .with(std::filesystem::absolute(source).string())
                .run();
            database.transaction([&] { take_from_attached(database, source); });
            database.execute("DETACH part");
        }
    }
}

std::vector<std::string> missing_shards(const sql::Database& database) {
    // A division is a split of the grid into shards. Its missing shards do not matter if some complete
    // division covers at least the same points and sets.
    sql::Statement divisions{database, R"(
        WITH divisions AS (SELECT shards, filter, max(sets) AS sets FROM runs GROUP BY shards, filter),
        complete AS (SELECT * FROM divisions AS division WHERE shards = (SELECT count(DISTINCT shard) FROM runs
            WHERE finished AND shards = division.shards AND filter = division.filter AND sets >= division.sets))
        SELECT * FROM divisions AS division WHERE shards > 1 AND NOT EXISTS (SELECT * FROM complete
            WHERE filter IN (division.filter, '') AND sets >= division.sets))"};
    sql::Statement finished{
        database,
        "SELECT count(*) FROM runs WHERE shard = ? AND shards = ? AND filter = ? AND sets >= ? AND finished"};
    std::vector<std::string> missing;
    while (divisions.step()) {
        std::vector<std::int64_t> numbers;
        for (std::int64_t shard = 1; shard <= divisions.integer(0); ++shard) {
            if (finished.with(shard, divisions.integer(0), divisions.text(1), divisions.integer(2))
                    .single() == 0) {
                numbers.push_back(shard);
            }
        }
        missing.push_back(fmt::format("shard{} {} of {}", numbers.size() == 1 ? "" : "s",
                                      fmt::join(numbers, ", "), divisions.integer(0)));
    }
    return missing;
}

} // namespace rtlock::campaign
