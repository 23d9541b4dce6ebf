#include "experiments/tuning/design_search.hpp"

#include "base/parallel.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <algorithm>
#include <cmath>

namespace rtlock::tuning {
namespace {

const analysis::Bound& bound_for(const Protocol& protocol, const Options& options) {
    return options.bound != nullptr ? *options.bound : protocol.default_bound();
}

Prepared prepared_for(const System& system, const Protocol& protocol, const Options& options) {
    return options.prepare ? options.prepare(system, protocol) : Preparer{system}.prepare(protocol);
}

/// Where sections run elsewhere or do not scale with speed, a cluster can carry more than its utilization
/// says.
bool is_overloaded(const System& system, const Protocol& protocol) {
    return !is_distributed(protocol.site) && system.platform.speeds.empty() &&
           std::ranges::max(loads_of(system)) > 1 + 1e-9;
}

} // namespace

std::string obstacle_to(const System& system, const Protocol& protocol, const Options& options) {
    const std::string reason = unmet_precondition(protocol, system);
    const std::string refused =
        reason.empty() ? refusal(protocol, bound_for(protocol, options), features_of(system)) : "";
    return refused.empty() ? reason : "its analysis " + refused;
}

std::optional<BoundResult> analysed(const System& system, const Protocol& protocol, const Options& options) {
    if (!obstacle_to(system, protocol, options).empty()) {
        return std::nullopt;
    }
    try {
        const Choice choice{prepared_for(system, protocol, options), {&bound_for(protocol, options)}};
        return analyze({&choice, 1}, options.analysis).front();
    } catch (const TimeOverflow&) {
        return std::nullopt;
    }
}

DesignSearch::DesignSearch(const DesignSpace& space, const Options& options)
    : space_(space), options_(options), random_(options.seed) {}

DesignSearch::Known DesignSearch::rate(const Proposal& proposal) const {

    const Protocol& protocol = *space_.protocols[proposal.design.protocol];
    const std::optional<System> system = space_.system_of(proposal.design);
    Known known{
        {}, system ? space_.changes_in(proposal.design, *system) : std::numeric_limits<int>::max(), true};
    if (!system || !obstacle_to(*system, protocol, options_).empty()) {
        return known;
    }
    known.rating = rating_of_overload(*system);
    try {
        if (is_overloaded(*system, protocol)) {
            return known;
        }
        const Choice choice{prepared_for(*system, protocol, options_), {&bound_for(protocol, options_)}};
        known.is_rated =
            !proposal.must_pass ||
            quick_result(choice, *choice.bounds.front(), options_.analysis) == analysis::TestResult::Passed;
        if (known.is_rated) {
            known.rating = rating_of(analyze({&choice, 1}, options_.analysis).front());
        }
    } catch (const TimeOverflow&) {
        // A bound of over 31 years is as bad as an overload.
    }
    return known;
}

std::vector<const DesignSearch::Entry*> DesignSearch::rate_all(const std::vector<Proposal>& proposals,
                                                               std::int64_t limit) {
    std::vector<const Entry*> entries;
    std::vector<std::pair<const Proposal*, Known*>> fresh;
    for (const Proposal& proposal : proposals) {
        auto found = known_.find(proposal.design);
        const bool is_new = found == known_.end() || (!found->second.is_rated && !proposal.must_pass);
        if (is_new && candidates_ < limit && space_.keeps_constraints(proposal.design)) {
            ++candidates_;
            found = known_.try_emplace(proposal.design).first;
            found->second.is_rated = true; // so that a second proposal of it finds it
            fresh.emplace_back(&proposal, &found->second);
        }
        entries.push_back(found != known_.end() ? &*found : nullptr);
    }
    parallel_for(fresh.size(), options_.threads, [&](std::size_t index) {
        if (!is_stopped() || (best_ == nullptr && index == 0)) {
            *fresh[index].second = rate(*fresh[index].first);
        }
    });
    for (const Entry* entry : entries) {
        best_ =
            entry != nullptr && (best_ == nullptr || is_better(entry->second, best_->second)) ? entry : best_;
    }
    if (options_.progress && best_ != nullptr) {
        options_.progress({candidates_, space_.system.platform.processors, best_rating().passes,
                           best_rating().least_slack});
    }
    return entries;
}

/// In small batches, so that it ends soon once the aim is reached.
std::vector<const DesignSearch::Entry*> DesignSearch::rate_all(const std::vector<Design>& designs,
                                                               std::int64_t limit) {
    std::vector<const Entry*> entries;
    for (std::size_t next = 0; next < designs.size() && (best_ == nullptr || !is_done(limit));) {
        std::vector<Proposal> batch;
        for (const std::size_t end = std::min(designs.size(), next + std::clamp<std::size_t>(next, 1, 32));
             next < end; ++next) {
            batch.push_back({designs[next]});
        }
        std::ranges::remove_copy(rate_all(batch, limit), std::back_inserter(entries), nullptr);
    }
    return entries;
}

double DesignSearch::cost_of(const Known& known) const {
    const auto changes = static_cast<double>(known.changes);
    if (aim_ != Aim::FewestChanges) {
        return known.rating.cost;
    }
    // A change weighs about as much as missing a deadline by a hundredth, so that a walker passes through
    // near misses.
    return 0.1 * changes + (known.rating.passes ? 0.02 * known.rating.cost : 0.1 + known.rating.cost);
}

bool DesignSearch::is_better(const Known& one, const Known& other) const {
    const auto merit = [&](const Known& known) {
        const Rating& rating = known.rating;
        if (!rating.passes) {
            return std::tuple{1, rating.cost, static_cast<double>(known.changes), 0.0};
        }
        const auto changes = static_cast<double>(known.changes);
        return aim_ == Aim::FewestChanges ? std::tuple{0, changes, -rating.least_slack, rating.cost}
                                          : std::tuple{0, -rating.least_slack, changes, rating.cost};
    };
    return merit(one) < merit(other);
}

bool DesignSearch::is_done(std::int64_t limit) const {
    const bool suffices =
        aim_ == Aim::AnyThatPasses || (aim_ == Aim::FewestChanges && best_->second.changes == 0);
    return candidates_ >= limit || is_stopped() || (suffices && best_rating().passes);
}

/// A new design, which is not plainly overloaded unless the best one is.
bool DesignSearch::is_worth_rating(const Design& design) const {
    if (known_.contains(design) || !space_.keeps_constraints(design)) {
        return false;
    }
    const Platform& platform = space_.system.platform;
    const auto most_load = [&](const Design& of) {
        PerCluster<double> loads(platform.clusters());
        for (std::size_t unit = 0; unit < space_.units.size(); ++unit) {
            loads[of.clusters[unit]] += space_.units[unit].utilization;
        }
        return std::ranges::max(loads) / platform.cluster_size;
    };
    return !platform.speeds.empty() || space_.chooses_hosts(design) ||
           most_load(design) <= std::max(1 + 1e-9, most_load(best()) + 0.05);
}

/// Where all near designs are known, it looks further and further.
DesignSearch::Proposal DesignSearch::propose(const Entry& from) {
    constexpr int most_tries = 60;
    constexpr int near_tries = 20;
    const Rating& rating = from.second.rating;
    Design design = neighbour_of(space_, from.first, rating, random_);
    for (int tries = 1; tries < most_tries && !is_worth_rating(design); ++tries) {
        const bool goes_on = tries > near_tries && space_.keeps_constraints(design);
        design = neighbour_of(space_, goes_on ? design : from.first, rating, random_);
    }
    return {std::move(design), rating.passes && aim_ != Aim::FewestChanges};
}

void DesignSearch::walk(std::int64_t limit) {
    constexpr int rounds_between_joins = 12;
    constexpr int most_idle_rounds = 5;
    const std::int64_t first = candidates_;
    const auto cost = [&](const Entry* entry) { return cost_of(entry->second); };
    for (int round = 1, idle = 0; !is_done(limit) && idle < most_idle_rounds; ++round) {
        std::vector<Proposal> proposals;
        std::ranges::transform(walkers_, std::back_inserter(proposals),
                               [&](const Entry* walker) { return propose(*walker); });
        const std::int64_t before = candidates_;
        const std::vector<const Entry*> rated = rate_all(proposals, limit);
        idle = candidates_ == before ? idle + 1 : 0;
        const double heat = 1 - static_cast<double>(candidates_ - first) / static_cast<double>(limit - first);
        for (std::size_t index = 0; index < walkers_.size(); ++index) {
            const double own = cost(walkers_[index]);
            const double scale = aim_ == Aim::FewestChanges ? 0.15 : own < 0 ? 0.02 : 0.1 + 0.2 * own;
            const double allowance = heat * scale * static_cast<double>(random_.between(0, 1000)) / 1000;
            if (rated[index] != nullptr && (std::isinf(own) || cost(rated[index]) <= own + allowance)) {
                walkers_[index] = rated[index];
            }
        }
        if (round % rounds_between_joins == 0) {
            std::ranges::stable_sort(walkers_, {}, cost);
            std::fill(walkers_.end() - std::ssize(walkers_) / 8, walkers_.end(), walkers_.front());
            walkers_.back() = best_;
        }
    }
}

void DesignSearch::undo_needless_changes() {
    for (const Entry* before = nullptr; best_ != before && !is_done(options_.budget);) {
        before = best_;
        for (std::size_t index = 0; !is_done(options_.budget); ++index) {
            const std::vector<Design> undone = space_.with_one_change_less(best());
            if (index >= undone.size()) {
                break;
            }
            rate_all({Proposal{undone[index], best_rating().passes}}, options_.budget);
        }
    }
}

void DesignSearch::run(Aim aim) {
    aim_ = aim;
    const std::int64_t budget = options_.budget;
    const std::int64_t for_undoing =
        aim == Aim::AnyThatPasses ? 0 : std::min(budget / 10, 4 * std::ssize(space_.unit_of));
    std::vector<const Entry*> starts =
        rate_all(starting_designs(space_), std::max<std::int64_t>(1, budget / 2));
    if (aim == Aim::FewestChanges) {
        std::ranges::copy(rate_all(single_changes(space_), budget / 2), std::back_inserter(starts));
        if (best_rating().passes && best_->second.changes <= 1) {
            return;
        }
    }
    starts.push_back(best_);
    std::ranges::stable_sort(starts, {}, [&](const Entry* entry) { return cost_of(entry->second); });
    starts.erase(std::ranges::unique(starts).begin(), starts.end());
    walkers_.resize(static_cast<std::size_t>(std::clamp<std::int64_t>(budget / 250, 2, 64)));
    for (std::size_t index = 0; index < walkers_.size(); ++index) {
        walkers_[index] = starts[index % starts.size()];
    }
    if (aim == Aim::FewestChanges &&
        !best_rating().passes) { // first any that passes, since changes would hold the walkers back
        const std::vector<const Entry*> near = walkers_;
        aim_ = Aim::AnyThatPasses;
        walk(budget - for_undoing);
        aim_ = aim;
        walkers_ = near;
    }
    if (aim == Aim::FewestChanges) {
        undo_needless_changes();
    }
    walk(budget - for_undoing);
    undo_needless_changes();
}

} // namespace rtlock::tuning
