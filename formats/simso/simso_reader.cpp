#include "base/limits.hpp"
#include "formats/simso/simso_packing.hpp"
#include "formats/syntax/xml.hpp"
#include "workloads/model/priority_rule.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <map>
#include <numeric>
#include <sstream>

namespace rtlock {
namespace {

/// Gives "p_edf" for "simso.schedulers.P_EDF" or "..\schedulers\P_EDF.py".
std::string simso_policy(pugi::xml_node sched) {
    std::string name = lower_case(trimmed(sched.attribute("class").as_string()));
    name = name.empty() ? lower_case(trimmed(sched.attribute("className").as_string())) : name;
    name.resize(name.size() - (name.ends_with(".py") ? 3 : 0));
    return name.substr(name.find_last_of("./\\") + 1);
}

std::optional<SimsoPacking> packing_of(const std::string& policy) {
    const std::map<std::string, SimsoPacking> packings{{"p_rm", SimsoPacking::LeastLoaded},
                                                       {"lb_p_edf", SimsoPacking::LeastLoaded},
                                                       {"p_edf2", SimsoPacking::FirstFit},
                                                       {"p_edf", SimsoPacking::FirstFitDecreasing},
                                                       {"p_edf_wf", SimsoPacking::NextFitDecreasing}};
    if (const auto found = packings.find(policy); found != packings.end()) {
        return found->second;
    }
    return policy.ends_with("_mono") ? std::optional{SimsoPacking::FirstProcessor} : std::nullopt;
}

/// Whether two jobs of one cluster can have one priority, and SimSo may put them in another order.
bool has_ties(const System& system, bool lists_jobs) {
    const PriorityRule rule{system};
    for (const TaskId first : system.tasks.ids()) {
        for (const TaskId second : IdRange<TaskId>{first.index()}) {
            const Task& left = system.tasks[first];
            const Task& right = system.tasks[second];
            const std::int64_t apart = rule.level(first) - rule.level(second);
            const bool can_tie = rule.is_fixed() ? apart == 0
                                                 : (apart + (left.offset - right.offset).ns()) %
                                                           std::gcd(left.period.ns(), right.period.ns()) ==
                                                       0;
            const bool in_step =
                apart == 0 && left.period == right.period && left.offset == right.offset && !lists_jobs;
            const bool is_settled = (in_step && system.platform.cluster_size == 1 &&
                                     system.scheduler != Scheduler::FixedPriority) ||
                                    (system.ties != Ties::FileOrder && apart != 0);
            if (left.cluster == right.cluster && (can_tie || (lists_jobs && !rule.is_fixed())) &&
                !is_settled) {
                return true;
            }
        }
    }
    return false;
}

std::vector<std::string_view> differences_from_simso(const SystemFile& loaded) {
    const System& system = loaded.system;
    std::vector<std::string_view> differences;
    if (system.platform.mixes_speeds()) {
        differences.emplace_back(
            "the schedule can differ from SimSo's, which takes any free processor whatever its "
            "speed; rtlock gives a higher priority a faster one");
    }
    if (has_ties(system, loaded.trace.jobs.has_value())) {
        differences.emplace_back(
            "the schedule can differ from SimSo's where two jobs have one priority: SimSo "
            "prefers the one that came first, and rtlock the task that is first in the file");
    }
    return differences;
}

class SimsoReader {
public:
    SimsoReader(const XmlFile& xml, const std::string& file, const Overrides& overrides)
        : xml_(xml), importer_(file, overrides, TimeUnit::Milliseconds),
          policy_(simso_policy(xml.root().child("sched"))) {}

