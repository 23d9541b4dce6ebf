#pragma once

#include "sim/locking/machines.hpp"
#include "sim/locking/simulated.hpp"
#include "sim/progress/progress.hpp"
#include "workloads/resources/nesting.hpp"

#include <memory>

namespace rtlock::sim {

/// One kind of lock: which resources it guards, who gets it next, and who runs meanwhile.
struct Layer {
    LockMap map;
    std::unique_ptr<Machines> machines;
    std::unique_ptr<Progress> progress;
    void (*cover_progress)(Progress&, Checkpoint&) = nullptr; ///< Knows the mechanism's type.
};

/// A protocol, set up for one instance: one layer or two. Critical sections of the inner layer may be nested
/// in sections of the outer layer.
struct ProtocolConfiguration {
    ProtocolConfiguration(Layer only) : outer(std::move(only)) {}
    ProtocolConfiguration(Layer outer_layer, Layer inner_layer)
        : outer(std::move(outer_layer)), inner(std::move(inner_layer)) {}

    Layer outer;
    std::optional<Layer> inner;
};

std::unique_ptr<Locking> make_locking(const Instance& instance, ProtocolConfiguration configuration);

/// The LockingFactory of one of the protocol configurations in sim/configurations/.
template <class Configuration> std::unique_ptr<Locking> simulated(const Instance& instance) {
    return make_locking(instance, Configuration::template configuration<Simulated>(instance));
}

inline std::unique_ptr<Locking> no_locking(const Instance& /*instance*/) {
    return nullptr;
}

} // namespace rtlock::sim
