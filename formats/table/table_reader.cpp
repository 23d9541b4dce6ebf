#include "base/limits.hpp"
#include "base/unicode.hpp"
#include "formats/foreign/unknown_fields.hpp"
#include "formats/table/table_columns.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace rtlock {
namespace {

class TableReader {
public:
    TableReader(Sheet sheet, Importer importer)
        : importer_(std::move(importer)), table_(std::move(sheet), importer_) {}

    SystemFile read() && {
        settle_columns(table_, importer_);
        for (const CsvRow& row : table_.rows) {
            read_row(row);
        }
        finish_task();
        if (may_mark_thousands_ && !has_sure_point_) {
            may_mark_thousands_->fail(
                "a point with three digits behind it may mark thousands or decimals; write "
                "1500 or 1.5 instead of 1.500");
        }
        read_priorities();
        read_cores();
        importer_.assume_scheduler();
        importer_.settle_platform();
        return std::move(importer_).finish();
    }

private:
    [[nodiscard]] std::string cell(const CsvRow& row, TaskColumn column) const {
        return table_.cell(row, column);
    }

    Time time(const CsvRow& row, TaskColumn column, bool required) {
        const std::string text = with_decimal_point(cell(row, column), table_.separator);
        if (text.empty() && !required) {
            return zero_time;
        }
        has_decimal_comma_ = has_decimal_comma_ || text != cell(row, column);
        has_point_ = has_point_ || cell(row, column).find('.') != std::string::npos;
        if (has_decimal_comma_ && has_point_) {
            importer_.line(row.line).fail("the table has both decimal commas and points, which may mark "
                                          "thousands; use one of them, for decimals only");
        }
        note_point(cell(row, column), row.line);
        const TableHeader::Column& place = table_.header.columns.at(column);
        if (!place.unit && !text.ends_with('s') && text.find_first_of("123456789") != std::string::npos) {
            assume_unit(table_.header.titles[place.index]);
        }
        return importer_.time(importer_.line(row.line), printable(table_.header.titles[place.index]), text,
                              place.unit);
    }

    /// Where semicolons separate cells, points often mark thousands.
    void note_point(std::string_view text, int line) {
        const std::size_t point = text.find('.');
        if (point == std::string_view::npos) {
            return;
        }
        const std::size_t decimals =
            std::min(text.find_first_not_of("0123456789", point + 1), text.size()) - point - 1;
        if (table_.separator != ';' || decimals != 3 || point == 0 || point > 3 || text.starts_with('0')) {
            has_sure_point_ = true;
        } else if (!may_mark_thousands_) {
            may_mark_thousands_ = importer_.line(line);
        }
    }

    void assume_unit(const std::string& title) {
        const bool others_differ = std::ranges::any_of(table_.header.columns, [](const auto& column) {
            return column.second.unit.value_or(TimeUnit::Microseconds) != TimeUnit::Microseconds;
        });
        if (others_differ && !importer_.overrides().time_unit) {
            importer_.line(table_.header_line)
                .fail(fmt::format("other columns name a unit, but {} does not; write {}, or pass --time-unit",
                                  in_quotes(title), in_quotes(title + " (ms)")));
        }
        importer_.note_unit("microseconds");
    }

    [[nodiscard]] std::int64_t whole(const CsvRow& row, TaskColumn column) const {
        const std::string text = with_decimal_point(cell(row, column), table_.separator);
        return importer_.line(row.line).locate([&] {
            return text.starts_with('-') ? -parse_decimal(text.substr(1), 0) : parse_decimal(text, 0);
        });
    }

    /// A task's further requests come in further rows, which repeat the task or leave it blank.
    bool continues_task(const CsvRow& row, const std::string& name) {
        if (importer_.system.tasks.empty()) {
            return false;
        }
        const Task& task = importer_.system.tasks.back();
        if (cell(row, TaskColumn::Wcet).empty() && cell(row, TaskColumn::Period).empty()) {
            return name.empty() || name == task.name;
        }
        return name == task.name && time(row, TaskColumn::Wcet, true) == task.wcet() &&
               time(row, TaskColumn::Period, task.is_sporadic()) ==
                   (task.is_sporadic() ? task.period : zero_time);
    }

