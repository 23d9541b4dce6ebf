#pragma once

#include "analysis/window/window.hpp"

#include <array>
#include <functional>
#include <span>

namespace rtlock::analysis {

using QuantityId = Id<struct QuantityTag>;

/// A number that depends on the window: a constant times up to two quantities. Quantity 0 is always 1.
struct Count {
    std::int64_t factor = 1;
    QuantityId first{0};
    QuantityId second{0};

    [[nodiscard]] bool is_constant() const { return first == QuantityId{0}; }
    [[nodiscard]] bool is_zero() const { return factor == 0; }

    friend Count operator*(std::int64_t times, Count count) {
        count.factor = count_product(times, count.factor);
        return count;
    }
};

/// Formulas in a window's numbers of jobs. They are stated once, and evaluated for each window that an
/// iteration tries.
class WindowCounts {
public:
    using Formula = std::function<std::int64_t(const Window&)>;

    explicit WindowCounts(const AnalysisContext& context);

    /// As in Window.
    Count waiters(TaskId task) { return of_task(Kind::Waiters, task); }
    Count lower_jobs(TaskId task) { return of_task(Kind::Lower, task); }
    Count higher_jobs(TaskId task) { return of_task(Kind::Higher, task); }
    Count may_block_start(TaskId task) { return of_task(Kind::BlocksStart, task); }

    /// The jobs of a task of any cluster that can be pending in the window.
    Count jobs(TaskId task) { return of_task(Kind::Present, task); }
    /// Those that can be pending together with one job of `waiter`, or in an interval of `length` ns.
    Count jobs_beside(TaskId waiter, TaskId task);
    Count jobs_within(Count length, TaskId task);
    /// 1 if the task's priority or preemption level is at least that of the window's lowest task, else 0.
    Count reaches_window(TaskId ceiling) { return of_task(Kind::Reaches, ceiling); }

    Count sum(std::span<const Count> terms);
    Count sum(Count left, Count right) { return sum(std::array{left, right}); }
    Count product(Count left, Count right);
    Count least(Count left, Count right);
    /// The formula may take the `value` of counts that were stated before it.
    Count computed(Formula formula);

    /// False if every count is the same as in the window evaluated before.
    bool evaluate(const Window& window);

    [[nodiscard]] std::int64_t value(Count count) const {
        return count_product(count_product(count.factor, values_[count.first]), values_[count.second]);
    }

private:
    enum class Kind : std::uint8_t {
        Waiters,
        Lower,
        Higher,
        BlocksStart,
        Present,
        Reaches,
        Beside,
        Within,
        Sum,
        Least,
        Computed,
    };
    static constexpr std::size_t kinds_of_one_task = 6;

    struct Quantity {
        Kind kind;
        TaskId task = {};
        std::uint32_t first = 0; ///< The first operand, the waiter, or the formula.
        std::uint32_t end = 0;
    };

    Count add(const Quantity& quantity);
    Count of_task(Kind kind, TaskId task);
    Count of_operands(Kind kind, std::span<const Count> operands, TaskId task = {});
    [[nodiscard]] std::int64_t value_in(const Window& window, const Quantity& quantity) const;

    const AnalysisContext& context_;
    std::vector<Quantity> quantities_; ///< From quantity 1.
    std::vector<Count> operands_;
    std::vector<Formula> formulas_;
    PerTask<std::array<QuantityId, kinds_of_one_task>> stated_;
    IdVector<QuantityId, std::int64_t> values_;
    bool evaluated_ = false;
};

} // namespace rtlock::analysis
