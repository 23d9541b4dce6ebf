#include "cli/console.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"

#include <fmt/format.h>
#include <ostream>
#include <spdlog/logger.h>
#include <spdlog/sinks/ostream_sink.h>
#include <string_view>
#include <utility>

namespace rtlock::cli {

Console::Console(std::ostream& results, std::ostream& log, bool log_is_terminal, bool results_in_colour)
    : results_(results), log_(log),
      logger_(std::make_shared<spdlog::logger>("rtlock",
                                               std::make_shared<spdlog::sinks::ostream_sink_mt>(log, true))),
      shows_progress_(log_is_terminal), shows_colour_(results_in_colour) {
    logger_->set_pattern("%n: %v");
}

Console::~Console() {
    set_detail_logger(nullptr);
}

void Console::show_details() {
    shows_progress_ = false;
    logger_->set_level(spdlog::level::debug);
    set_detail_logger(logger_);
}

void Console::show_only_errors() {
    shows_progress_ = false;
    logger_->set_level(spdlog::level::err);
}

void Console::print(std::string_view text) {
    clear_progress();
    if (!(results_ << text << std::flush)) {
        if (errno == EPIPE) {
            throw ClosedPipe{};
        }
        throw MachineError("cannot write the results: " + std::generic_category().message(errno));
    }
}

void Console::note(std::string_view text) {
    clear_progress();
    logger_->info("note: {}", text);
}

void Console::notes(std::span<const std::string> texts) {
    for (const std::string& text : texts) {
        note(text);
    }
}

void Console::error(std::string_view text) {
    clear_progress();
    logger_->error("error: {}", text);
}

bool Console::is_progress_due() {
    const Clock::time_point now = Clock::now();
    if (!shows_progress_ || now - last_shown_ < std::chrono::milliseconds{200}) {
        return false;
    }
    last_shown_ = now;
    has_progress_line_ = true;
    return true;
}

void Console::progress(std::string_view text) {
    if (is_progress_due()) {
        const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(last_shown_ - started_).count();
        log_ << fmt::format("\r{}, {}:{:02} so far\033[K", text, seconds / 60, seconds % 60) << std::flush;
    }
}

void Console::progress(std::string_view activity, std::size_t done, std::size_t total) {
    if (done == 0 || !is_progress_due()) {
        return;
    }
    constexpr std::size_t width = 30;
    const double share = static_cast<double>(done) / static_cast<double>(total);
    const auto left = static_cast<std::int64_t>(
        std::chrono::duration<double>(last_shown_ - started_).count() * (1 - share) / share);
    log_ << fmt::format("\r{} [{:<{}}] {:3.0f}%, {}:{:02}:{:02} left\033[K", activity,
                        std::string(done * width / total, '#'), width, 100 * share, left / 3600,
                        left / 60 % 60, left % 60)
         << std::flush;
}

void Console::clear_progress() {
    if (std::exchange(has_progress_line_, false)) {
        log_ << "\r\033[K" << std::flush;
    }
}

} // namespace rtlock::cli
