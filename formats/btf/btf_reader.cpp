#include "base/limits.hpp"
#include "base/time_text.hpp"
#include "formats/btf/btf.hpp"
#include "formats/btf/dialect.hpp"
#include "formats/traces/trace_line.hpp"

#include <fmt/format.h>

namespace rtlock::btf {
namespace {

/// A spreadsheet may have saved the file with another one.
char separator_of(std::string_view line) {
    const std::size_t first = line.find_first_of(",;\t");
    return first != std::string_view::npos ? line[first] : ',';
}

class BtfReader {
public:
    BtfReader(const std::string& path, const ObservationOptions& options)
        : lines_(path), observer_(printable(path), options) {}

    Observation read() && {
        std::vector<std::string> notes;
        for_each_line(lines_, notes, [&](std::string_view line) {
            line.remove_prefix(line.find_first_not_of(" \t"));
            line.starts_with('#') ? take_header(line.substr(1)) : take_event(line);
        });
        for (const std::string& note : notes) {
            observer_.note(note);
        }
        if (!picoseconds_a_step_) {
            observer_.note("there is no #timeScale, so times are taken to be nanoseconds");
        }
        if (steps_back_ != 0) {
            observer_.note(fmt::format(
                "{} events are earlier than one before them, and are taken at that one's time", steps_back_));
        }
        if (dialect_) {
            dialect_->finish(now_);
        }
        return std::move(observer_).finish(now_);
    }

private:
    void take_header(std::string_view text) {
        TraceLine fields{text, ' '};
        const std::string key = lower_case(fields.field());
        const std::string value =
            lower_case(fields.rest().substr(0, fields.rest().find_last_not_of(",;") + 1));
        if (key == "timescale") {
            const std::int64_t step = value == "ps" ? 1 : 1000 * parse_time("1", parse_time_unit(value)).ns();
            if (origin_ && step != picoseconds_a_step_.value_or(1000)) {
                throw InputError("the time scale changes behind the first event");
            }
            picoseconds_a_step_ = step;
        } else if (key == "creator" && value.find("freertos") != std::string::npos) {
            is_freertos_ = true;
        } else if ((key == "ringoverflow" || key == "truncated") && value == "true") {
            observer_.note("its header says that the trace lacks its start or its end");
        }
    }

    void take_event(std::string_view line) {
        separator_ = origin_ ? separator_ : separator_of(line);
        TraceLine fields{line, separator_};
        const std::uint64_t stamp = fields.number("time");
        Event event;
        event.source = fields.field();
        fields.field();
        event.type = fields.required("target's type");
        event.target = fields.required("target");
        event.instance = fields.field();
        event.action = fields.required("event");
        event.note = fields.field();
        advance_to(stamp);
        event.time = now_;
        if (!dialect_) {
            dialect_ = is_freertos_ ? freertos_dialect(observer_) : automotive_dialect(observer_);
        }
        dialect_->take(event);
    }

    void advance_to(std::uint64_t stamp) {
        origin_ = origin_.value_or(stamp);
        const WideInt time = (WideInt{stamp} - *origin_) * picoseconds_a_step_.value_or(1000) / 1000;
        if (time > longest_time.ns()) {
            throw TimeOverflow{};
        }
        steps_back_ += time < now_.ns() ? 1 : 0;
        now_ = time < now_.ns() ? now_ : Time{static_cast<std::int64_t>(time)};
    }

    LineReader lines_;
    TraceObserver observer_;
    std::unique_ptr<Dialect> dialect_;
    bool is_freertos_ = false;
    char separator_ = ',';
    std::optional<std::int64_t> picoseconds_a_step_;
    std::optional<std::uint64_t> origin_;
    Time now_;
    std::int64_t steps_back_ = 0;
};

} // namespace

std::uint32_t Cores::number_of(std::string_view name) {
    if (const auto found = numbers_.find(name); found != numbers_.end()) {
        return found->second;
    }
    if (std::ssize(numbers_) == limits::processors) {
        throw InputError(fmt::format("there are more than {} cores", limits::processors));
    }
    return numbers_.emplace(name, numbers_.size()).first->second;
}

void Cores::put_in_order(TraceObserver& observer, std::size_t tasks) const {
    std::vector<std::pair<std::string, std::uint32_t>> cores(numbers_.begin(), numbers_.end());
    std::ranges::stable_sort(cores, {}, [](const auto& core) { return core.first.size(); });
    std::vector<std::uint32_t> places(cores.size());
    for (std::uint32_t place = 0; place < cores.size(); ++place) {
        places[cores[place].second] = place;
    }
    for (const TaskId id : IdRange<TaskId>{tasks}) {
        auto& starts = observer.task(id).starts_on;
        for (const auto& [core, count] : std::exchange(starts, {})) {
            starts[places[core]] = count;
        }
    }
}

bool is_start_of_trace(std::span<const std::string> lines) {
    bool has_header = false;
    for (const std::string& line : lines) {
        const std::string text = lower_case(trimmed(line));
        has_header = has_header || text.starts_with("#timescale") || text.starts_with("#version ") ||
                     text.starts_with("#creator ");
        if (!text.empty() && !text.starts_with('#')) {
            const auto separators = std::ranges::count(text, separator_of(text));
            return has_header && separators >= 6 && text.find_first_of("0123456789") <= 1;
        }
    }
    return has_header && std::ranges::any_of(lines, [](const std::string& line) {
               return lower_case(line).starts_with("#timescale");
           });
}

Observation read_btf(const std::string& path, const ObservationOptions& options) {
    return BtfReader{path, options}.read();
}

} // namespace rtlock::btf
