#include "base/time_text.hpp"
#include "reports/markup.hpp"
#include "reports/schedule/histograms.hpp"
#include "reports/schedule/schedule.hpp"
#include "workloads/resources/sections.hpp"

#include <fmt/format.h>
#include <map>
#include <set>

namespace rtlock::reports {
namespace {

constexpr double schedule_width = 760;
constexpr double row_height = 44;
constexpr double bar_height = 18;

/// Light enough to carry black text. A section is also named, so that colour is never the only sign.
constexpr std::array section_colours{"#56B4E9", "#E69F00", "#3FBF97", "#F0E442", "#D995BA", "#B5A8F0"};

/// A mark from `from` to `until`, as attributes take them, that stands on the line at `base`.
std::string state_mark(sim::JobState state, const std::string& from, const std::string& until, double base,
                       std::string_view fill = "#e4e4e4") {
    const auto line = [&](double width, std::string_view style) {
        return fmt::format(R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}" stroke-width="{3}" {4}/>)", from,
                           until, base - bar_height / 2, width, style);
    };
    const std::string frame =
        fmt::format(
            R"(<line x1="{0}" x2="{0}" y1="{2}" y2="{3}" stroke="black"/><line x1="{1}" x2="{1}" y1="{2}" y2="{3}" stroke="black"/>)",
            from, until, base - bar_height, base) +
        line(bar_height, R"(stroke="black")");
    switch (state) {
    case sim::JobState::Running:
        return frame + line(bar_height - 2, fmt::format(R"(stroke="{}")", fill));
    case sim::JobState::Spinning:
        return frame + line(bar_height - 2, R"(stroke="white")") +
               line(bar_height - 2, R"(stroke="#999" stroke-dasharray="1 3")");
    case sim::JobState::Suspended:
        return line(2, R"(stroke="black" stroke-dasharray="6 3")");
    case sim::JobState::HeldBack:
        return line(5, R"(stroke="#0072B2" stroke-dasharray="2 3")");
    case sim::JobState::Asleep:
        return line(7, R"(stroke="#777" stroke-dasharray="1 2")");
    case sim::JobState::Stalled:
        return frame + line(bar_height - 2, R"(stroke="#444")");
    case sim::JobState::Ready:
        break;
    }
    return line(1, R"(stroke="#777")");
}

std::string blocked_mark(const std::string& from, const std::string& until, double base) {
    return fmt::format(R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}" stroke="#D55E00" stroke-width="4"/>)",
                       from, until, base + 4);
}

std::string jitter_mark(const std::string& from, const std::string& until, double base) {
    return fmt::format(R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}" stroke="#009E73" stroke-width="3"/>)",
                       from, until, base - 22);
}

/// A shape of fixed size whose origin is at `x` on the line at `base`.
std::string point_mark(const std::string& x, double base, std::string_view path) {
    return fmt::format(
        R"(<svg x="{}" y="{}" overflow="visible"><path d="{}" fill="none" stroke="black" stroke-width="1.3"/></svg>)",
        x, base, path);
}

constexpr std::string_view release_arrow = "M0 0V-30m-3 6l3-6l3 6";
constexpr std::string_view deadline_arrow = "M0 -30V0m-3-6l3 6l3-6";
constexpr std::string_view completion_tee = "M0 0V-24m-4 0h8";
constexpr std::string_view migration_diamond = "M0 -19l-4-4l4-4l4 4z";

class SchedulePainter {
public:
    SchedulePainter(const System& system, const sim::Timeline& timeline, RowKind rows)
        : system_(system), timeline_(timeline), by_task_(rows == RowKind::Task) {
        for (const TaskId task : system.tasks.ids()) {
            for (const sim::Phase& phase : timeline.phases[task]) {
                if (by_task_ || phase.processor) {
                    rows_[by_task_ ? task.index() : phase.processor.index()] = 0;
                }
            }
        }
        for (auto& [row, base] : rows_) {
            base = bottom_ += row_height;
        }
        bottom_ += 12;
    }

    std::string paint(const PerTask<sim::TaskSpreads>& spreads) && {
        paint_axis();
        for (const TaskId task : system_.tasks.ids()) {
            for (const sim::Phase& phase : timeline_.phases[task]) {
                paint_phase(task, phase);
            }
            if (by_task_ && rows_.contains(task.index())) {
                paint_jobs(task);
            }
        }
        std::string labels;
        double left = 0;
        for (const auto& [row, base] : rows_) {
            const std::string name = by_task_ ? system_.tasks[TaskId{row}].name : fmt::format("P{}", row);
            left = std::max(left, text_width(name) + 20);
            labels += svg_text(6, base - 5, "start", name);
        }
        std::string key = legend(left);
        key += histograms_svg(system_, spreads, left, schedule_width, bottom_);
        return svg_document(
            left + schedule_width + 36, bottom_ + 8, "A schedule",
            fmt::format(R"(<svg class="plot" x="{0}" width="{1}" overflow="visible">{2}</svg>)"
                        R"(<g class="pinned"><rect width="{3}" height="{4}" fill="white"/>{5}{6}</g>)",
                        left, schedule_width, plot_, left - 6,
                        row_height * static_cast<double>(rows_.size()) + 12, labels, key));
    }

private:
    [[nodiscard]] double share(Time time) const {
        return static_cast<double>(time.ns()) / static_cast<double>(std::max(one_tick, timeline_.end).ns());
    }
    [[nodiscard]] std::string at(Time time) const { return fmt::format("{:.4f}%", 100 * share(time)); }

    void paint_axis() {
        Time step = one_tick;
        for (int round = 0; timeline_.end / step > 10; ++round) {
            step = round % 3 == 1 ? 5 * (step / 2) : 2 * step;
        }
        for (Time time; time <= timeline_.end; time += step) {
            plot_ += fmt::format(
                R"(<line x1="{0}" x2="{0}" y1="8" y2="{1}" stroke="#ddd"/><text x="{0}" y="{2}" text-anchor="middle">{3}</text>)",
                at(time), bottom_, bottom_ + 14, time_text(time));
        }
        bottom_ += 20;
    }

    /// "brake, job 2: released at 5 ms, due at 7 ms, takes 540 us". Jobs count from 1.
    [[nodiscard]] std::string job_line(TaskId task, std::size_t index) const {
        const Task& owner = system_.tasks[task];
        std::string line = fmt::format("{}, job {}", owner.name, index + 1);
        if (index < timeline_.jobs[task].size()) {
            const sim::JobRecord& job = timeline_.jobs[task][index];
            line +=
                fmt::format(": released at {}{}{}, takes {}", time_text(job.release),
                            job.delay != zero_time ? ", ready at " + time_text(job.ready()) : "",
                            owner.has_deadline() ? ", due at " + time_text(job.release + owner.deadline) : "",
                            time_text(job.response()));
        }
        return escaped(line);
    }

    [[nodiscard]] std::string hover_text(TaskId task, const sim::Phase& phase) const {
        const std::string locks = locks_text(system_, phase);
        return fmt::format("<title>{}&#10;{}{} from {} to {} ({}){}&#10;{}</title>",
                           job_line(task, phase.job), sim::job_state_names.of(phase.state),
                           phase.processor ? fmt::format(" on P{}", phase.processor.index()) : "",
                           time_text(phase.from), time_text(phase.until), time_text(phase.until - phase.from),
                           phase.pi_blocked ? ", pi-blocked" : "",
                           locks.empty() ? "outside any critical section"
                                         : escaped((phase.held.empty() ? "before a critical section: "
                                                                       : "in a critical section: ") +
                                                   locks));
    }

    void paint_phase(TaskId task, const sim::Phase& phase) {
        if (!by_task_ && !phase.processor) {
            return;
        }
        const double base = rows_.at(by_task_ ? task.index() : phase.processor.index());
        const std::string& name = system_.tasks[task].name;
        const std::string processor = phase.processor ? fmt::format("P{}", phase.processor.index()) : "";
        plot_ += "<g>" + hover_text(task, phase);
        // Thin marks are hard to point at, so the whole height of the bar answers.
        plot_ += fmt::format(
            R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}" stroke="white" stroke-opacity="0" stroke-width="{3}"/>)",
            at(phase.from), at(phase.until), base - bar_height / 2, bar_height);
        const auto fits = [&](const std::string& text) {
            return text_width(text) + 4 < share(phase.until - phase.from) * schedule_width;
        };
        std::string label = by_task_ ? processor : name;
        if (phase.state == sim::JobState::Running && !phase.held.empty()) {
            const ResourceId resource = phase.held.back().resource;
            plot_ += state_mark(phase.state, at(phase.from), at(phase.until), base, colour_of(resource));
            label += ": " + claims_text(system_, phase.held);
            label = fits(label) ? label : system_.resources[resource].name;
        } else {
            plot_ += state_mark(phase.state, at(phase.from), at(phase.until), base);
            states_.insert(phase.state);
        }
        if (phase.processor && phase.state != sim::JobState::Stalled && fits(label)) {
            plot_ += fmt::format(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)",
                                 at(phase.from + (phase.until - phase.from) / 2), base - 5, escaped(label));
        }
        plot_ += phase.pi_blocked ? blocked_mark(at(phase.from), at(phase.until), base) : "";
        plot_ += phase.migrated ? point_mark(at(phase.from), base, migration_diamond) : "";
        plot_ += "</g>";
        any_blocked_ = any_blocked_ || phase.pi_blocked;
        any_migrated_ = any_migrated_ || phase.migrated;
    }

    void paint_jobs(TaskId task) {
        const double base = rows_.at(task.index());
        for (std::size_t index = 0; index < timeline_.jobs[task].size(); ++index) {
            const sim::JobRecord& job = timeline_.jobs[task][index];
            plot_ += fmt::format("<g><title>{}</title>{}{}", job_line(task, index),
                                 point_mark(at(job.release), base, release_arrow),
                                 point_mark(at(job.completion), base, completion_tee));
            if (job.delay != zero_time) {
                plot_ += jitter_mark(at(job.release), at(job.ready()), base);
                any_jitter_ = true;
            }
            if (const Time deadline = job.release + system_.tasks[task].deadline; deadline <= timeline_.end) {
                plot_ += point_mark(at(deadline), base, deadline_arrow);
                any_deadline_ = true;
            }
            plot_ += "</g>";
        }
    }

    const char* colour_of(ResourceId resource) {
        // Where the colours are enough, a resource has the same one in every picture.
        const std::size_t index =
            system_.resources.size() <= section_colours.size() ? resource.index() : colours_.size();
        return colours_.try_emplace(resource, section_colours.at(index % section_colours.size()))
            .first->second;
    }

    std::string legend(double left) {
        std::string svg;
        double x = schedule_width + left;
        const auto add = [&](std::string_view meaning, double width, auto mark) {
            if (x + width + text_width(meaning) > schedule_width + left) {
                x = left;
                bottom_ += 36;
            }
            svg += mark(fmt::format("{}", x), fmt::format("{}", x + width)) +
                   svg_text(x + width + 8, bottom_ - 5, "start", meaning);
            x += width + text_width(meaning) + 24;
        };
        constexpr double swatch = 24;
        for (const sim::JobState state : states_) {
            add(sim::job_state_names.of(state), swatch,
                [&](const auto& from, const auto& until) { return state_mark(state, from, until, bottom_); });
        }
        for (const auto& entry : colours_) {
            add("holds " + system_.resources[entry.first].name, swatch,
                [&](const auto& from, const auto& until) {
                    return state_mark(sim::JobState::Running, from, until, bottom_, entry.second);
                });
        }
        if (any_blocked_) {
            add("pi-blocked", swatch,
                [&](const auto& from, const auto& until) { return blocked_mark(from, until, bottom_ - 13); });
        }
        if (any_jitter_) {
            add("released, not ready", swatch,
                [&](const auto& from, const auto& until) { return jitter_mark(from, until, bottom_ + 13); });
        }
        const auto add_point = [&](bool used, std::string_view meaning, std::string_view path,
                                   double lower = 0) {
            if (used) {
                add(meaning, 0,
                    [&](const auto& from, const auto&) { return point_mark(from, bottom_ + lower, path); });
            }
        };
        add_point(by_task_, "release", release_arrow);
        add_point(by_task_, "completion", completion_tee);
        add_point(any_deadline_, "deadline", deadline_arrow);
        add_point(any_migrated_, "migration", migration_diamond, 14);
        return svg;
    }

    const System& system_;
    const sim::Timeline& timeline_;
    bool by_task_;
    std::map<std::size_t, double> rows_; ///< The base line of each task or processor that does anything.
    double bottom_ = 0;
    std::string plot_;
    std::set<sim::JobState> states_;
    std::map<ResourceId, const char*> colours_;
    bool any_blocked_ = false;
    bool any_jitter_ = false;
    bool any_migrated_ = false;
    bool any_deadline_ = false;
};

} // namespace

std::string timeline_svg(const System& system, const sim::Timeline& timeline, RowKind rows,
                         const PerTask<sim::TaskSpreads>& spreads) {
    return SchedulePainter{system, timeline, rows}.paint(spreads);
}

} // namespace rtlock::reports
