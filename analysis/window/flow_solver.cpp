#include "analysis/window/flow_solver.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace rtlock::analysis {

FlowSolver::FlowSolver(const BlockingProgram& program)
    : program_(program), first_source_(static_cast<std::uint32_t>(program.sums.size())),
      vertices_(program.sums.size() + program.sources.size() + 1), arcs_(program.variables.size()) {
    std::vector<std::uint32_t> order(program.sources.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::sort(order, [&](std::uint32_t left, std::uint32_t right) {
        const BlockingProgram::Source& first = program.sources[SourceId{left}];
        const BlockingProgram::Source& second = program.sources[SourceId{right}];
        return std::tie(first.block, second.term.length, left) <
               std::tie(second.block, first.term.length, right);
    });
    IdVector<SourceId, std::uint32_t> next_arc(order.size());
    for (const BlockingProgram::Variable& variable : program.variables) {
        ++next_arc[variable.source];
    }
    if (!order.empty()) {
        blocks_.resize(program.sources[SourceId{order.back()}].block.index() + 1);
    }
    std::uint32_t vertex = first_source_;
    std::uint32_t arc = 0;
    for (const std::uint32_t source : order) {
        Block& block = blocks_[program.sources[SourceId{source}].block];
        const std::uint32_t arcs = std::exchange(next_arc[SourceId{source}], arc);
        block.first_source = block.end_source == 0 ? vertex : block.first_source;
        block.end_source = vertex + 1;
        block.has_choices = block.has_choices || arcs > 1;
        vertices_[vertex].first_arc = arc;
        for (const std::uint32_t end = arc + arcs; arc < end; ++arc) {
            arcs_[arc].source = vertex;
        }
        ++vertex;
    }
    vertices_.back().first_arc = arc;
    std::vector<const Block*> block_of_sum(program.sums.size());
    for (const BlockingProgram::Variable& variable : program.variables) {
        const std::uint32_t index = next_arc[variable.source]++;
        arcs_[index].variable = &variable;
        if (variable.role.block != program.sources[variable.source].block) {
            throw std::logic_error("a section of a blocking program is in two blocks");
        }
        link(index, blocks_[variable.role.block], block_of_sum);
    }
}

void FlowSolver::link(std::uint32_t arc, Block& block, std::vector<const Block*>& block_of_sum) {
    SumId sum = arcs_[arc].variable->sum;
    if (sum) {
        arcs_[arc].sum = sum.index();
        arcs_[arc].next_of_sum = std::exchange(vertices_[sum.index()].first_arc, arc);
    }
    for (; sum && block_of_sum[sum.index()] == nullptr; sum = program_.sums[sum].within) {
        Vertex& vertex = vertices_[sum.index()];
        block_of_sum[sum.index()] = &block;
        vertex.next_of_block = std::exchange(block.first_sum, sum.index());
        if (const SumId parent = program_.sums[sum].within) {
            vertex.parent = parent.index();
            vertex.next_sibling = std::exchange(vertices_[vertex.parent].first_child, sum.index());
        }
    }
    if (sum && block_of_sum[sum.index()] != &block) {
        throw std::logic_error("a sum of a blocking program is in two blocks");
    }
}

Time FlowSolver::solve(bool with_lent) {
    with_lent_ = with_lent;
    WideInt total = 0;
    for (Block& block : blocks_) {
        block.optimum = solve_block(block, {}, with_lent);
        total += block.optimum.ns();
    }
    if (program_.time_of_first_block && !blocks_.empty()) {
        total -=
            std::max<WideInt>(0, blocks_.front().optimum.ns() -
                                     WideInt{program_.counts.value(program_.time_of_first_block->count)});
    }
    Time greatest_gain;
    worst_case_ = {};
    for (const CaseId id : program_.cases.ids()) {
        const BlockingProgram::Case& each = program_.cases[id];
        if (each.block.index() < blocks_.size() && program_.counts.value(each.is_possible) != 0) {
            const Time gain = solve_block(blocks_[each.block], id, with_lent) - blocks_[each.block].optimum;
            worst_case_ = gain > greatest_gain ? id : worst_case_;
            greatest_gain = std::max(greatest_gain, gain);
        }
    }
    return at_most_too_long(total + greatest_gain.ns());
}

Time FlowSolver::solve_block(const Block& block, CaseId happening, bool with_lent) {
    const WindowCounts& counts = program_.counts;
    for (std::uint32_t sum = block.first_sum; sum != none; sum = vertices_[sum].next_of_block) {
        Vertex& vertex = vertices_[sum];
        vertex.room = counts.value(program_.sums[SumId{sum}].limit.count);
        vertex.flow = 0;
        vertex.is_reached = false;
    }
    if (block.has_choices) { // rerouting looks at the flows of sources that have not had their turn
        for (std::uint32_t arc = vertices_[block.first_source].first_arc;
             arc < end_of_arcs(block.end_source - 1); ++arc) {
            arcs_[arc].flow = 0;
        }
    }
    WideInt total = 0;
    for (std::uint32_t source = block.first_source; source < block.end_source; ++source) {
        const std::int64_t instances = counts.value(source_at(source).instances.count);
        std::int64_t left = instances;
        bool may_reroute = false;
        vertices_[source].is_reached = false;
        for (std::uint32_t index = vertices_[source].first_arc; index < end_of_arcs(source); ++index) {
            Arc& arc = arcs_[index];
            const Role& role = arc.variable->role;
            const bool is_active =
                (!role.only_in || role.only_in == happening) && (with_lent || !role.is_lent);
            arc.room = is_active ? counts.value(arc.variable->limit.count) : 0;
            arc.flow = 0;
            left -= push_directly(arc, left);
            may_reroute = may_reroute || (arc.room > 0 && arc.sum != none && !vertices_[arc.sum].is_reached);
        }
        while (block.has_choices && may_reroute && left > 0) {
            const std::int64_t pushed = push_by_rerouting(source, left);
            left -= pushed;
            may_reroute = pushed != 0;
        }
        total = std::min<WideInt>(too_long.ns(),
                                  total + WideInt{instances - left} * source_at(source).term.length.ns());
    }
    return at_most_too_long(total);
}

inline std::int64_t FlowSolver::push_directly(Arc& arc, std::int64_t wanted) {
    std::int64_t amount = std::min(wanted, arc.room);
    for (std::uint32_t sum = arc.sum; sum != none && amount > 0; sum = vertices_[sum].parent) {
        amount = std::min(amount, vertices_[sum].room);
    }
    for (std::uint32_t sum = arc.sum; sum != none && amount > 0; sum = vertices_[sum].parent) {
        vertices_[sum].room -= amount;
        vertices_[sum].flow += amount;
    }
    arc.room -= amount;
    arc.flow += amount;
    return amount;
}

inline void FlowSolver::reach(std::uint32_t vertex, std::uint32_t from, std::uint32_t by) {
    if (Vertex& reached = vertices_[vertex]; !reached.is_reached) {
        reached.is_reached = true;
        reached.reached_from = from;
        reached.reached_by = by;
        queue_.push_back(vertex);
    }
}

inline void FlowSolver::reach_neighbours_of_sum(std::uint32_t sum) {
    const Vertex& vertex = vertices_[sum];
    if (vertex.room > 0) {
        reach(vertex.parent, sum, none);
    }
    for (std::uint32_t child = vertex.first_child; child != none; child = vertices_[child].next_sibling) {
        if (vertices_[child].flow > 0) {
            reach(child, sum, none);
        }
    }
    for (std::uint32_t arc = vertex.first_arc; arc != none; arc = arcs_[arc].next_of_sum) {
        if (arcs_[arc].flow > 0) {
            reach(arcs_[arc].source, sum, arc);
        }
    }
}

/// A breadth-first search for an augmenting path. What a failed search has reached stays marked: no later
/// path can leave it either.
std::int64_t FlowSolver::push_by_rerouting(std::uint32_t source, std::int64_t wanted) {
    queue_.clear();
    reach(source, none, none);
    for (std::size_t next = 0; next < queue_.size();) { // the queue grows meanwhile
        const std::uint32_t at = queue_[next++];
        if (!is_source(at)) {
            Vertex& sum = vertices_[at];
            if (sum.parent == none && sum.room > 0) {
                const std::int64_t amount = augment(at, std::min(wanted, sum.room));
                sum.room -= amount;
                sum.flow += amount;
                return amount;
            }
            reach_neighbours_of_sum(at);
            continue;
        }
        for (std::uint32_t index = vertices_[at].first_arc; index < end_of_arcs(at); ++index) {
            Arc& arc = arcs_[index];
            if (arc.room > 0 && arc.sum == none) {
                return push_directly(arc, augment(at, std::min(wanted, arc.room)));
            }
            if (arc.room > 0) {
                reach(arc.sum, at, index);
            }
        }
    }
    return 0;
}

/// Sends as much as fits along the path that the search took to `last`.
std::int64_t FlowSolver::augment(std::uint32_t last, std::int64_t wanted) {
    // Each step gives what it may take, and what grows by that.
    const auto step_to = [&](std::uint32_t to) -> std::pair<std::int64_t&, std::int64_t&> {
        Vertex& vertex = vertices_[to];
        if (vertex.reached_by != none) {
            Arc& arc = arcs_[vertex.reached_by];
            return {is_source(to) ? arc.flow : arc.room, is_source(to) ? arc.room : arc.flow};
        }
        Vertex& from = vertices_[vertex.reached_from];
        return {from.parent == to ? from.room : vertex.flow, from.parent == to ? from.flow : vertex.room};
    };
    for (std::uint32_t at = last; vertices_[at].reached_from != none; at = vertices_[at].reached_from) {
        wanted = std::min(wanted, step_to(at).first);
    }
    for (std::uint32_t at = last; vertices_[at].reached_from != none; at = vertices_[at].reached_from) {
        const auto [taken, grown] = step_to(at);
        taken -= wanted;
        grown += wanted;
    }
    for (const std::uint32_t reached : queue_) {
        vertices_[reached].is_reached = false;
    }
    return wanted;
}

std::vector<BlockingTerms::Entry> FlowSolver::entries() const {
    FlowSolver again = *this;
    std::vector<BlockingTerms::Entry> entries;
    for (const BlockId id : blocks_.ids()) {
        const Block& block = blocks_[id];
        const bool has_case = worst_case_ && program_.cases[worst_case_].block == id;
        const Time optimum = program_.cases.empty()
                                 ? block.optimum
                                 : again.solve_block(block, has_case ? worst_case_ : CaseId{}, with_lent_);
        if (id == BlockId{0} && program_.time_of_first_block) {
            if (const Time most{program_.counts.value(program_.time_of_first_block->count)}; most < optimum) {
                entries.push_back({Cause::Direct, {{}, 1, most}});
                continue;
            }
        }
        for (std::uint32_t source = block.first_source; source < block.end_source; ++source) {
            for (std::uint32_t index = vertices_[source].first_arc; index < end_of_arcs(source); ++index) {
                if (const Arc& arc = again.arcs_[index]; arc.flow != 0) {
                    const Term& term = source_at(source).term;
                    entries.push_back({arc.variable->role.cause, {term.section, arc.flow, term.length}});
                }
            }
        }
    }
    return entries;
}

void FlowSolver::add_separate_parts(PerTask<Time>& parts) const {
    const auto root_of = [&](std::uint32_t sum) {
        while (vertices_[sum].parent != none) {
            sum = vertices_[sum].parent;
        }
        return sum;
    };
    const auto is_tied = [](const Arc& arc) { return arc.sum != none && !arc.variable->role.is_lent; };
    std::vector<TaskId> owners(first_source_);
    PerTask<bool> shares_a_sum(parts.size());
    for (const Arc& arc : arcs_) {
        if (is_tied(arc)) {
            const TaskId task = source_at(arc.source).term.section.task;
            if (const TaskId other = std::exchange(owners[root_of(arc.sum)], task); other && other != task) {
                shares_a_sum[task] = shares_a_sum[other] = true;
            }
        }
    }
    for (const Arc& arc : arcs_) {
        const Term& term = source_at(arc.source).term;
        if (Time& part = parts[term.section.task]; !shares_a_sum[term.section.task]) {
            part = at_most_too_long(part.ns() + WideInt{arc.flow} * term.length.ns());
        }
    }
}

} // namespace rtlock::analysis
