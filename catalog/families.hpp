#pragma once

#include "analysis/constraints/protocols.hpp"
#include "catalog/catalog.hpp"

#include <rtlock/protocols/native.hpp>

/// The catalog's entries, one translation unit a family.
namespace rtlock::families {

using analysis::Cause;
using analysis::Premise;
using analysis::QueueOrder;
using analysis::Standing;
using sim::Related;

void add_spin_locks(std::vector<Protocol>& catalog);
void add_replica_family(std::vector<Protocol>& catalog);
void add_group_family(std::vector<Protocol>& catalog);
void add_rnlp_family(std::vector<Protocol>& catalog);
void add_fmlp_family(std::vector<Protocol>& catalog);
void add_omlp_family(std::vector<Protocol>& catalog);
void add_independent_family(std::vector<Protocol>& catalog);
void add_classic_family(std::vector<Protocol>& catalog);

/// Preconditions that several families share. Each returns why it is unmet, or nothing.
std::string several_replicas_at_once(const System& system);
std::string too_large_a_group(const System& system);
std::string too_many_resources(const System& system);
std::string too_many_under_one_lock(const LockMap& map);

/// The simulated and the native locks, both built from one protocol configuration of sim/configurations/.
template <class Configuration>
inline constexpr Protocol::Locks built_by{sim::simulated<Configuration>,
                                          Configuration::template configuration<protocols::Native>};

using Compute = void (*)(const analysis::AnalysisContext&, analysis::BlockingTerms&);

/// A bound that counts overlapping jobs.
constexpr analysis::Bound counting_bound(std::string_view name, Compute compute,
                                         Measure measure = Measure::Oblivious) {
    return {name, Standing::Alternative, measure, Premise::NoMisses, compute};
}

/// One that suspension-aware tests can use.
constexpr analysis::Bound whole_delay_bound(std::string_view name, Compute compute, Measure measure) {
    analysis::Bound bound = counting_bound(name, compute, measure);
    bound.covers_all_delay = true;
    return bound;
}

/// A bound on acquisition delay that holds whatever the releases.
constexpr analysis::Bound delay_bound(std::string_view name, Compute compute) {
    return {name, Standing::Alternative, Measure::Acquisition, Premise::None, compute};
}

constexpr analysis::Bound refuted_bound(std::string_view name, Compute compute,
                                        Measure measure = Measure::Oblivious) {
    return {name, Standing::Refuted, measure, Premise::NoMisses, compute};
}

/// The bound in m, n and Lmax, which holds whatever the releases.
constexpr analysis::Bound coarse_bound(Compute compute, Measure measure = Measure::Oblivious) {
    return {"coarse", Standing::Alternative, measure, Premise::None, compute};
}

} // namespace rtlock::families
