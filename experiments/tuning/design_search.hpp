#pragma once

#include "experiments/tuning/moves.hpp"
#include "experiments/tuning/tuner.hpp"

#include <memory>

namespace rtlock::tuning {

/// Why that protocol's analysis cannot take the system, or nothing.
std::string obstacle_to(const System& system, const Protocol& protocol, const Options& options);
/// None with such an obstacle, or if a bound overflows.
std::optional<BoundResult> analysed(const System& system, const Protocol& protocol, const Options& options);

/// Several walkers go from design to design, and take a worse one ever less readily. Now and then the worst
/// of them join the best. Each round's candidates are drawn before any is rated, so the threads do not
/// matter.
class DesignSearch {
public:
    DesignSearch(const DesignSpace& space, const Options& options);

    /// Goes on until the budget is spent, or with Aim::AnyThatPasses until a design passes.
    void run(Aim aim);

    [[nodiscard]] const Design& best() const { return best_->first; }
    [[nodiscard]] const Rating& best_rating() const { return best_->second.rating; }
    [[nodiscard]] std::int64_t candidates() const { return candidates_; }
    [[nodiscard]] bool is_stopped() const { return options_.stop != nullptr && *options_.stop; }

private:
    struct Known {
        Rating rating;
        std::int64_t changes = 0;
        bool is_rated = false; ///< Else it is only known not to pass.
    };
    using Entry = std::map<Design, Known>::value_type;

    struct Proposal {
        Design design;
        bool must_pass = false; ///< If it does not, it is of no interest how far off it is.
    };

    [[nodiscard]] Known rate(const Proposal& proposal) const;
    /// Null for those that the budget does not reach, or that break a constraint.
    std::vector<const Entry*> rate_all(const std::vector<Proposal>& proposals, std::int64_t limit);
    std::vector<const Entry*> rate_all(const std::vector<Design>& designs, std::int64_t limit);

    [[nodiscard]] double cost_of(const Known& known) const;
    [[nodiscard]] bool is_better(const Known& one, const Known& other) const;
    [[nodiscard]] bool is_done(std::int64_t limit) const;
    [[nodiscard]] bool is_worth_rating(const Design& design) const;

    Proposal propose(const Entry& from);
    void walk(std::int64_t limit);
    void undo_needless_changes();

    const DesignSpace& space_;
    const Options& options_;
    Aim aim_ = Aim::MostSlack;
    Random random_;
    std::map<Design, Known> known_;
    const Entry* best_ = nullptr;
    std::vector<const Entry*> walkers_;
    std::int64_t candidates_ = 0;
};

} // namespace rtlock::tuning