    void read_row(const CsvRow& row) {
        const SourceLine where = importer_.line(row.line);
        where.locate([&] { require_titles_for(row, table_.header.titles.size()); });
        const std::string name =
            cell(row, table_.header.columns.contains(TaskColumn::Name) ? TaskColumn::Name : TaskColumn::Id);
        const std::string resource = cell(row, TaskColumn::Resource);
        if (table_.separator == ' ' && row.cells.size() < table_.header.titles.size()) {
            where.fail("where blanks separate the cells, a row needs one for each title");
        }
        if (resource.empty() || !continues_task(row, name)) {
            finish_task();
            add_task(row, name);
        } else {
            require_same_task(row);
        }
        if (resource.empty()) {
            if (time(row, TaskColumn::Length, false) != zero_time) {
                where.fail("the row has a length but no resource");
            }
            return;
        }
        const std::int64_t count = cell(row, TaskColumn::Count).empty() ? 1 : whole(row, TaskColumn::Count);
        if (count < 1 || count > requests_left_) {
            where.fail(fmt::format("the count must be from 1 to {}", requests_left_));
        }
        requests_left_ -= count;
        const std::string mode = cell(row, TaskColumn::Mode);
        requests_.push_back({{{resource_named(where, resource), where.locate([&] {
                                   return access_names.parse(mode.empty() ? "write" : mode);
                               })}},
                             time(row, TaskColumn::Length, true),
                             static_cast<std::uint32_t>(count)});
        last_request_ = where;
    }

    void finish_task() {
        if (!requests_.empty()) {
            Task& task = importer_.system.tasks.back();
            last_request_.locate([&] {
                ShortForm form = work_in(*first_rows_.back());
                form.requests = requests_;
                set_short_form(task, std::move(form));
            });
            requests_.clear();
        }
    }

    [[nodiscard]] bool is_set(const CsvRow& row, TaskColumn column) const {
        return flag_in(cell(row, column)).value_or(false);
    }

    void withhold_verdict(const CsvRow& row, TaskColumn column, std::string_view circumstance) {
        importer_.cannot_model(
            fmt::format("{} {} in line {}", in_quotes(table_.title(column)), circumstance, row.line));
    }

    void add_task(const CsvRow& row, const std::string& name) {
        const ShortForm form = work_in(row);
        const bool has_period = !is_set(row, TaskColumn::Background) && !is_set(row, TaskColumn::Once);
        const Time period = time(row, TaskColumn::Period, has_period);
        const Time deadline = time(row, TaskColumn::Deadline, false);
        const SourceLine where = importer_.line(row.line);
        Task& task =
            importer_.add_task(where, name, form.wcet, period != zero_time ? period : longest_time, deadline);
        task.offset = time(row, TaskColumn::Offset, false);
        task.jitter = time(row, TaskColumn::Jitter, false);
        task.preemption = preemption_in(row);
        if (!has_period && period != zero_time) {
            withhold_verdict(row, is_set(row, TaskColumn::Once) ? TaskColumn::Once : TaskColumn::Background,
                             "beside a period");
        } else if (is_set(row, TaskColumn::Background)) {
            if (deadline + task.jitter != zero_time || is_set(row, TaskColumn::Once)) {
                where.fail(
                    fmt::format("task {} is a background task, so it has no deadline or jitter, and repeats",
                                in_quotes(task.name)));
            }
            set_recurrence(task, Recurrence::Background);
        } else if (period == zero_time) {
            set_recurrence(task, Recurrence::Once);
            task.deadline = deadline != zero_time ? deadline : task.deadline;
            if (has_period) {
                importer_.assume(fmt::format("that {} runs once{}", in_quotes(task.name),
                                             task.has_deadline() ? "" : " and has no deadline"),
                                 "a period above 0");
            }
        } else if (deadline == zero_time && !cell(row, TaskColumn::Deadline).empty()) {
            importer_.note("a deadline of 0 is taken to mean the period");
        }
        where.locate([&] { set_short_form(task, form); });
        first_rows_.push_back(&row);
    }

