#pragma once

#include "workloads/traces/observer.hpp"

#include <memory>

namespace rtlock::btf {

/// A source does something to a target.
struct Event {
    Time time; ///< From the trace's first event.
    std::string_view source;
    std::string_view type; ///< Of the target.
    std::string_view target;
    std::string_view instance; ///< Of the target. For a task, it counts the jobs.
    std::string_view action;
    std::string_view note;
};

/// What one family of tools means by its events.
class Dialect {
public:
    virtual ~Dialect() = default;
    /// Throws InputError without the place.
    virtual void take(const Event& event) = 0;
    virtual void finish(Time end) = 0;
};

/// As the format's specification has it, with a state machine for tasks and one for semaphores.
std::unique_ptr<Dialect> automotive_dialect(TraceObserver& observer);
/// Of the FreeRTOS trace logger, which has only task switches, and notes in stimuli.
std::unique_ptr<Dialect> freertos_dialect(TraceObserver& observer);

/// Numbers the cores by their names, so that Core_2 comes before Core_10.
class Cores {
public:
    std::uint32_t number_of(std::string_view name);
    /// Changes the numbers so far, which are in the order of appearance.
    void put_in_order(TraceObserver& observer, std::size_t tasks) const;

private:
    std::map<std::string, std::uint32_t, std::less<>> numbers_;
};

} // namespace rtlock::btf
