#pragma once

#include "experiments/campaign/evaluator.hpp"
#include "experiments/campaign/sqlite.hpp"

#include <optional>
#include <span>

namespace rtlock::campaign {

/// Version 2 adds the counts of outcomes. A study that does not measure them is stored as version 1.
inline constexpr std::int64_t database_version = 2;

/// One of `count` equal parts of a grid, from 1.
struct Shard {
    std::int64_t number = 1;
    std::int64_t count = 1;

    [[nodiscard]] bool has(PointId point) const {
        return (static_cast<std::int64_t>(point) - 1) % count == number - 1;
    }
};

/// What one run is to cover.
struct Scope {
    std::int64_t sets = 1;
    GridFilter filter = {};
    Shard shard = {};
};

/// Throws InputError unless the file is a campaign database of a version that this program knows.
sql::Database open_results(const std::string& path);

/// Throws InputError, with the first difference, unless the database holds the study of that identity.
void require_same_study(const sql::Database& database, const std::string& identity,
                        const std::string& source);

/// The writing side of a campaign's database; docs/campaigns.md has the schema. A point's results always
/// cover its first n sets, so n is all that resuming and merging need.
class Store {
public:
    /// Creates the database if there is none.
    Store(const std::string& path, const Evaluator& evaluator);
    Store(const Store&) = delete;
    Store& operator=(const Store&) = delete;

    /// How many sets of the point are stored. Nothing if the point has no row yet.
    std::optional<std::int64_t> sets_done(PointId point);

    /// Stores all batches or none. Throws InputError if another process has stored one of these sets
    /// meanwhile.
    void add(std::span<const Batch> batches);

    void record_run(const Scope& scope, bool finished);
    [[nodiscard]] bool has_finished(const Scope& scope) const;

private:
    void add_one(const Batch& batch);

    const Study& study_;
    sql::Database database_;
    sql::Statement sets_done_;
    sql::Statement add_point_;
    sql::Statement advance_point_;
    sql::Statement add_result_;
    sql::Statement add_tightness_;
    sql::Statement add_blocking_;
    sql::Statement add_finding_;
};

} // namespace rtlock::campaign
