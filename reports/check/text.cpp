#include "reports/check/text.hpp"

#include "base/time_text.hpp"
#include "reports/check/answer.hpp"
#include "reports/check/exploration.hpp"
#include "reports/check/tables.hpp"
#include "reports/schedule/schedule.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace rtlock::reports {
namespace {

constexpr std::size_t line_width = 110;

class CheckPrinter {
public:
    CheckPrinter(const System& system, std::span<const ProtocolCheck> checks, const WitnessPaths& paths,
                 const CheckStyle& style)
        : system_(system), paths_(paths), style_(style), ranks_(ranking(checks)),
          is_comparison_(checks.size() > 1 || checks.front().bounds.size() > 1) {}

    std::string print() && {
        const Candidate& best = ranks_.front().alike.front();
        text_ = system_line(system_) +
                (best.check->ran_listed_jobs ? "; only the listed jobs are run\n\n" : "\n\n");
        print_answer();
        if (is_comparison_) {
            print_ranking();
        }
        std::vector<const Candidate*> left_out;
        for (const Rank& rank : ranks_) {
            for (const Candidate& candidate : rank.alike) {
                if (style_.all || &candidate == &best || candidate.has_finding) {
                    print_detail(candidate);
                } else {
                    left_out.push_back(&candidate);
                }
            }
        }
        print_legend();
        print_briefly(left_out);
        return std::move(text_);
    }

private:
    void print_paragraph(std::string_view paragraph, Tone tone = Tone::Plain) {
        for (const std::string& line : wrapped(printable(paragraph), line_width)) {
            text_ += coloured(line, style_.in_colour ? tone : Tone::Plain) + "\n";
        }
    }

    void print_answer() {
        for (const std::string& sentence : finding_sentences(ranks_)) {
            print_paragraph("FINDING: " + sentence, Tone::Bad);
        }
        print_paragraph(answer_sentence(system_, ranks_),
                        is_comparison_ ? Tone::Plain : tone_of(ranks_.front().alike.front().outcome()));
    }

    void print_ranking() {
        constexpr std::size_t names_width = 40;
        Table table{rank_columns()};
        for (const Rank& rank : ranks_) {
            std::vector<Cell> cells = rank_cells(rank);
            const Cell names = cells.back();
            for (const std::string& line : wrapped(names.text, names_width)) {
                cells.back() = {line, names.tone};
                table.add_cells(cells);
                std::ranges::fill(cells, Cell{});
            }
        }
        text_ += "\n" + table.text("  ", style_.in_colour);
        if (const std::string_view note = shared_rows_note(ranks_); !note.empty()) {
            text_ += fmt::format("  {}\n", note);
        }
    }

    void print_detail(const Candidate& candidate) {
        const ProtocolCheck& check = *candidate.check;
        const BoundCheck& bound = *candidate.bound;
        print_tasks(candidate);
        text_ += tasks_notes(candidate);
        if (check.explored) {
            text_ += "\n";
            for (const std::string& line : wrapped(printable(exploration_text(check)), line_width - 2)) {
                text_ += "  " + line + "\n";
            }
        }
        if (check.exhausted) {
            text_ += fmt::format("\n  All {} behaviours were run whose releases, up to {}, and shortened "
                                 "runs are multiples of {}.\n"
                                 "  The worst found is proved the worst of those. A schedule off this grid, "
                                 "or a longer one, may be worse.\n",
                                 check.schedules, time_text(check.exhausted->span),
                                 time_text(check.exhausted->step));
        }
        for (const TaskId task : bound.tasks.ids()) {
            if (task == style_.explained || bound.tasks[task].tightness == Tightness::Exceeded) {
                tell_and_draw(*bound.tasks[task].witness, bound.analysis.verdict.blocking.total(task));
            }
            const bool is_asked = task == style_.explained && candidate.verdict(task) != DeadlineVerdict::Met;
            if (check.worst_response(task) && (is_asked || bound.responses[task] == Tightness::Exceeded)) {
                tell_and_draw(*check.worst_response(task), candidate.response_bound(task));
            }
        }
        if (check.miss) {
            tell_and_draw(candidate.critical_miss());
        }
        if (check.broken) {
            text_ += "\n" + violations_text(check.broken->violations);
            tell_and_draw(*check.broken);
        }
    }

