#include "reports/check/page.hpp"

#include "reports/check/answer.hpp"
#include "reports/check/chart.hpp"
#include "reports/check/exploration.hpp"
#include "reports/check/tables.hpp"
#include "reports/markup.hpp"
#include "reports/schedule/schedule.hpp"

#include <fmt/format.h>
#include <map>
#include <sstream>
#include <utility>

namespace rtlock::reports {
namespace {

constexpr std::string_view zoom_script = R"(
for (const slider of document.querySelectorAll('input')) {
  const frame = slider.closest('details').querySelector('.frame');
  const picture = frame.firstElementChild, plot = frame.querySelector('.plot');
  const width = plot.width.baseVal.value, margin = picture.width.baseVal.value - width;
  picture.removeAttribute('viewBox');
  slider.addEventListener('input', () => {
    const middle = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
    plot.setAttribute('width', width * 2 ** slider.value);
    picture.setAttribute('width', width * 2 ** slider.value + margin);
    frame.scrollLeft = middle * frame.scrollWidth - frame.clientWidth / 2;
  });
  frame.addEventListener('scroll', () =>
    frame.querySelector('.pinned').setAttribute('transform', `translate(${frame.scrollLeft})`));
}
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener('click', () => {
    for (let part = document.querySelector(link.hash); part; part = part.parentElement.closest('details')) {
      part.open = true;
    }
  });
}
)";

std::string_view class_of(const Table::Column& column) {
    return column.align == Table::Align::Left ? R"( class="words")" : "";
}

std::string title_cells(std::span<const Table::Column> columns) {
    std::string html;
    for (const Table::Column& column : columns) {
        html += fmt::format("<th{}>{}", class_of(column), escaped(column.title));
    }
    return html;
}

class CheckPage {
public:
    CheckPage(const System& system, std::span<const ProtocolCheck> checks, const WitnessPaths& paths)
        : system_(system), ranks_(ranking(checks)), paths_(paths) {}

    std::string write() && {
        const Candidate& best = ranks_.front().alike.front();
        std::string body = fmt::format("<h1>{}</h1>\n", escaped(system_line(system_)));
        for (const std::string& sentence : finding_sentences(ranks_)) {
            body += fmt::format("<p class=\"warning\">{} {}</p>\n", toned_html("Finding:", Tone::Bad),
                                escaped(sentence));
        }
        body += fmt::format(
            "<p class=\"answer\">{}</p>\n<p>{}In a bar, the outline is the bound on the response time, the "
            "filling the worst response found, and the black line the deadline. A dashed outline means a "
            "bound beyond the scale, or none.</p>\n",
            escaped(answer_sentence(system_, ranks_)),
            best.check->ran_listed_jobs ? "Only the listed jobs were run. " : "");
        if (ranks_.size() > 1 || ranks_.front().alike.size() > 1) {
            body += ranking_table();
        }
        for (const Rank& rank : ranks_) {
            for (const Candidate& candidate : rank.alike) {
                body += section(candidate, &candidate == &best || candidate.has_finding);
            }
        }
        return html_page("rtlock check", body, zoom_script);
    }

private:
    std::string anchor_of(const void* part) {
        return fmt::format("part{}", numbers_.try_emplace(part, numbers_.size() + 1).first->second);
    }

    std::string ranking_table() {
        std::vector<Table::Column> columns = rank_columns();
        columns.pop_back();
        std::string html = fmt::format(R"(<table><tr><th>protocols{}<th class="words">against the deadline)",
                                       title_cells(columns));
        for (const Rank& rank : ranks_) {
            std::vector<std::string> links;
            links.reserve(rank.alike.size());
            for (const Candidate& candidate : rank.alike) {
                links.push_back(fmt::format(R"(<a href="#{}">{}</a>)", anchor_of(&candidate),
                                            escaped(candidate.label())));
            }
            html +=
                fmt::format("\n<tr><td class=\"names\">{}{}", fmt::join(links, ", "),
                            rank.alike.front().has_finding ? toned_html(", with a finding", Tone::Bad) : "");
            const std::vector<Cell> cells = rank_cells(rank);
            for (std::size_t column = 0; column < columns.size(); ++column) {
                html += fmt::format("<td{}>{}", class_of(columns[column]),
                                    toned_html(cells[column].text, cells[column].tone));
            }
            html += "<td>" + rank_bar_svg(rank);
        }
        return fmt::format("{}</table>\n<p>{}</p>\n", html, shared_rows_note(ranks_));
    }

