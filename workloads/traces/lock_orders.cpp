#include "workloads/traces/lock_orders.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace rtlock {

void LockOrders::add(TaskId task, std::span<const Claim> held, ResourceId inner) {
    for (const Claim& outer : held) {
        const auto [entry, is_new] = gates_.try_emplace({outer.resource, inner, task});
        if (is_new) {
            std::ranges::transform(held, std::back_inserter(entry->second), &Claim::resource);
        }
        std::erase_if(entry->second,
                      [&](ResourceId gate) { return std::ranges::count(held, Claim{gate}) == 0; });
    }
}

std::vector<std::vector<Nesting>> LockOrders::deadlocks() const {
    boost::adjacency_list<> order(1);
    for (const auto& [nesting, gates] : gates_) {
        boost::add_edge(std::get<0>(nesting).index(), std::get<1>(nesting).index(), order);
    }
    std::vector<std::size_t> component(boost::num_vertices(order));
    boost::strong_components(order, component.data());

    struct Cycles {
        std::vector<Nesting> nestings;
        std::vector<ResourceId> gates;
    };
    std::map<std::size_t, Cycles> by_component;
    for (const auto& entry : gates_) {
        const auto& [outer, inner, task] = entry.first;
        if (component[outer.index()] == component[inner.index()]) {
            Cycles& cycles =
                by_component.try_emplace(component[outer.index()], Cycles{{}, entry.second}).first->second;
            cycles.nestings.push_back({outer, inner, task});
            std::erase_if(cycles.gates,
                          [&](ResourceId gate) { return std::ranges::count(entry.second, gate) == 0; });
        }
    }
    std::vector<std::vector<Nesting>> found;
    for (auto& [number, cycles] : by_component) {
        const TaskId first = cycles.nestings.front().task;
        if (cycles.gates.empty() &&
            std::ranges::count(cycles.nestings, first, &Nesting::task) != std::ssize(cycles.nestings)) {
            found.push_back(std::move(cycles.nestings));
        }
    }
    return found;
}

} // namespace rtlock