    SystemFile read() && {
        read_scheduler();
        read_processors();
        read_duration();
        read_overheads();
        for (const pugi::xml_node task : xml_.root().child("tasks").children("task")) {
            read_task(task);
        }
        note_what_is_not_modelled();
        if (!sporadic_.empty()) {
            list_jobs();
        }
        importer_.settle_platform();
        if (const std::optional<SimsoPacking> packing = packing_of(policy_);
            packing && !importer_.system.tasks.front().cluster &&
            importer_.system.platform.cluster_size == 1) {
            pack(*packing);
        }
        const bool stated_ties = importer_.overrides().ties.has_value();
        SystemFile loaded = std::move(importer_).finish();
        loaded.until = duration_;
        if (System& system = loaded.system; system.scheduler == Scheduler::Edf &&
                                            system.platform.cluster_size == 1 && !stated_ties &&
                                            (packing_of(policy_) || policy_ == "fixed_pedf")) {
            system.ties = Ties::EarlierRelease;
        }
        for (const std::string_view difference : differences_from_simso(loaded)) {
            loaded.notes.push_back(fmt::format("{}: {}", xml_.where(xml_.root()).file, difference));
        }
        return loaded;
    }

private:
    void pack(SimsoPacking packing) {
        System& system = importer_.system;
        const PerTask<ClusterId> assigned =
            pack_like_simso(system.tasks, system.platform.processors, packing);
        if (std::ranges::count(assigned, ClusterId{}) != 0) {
            importer_.assume("worst-fit packing, since SimSo's own finds no room for every task",
                             "--partition");
            return;
        }
        for (const TaskId task : assigned.ids()) {
            system.tasks[task].cluster = assigned[task];
        }
    }

    void read_scheduler() {
        const std::map<std::string, Scheduler> known{{"edf", Scheduler::Edf},
                                                     {"edf2", Scheduler::Edf},
                                                     {"edf_mono", Scheduler::Edf},
                                                     {"edf_wf", Scheduler::Edf},
                                                     {"lb_p_edf", Scheduler::Edf},
                                                     {"fixed_pedf", Scheduler::Edf},
                                                     {"rm", Scheduler::RateMonotonic},
                                                     {"rm_mono", Scheduler::RateMonotonic},
                                                     {"dm", Scheduler::DeadlineMonotonic},
                                                     {"dm_mono", Scheduler::DeadlineMonotonic},
                                                     {"fp", Scheduler::FixedPriority},
                                                     {"fl", Scheduler::FairLateness}};
        const auto found =
            known.find(policy_.substr(policy_.starts_with("p_") || policy_.starts_with("g_") ? 2 : 0));
        if (found != known.end()) {
            importer_.system.scheduler = found->second;
        } else if (!importer_.overrides().scheduler) {
            xml_.where(xml_.root().child("sched"))
                .fail(fmt::format("rtlock has no scheduler like {}; choose one with --scheduler",
                                  in_quotes(policy_)));
        }
    }

    void read_processors() {
        Platform& platform = importer_.system.platform;
        for (const pugi::xml_node processor : xml_.root().child("processors").children("processor")) {
            platform.speeds.push_back(xml_.where(processor).locate(
                [&] { return parse_speed(trimmed(processor.attribute("speed").as_string("1"))); }));
        }
        platform.processors = static_cast<std::uint32_t>(platform.speeds.size());
        if (std::ranges::count(platform.speeds, Speed::Unit) == std::ssize(platform.speeds)) {
            platform.speeds.clear();
        }
        const bool is_partitioned =
            policy_.starts_with("p_") || policy_ == "fixed_pedf" || packing_of(policy_);
        platform.cluster_size = is_partitioned ? 1 : 0;
    }

    /// Fixed_PEDF goes by each task's `cpu`, which is the id of a processor.
    [[nodiscard]] ClusterId stated_processor(pugi::xml_node task) const {
        std::size_t index = 0;
        for (const pugi::xml_node processor : xml_.root().child("processors").children("processor")) {
            if (task.attribute("cpu") &&
                processor.attribute("id").as_llong() == task.attribute("cpu").as_llong()) {
                return ClusterId{index};
            }
            ++index;
        }
        xml_.where(task).fail("Fixed_PEDF needs each task's 'cpu' to be the id of a processor");
    }

