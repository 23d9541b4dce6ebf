#include "sim/monitors/spreads.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

Time coarsely(Time time) {
    return Time{rounded_up(time.ns(), 11)};
}

Spread spread_among(std::size_t tasks) {
    constexpr std::size_t times_in_all = 1U << 18U;
    return Spread{times_in_all / tasks};
}

} // namespace

void Spread::add(Time time) {
    ++total_;
    most_ = std::max(most_, time);
    ++counts_[is_exact_ ? time : coarsely(time)];
    if (is_exact_ && counts_.size() > most_times_) {
        is_exact_ = false;
        for (const auto& [exact, count] : std::exchange(counts_, {})) {
            counts_[coarsely(exact)] += count;
        }
    }
}

Time Spread::quantile(std::int64_t thousandths) const {
    std::int64_t left = divide_up(total_ * thousandths, 1000);
    for (const auto& [time, count] : counts_) {
        left -= count;
        if (left <= 0) {
            return std::min(time, most_);
        }
    }
    return zero_time;
}

SpreadRecorder::SpreadRecorder(std::size_t tasks)
    : spreads_(tasks, {spread_among(tasks), spread_among(tasks)}) {}

void SpreadRecorder::observe(const Event& event) {
    if (event.kind == EventKind::Complete) {
        spreads_[event.task].response.add(event.job->response());
        spreads_[event.task].blocking.add(event.job->measured(Measure::Oblivious));
    }
}

} // namespace rtlock::sim