    /// Without its requests.
    ShortForm work_in(const CsvRow& row) {
        ShortForm form{time(row, TaskColumn::Wcet, true),
                       {},
                       time(row, TaskColumn::Bcet, false),
                       time(row, TaskColumn::Suspension, false)};
        if (form.suspension != zero_time && !cell(row, TaskColumn::Suspensions).empty()) {
            const std::int64_t pieces = whole(row, TaskColumn::Suspensions);
            if (pieces < 1 || pieces > std::int64_t{limits::items}) {
                importer_.line(row.line).fail(
                    fmt::format("a suspension has from 1 to {} pieces", limits::items));
            }
            form.suspensions = static_cast<std::uint32_t>(pieces);
        } else if (!is_zero_or_false(cell(row, TaskColumn::Suspensions))) {
            withhold_verdict(row, TaskColumn::Suspensions, "without a length");
        }
        return form;
    }

    /// A cooperative task is often marked as not preemptive too.
    [[nodiscard]] Preemption preemption_in(const CsvRow& row) const {
        const Preemption stated = preemptive_in(row);
        if (is_set(row, TaskColumn::Cooperative)) {
            return Preemption::Cooperative;
        }
        return is_set(row, TaskColumn::NonPreemptive) ? Preemption::Never : stated;
    }

    [[nodiscard]] Preemption preemptive_in(const CsvRow& row) const {
        const std::string word =
            fmt::format("{}", fmt::join(words_of_title(cell(row, TaskColumn::Preemptive)), ""));
        const auto is_one_of = [&](std::initializer_list<std::string_view> words) {
            return std::ranges::count(words, word) != 0;
        };
        if (is_one_of({"", "1", "true", "yes", "y", "on", "full", "preemptive"})) {
            return Preemption::Anytime;
        }
        if (!is_one_of({"0", "false", "no", "n", "off", "non", "none", "nonpreemptive", "cooperative"})) {
            importer_.line(row.line).fail(fmt::format("{} is true, false or cooperative, and not {}",
                                                      in_quotes(table_.title(TaskColumn::Preemptive)),
                                                      in_quotes(cell(row, TaskColumn::Preemptive))));
        }
        return word == "cooperative" ? Preemption::Cooperative : Preemption::Never;
    }

    /// The same for all spellings of yes, and of no.
    [[nodiscard]] std::string meaning_of(const CsvRow& row, TaskColumn column) const {
        const std::string text = cell(row, column);
        const std::optional<bool> flag =
            text.empty() || column == TaskColumn::Core ? std::nullopt : flag_in(text);
        return flag ? fmt::format("{}", *flag) : folded_name(text);
    }

    void require_same_task(const CsvRow& row) {
        const CsvRow& first = *first_rows_.back();
        constexpr std::array times{TaskColumn::Deadline, TaskColumn::Offset, TaskColumn::Jitter,
                                   TaskColumn::Bcet, TaskColumn::Suspension};
        constexpr std::array of_request{TaskColumn::Resource, TaskColumn::Length, TaskColumn::Count,
                                        TaskColumn::Mode};
        constexpr std::array compared_already{TaskColumn::Name, TaskColumn::Id, TaskColumn::Wcet,
                                              TaskColumn::Period};
        for (const auto& [column, place] : table_.header.columns) {
            if (std::ranges::count(of_request, column) + std::ranges::count(compared_already, column) != 0) {
                continue;
            }
            const bool differs = std::ranges::count(times, column) != 0
                                     ? time(row, column, false) != time(first, column, false)
                                     : meaning_of(row, column) != meaning_of(first, column);
            if (differs && !cell(row, column).empty()) {
                importer_.line(row.line).fail(fmt::format("{} differs from line {}, which is the same task",
                                                          in_quotes(table_.title(column)), first.line));
            }
        }
    }

    /// Names in a table are retyped in each row, so their spelling can vary.
    ResourceId resource_named(const SourceLine& where, const std::string& name) {
        if (name.find_first_of(",;") != std::string::npos) {
            importer_.assume(fmt::format("that {} is one resource", in_quotes(name)), "a row for each");
        }
        const std::string& first = resource_spellings_.try_emplace(folded_name(name), name).first->second;
        if (first != name) {
            importer_.note(
                fmt::format("{} and {} are taken as one resource", in_quotes(first), in_quotes(name)));
        }
        return importer_.resource(where, first);
    }

