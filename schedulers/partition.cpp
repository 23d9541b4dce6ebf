#include "schedulers/partition.hpp"

#include "base/ratio_sum.hpp"
#include "workloads/instance/timing.hpp"

#include <algorithm>

namespace rtlock {
namespace {

struct Item {
    Task* task;
    Time wcet;
    Time unscalable; ///< The part of the WCET that does not scale with processor speed.
};

Item item_for(const System& system, Task& task) {
    Item item{&task, task.is_background() ? zero_time : task.wcet(), zero_time};
    if (!system.platform.speeds.empty() && !task.is_background()) {
        const std::vector<bool> scalable = scalable_steps(system, task);
        for (std::size_t index = 0; index < scalable.size(); ++index) {
            item.unscalable += scalable[index] ? zero_time : task.body.steps()[index].execution();
        }
    }
    return item;
}

bool heavier(const Item& left, const Item& right) {
    return WideInt{left.wcet.ns()} * right.task->period.ns() >
           WideInt{right.wcet.ns()} * left.task->period.ns();
}

/// A cluster's load and capacity, in units of its fastest processor.
class Bin {
public:
    Bin(const Platform& platform, ClusterId cluster) : identical_(platform.speeds.empty()) {
        if (identical_) {
            capacity_ = RatioSum{platform.cluster_size};
            return;
        }
        const std::vector<Speed> speeds = platform.speeds_of(cluster);
        fastest_ = speeds.front();
        for (const Speed speed : speeds) {
            capacity_.add(Time{millionths_of(speed)}, Time{millionths_of(fastest_)});
        }
    }

    void add(const Item& item) { load_.add(cost(item), item.task->period); }

    [[nodiscard]] bool fits(const Item& item) const {
        return (identical_ || cost(item) <= item.task->period) &&
               RatioSum{load_}.add(cost(item), item.task->period) <= capacity_;
    }

    /// Compares the two bins as if the item were added to each.
    [[nodiscard]] bool is_emptier_than(const Bin& other, const Item& item) const {
        return identical_ ? load_ < other.load_ : share_with(item) < other.share_with(item);
    }

private:
    [[nodiscard]] Time cost(const Item& item) const {
        return identical_ ? item.wcet : time_at(fastest_, item.wcet - item.unscalable) + item.unscalable;
    }

    [[nodiscard]] double share_with(const Item& item) const {
        return (load_.approximate() +
                static_cast<double>(cost(item).ns()) / static_cast<double>(item.task->period.ns())) /
               capacity_.approximate();
    }

    bool identical_;
    Speed fastest_ = Speed::Unit;
    RatioSum capacity_;
    RatioSum load_;
};

ClusterId emptiest(const PerCluster<Bin>& bins, const Item& item) {
    const auto found = std::ranges::min_element(
        bins, [&](const Bin& left, const Bin& right) { return left.is_emptier_than(right, item); });
    return ClusterId{static_cast<std::size_t>(found - bins.begin())};
}

ClusterId choose(const PerCluster<Bin>& bins, const Item& item, Fit fit) {
    if (const ClusterId cluster = fit == Fit::Worst ? emptiest(bins, item) : ClusterId{};
        cluster && bins[cluster].fits(item)) {
        return cluster;
    }
    ClusterId chosen;
    for (const ClusterId cluster : bins.ids()) {
        const bool better = !chosen ||
                            (fit == Fit::Best && bins[chosen].is_emptier_than(bins[cluster], item)) ||
                            (fit == Fit::Worst && bins[cluster].is_emptier_than(bins[chosen], item));
        chosen = better && bins[cluster].fits(item) ? cluster : chosen;
    }
    return chosen;
}

} // namespace

bool partition(System& system, Fit fit) {
    std::vector<Item> items;
    items.reserve(system.tasks.size());
    for (Task& task : system.tasks) {
        items.push_back(item_for(system, task));
    }
    std::ranges::stable_sort(items, heavier);

    PerCluster<Bin> bins;
    bins.reserve(system.platform.clusters());
    for (const ClusterId cluster : IdRange<ClusterId>{system.platform.clusters()}) {
        bins.emplace_back(system.platform, cluster);
    }
    bool all_fit = true;
    for (const Item& item : items) {
        const ClusterId cluster = choose(bins, item, fit);
        all_fit = all_fit && cluster;
        item.task->cluster = cluster ? cluster : emptiest(bins, item);
        bins[item.task->cluster].add(item);
    }
    return all_fit;
}

} // namespace rtlock
