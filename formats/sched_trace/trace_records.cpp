#include "formats/sched_trace/trace_records.hpp"

#include "base/errors.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fmt/format.h>
#include <fstream>
#include <queue>
#include <set>

namespace rtlock::litmus {
namespace {

/// Reads a block at a time, and keeps no file open in between, since there may be many.
class RecordFile {
public:
    explicit RecordFile(std::string path) : path_(std::move(path)) { advance(); }

    /// Null at the end.
    [[nodiscard]] const Record* current() const {
        return next_ <= block_.size() ? &block_[next_ - 1] : nullptr;
    }

    void advance() {
        while (++next_ <= block_.size() || fill()) {
            if (current()->type >= RecordType::Name && current()->type <= RecordType::Preemptive) {
                return;
            }
            ++unknown_;
        }
    }

    /// About when the current record was written. A release can be logged a period ahead.
    [[nodiscard]] std::uint64_t time() const {
        const Record& record = *current();
        if (record.type == RecordType::Release) {
            return record.first -
                   std::min(record.first, record.second - std::min(record.first, record.second));
        }
        return record.type >= RecordType::SwitchTo && record.type <= RecordType::Resume ? record.first : 0;
    }

    void add_notes(std::vector<std::string>& notes) const {
        if (is_cut_off_) {
            notes.push_back(printable(path_) + ": the last record is cut off, and left out");
        }
        if (unknown_ != 0) {
            notes.push_back(
                fmt::format("{}: {} records are of no known type, and left out", printable(path_), unknown_));
        }
    }

private:
    bool fill() {
        std::ifstream file{path_, std::ios::binary};
        file.seekg(offset_);
        block_.resize(4096);
        file.read(reinterpret_cast<char*>(block_.data()),
                  static_cast<std::streamsize>(block_.size() * sizeof(Record)));
        if (!file && !file.eof()) {
            throw InputError(printable(path_) + ": cannot read the file");
        }
        offset_ += file.gcount();
        const auto bytes = static_cast<std::size_t>(file.gcount());
        is_cut_off_ = is_cut_off_ || bytes % sizeof(Record) != 0;
        block_.resize(bytes / sizeof(Record));
        next_ = 1;
        return !block_.empty();
    }

    std::string path_;
    std::streamoff offset_ = 0;
    std::vector<Record> block_;
    std::size_t next_ = 0; ///< Behind the current record.
    std::int64_t unknown_ = 0;
    bool is_cut_off_ = false;
};

std::deque<RecordFile> each_file_once(std::span<const std::string> paths) {
    std::deque<RecordFile> files;
    std::set<std::filesystem::path> seen;
    for (const std::string& path : paths) {
        if (!is_trace_file(path)) {
            throw InputError(printable(path) + ": this is no sched_trace file, or it cannot be read");
        }
        std::error_code nameless; // set for a file without a path, such as a deleted one behind /dev/stdin
        const std::filesystem::path real = std::filesystem::canonical(path, nameless);
        if (seen.insert(nameless ? std::filesystem::path{path} : real).second) {
            files.emplace_back(path);
        }
    }
    return files;
}

} // namespace

bool is_trace_file(const std::string& path) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored)) {
        return false;
    }
    std::ifstream file{path, std::ios::binary};
    std::array<char, 4 * sizeof(Record)> head{};
    file.read(head.data(), head.size());
    const std::string_view bytes{head.data(), static_cast<std::size_t>(file.gcount())};
    // Text has no two NULs in a row, not even in UTF-16.
    return file.is_open() &&
           (bytes.empty() || (static_cast<RecordType>(bytes[0]) <= RecordType::Preemptive &&
                              bytes.find(std::string_view{"\0\0", 2}) != std::string_view::npos));
}

FileFacts for_each_record(std::span<const std::string> paths, Order order,
                          const std::function<bool(const Record&, std::size_t)>& take) {
    std::deque<RecordFile> files = each_file_once(paths);
    FileFacts facts{static_cast<std::uint32_t>(files.size()), {}};
    using Place = std::pair<std::uint64_t, std::size_t>;
    const auto place_of = [&](std::size_t index) {
        return Place{order == Order::ByTime ? files[index].time() : 0, index};
    };
    std::priority_queue<Place, std::vector<Place>, std::greater<>> waiting;
    for (std::size_t index = 0; index < files.size(); ++index) {
        if (files[index].current() != nullptr) {
            waiting.push(place_of(index));
        }
    }
    while (!waiting.empty()) {
        const std::size_t index = waiting.top().second;
        waiting.pop();
        RecordFile& file = files[index];
        do {
            facts.processors = std::max<std::uint32_t>(facts.processors, file.current()->cpu + 1U);
            if (!take(*file.current(), index)) {
                return facts;
            }
            file.advance();
        } while (file.current() != nullptr && (waiting.empty() || place_of(index) < waiting.top()));
        if (file.current() != nullptr) {
            waiting.push(place_of(index));
        }
    }
    for (const RecordFile& file : files) {
        file.add_notes(facts.notes);
    }
    return facts;
}

} // namespace rtlock::litmus