    void require_for_each_task(TaskColumn column, std::string_view what) const {
        for (const TaskId task : first_rows_.ids()) {
            const bool is_needed =
                column != TaskColumn::Priority || !importer_.system.tasks[task].is_background();
            if (is_needed && cell(*first_rows_[task], column).empty()) {
                importer_.line(first_rows_[task]->line)
                    .fail(fmt::format("task {} has no {}; give one to every task or to none",
                                      in_quotes(importer_.system.tasks[task].name), what));
            }
        }
    }

    void read_priorities() {
        const bool are_needed =
            importer_.overrides().scheduler.value_or(Scheduler::FixedPriority) == Scheduler::FixedPriority;
        const bool are_numbers = std::ranges::all_of(first_rows_, [&](const CsvRow* row) {
            const std::string text = cell(*row, TaskColumn::Priority);
            return (!text.empty() || is_set(*row, TaskColumn::Background)) &&
                   text.find_first_not_of("-0123456789") == std::string::npos;
        });
        if (!table_.uses(TaskColumn::Priority) || (!are_needed && !are_numbers)) {
            return;
        }
        require_for_each_task(TaskColumn::Priority, "priority");
        importer_.system.scheduler = Scheduler::FixedPriority;
        for (const TaskId task : first_rows_.ids()) {
            if (!cell(*first_rows_[task], TaskColumn::Priority).empty()) {
                importer_.system.tasks[task].priority = whole(*first_rows_[task], TaskColumn::Priority);
            }
        }
    }

    /// A sort key, by length first so that 10 comes after 9. "Core 1" is "core1", and "01" and "1.0" are "1".
    [[nodiscard]] std::pair<std::size_t, std::string> core_of(const CsvRow& row) const {
        const std::string text = cell(row, TaskColumn::Core);
        std::string core = folded_name(text);
        if (text.find_first_not_of("0123456789.") == std::string::npos) {
            core = std::to_string(whole(row, TaskColumn::Core));
        } else if (names_several_cores(lower_case(text))) {
            importer_.line(row.line).fail(
                fmt::format("{} is not one core; for global scheduling pass --ignore-columns {}",
                            in_quotes(text), in_quotes(table_.title(TaskColumn::Core))));
        }
        std::erase_if(core, [](char letter) { return letter == '_' || letter == '-'; });
        return {core.size(), core};
    }

    static bool names_several_cores(const std::string& text) {
        const bool is_list_or_range = text.find_first_not_of("0123456789 -.") == std::string::npos ||
                                      text.find_first_of(",;|*+") != std::string::npos;
        return is_list_or_range || text == "any" || text == "all" || text == "global" ||
               text.starts_with("0x");
    }

    void read_cores() {
        if (!table_.uses(TaskColumn::Core)) {
            return;
        }
        require_for_each_task(TaskColumn::Core, "core");
        std::map<std::pair<std::size_t, std::string>, ClusterId> cores;
        for (const CsvRow* row : first_rows_) {
            cores[core_of(*row)];
        }
        std::size_t count = 0;
        for (auto& [name, cluster] : cores) {
            cluster = ClusterId{count++};
        }
        for (const TaskId task : first_rows_.ids()) {
            importer_.system.tasks[task].cluster = cores.at(core_of(*first_rows_[task]));
        }
        const std::string title = lower_case(table_.title(TaskColumn::Core));
        importer_.places_tasks_on_cores = !title.starts_with("cluster") && !title.starts_with("partition");
    }

    Importer importer_;
    TaskTable table_;
    PerTask<const CsvRow*> first_rows_;
    std::map<std::string, std::string> resource_spellings_; ///< The first, by folded name.
    std::vector<ShortRequest> requests_;                    ///< Of the latest task.
    SourceLine last_request_;

    bool has_decimal_comma_ = false;
    bool has_point_ = false;
    bool has_sure_point_ = false;
    std::optional<SourceLine> may_mark_thousands_;
    std::int64_t requests_left_ = limits::items / 8;
};

} // namespace

SystemFile read_table(Sheet sheet, Importer importer) {
    return TableReader{std::move(sheet), std::move(importer)}.read();
}

} // namespace rtlock
