#pragma once

#include "experiments/record/address_names.hpp"
#include "recorder/area.hpp"

#include <fmt/format.h>
#include <set>
#include <tuple>
#include <utility>

namespace rtlock::record {

struct RecordedThread {
    std::uint32_t number = 0;
    std::uint32_t image = 0;
};

struct RecordingCounts {
    std::int64_t threads = 0;
    std::int64_t locks = 0;
    std::int64_t holds = 0;
    std::int64_t lost = 0;
    std::vector<std::string> unseen;
};

/// Turns the recorder's events into the lines of a recording, which docs/traces.md describes.
class Transcriber {
public:
    explicit Transcriber(std::int64_t origin);

    void begin_thread(RecordedThread thread, std::uint32_t parent_image);
    void add(RecordedThread thread, const recorder::Event& event, std::string_view payload);
    /// What rtlock saw of the thread from outside, with all its processor time so far.
    void add_sample(RecordedThread thread, const recorder::Attributes& attributes, std::int64_t ran);
    /// The thread was still in this lock call when it was last seen.
    void add_request(RecordedThread thread, const recorder::Event& awaited);
    void add_lost(std::uint32_t thread, std::int64_t events);
    /// Something that the trace lacks, and that could change a verdict.
    void add_unseen(const std::string& what);
    void finish();

    /// The lines since the last call.
    std::string take_text() { return std::exchange(text_, {}); }
    [[nodiscard]] const RecordingCounts& counts() const { return counts_; }

private:
    template <class... Arguments>
    void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        fmt::format_to(std::back_inserter(text_), format, std::forward<Arguments>(arguments)...);
        text_ += '\n';
    }

    /// Declares the lock when it is first taken.
    std::size_t number_of_lock(RecordedThread thread, const recorder::Event& acquisition);
    [[nodiscard]] std::int64_t since_origin(std::int64_t time) const;

    std::int64_t origin_;
    std::string text_;
    AddressNames names_;
    /// By image, address and kind. A lock between processes is in image 0.
    std::map<std::tuple<std::uint32_t, std::uintptr_t, std::uint8_t>, std::size_t> locks_;
    /// By image and address: the last of those that was taken there.
    std::map<std::pair<std::uint32_t, std::uintptr_t>, std::size_t> taken_;
    std::map<std::string, int> uses_of_name_;
    std::map<std::size_t, std::set<std::uint32_t>> images_sharing_; ///< For each lock between processes.
    RecordingCounts counts_;
};

} // namespace rtlock::record
