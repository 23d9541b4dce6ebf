#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

/// Load, analyse and simulate from C++. Link rtlock::rtlock; docs/library.md has an example.
/// Names of protocols, bounds, tests and schedulers are those of the command line.
/// Later releases may add members at the end of each struct.
namespace rtlock {

/// Bad input, or a protocol, bound or test that does not fit. Of a file, it names the file and the line.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Each of these replaces or completes what the file says.
struct LoadSettings {
    std::optional<std::uint32_t> processors = {};
    std::optional<std::uint32_t> cluster_size = {};
    std::optional<std::string> scheduler = {};
    std::optional<std::string> time_unit = {};
};

struct AnalysisSettings {
    std::optional<std::string> bound = {}; ///< Default: "best".
    std::optional<std::string> test = {};  ///< Default: all that fit for "best", else the first.
    bool iterate_responses = false; ///< Else bounds other than "best" take deadlines as response times.
};

struct AnalysisResult {
    struct Task {
        std::string name;
        std::chrono::nanoseconds bound{}; ///< On its blocking. The largest duration if there is none.
        /// A bound on its response time, if there is one. It may pass the deadline.
        std::optional<std::chrono::nanoseconds> response = {};
    };

    std::string bound;
    std::string status;  ///< "default", "alternative" or "refuted".
    std::string measure; ///< What the bound bounds, such as "s-oblivious".
    std::string test;
    bool schedulable = false;
    std::vector<Task> tasks; ///< In file order.
    /// Such as that the test gave up, or that the file has something which rtlock cannot model.
    std::vector<std::string> notes = {};
};

/// A file that lists its jobs runs exactly those, whatever these say.
struct SimulationSettings {
    std::optional<std::chrono::nanoseconds> until = {}; ///< Default: one hyperperiod, if affordable.
    bool sporadic_releases = false;
    bool random_execution = false;
    std::uint64_t seed = 1;
};

struct SimulationResult {
    /// Counts and maxima over the task's jobs.
    struct Task {
        std::string name;
        std::int64_t jobs = 0;
        std::int64_t misses = 0;
        std::chrono::nanoseconds max_response{};
        std::chrono::nanoseconds max_oblivious_blocking{}; ///< With spinning, as an s-oblivious bound counts.
        std::chrono::nanoseconds max_aware_blocking{};     ///< Likewise.
    };

    std::vector<Task> tasks;             ///< In file order.
    std::vector<std::string> violations; ///< Broken invariants, which are faults of rtlock.
};

/// Tasks, resources and a platform. It never changes, so threads may share it. Every call can throw Error.
class TaskSystem {
public:
    /// Reads any task set that the program reads.
    static TaskSystem load(const std::filesystem::path& file, const LoadSettings& settings = {});
    static TaskSystem parse(const std::string& text, const LoadSettings& settings = {});

    /// What the reader assumed or ignored.
    [[nodiscard]] std::vector<std::string> notes() const;

    /// The protocols that can run this system.
    [[nodiscard]] std::vector<std::string> protocols() const;

    [[nodiscard]] AnalysisResult analyze(const std::string& protocol,
                                         const AnalysisSettings& settings = {}) const;
    [[nodiscard]] SimulationResult simulate(const std::string& protocol,
                                            const SimulationSettings& settings = {}) const;

private:
    struct Loaded;
    explicit TaskSystem(std::shared_ptr<const Loaded> loaded);

    std::shared_ptr<const Loaded> loaded_;
};

} // namespace rtlock
