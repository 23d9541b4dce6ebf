#include "analysis/grouping/list_colouring.hpp"

#include <algorithm>
#include <functional>

namespace rtlock::analysis {

ListColouring::ListColouring(const ConflictGraph& graph, const std::vector<Time>& weights, std::int64_t steps)
    : graph_(graph), weights_(weights), steps_left_(steps), colouring_(graph.size()), allowed_(graph.size()),
      degrees_(graph.size()) {}

const Vertices& ListColouring::core_of(const Vertices& vertices, const std::vector<Time>& limits,
                                       const Vertices* kept) {
    core_ = vertices;
    peeled_.clear();
    const auto peel_if_easy = [&](std::size_t vertex) {
        if (core_[vertex] && std::cmp_less(degrees_[vertex], allowed_[vertex]) &&
            (kept == nullptr || !(*kept)[vertex])) {
            core_.reset(vertex);
            peeled_.push_back(vertex);
        }
    };
    for_each_vertex(vertices, [&](std::size_t vertex) {
        allowed_[vertex] = static_cast<std::uint32_t>(
            std::ranges::upper_bound(limits, weights_[vertex], std::greater{}) - limits.begin());
        degrees_[vertex] = static_cast<int>(((open_ = graph_.neighbours(vertex)) &= vertices).count());
        peel_if_easy(vertex);
    });
    for (std::size_t next = 0; next < peeled_.size(); ++next) { // NOLINT(modernize-loop-convert): it grows
        for_each_vertex(graph_.neighbours(peeled_[next]), [&](std::size_t neighbour) {
            --degrees_[neighbour];
            peel_if_easy(neighbour);
        });
    }
    return core_;
}

void ListColouring::colour_peeled(Colouring& colouring, Vertices coloured) const {
    Vertices free(graph_.size() + 1);
    for (std::size_t index = peeled_.size(); index-- > 0;) {
        const std::size_t vertex = peeled_[index];
        free.set();
        for_each_vertex(graph_.neighbours(vertex), [&](std::size_t neighbour) {
            if (coloured[neighbour]) {
                free.reset(colouring[neighbour]);
            }
        });
        colouring[vertex] = static_cast<std::uint32_t>(free.find_first());
        coloured.set(vertex);
    }
}

bool ListColouring::solve(const Vertices& vertices, const std::vector<Time>& limits) {
    steps_left_ -= static_cast<std::int64_t>(vertices.count());
    open_ = core_of(vertices, limits);
    options_.assign(allowed_.begin(), allowed_.end());
    members_.assign(limits.size(), 0);
    clashes_.assign(graph_.size() * limits.size(), 0);
    if (!colour_next(limits)) {
        return false;
    }
    colour_peeled(colouring_, core_);
    return true;
}

void ListColouring::paint(std::size_t vertex, std::uint32_t colour, int change) {
    members_[colour] += change;
    for_each_vertex(graph_.neighbours(vertex), [&](std::size_t neighbour) {
        int& clashes = clashes_[neighbour * members_.size() + colour];
        if (colour < allowed_[neighbour] && (clashes == 0 || clashes + change == 0)) {
            options_[neighbour] -= change;
        }
        clashes += change;
    });
}

/// Brélaz's order: the vertex with the fewest options first.
bool ListColouring::colour_next(const std::vector<Time>& limits) {
    std::size_t vertex = open_.find_first();
    if (vertex == Vertices::npos) {
        return true;
    }
    for_each_vertex(open_, [&](std::size_t other) {
        vertex = std::pair{options_[other], -degrees_[other]} < std::pair{options_[vertex], -degrees_[vertex]}
                     ? other
                     : vertex;
    });
    open_.reset(vertex);
    for (std::uint32_t colour = 0; colour < allowed_[vertex] && --steps_left_ > 0; ++colour) {
        // Unused colours with the same limit are alike.
        const bool repeats = colour > 0 && members_[colour] == 0 && members_[colour - 1] == 0 &&
                             limits[colour] == limits[colour - 1];
        if (repeats || clashes_[vertex * limits.size() + colour] != 0) {
            continue;
        }
        colouring_[vertex] = colour;
        paint(vertex, colour, 1);
        if (colour_next(limits)) {
            return true;
        }
        paint(vertex, colour, -1);
    }
    open_.set(vertex);
    return false;
}

} // namespace rtlock::analysis
