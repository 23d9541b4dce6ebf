#include "analysis/grouping/grouping.hpp"
#include "analysis/solver/linear_program.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace rtlock::analysis {
namespace {

/// The paper's program multiplies two variables in Constraints 7 and 8, so it is no ILP. This is a branch and
/// bound on the same objective. It minimises the sum over the groups of their largest (C + delay)/T, which is
/// the number of colours less the summed slack. The paper fixes how many colours share slots, which can force
/// sharing. Here there are enough of both kinds for any grouping.
class SlackSearch {
public:
    SlackSearch(const Instance& instance, const ConflictGraph& graph, const Work& work)
        : graph_(graph), steps_left_(work.search_steps), split_(graph.size() / 2 * 2),
          colouring_(graph.size()), members_(split_ + graph.size(), Vertices(graph.size())) {
        for (std::size_t vertex = 0; vertex < graph.size(); ++vertex) {
            const TaskId task = graph.requests()[vertex].task;
            const Arrivals arrivals = instance.tasks[task].arrivals();
            requests_.push_back({static_cast<double>(graph.lengths()[vertex].ns()),
                                 arrivals.utilization(instance.longest_execution(task)),
                                 arrivals.utilization(one_tick)});
            order_.push_back(vertex);
        }
        // Constrained and heavy requests first, so that the search prunes early.
        std::ranges::stable_sort(order_, std::greater{}, [&](std::size_t vertex) {
            return std::pair{graph.neighbours(vertex).count(), requests_[vertex].utilization};
        });
        for (const Objective objective : {Objective::Duration, Objective::Count}) {
            improve_from(form_groups(instance, graph, objective, work).group_of);
        }
    }

    Grouping run() && {
        for (Vertices& members : members_) {
            members.reset();
        }
        place(0);
        std::vector<std::uint32_t> slots;
        slots.reserve(members_.size());
        for (std::uint32_t colour = 0; colour < members_.size(); ++colour) {
            slots.push_back(colour < split_ ? colour / 2 : colour);
        }
        // The loads are doubles, which cannot resolve a nanosecond in sections longer than this.
        const bool is_precise = std::ranges::max(graph_.lengths()).ns() <= largest_safe_objective;
        return grouping_from(graph_, best_, slots, steps_left_ > 0 && is_precise);
    }

private:
    struct Request {
        double length;
        double utilization;
        double per_delay;
    };

    /// The objective over the vertices placed so far. Placing more never lowers it.
    double load() {
        double round = 0;
        double slot = 0;
        for (std::size_t colour = 0; colour < members_.size(); ++colour) {
            for_each_vertex(members_[colour],
                            [&](std::size_t vertex) { slot = std::max(slot, requests_[vertex].length); });
            if (colour >= split_ || colour % 2 == 1) {
                round += std::exchange(slot, 0);
            }
        }
        double sum = 0;
        for (std::size_t colour = 0; colour < members_.size(); ++colour) {
            double worst = 0;
            for_each_vertex(members_[colour], [&](std::size_t vertex) {
                worst = std::max(worst, requests_[vertex].utilization +
                                            (colour < split_ ? 2 : 1) * round * requests_[vertex].per_delay);
            });
            sum += worst;
        }
        steps_left_ -= 1 + std::ssize(members_) / 16;
        return sum;
    }

    void move(std::size_t vertex, std::uint32_t colour) {
        members_[colouring_[vertex]].reset(vertex);
        colouring_[vertex] = colour;
        members_[colour].set(vertex);
    }

    /// Empty colours of one kind (sharing a slot or not) are interchangeable, so only the first is tried.
    [[nodiscard]] bool is_worth_trying(std::size_t vertex, std::size_t colour) const {
        if (members_[colour].any()) {
            return !members_[colour].intersects(graph_.neighbours(vertex));
        }
        if (colour >= split_) {
            return colour == split_ || members_[colour - 1].any();
        }
        return colour == 0 || members_[colour % 2 == 1 ? colour - 1 : colour - 2].any();
    }

    /// A warm start: moves single requests for as long as that helps.
    void improve_from(const Colouring& groups) {
        for (std::size_t vertex = 0; vertex < graph_.size(); ++vertex) {
            move(vertex, static_cast<std::uint32_t>(groups[vertex] + split_));
        }
        double current = load();
        for (bool improved = true; improved && steps_left_ > 0;) {
            improved = false;
            for (const std::size_t vertex : order_) {
                for (std::uint32_t colour = 0; colour < members_.size(); ++colour) {
                    const std::uint32_t before = colouring_[vertex];
                    if (colour != before && is_worth_trying(vertex, colour)) {
                        move(vertex, colour);
                        const double moved = load();
                        improved = improved || moved < current;
                        move(vertex, moved < current ? colour : before);
                        current = std::min(current, moved);
                    }
                }
            }
        }
        if (current < best_load_) {
            best_load_ = current;
            best_ = colouring_;
        }
    }

    void place(std::size_t placed) {
        const double current = load();
        if (current >= best_load_) {
            return;
        }
        if (placed == order_.size()) {
            best_load_ = current;
            best_ = colouring_;
            return;
        }
        const std::size_t vertex = order_[placed];
        for (std::uint32_t colour = 0; colour < members_.size() && steps_left_ > 0; ++colour) {
            if (is_worth_trying(vertex, colour)) {
                move(vertex, colour);
                place(placed + 1);
                members_[colour].reset(vertex);
            }
        }
    }

    const ConflictGraph& graph_;
    std::int64_t steps_left_;
    std::size_t split_; ///< The colours below this share slots in pairs.
    std::vector<Request> requests_;
    std::vector<std::size_t> order_;
    Colouring colouring_;
    std::vector<Vertices> members_;
    Colouring best_;
    double best_load_ = std::numeric_limits<double>::infinity();
};

} // namespace

Grouping most_slack(const Instance& instance, const ConflictGraph& graph, const Work& work) {
    return SlackSearch{instance, graph, work}.run();
}

} // namespace rtlock::analysis
