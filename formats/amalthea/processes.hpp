#pragma once

#include "formats/amalthea/model.hpp"
#include "workloads/model/affinities.hpp"

/// The steps by which an Amalthea model becomes a system. They throw InputError.
namespace rtlock::amalthea {

struct Core {
    Node node;
    Node definition;
    bool is_cpu = true;
    long double hertz = 0;
    long double instructions_a_tick = 1;
};

/// A task or an interrupt service routine.
struct Process {
    Node node;
    bool is_interrupt = false;
    Node scheduler = {};
    Affinity cores = {};                                 ///< Empty if the model does not allocate it.
    std::optional<std::int64_t> priority = std::nullopt; ///< Larger goes first.
    std::int64_t group = 0;
    std::set<std::string> unmodelled = {};
    std::set<std::string> unmodelled_timing = {}; ///< Those that leave its priority and its core as they are.

    [[nodiscard]] std::string quoted_name() const { return in_quotes(name_of(node)); }
};

std::vector<Core> cores_of(const Model& model);
std::vector<Process> processes_of(const Model& model, std::span<const Core> cores);

/// None for one that rtlock does not have.
std::optional<Scheduler> scheduler_of(const Model& model, Node scheduler);
/// Whether the scheduler or its operating system takes time.
bool has_overhead(const Model& model, Node scheduler);

/// Sets the task's recurrence, period, jitter and offset. False if it has no stimulus that tells them.
bool read_stimulus(const Model& model, Process& process, Task& task);

/// The tasks and interrupts that send this stimulus, or whose runnables do.
std::vector<Node> senders_of(const Model& model, Node stimulus);

} // namespace rtlock::amalthea
