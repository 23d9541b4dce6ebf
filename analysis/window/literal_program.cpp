#include "analysis/window/literal_program.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::analysis {
namespace {

/// The LP format has no hyphens in names.
std::string lp_name(std::string name) {
    std::ranges::replace(name, '-', '_');
    return name;
}

class LiteralWriter {
public:
    using Entries = std::vector<LinearProgram::Entry>;

    explicit LiteralWriter(const BlockingProgram& program)
        : program_(program), of_source_(program.sources.size()), of_sum_(program.sums.size()) {
        Entries all_cases;
        for (const CaseId id : program.cases.ids()) {
            const double most = program.counts.value(program.cases[id].is_possible) != 0 ? 1 : 0;
            all_cases.push_back({lp_.add({fmt::format("case_{}", id.index() + 1), 0, most, true})});
        }
        add_row({Lemma::OneSpan, {1}}, std::move(all_cases));
    }

    void add(const BlockingProgram::Variable& variable) {
        const BlockingProgram::Source& source = program_.sources[variable.source];
        const std::int64_t most = most_of(variable);
        if (most == 0) {
            return;
        }
        const auto length = static_cast<double>(source.term.length.ns());
        const std::size_t index =
            lp_.add({lp_name(fmt::format("task{}_section{}_{}_{}", source.term.section.task.index() + 1,
                                         source.term.section.section + 1, cause_names.of(variable.role.cause),
                                         lp_.variables.size() + 1)),
                     length});
        of_source_[variable.source].push_back({index});
        for (SumId sum = variable.sum; sum; sum = program_.sums[sum].within) {
            of_sum_[sum].push_back({index});
        }
        add_row(variable.limit, {{index}});
        if (variable.role.only_in) {
            add_row({Lemma::OneSpan, {0}},
                    {{index}, {variable.role.only_in.index(), -static_cast<double>(most)}});
        }
        if (variable.role.block == BlockId{0}) {
            time_of_first_block_.push_back({index, length});
        }
    }

    LinearProgram finish() && {
        for (const SourceId source : of_source_.ids()) {
            add_row(program_.sources[source].instances, std::move(of_source_[source]));
        }
        for (const SumId sum : of_sum_.ids()) {
            add_row(program_.sums[sum].limit, std::move(of_sum_[sum]));
        }
        if (program_.time_of_first_block) {
            add_row(*program_.time_of_first_block, std::move(time_of_first_block_));
        }
        return std::move(lp_);
    }

private:
    [[nodiscard]] std::int64_t most_of(const BlockingProgram::Variable& variable) const {
        const WindowCounts& counts = program_.counts;
        std::int64_t most = std::min(counts.value(variable.limit.count),
                                     counts.value(program_.sources[variable.source].instances.count));
        for (SumId sum = variable.sum; sum; sum = program_.sums[sum].within) {
            most = std::min(most, counts.value(program_.sums[sum].limit.count));
        }
        return most;
    }

    void add_row(const Limit& limit, Entries entries) {
        if (const std::int64_t most = program_.counts.value(limit.count);
            most != unlimited && !entries.empty()) {
            lp_.constraints.push_back(
                {lp_name(fmt::format("{}_{}", lemma_names.of(limit.lemma), lp_.constraints.size() + 1)),
                 std::move(entries), static_cast<double>(most)});
        }
    }

    const BlockingProgram& program_;
    LinearProgram lp_; ///< The cases are its first variables.
    IdVector<SourceId, Entries> of_source_;
    IdVector<SumId, Entries> of_sum_;
    Entries time_of_first_block_;
};

} // namespace

LinearProgram literal_program(const BlockingProgram& program, bool with_lent) {
    LiteralWriter writer{program};
    for (const BlockingProgram::Variable& variable : program.variables) {
        if (with_lent || !variable.role.is_lent) {
            writer.add(variable);
        }
    }
    return std::move(writer).finish();
}

} // namespace rtlock::analysis
