#include "workloads/resources/nesting.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/strong_components.hpp>
#include <optional>
#include <set>

namespace rtlock {
namespace {

using Order = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Nesting>;

Order order_graph(const System& system) {
    Order order(system.resources.size());
    for (const Nesting& nesting : nestings_of(system)) {
        boost::add_edge(nesting.outer.index(), nesting.inner.index(), nesting, order);
    }
    return order;
}

/// For each resource that `start` reaches, the last nesting on a shortest way there.
class RecordWays : public boost::default_bfs_visitor {
public:
    explicit RecordWays(PerResource<const Nesting*>& ways) : ways_(&ways) {}
    void tree_edge(Order::edge_descriptor edge, const Order& order) const {
        (*ways_)[order[edge].inner] = &order[edge];
    }

private:
    PerResource<const Nesting*>* ways_;
};

PerResource<const Nesting*> ways_from(const Order& order, ResourceId start) {
    PerResource<const Nesting*> ways(boost::num_vertices(order));
    std::vector<boost::default_color_type> colours(ways.size());
    boost::breadth_first_search(order, start.index(),
                                boost::visitor(RecordWays{ways}).color_map(colours.data()));
    return ways;
}

PerResource<std::vector<ResourceId>> closure_of(const Order& order) {
    PerResource<std::vector<ResourceId>> below(boost::num_vertices(order));
    for (const ResourceId outer : below.ids()) {
        if (boost::out_degree(outer.index(), order) == 0) {
            continue;
        }
        for (const Nesting* way : ways_from(order, outer)) {
            if (way != nullptr) {
                below[outer].push_back(way->inner);
            }
        }
    }
    return below;
}

} // namespace

std::vector<Nesting> nestings_of(const System& system) {
    std::vector<Nesting> nestings;
    std::vector<bool> seen(system.resources.size() * system.resources.size());
    for (const TaskId task : system.tasks.ids()) {
        walk_steps(system.tasks[task].body.steps(), [&](const StepInBody& at) {
            for (const Claim& outer : at.held_before()) {
                for (const Claim& inner : at.step.locked()) {
                    const std::size_t pair =
                        outer.resource.index() * system.resources.size() + inner.resource.index();
                    if (!seen[pair]) {
                        seen[pair] = true;
                        nestings.push_back({outer.resource, inner.resource, task, at.index});
                    }
                }
            }
        });
    }
    return nestings;
}

std::vector<Nesting> find_nesting_cycle(const System& system) {
    const Order order = order_graph(system);
    std::vector<std::size_t> component(system.resources.size());
    if (component.empty() || boost::strong_components(order, component.data()) == component.size()) {
        return {};
    }
    const std::vector<Nesting> nestings = nestings_of(system);
    const Nesting closing =
        *std::ranges::find_if(nestings.rbegin(), nestings.rend(), [&](const Nesting& nesting) {
            return component[nesting.outer.index()] == component[nesting.inner.index()];
        });
    const auto ways = ways_from(order, closing.inner);
    std::vector<Nesting> cycle{closing};
    while (cycle.back().outer != closing.inner) {
        cycle.push_back(*ways[cycle.back().outer]);
    }
    std::ranges::reverse(cycle);
    return cycle;
}

bool may_deadlock(const System& system) {
    struct Cycles {
        std::set<TaskId> tasks;
        std::optional<std::vector<ResourceId>> gates; ///< Held at each of its steps.
    };
    std::vector<std::size_t> component(system.resources.size());
    std::vector<Cycles> cycles(
        component.empty() ? 0 : boost::strong_components(order_graph(system), component.data()));
    for (const TaskId task : system.tasks.ids()) {
        walk_steps(system.tasks[task].body.steps(), [&](const StepInBody& at) {
            const auto component_of = [&](const Claim& claim) { return component[claim.resource.index()]; };
            for (const Claim& claim : at.step.locked()) {
                if (std::ranges::count(at.held, component_of(claim), component_of) < 2) {
                    continue;
                }
                Cycles& found = cycles[component_of(claim)];
                found.tasks.insert(task);
                if (!found.gates) {
                    std::ranges::transform(at.held, std::back_inserter(found.gates.emplace()),
                                           &Claim::resource);
                }
                std::erase_if(*found.gates, [&](ResourceId gate) {
                    return std::ranges::count(at.held_before(), gate, &Claim::resource) == 0;
                });
            }
        });
    }
    return std::ranges::any_of(cycles, [](const Cycles& each) {
        return each.tasks.size() > 1 && each.gates && each.gates->empty();
    });
}

PerResource<std::vector<ResourceId>> resources_below(const System& system) {
    return closure_of(order_graph(system));
}

PerResource<std::vector<ResourceId>> resources_depended_on(const System& system) {
    Order order = order_graph(system);
    for (const Task& task : system.tasks) {
        for (const Step& step : task.body.steps()) {
            const std::vector<Claim>& together = step.locked();
            if (together.size() < 2) {
                continue;
            }
            for (std::size_t index = 0; index < together.size(); ++index) {
                const Nesting ring{
                    together[index].resource, together[(index + 1) % together.size()].resource, {}};
                boost::add_edge(ring.outer.index(), ring.inner.index(), ring, order);
            }
        }
    }
    return closure_of(order);
}

std::vector<ResourceId> outermost_first(const System& system) {
    const auto below = resources_below(system);
    std::vector<ResourceId> resources;
    for (const ResourceId resource : below.ids()) {
        resources.push_back(resource);
    }
    // An outer resource has more resources below it than any resource nested in it has.
    std::ranges::stable_sort(resources, std::greater{},
                             [&](ResourceId resource) { return below[resource].size(); });
    return resources;
}

} // namespace rtlock
