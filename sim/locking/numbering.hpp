#pragma once

#include "sim/locking/machines.hpp"
#include "workloads/instance/instance.hpp"
#include "workloads/resources/nesting.hpp"

#include <rtlock/protocols/rules/timestamp_order.hpp>

namespace rtlock::sim {

/// Numbers the resources of each lock from 0, outer ones first, for machines that tell them apart.
class Numbering {
public:
    Numbering(const Instance& instance, const LockMap& map);

    [[nodiscard]] std::size_t of(ResourceId resource) const { return numbers_[resource]; }
    [[nodiscard]] const protocols::NestingOrder& order(LockId lock) const { return orders_[lock]; }

    [[nodiscard]] protocols::ResourceSet set_of(const std::vector<Claim>& claims) const {
        protocols::ResourceSet resources;
        for (const Claim& claim : claims) {
            resources.insert(numbers_[claim.resource]);
        }
        return resources;
    }

private:
    PerResource<std::size_t> numbers_;
    PerLock<protocols::NestingOrder> orders_;
};

/// Describes requests that take their resources step by step.
struct Incremental {
    Numbering numbering;

    void operator()(auto& request, const Ask& ask) const { request.wanted = resources_of(*ask.step); }
    [[nodiscard]] protocols::ResourceSet resources_of(const Step& step) const {
        return numbering.set_of(step.claims());
    }
};

} // namespace rtlock::sim
