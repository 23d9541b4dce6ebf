#pragma once

#include <chrono>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace spdlog {
class logger; // NOLINT(readability-identifier-naming): spdlog's name
}

namespace rtlock::cli {

/// Results go to one stream; notes, errors and progress to the other.
class Console {
public:
    Console(std::ostream& results, std::ostream& log, bool log_is_terminal, bool results_in_colour = false);

    Console(const Console&) = delete;
    Console& operator=(const Console&) = delete;
    ~Console();

    [[nodiscard]] bool shows_colour() const { return shows_colour_; }

    void show_details();
    void show_only_errors();

    /// Throws MachineError if the text cannot be written.
    void print(std::string_view text);

    void note(std::string_view text);
    void notes(std::span<const std::string> texts);
    void error(std::string_view text);

    /// A bar with the time left, on a terminal only.
    void progress(std::string_view activity, std::size_t done, std::size_t total);
    /// The same for work whose end is not known: this text, and the time so far.
    void progress(std::string_view text);

private:
    using Clock = std::chrono::steady_clock;

    bool is_progress_due();
    void clear_progress();

    std::ostream& results_;
    std::ostream& log_;
    std::shared_ptr<spdlog::logger> logger_;
    bool shows_progress_;
    bool shows_colour_;
    bool has_progress_line_ = false;
    Clock::time_point started_ = Clock::now();
    Clock::time_point last_shown_ = started_;
};

} // namespace rtlock::cli