    void print_tasks(const Candidate& candidate) {
        const bool names_files = style_.all && !paths_.empty();
        std::vector<Table::Column> columns = task_columns();
        if (names_files) {
            columns.push_back(left("witness"));
        }
        Table table{columns};
        for (const TaskId task : system_.tasks.ids()) {
            std::vector<Cell> cells = task_cells(candidate, task);
            for (std::size_t column = 0; column < cells.size(); ++column) {
                if (columns[column].title == "verdict") {
                    verdicts_.insert(cells[column].text);
                }
            }
            if (names_files) {
                cells.push_back({paths_.at(candidate.bound->tasks[task].witness.get())});
            }
            table.add_cells(std::move(cells));
        }
        text_ +=
            fmt::format("\n{}\n{}", tasks_heading(system_, candidate), table.text("  ", style_.in_colour));
    }

    /// False if it has been told already.
    bool tell(const Witness& witness, Time bound = never) {
        if (!told_.insert(&witness).second) {
            return false;
        }
        constexpr std::size_t most_waits = 6;
        text_ += "\n";
        for (const std::string& line : style_.all ? blocking_trace_lines(system_, witness)
                                                  : brief_trace_lines(system_, witness, most_waits, bound)) {
            text_ += "  " + line + "\n";
        }
        if (const auto path = paths_.find(&witness); path != paths_.end()) {
            text_ += "  Witness: " + printable(path->second) + "\n";
        }
        return true;
    }

    void tell_and_draw(const Witness& witness, Time bound = never) {
        constexpr std::size_t few_jobs = 20;
        if (tell(witness, bound) && witness.jobs.size() <= few_jobs && witness.timeline.end != zero_time) {
            text_ += "\n" + timeline_text(witness.instance->system, witness.timeline, "    ");
        }
    }

    void print_legend() {
        text_ += "\nbound: no schedule takes longer, by analysis. found: the longest in the schedules that "
                 "were run.\n";
        for (const std::string& verdict : verdicts_) {
            if (const std::string_view meaning = meaning_of(verdict); !meaning.empty()) {
                text_ += fmt::format("{}: {}.\n", verdict, meaning);
            }
        }
    }

    /// Of the candidates without a table: what was asked for, one typical miss, and who gave up.
    void print_briefly(const std::vector<const Candidate*>& left_out) {
        if (left_out.empty()) {
            return;
        }
        std::vector<std::string> gave_up;
        std::vector<std::string> incomplete;
        for (const Candidate* candidate : left_out) {
            const analysis::Verdict& verdict = candidate->bound->analysis.verdict;
            if (style_.explained) {
                tell(*candidate->bound->tasks[style_.explained].witness,
                     verdict.blocking.total(style_.explained));
            }
            if (verdict.result == analysis::TestResult::GaveUp &&
                candidate->outcome() == CheckOutcome::Undecided) {
                gave_up.push_back(candidate->label());
            }
            if (const auto& explored = candidate->check->explored; explored && !explored->is_complete()) {
                incomplete.push_back(candidate->label());
            }
        }
        if (const Candidate* typical = typical_failure(ranks_)) {
            tell(typical->critical_miss());
        }
        text_ += "\n";
        if (!gave_up.empty()) {
            print_paragraph(fmt::format("Under {}, the analysis gave up at a limit on its steps.",
                                        listed_in_words(gave_up)));
        }
        if (!incomplete.empty()) {
            print_paragraph(
                fmt::format("Under {}, the exploration is incomplete, so the figures found are not exact.",
                            listed_in_words(incomplete)));
        }
        text_ += "For the detail of the others, pass --all, or name one with -p.\n";
    }

    const System& system_;
    const WitnessPaths& paths_;
    CheckStyle style_;
    std::vector<Rank> ranks_;
    bool is_comparison_;
    std::string text_;
    std::set<std::string> verdicts_;
    std::set<const Witness*> told_;
};

} // namespace

std::string check_text(const System& system, std::span<const ProtocolCheck> checks, const WitnessPaths& paths,
                       const CheckStyle& style) {
    return CheckPrinter{system, checks, paths, style}.print();
}

} // namespace rtlock::reports
