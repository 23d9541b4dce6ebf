#pragma once

#include "analysis/window/blocking_program.hpp"

namespace rtlock::analysis {

/// Solves a BlockingProgram exactly, in integers. Instances flow from their sources through the variables and
/// up the nested sums. A variable's weight depends only on its source, so the feasible totals form a
/// polymatroid, and it is optimal to give each source its greatest flow, longest first.
class FlowSolver {
public:
    /// The program must be complete, and outlive this.
    explicit FlowSolver(const BlockingProgram& program);

    /// The optimum for the counts as last evaluated, or `too_long`. Lent sections count in full, or not at
    /// all.
    Time solve(bool with_lent);

    /// What the last optimum is made of.
    [[nodiscard]] std::vector<BlockingTerms::Entry> entries() const;

    /// Adds each task's part of the last optimum to `parts`, if no limit ties that part to another task's.
    void add_separate_parts(PerTask<Time>& parts) const;

private:
    static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

    struct Arc {
        const BlockingProgram::Variable* variable = nullptr;
        std::uint32_t source = 0;
        std::uint32_t sum = none;
        std::uint32_t next_of_sum = none;
        std::int64_t room = 0;
        std::int64_t flow = 0;
    };
    /// A sum, or a source. Sources come behind all sums.
    struct Vertex {
        std::uint32_t parent = none;
        std::uint32_t first_child = none;
        std::uint32_t next_sibling = none;
        std::uint32_t first_arc = none;
        std::uint32_t next_of_block = none;
        std::uint32_t reached_from = none;
        std::uint32_t reached_by = none; ///< An arc, or none for a step between sums.
        bool is_reached = false;
        std::int64_t room = 0;
        std::int64_t flow = 0;
    };
    struct Block {
        std::uint32_t first_source = 0;
        std::uint32_t end_source = 0;
        std::uint32_t first_sum = none;
        bool has_choices = false; ///< Some source has several variables, so flow may need rerouting.
        Time optimum;
    };

    void link(std::uint32_t arc, Block& block, std::vector<const Block*>& block_of_sum);
    Time solve_block(const Block& block, CaseId happening, bool with_lent);
    std::int64_t push_directly(Arc& arc, std::int64_t wanted);
    std::int64_t push_by_rerouting(std::uint32_t source, std::int64_t wanted);
    void reach(std::uint32_t vertex, std::uint32_t from, std::uint32_t by);
    void reach_neighbours_of_sum(std::uint32_t sum);
    std::int64_t augment(std::uint32_t last, std::int64_t wanted);

    [[nodiscard]] bool is_source(std::uint32_t vertex) const { return vertex >= first_source_; }
    [[nodiscard]] const BlockingProgram::Source& source_at(std::uint32_t vertex) const {
        return program_.sources[arcs_[vertices_[vertex].first_arc].variable->source];
    }
    [[nodiscard]] std::uint32_t end_of_arcs(std::uint32_t source) const {
        return vertices_[source + 1].first_arc;
    }

    const BlockingProgram& program_;
    std::uint32_t first_source_;
    std::vector<Vertex> vertices_;
    std::vector<Arc> arcs_; ///< By source.
    IdVector<BlockId, Block> blocks_;
    std::vector<std::uint32_t> queue_;
    CaseId worst_case_;
    bool with_lent_ = false;
};

} // namespace rtlock::analysis