    void read_duration() {
        const std::int64_t cycles = xml_.whole(xml_.root(), "duration", "50000", longest_time.ns());
        const std::int64_t per_millisecond =
            xml_.whole(xml_.root(), "cycles_per_ms", "1000000", longest_time.ns());
        const WideInt nanoseconds = per_millisecond == 0 ? 0 : WideInt{cycles} * 1'000'000 / per_millisecond;
        if (nanoseconds == 0 || nanoseconds > longest_time.ns()) {
            xml_.where(xml_.root()).fail("duration over cycles_per_ms must be between 1 ns and 31 years");
        }
        duration_ = Time{static_cast<std::int64_t>(nanoseconds)};
        cycles_per_millisecond_ = static_cast<double>(per_millisecond);
    }

    /// SimSo gives overheads in cycles.
    [[nodiscard]] Time overhead_of(pugi::xml_node node, const char* attribute) const {
        const std::string text{trimmed(node.attribute(attribute).as_string())};
        double cycles = 0;
        const char* const end = text.data() + text.size();
        const bool is_number = text.empty() || std::from_chars(text.data(), end, cycles).ptr == end;
        const double nanoseconds = std::ceil(cycles * 1e6 / cycles_per_millisecond_);
        if (!is_number || std::isnan(nanoseconds) || nanoseconds < 0 ||
            nanoseconds > static_cast<double>(longest_time.ns()) / 4) {
            xml_.where(node).fail(fmt::format("{}: {} is no number of cycles", attribute, in_quotes(text)));
        }
        return Time{static_cast<std::int64_t>(nanoseconds)};
    }

    /// SimSo calls its scheduler at each release and completion, and saves and loads a context at each
    /// switch.
    void read_overheads() {
        const pugi::xml_node sched = xml_.root().child("sched");
        Time contexts;
        for (const pugi::xml_node processor : xml_.root().child("processors").children("processor")) {
            contexts = std::max(contexts, overhead_of(processor, "cs_overhead") +
                                              overhead_of(processor, "cl_overhead"));
        }
        const Time decision = overhead_of(sched, "overhead");
        SchedulerOverheads& overheads = importer_.system.platform.overheads;
        overheads = {contexts + decision + overhead_of(sched, "overhead_terminate"),
                     decision + overhead_of(sched, "overhead_activate")};
        if (overheads.any()) {
            importer_.note(fmt::format("the overheads are taken as {} a context switch and {} a release, so "
                                       "the schedule differs from SimSo's",
                                       time_text(overheads.context_switch), time_text(overheads.release)));
        }
    }

    /// SimSo cuts the normal distribution off at the WCET too.
    void read_average(Task& task, pugi::xml_node node) {
        const Time mean = std::min(xml_.time(importer_, node, "ACET", "0"), task.wcet());
        const Time deviation = xml_.time(importer_, node, "et_stddev", "0");
        if (deviation != zero_time) {
            task.distribution = {Distribution::Kind::Normal, mean, deviation};
        } else if (mean != zero_time) {
            task.distribution = {.kind = Distribution::Kind::Histogram,
                                 .bins = {{mean - one_tick, 0}, {mean, 1}}};
        }
    }

    void read_task(pugi::xml_node node) {
        const std::string kind = lower_case(
            node.attribute("task_type")
                .as_string(std::string_view{node.attribute("periodic").as_string()} == "no" ? "aperiodic"
                                                                                            : "periodic"));
        std::string name{trimmed(node.attribute("name").as_string())};
        if (kind != "periodic" && kind != "sporadic") {
            importer_.cannot_model(
                fmt::format("the task {}, which is neither periodic nor sporadic", in_quotes(name)));
            return;
        }
        if (std::ranges::count(importer_.system.tasks, name, &Task::name) != 0) { // SimSo goes by id
            name += fmt::format(" ({})", node.attribute("id").as_string());
        }
        const Time deadline = xml_.time(importer_, node, "deadline", "0");
        const Time period = xml_.time(importer_, node, "period", "0");
        Task& task =
            importer_.add_task(xml_.where(node), name, xml_.time(importer_, node, "WCET"),
                               period == zero_time && kind == "sporadic" ? deadline : period, deadline);
        task.offset = xml_.time(importer_, node, "activationDate", "0");
        if (importer_.overrides().scheduler.value_or(importer_.system.scheduler) ==
            Scheduler::FixedPriority) {
            task.priority = xml_.priority(node);
            importer_.priority_order = PriorityOrder::HighFirst;
        }
        if (std::string_view{xml_.root().attribute("etm").as_string()} == "acet") {
            read_average(task, node);
        }
        if (policy_ == "fixed_pedf") {
            task.cluster = stated_processor(node);
        }
        if (period == zero_time) {
            importer_.assume(fmt::format("that jobs of {} come a deadline apart", in_quotes(name)),
                             "a period");
        }
        if (deadline == zero_time) {
            importer_.note("a deadline of 0 is taken to mean the period");
        }
        meet_unknown_attributes(importer_, node,
                                {"name",          "id",          "task_type",      "periodic",
                                 "abort_on_miss", "period",      "activationDate", "list_activation_dates",
                                 "deadline",      "base_cpi",    "instructions",   "mix",
                                 "WCET",          "ACET",        "et_stddev",      "preemption_cost",
                                 "stack",         "followed_by", "priority",       "cpu"});
        if (kind == "sporadic") {
            std::vector<Time>& dates = sporadic_[TaskId{importer_.system.tasks.size() - 1}];
            std::istringstream list{node.attribute("list_activation_dates").as_string()};
            for (std::string date; std::getline(list >> std::ws, date, ',');) {
                dates.push_back(importer_.time(xml_.where(node), "list_activation_dates", date));
            }
        }
    }

