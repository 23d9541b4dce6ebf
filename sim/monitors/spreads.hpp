#pragma once

#include "sim/kernel/observer.hpp"

#include <map>

namespace rtlock::sim {

/// How often each time has occurred. Once there are too many different ones, they are rounded up by less than
/// 0.1%, so that memory does not grow with the horizon.
class Spread {
public:
    explicit Spread(std::size_t most_times) : most_times_(most_times) {}

    void add(Time time);

    /// The least time that this many thousandths of all do not exceed. Zero if there are none.
    [[nodiscard]] Time quantile(std::int64_t thousandths) const;
    [[nodiscard]] const std::map<Time, std::int64_t>& counts() const { return counts_; }
    [[nodiscard]] Time most() const { return most_; }
    [[nodiscard]] bool is_exact() const { return is_exact_; }

private:
    std::size_t most_times_;
    std::map<Time, std::int64_t> counts_;
    std::int64_t total_ = 0;
    Time most_;
    bool is_exact_ = true;
};

struct TaskSpreads {
    Spread response;
    Spread blocking; ///< S-oblivious pi-blocking and spinning.
};

class SpreadRecorder final : public Observer {
public:
    explicit SpreadRecorder(std::size_t tasks);

    void observe(const Event& event) override;
    PerTask<TaskSpreads> take() { return std::move(spreads_); }

private:
    PerTask<TaskSpreads> spreads_;
};

} // namespace rtlock::sim
