#pragma once

#include <chrono>
#include <memory>
#include <string>

namespace spdlog {
class logger; // NOLINT(readability-identifier-naming): spdlog's name
}

/// What `--verbose` shows: which analysis, fallback and solver ran, and for how long.
namespace rtlock {

/// Details go to this logger at its debug level. Null, the default, turns them off. Call it only while no
/// other thread is running.
void set_detail_logger(std::shared_ptr<spdlog::logger> logger);

bool logs_details();
void log_detail(const std::string& text);

/// Logs a step and its duration when it ends. `describe` is called only if details are logged.
class LoggedStep {
public:
    template <class Describe> explicit LoggedStep(Describe describe) {
        if (logs_details()) {
            description_ = describe();
            start_ = std::chrono::steady_clock::now();
        }
    }
    LoggedStep(const LoggedStep&) = delete;
    LoggedStep& operator=(const LoggedStep&) = delete;
    ~LoggedStep();

private:
    std::string description_;
    std::chrono::steady_clock::time_point start_;
};

} // namespace rtlock
