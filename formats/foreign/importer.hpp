#pragma once

#include "formats/system/system_file.hpp"

#include <optional>
#include <set>

namespace rtlock {

/// Throws InputError if --set asks for more task sets than the file has.
void require_set(const Overrides& overrides, std::size_t sets, const std::string& file);

/// What the readers of other programs' formats share. They fill in `system` and settle its platform, and
/// `finish` puts it through the same checks and overrides as a file of our own.
class Importer {
public:
    /// `unit` is that of bare numbers, unless the user says otherwise.
    Importer(std::string file, const Overrides& overrides, TimeUnit unit);

    System system;
    JobTrace trace;

    [[nodiscard]] const Overrides& overrides() const { return overrides_; }
    [[nodiscard]] TimeUnit unit() const { return unit_; }
    [[nodiscard]] SourceLine line(int number) const { return {file_, number}; }

    /// Each text is noted once.
    void note(const std::string& text);
    void note_unit(std::string_view name);

    /// A guess that could change a verdict, and the option that overrules it.
    void assume(const std::string& guess, std::string_view option);
    void assume_scheduler();
    /// One that a converted file keeps, since its keys cannot show that it is a guess.
    void assume_lastingly(const std::string& guess);

    /// Records a feature of the file that the system leaves out, and that could cause a deadline miss.
    void cannot_model(const std::string& what);
    /// The same for one that touches only these tasks.
    void cannot_model(const std::string& what, std::span<const TaskId> tasks);

    /// Handles a column or an attribute that no reader knows. True if it could change a verdict.
    bool meet_unknown(std::string_view kind, std::string_view title, std::string_view value);
    [[nodiscard]] bool is_ignored(std::string_view title) const;

    /// Rounds to a nanosecond, with a note, since other programs write floating point.
    Time time(const SourceLine& where, std::string_view what, std::string_view text,
              std::optional<TimeUnit> own_unit = std::nullopt);

    /// An empty name is made up. A zero deadline is the period.
    Task& add_task(const SourceLine& where, const std::string& name, Time wcet, Time period, Time deadline);
    ResourceId resource(const SourceLine& where, const std::string& name);

    /// Completes the platform, in which 0 is a count that the file does not give. Command-line options take
    /// precedence. Without them there is a processor for each of the tasks' clusters, or else as many as the
    /// utilization needs.
    void settle_platform();
    void record_assumed_platform(bool is_placed);

    /// The tasks' clusters name single processors, which a cluster size then puts together.
    bool places_tasks_on_cores = false;
    PriorityOrder priority_order = PriorityOrder::LowFirst;

    SystemFile finish() &&;

private:
    [[nodiscard]] std::uint32_t fewest_processors() const;
    void record_unmodelled(const std::string& what);

    std::string file_;
    Overrides overrides_;
    TimeUnit unit_;
    std::set<std::string> names_;
    std::map<std::string, std::size_t> resources_;
    std::vector<std::string> notes_;
    std::set<std::string> noted_;
};

} // namespace rtlock
