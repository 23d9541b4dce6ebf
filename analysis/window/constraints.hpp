#pragma once

#include "analysis/window/blocking_program.hpp"

#include <memory>

namespace rtlock::analysis {

/// What one protocol's rules imply for the blocking programs of one system.
class Constraints {
public:
    explicit Constraints(const AnalysisContext& context) : context_(context) {}
    Constraints(const Constraints&) = delete;
    Constraints& operator=(const Constraints&) = delete;
    virtual ~Constraints() = default;

    [[nodiscard]] virtual bool covers(Delay delay) const = 0;
    /// Only for a delay that it covers.
    virtual void state(BlockingProgram& program) const = 0;

    /// On one processor, the programs know all that the protocol's other bounds know. Those then need not be
    /// computed anew for each round of response times.
    [[nodiscard]] virtual bool is_complete() const { return false; }

    /// In a cluster of several processors, a program of pi-blocking holds for any number of the task's jobs,
    /// with or without breaks between them.
    [[nodiscard]] virtual bool holds_across_jobs() const { return false; }

    /// For Delay::All on one processor: whether lower priorities can run while a job of the task is pending,
    /// other than boosted or in its stead.
    [[nodiscard]] virtual bool gives_way(TaskId /*task*/) const { return true; }

    /// What the user should know about the programs solved so far.
    [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }

protected:
    [[nodiscard]] const AnalysisContext& context() const { return context_; }

private:
    const AnalysisContext& context_;
};

/// Null for a system that they do not cover.
using ConstraintsFor = std::function<std::unique_ptr<Constraints>(const AnalysisContext&)>;

} // namespace rtlock::analysis
