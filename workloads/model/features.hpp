#pragma once

#include "workloads/model/system.hpp"

#include <initializer_list>

namespace rtlock {

/// What a system can have beyond sporadic, preemptive tasks with locks. Whatever cannot allow for one of
/// these has to refuse the system.
enum class ModelFeature : std::uint8_t {
    Jitter,
    OneShot,
    Background,
    LeastTimes,
    FifoTies, ///< Among equal fixed priorities. The other schedulers' analyses allow for either order.
    Suspension,
    SuspensionInSections,
    NonPreemption,
    SchedulerOverheads,
    OppositeOrders,
};
inline constexpr EnumNames<ModelFeature, 10> model_feature_names{
    "feature",
    {"release jitter", "tasks that run once", "background tasks", "least execution times",
     "equal priorities in order of arrival", "self-suspension", "self-suspension in a critical section",
     "non-preemptive or cooperative tasks", "scheduler overheads", "opposite lock orders"}};

class ModelFeatures {
public:
    constexpr ModelFeatures() = default;
    constexpr ModelFeatures(std::initializer_list<ModelFeature> features) {
        for (const ModelFeature feature : features) {
            add(feature);
        }
    }

    static constexpr ModelFeatures all() {
        ModelFeatures features;
        features.bits_ = (1U << model_feature_names.names.size()) - 1;
        return features;
    }

    constexpr void add(ModelFeature feature, bool is_present = true) {
        bits_ |= is_present ? bit(feature) : 0;
    }
    [[nodiscard]] constexpr bool has(ModelFeature feature) const { return (bits_ & bit(feature)) != 0; }
    [[nodiscard]] constexpr bool empty() const { return bits_ == 0; }

    [[nodiscard]] constexpr ModelFeatures with(ModelFeatures others) const {
        others.bits_ |= bits_;
        return others;
    }
    [[nodiscard]] constexpr ModelFeatures without(ModelFeatures others) const {
        others.bits_ = bits_ & ~others.bits_;
        return others;
    }

    /// "release jitter and self-suspension".
    [[nodiscard]] std::string in_words() const;

    bool operator==(const ModelFeatures&) const = default;

private:
    static constexpr std::uint32_t bit(ModelFeature feature) { return 1U << static_cast<unsigned>(feature); }

    std::uint32_t bits_ = 0;
};

} // namespace rtlock
