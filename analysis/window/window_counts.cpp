#include "analysis/window/window_counts.hpp"

#include <stdexcept>
#include <utility>

namespace rtlock::analysis {

WindowCounts::WindowCounts(const AnalysisContext& context)
    : context_(context), stated_(context.system.tasks.size()) {
    constexpr std::size_t usual_size = 64;
    quantities_.reserve(usual_size);
    values_.reserve(usual_size);
    values_.push_back(1);
}

Count WindowCounts::add(const Quantity& quantity) {
    quantities_.push_back(quantity);
    values_.push_back(0);
    evaluated_ = false;
    return {1, QuantityId{quantities_.size()}};
}

Count WindowCounts::of_task(Kind kind, TaskId task) {
    QuantityId& stated = stated_[task].at(static_cast<std::size_t>(kind));
    if (!stated) {
        stated = add({kind, task}).first;
    }
    return {1, stated};
}

Count WindowCounts::of_operands(Kind kind, std::span<const Count> operands, TaskId task) {
    const auto first = static_cast<std::uint32_t>(operands_.size());
    operands_.insert(operands_.end(), operands.begin(), operands.end());
    return add({kind, task, first, static_cast<std::uint32_t>(operands_.size())});
}

Count WindowCounts::jobs_beside(TaskId waiter, TaskId task) {
    return add({Kind::Beside, task, waiter.index()});
}

Count WindowCounts::jobs_within(Count length, TaskId task) {
    return of_operands(Kind::Within, {&length, 1}, task);
}

Count WindowCounts::sum(std::span<const Count> terms) {
    Count alike{0};
    for (const Count& term : terms) {
        if (alike.is_zero()) {
            alike = term;
        } else if (term.first == alike.first && term.second == alike.second) {
            alike.factor = count_sum(alike.factor, term.factor);
        } else if (!term.is_zero()) {
            return of_operands(Kind::Sum, terms);
        }
    }
    return alike.is_zero() ? Count{0} : alike;
}

Count WindowCounts::product(Count left, Count right) {
    if (left.is_zero() || right.is_constant()) {
        return right.factor * left;
    }
    if (right.is_zero() || left.is_constant()) {
        return left.factor * right;
    }
    const auto with_one_quantity = [&](Count count) {
        return count.second == QuantityId{0} ? count : of_operands(Kind::Sum, {&count, 1});
    };
    left = with_one_quantity(left);
    right = with_one_quantity(right);
    return {count_product(left.factor, right.factor), left.first, right.first};
}

Count WindowCounts::least(Count left, Count right) {
    if (left.is_zero() || right.is_zero()) {
        return {0};
    }
    if (left.first == right.first && left.second == right.second) {
        return left.factor < right.factor ? left : right;
    }
    return of_operands(Kind::Least, std::array{left, right});
}

Count WindowCounts::computed(Formula formula) {
    formulas_.push_back(std::move(formula));
    return add({Kind::Computed, {}, static_cast<std::uint32_t>(formulas_.size() - 1)});
}

inline std::int64_t WindowCounts::value_in(const Window& window, const Quantity& quantity) const {
    const TaskId task = quantity.task;
    switch (quantity.kind) {
    case Kind::Waiters:
        return window.waiters(context_, task);
    case Kind::Lower:
        return window.lower_jobs(context_, task);
    case Kind::Higher:
        return window.higher_jobs(context_, task);
    case Kind::BlocksStart:
        return window.may_block_start(context_, task) ? 1 : 0;
    case Kind::Present:
        return context_.jobs_within(window.length, task);
    case Kind::Reaches:
        return context_.is_at_least(task, window.lowest) ? 1 : 0;
    case Kind::Beside:
        return context_.jobs_within(window.span_of(context_, TaskId{quantity.first}), task);
    case Kind::Within:
        return context_.jobs_within(at_most_too_long(value(operands_[quantity.first])), task);
    case Kind::Least:
        return std::min(value(operands_[quantity.first]), value(operands_[quantity.first + 1]));
    case Kind::Computed:
        return formulas_[quantity.first](window);
    case Kind::Sum:
        break;
    }
    std::int64_t total = 0;
    for (std::uint32_t operand = quantity.first; operand < quantity.end; ++operand) {
        total = count_sum(total, value(operands_[operand]));
    }
    return total;
}

bool WindowCounts::evaluate(const Window& window) {
    bool changed = !std::exchange(evaluated_, true);
    for (std::size_t index = 0; index < quantities_.size(); ++index) {
        const std::int64_t found = value_in(window, quantities_[index]);
        if (found < 0) { // it would lower a bound without a trace
            throw std::logic_error("a blocking program has a negative count");
        }
        changed = std::exchange(values_[QuantityId{index + 1}], found) != found || changed;
    }
    return changed;
}

} // namespace rtlock::analysis