    /// Activation dates can only be kept as listed jobs, so then the periodic tasks get theirs too.
    void list_jobs() {
        constexpr std::size_t most_jobs = 200'000;
        importer_.note("because of its activation dates, the file counts as listing all its jobs");
        std::vector<ListedJob>& jobs = importer_.trace.jobs.emplace();
        for (const TaskId id : importer_.system.tasks.ids()) {
            const Task& task = importer_.system.tasks[id];
            const bool is_periodic = !sporadic_.contains(id);
            std::vector<Time>& dates = sporadic_[id];
            for (Time date = task.offset; is_periodic && date < duration_ && dates.size() <= most_jobs;
                 date += task.period) {
                dates.push_back(date);
            }
            std::erase_if(dates, [&](Time date) { return date >= duration_; });
            std::ranges::transform(dates, std::back_inserter(jobs), [&](Time date) {
                return ListedJob{id, date, {}, {}};
            });
            if (jobs.size() > most_jobs) {
                xml_.where(xml_.root()).fail(fmt::format("the duration holds more than {} jobs", most_jobs));
            }
        }
        sort_jobs(jobs);
        if (const ListedJob* early = first_early_job(importer_.system, jobs)) {
            importer_.cannot_model(fmt::format("activation dates of {} that are less than its period apart",
                                               in_quotes(importer_.system.tasks[early->task].name)));
        }
    }

    void note_what_is_not_modelled() {
        const auto has = [&](const char* query) { return static_cast<bool>(xml_.root().select_node(query)); };
        if (has("tasks/*[@preemption_cost > 0]")) {
            importer_.cannot_model("each task's own cost of a preemption");
        }
        if (has("tasks/task[normalize-space(@followed_by)]")) {
            importer_.cannot_model("followed_by, which activates another task");
        }
        // Only the execution-time models "wcet" and "acet" keep every job within its WCET.
        const std::string model = xml_.root().attribute("etm").as_string(
            has("@use_wcet[. != 'true' and . != 'yes']") ? "cache" : "wcet");
        if (model != "wcet" && model != "acet") {
            importer_.cannot_model("the execution-time model " + in_quotes(model));
        }
        if (has("caches/cache")) {
            importer_.note("caches are ignored");
        }
        if (has("tasks/task[not(@abort_on_miss = 'no')]")) {
            importer_.note("abort_on_miss is ignored, so after a miss the schedule differs from SimSo's: a "
                           "late job runs on");
        }
    }

    const XmlFile& xml_;
    Importer importer_;
    std::string policy_;
    Time duration_;
    double cycles_per_millisecond_ = 1;
    std::map<TaskId, std::vector<Time>> sporadic_;
};

} // namespace

SystemFile read_simso(const XmlFile& xml, const std::string& file, const Overrides& overrides) {
    return SimsoReader{xml, file, overrides}.read();
}

} // namespace rtlock
