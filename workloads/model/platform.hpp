#pragma once

#include "base/ids.hpp"
#include "base/time.hpp"

#include <string_view>

namespace rtlock {

/// A processor's speed in millionths, so that it is exact.
enum class Speed : std::int64_t { Slowest = 1000, Unit = 1'000'000, Fastest = 1'000'000'000 };
inline constexpr int speed_decimals = 6;

constexpr std::int64_t millionths_of(Speed speed) {
    return static_cast<std::int64_t>(speed);
}

/// Throws InputError.
Speed parse_speed(std::string_view text);

/// How long the work takes, rounded up. Throws TimeOverflow.
Time time_at(Speed speed, Time work);

/// The processor time that the scheduler takes.
struct SchedulerOverheads {
    Time context_switch = {}; ///< Each time that a job gets a processor.
    Time release = {};   ///< Each time that a job becomes ready on its own, and not behind its predecessor.
    Time migration = {}; ///< Besides the switch, if the job last ran on another processor.
    /// Where a job never gives way but to a preemption, its two switches count as its own execution, and
    /// stall nothing.
    bool switches_in_wcet = false;

    [[nodiscard]] bool any() const { return context_switch + release + migration != zero_time; }
    bool operator==(const SchedulerOverheads&) const = default;
};

/// Tasks live in clusters of equal size. Behind those come the dedicated processors, which run only critical
/// sections and count as a cluster each.
struct Platform {
    std::uint32_t processors = 1; ///< Without the dedicated ones.
    std::uint32_t cluster_size = 1;
    std::vector<Speed> speeds; ///< Of all processors. Empty when all are 1.
    std::uint32_t dedicated = 0;
    bool unscalable_on_slowest = false;
    SchedulerOverheads overheads = {};

    [[nodiscard]] std::uint32_t clusters() const { return processors / cluster_size; }
    [[nodiscard]] std::uint32_t all_processors() const { return processors + dedicated; }
    [[nodiscard]] std::uint32_t all_clusters() const { return clusters() + dedicated; }
    [[nodiscard]] bool is_plain() const { return speeds.empty() && dedicated == 0; }

    [[nodiscard]] ClusterId cluster_of(ProcessorId processor) const {
        const std::uint32_t index = processor.index();
        return ClusterId{index < processors ? index / cluster_size : clusters() + index - processors};
    }
    [[nodiscard]] std::uint32_t size_of(ClusterId cluster) const {
        return cluster.index() < clusters() ? cluster_size : 1;
    }
    [[nodiscard]] Speed speed_of(ProcessorId processor) const {
        return speeds.empty() ? Speed::Unit : speeds[processor.index()];
    }

    /// Fastest first, and then by number.
    [[nodiscard]] std::vector<ProcessorId> processors_of(ClusterId cluster) const;
    [[nodiscard]] std::vector<Speed> speeds_of(ClusterId cluster) const;

    /// Some cluster has processors of different speeds.
    [[nodiscard]] bool mixes_speeds() const;

    bool operator==(const Platform&) const = default;
};

} // namespace rtlock