    std::string section(const Candidate& candidate, bool open) {
        const ProtocolCheck& check = *candidate.check;

        std::string html = fmt::format(
            "<details id=\"{}\"{}><summary><b>{}</b>: {}</summary>\n<figure>{}</figure>\n<p>{}.</p>\n",
            anchor_of(&candidate), open ? " open" : "", escaped(candidate.label()),
            toned_html(outcome_names.of(candidate.outcome()), tone_of(candidate.outcome())),
            responses_svg(candidate), escaped(tasks_heading(system_, candidate)));
        std::istringstream notes{tasks_notes(candidate) + exploration_text(*candidate.check)};
        for (std::string note; std::getline(notes, note);) {
            html += fmt::format("<p>{}</p>\n", escaped(trimmed(note)));
        }
        if (check.miss) {
            html += fmt::format("<p>A deadline can be missed: {}.</p>\n",
                                link_to(candidate.critical_miss(), "the worst miss found", true));
        }
        if (check.broken) {
            html += fmt::format("<p class=\"warning\">{} {}</p>\n",
                                escaped(trimmed(violations_text(check.broken->violations))),
                                link_to(*check.broken, "schedule", true));
        }
        html += task_table(candidate);
        return html + std::exchange(witnesses_, {}) + "</details>\n";
    }

    std::string task_table(const Candidate& candidate) {
        const std::vector<Table::Column> columns = task_columns();
        std::string html =
            R"(<table><tr><th colspan="2"><th colspan="3" class="group">response<th colspan="4" class="group">blocking<tr>)" +
            title_cells(columns);
        for (const TaskId id : system_.tasks.ids()) {
            const std::vector<Cell> cells = task_cells(candidate, id);
            html += "\n<tr>";
            bool of_blocking = false;
            for (std::size_t column = 0; column < columns.size(); ++column) {
                const Cell& cell = cells[column];
                of_blocking = of_blocking || columns[column].group == "blocking";
                if (columns[column].title == "found") {
                    html += "<td>" + found_link(candidate, id, of_blocking, cell.text);
                } else if (columns[column].title == "verdict") {
                    html += fmt::format(R"(<td class="words" title="{}">{})", meaning_of(cell.text),
                                        toned_html(cell.text, cell.tone));
                } else {
                    html += "<td>" + escaped(cell.text);
                }
            }
        }
        return html + "</table>\n";
    }

    std::string found_link(const Candidate& candidate, TaskId id, bool of_blocking, const std::string& text) {
        const BoundCheck& bound = *candidate.bound;
        const SharedWitness& witness =
            of_blocking ? bound.tasks[id].witness : candidate.check->worst_response(id);
        if (!witness || witness->outcome.value == zero_time) {
            return escaped(text);
        }
        const bool exceeded =
            (of_blocking ? bound.tasks[id].tightness : bound.responses[id]) == Tightness::Exceeded;
        // An exceeded bound is told in full, since rounding could hide by how much.
        return link_to(*witness, text, exceeded, exceeded);
    }

    /// Adds the witness to the page on its first mention.
    std::string link_to(const Witness& witness, std::string_view text, bool open, bool in_full = false) {
        const bool is_new = !numbers_.contains(&witness);
        const std::string anchor = anchor_of(&witness);
        if (is_new) {
            constexpr std::size_t most_waits = 12;
            const std::vector<std::string> blocking_trace =
                in_full ? blocking_trace_lines(system_, witness)
                        : brief_trace_lines(system_, witness, most_waits);
            witnesses_ += fmt::format("<details id=\"{}\"{}><summary>{}</summary>\n<ul>", anchor,
                                      open ? " open" : "", escaped(blocking_trace.front()));
            std::for_each(blocking_trace.begin() + 1, blocking_trace.end(),
                          [&](const std::string& line) { witnesses_ += "<li>" + escaped(line); });
            witnesses_ += fmt::format(
                R"(</ul><label>Zoom <input type="range" min="0" max="10" step="0.25" value="0"></label> <a href="{0}">{0}</a>{1})"
                "<div class=\"frame\">{2}</div></details>\n",
                escaped(std::filesystem::path{paths_.at(&witness)}.filename().string()),
                witness.timeline.is_cut_short ? " (only its start is drawn)" : "",
                timeline_svg(witness.instance->system, witness.timeline, RowKind::Task));
        }
        return fmt::format("<a href=\"#{}\">{}</a>", anchor, escaped(text));
    }

    const System& system_;
    std::vector<Rank> ranks_;
    const WitnessPaths& paths_;
    std::map<const void*, std::size_t> numbers_; ///< Of the candidates and witnesses that links point to.
    std::string witnesses_;
};

} // namespace

std::string check_page(const System& system, std::span<const ProtocolCheck> checks,
                       const WitnessPaths& paths) {
    return CheckPage{system, checks, paths}.write();
}

} // namespace rtlock::reports
