#include "formats/amalthea/system_builder.hpp"

#include "formats/amalthea/activities.hpp"
#include "formats/foreign/interrupts.hpp"
#include "workloads/resources/locality.hpp"

#include <fmt/format.h>

namespace rtlock::amalthea {
namespace {

class SystemBuilder {
public:
    SystemBuilder(const Model& model, Importer importer)
        : model_(model), importer_(std::move(importer)), system_(importer_.system), cores_(cores_of(model)),
          processes_(processes_of(model, cores_)), context_{model, importer_, cores_, processes_} {}

    SystemFile build() && {
        if (importer_.overrides().ticks == Ticks::Mean) {
            importer_.assume_lastingly("that no runnable takes more than its mean ticks");
        }
        find_clusters();
        find_shared_labels();
        for (Process& process : processes_) {
            if (runs_on_cpu(process)) {
                add_task(process);
            }
        }
        read_requirements();
        choose_scheduler();
        rank_tasks();
        PerTask<bool> is_interrupt;
        std::ranges::transform(added_, std::back_inserter(is_interrupt),
                               [](const Added& each) { return each.process->is_interrupt; });
        let_interrupts_preempt(importer_, is_interrupt);
        check_accelerators();
        report_unmodelled();
        importer_.settle_platform();
        choose_protocol();
        note_overload();
        SystemFile loaded = std::move(importer_).finish();
        loaded.priority_order = PriorityOrder::HighFirst;
        return loaded;
    }

private:
    struct Added {
        Process* process;
        Activity activity;
    };

    [[nodiscard]] bool runs_on_cpu(const Process& process) const {
        return std::ranges::all_of(process.cores, [&](std::uint32_t core) { return cores_[core].is_cpu; });
    }

    [[nodiscard]] const Affinity& cores_for(const Process& process) const {
        return process.cores.empty() ? cpus_ : process.cores;
    }

    void find_clusters() {
        for (std::uint32_t core = 0; core < cores_.size(); ++core) {
            if (cores_[core].is_cpu) {
                cpus_.insert(core);
            }
        }
        if (processes_.empty() || cpus_.empty()) {
            importer_.line(1).fail(
                fmt::format("the model has no {}; if it is split over files, name their folder",
                            processes_.empty() ? "tasks" : "cores, so its ticks have no length"));
        }
        std::vector<Affinity> affinities;
        for (const Process& process : processes_) {
            if (runs_on_cpu(process) && !process.cores.empty()) {
                affinities.push_back(process.cores);
            }
        }
        is_allocated_ = !affinities.empty();
        const auto exact = clusters_among(affinities);
        if (is_allocated_ && exact && exact->front().size() > 1) {
            clusters_ = *exact;
        } else {
            std::ranges::transform(cpus_, std::back_inserter(clusters_),
                                   [](std::uint32_t core) { return Affinity{core}; });
        }
        const std::size_t size = clusters_.front().size();
        system_.platform = {
            static_cast<std::uint32_t>(clusters_.size() * size), static_cast<std::uint32_t>(size), {}};
        if (!is_allocated_ && cpus_.size() > 1) {
            importer_.assume("that the tasks are partitioned by utilization, since the model allocates none",
                             "--partition");
        }
    }

    /// A label is shared if one task writes it and another accesses it.
    void find_shared_labels() {
        std::map<Node, std::pair<int, bool>> uses;
        for (Process process : processes_) {
            Activity activity = activity_of(context_, process, cores_for(process));
            activity.read_labels.insert(activity.written_labels.begin(), activity.written_labels.end());
            for (const Node label : activity.read_labels) {
                ++uses[label].first;
                uses[label].second = uses[label].second || activity.written_labels.contains(label);
            }
        }
        std::erase_if(uses, [](const auto& entry) {
            return !entry.first || entry.second.first < 2 || !entry.second.second;
        });
        context_.items = 0;
        if (const std::optional<Time> access = importer_.overrides().label_access) {
            std::ranges::transform(uses, std::inserter(context_.locked_labels, context_.locked_labels.end()),
                                   [](const auto& entry) { return entry.first; });
            importer_.assume_lastingly(
                fmt::format("a lock for each of the {} shared labels, held for {} an access", uses.size(),
                            time_text(*access)));
        } else if (!uses.empty()) {
            importer_.assume_lastingly(
                fmt::format("that the {} shared labels take no lock and no time", uses.size()));
            importer_.note("--label-locks TIME gives each shared label a lock");
        }
    }

    void add_task(Process& process) {
        Task read;
        if (!read_stimulus(model_, process, read)) {
            set_recurrence(read, Recurrence::Once);
        }
        Activity activity = activity_of(context_, process, cores_for(process));
        Task& task = importer_.add_task(model_.where(process.node), name_of(process.node), one_tick,
                                        read.period, read.period);
        set_recurrence(task, read.recurrence);
        task.jitter = read.jitter;
        task.offset = read.offset;
        task.body = std::move(activity.steps);
        if (task.wcet() > activity.longest_path + Time{std::ssize(task.body.steps())}) {
            importer_.note(fmt::format("the branches of {} differ in their locks, so it gets a WCET of {} "
                                       "that covers them all; its longest takes {}",
                                       process.quoted_name(), time_text(task.wcet()),
                                       time_text(activity.longest_path)));
        }
        task.body = task.wcet() == zero_time ? with_execution_added(task.body, one_tick) : task.body;
        const std::string_view preemption = process.node.attribute("preemption").as_string();
        task.preemption = preemption == "cooperative"      ? Preemption::Cooperative
                          : preemption == "non_preemptive" ? Preemption::Never
                                                           : Preemption::Anytime;
        if (task.preemption == Preemption::Cooperative) {
            importer_.assume_lastingly("that cooperative tasks yield between their runnables");
        }
        place(task, process);
        added_.push_back({&process, std::move(activity)});
    }

    void place(Task& task, Process& process) {
        if (!is_allocated_) {
            return;
        }
        const Affinity& cores = cores_for(process);
        task.cluster = cluster_with(clusters_, *cores.begin());
        task.cluster = task.cluster ? task.cluster : ClusterId{0};
        if (cores != clusters_[task.cluster.index()]) {
            process.unmodelled.insert(fmt::format(
                process.cores.empty() ? fmt::runtime("that {} is allocated to no core")
                                      : fmt::runtime("the affinity of {}, which overlaps another"),
                process.quoted_name()));
        }
    }

    void read_requirements() {
        std::map<Node, Time> deadlines;
        std::int64_t others = std::ssize(model_.all("timingConstraints"));
        for (const Node requirement : model_.all("requirements")) {
            const Node limit = requirement.child("limit");
            const auto is = [&](const char* attribute, std::string_view value) {
                return limit.attribute(attribute).as_string() == value;
            };
            if (type_of(requirement) == "ProcessRequirement" && is("metric", "ResponseTime") &&
                !is("limitType", "LowerLimit")) {
                Time& deadline = deadlines
                                     .try_emplace(model_.target(requirement, "process",
                                                                {"tasks", "isrs", "processPrototypes"}),
                                                  never)
                                     .first->second;
                deadline = std::min(deadline, std::max(one_tick, model_.time(limit.child("limitValue"))));
            } else {
                ++others;
            }
        }
        for (const TaskId id : added_.ids()) {
            Task& task = system_.tasks[id];
            if (const auto stated = deadlines.find(added_[id].process->node); stated != deadlines.end()) {
                task.deadline = stated->second;
                deadlines.erase(stated);
            } else if (task.is_sporadic()) {
                importer_.assume_lastingly("that a task without a deadline has its period as one");
            }
            const long double limit = model_.number(added_[id].process->node, "multipleTaskActivationLimit");
            if (task.is_sporadic() && limit >= 1 &&
                static_cast<long double>(task.deadline.ns()) >
                    limit * static_cast<long double>(task.period.ns())) {
                importer_.assume_lastingly("that no activation is dropped at its limit");
            }
        }
        others += std::ssize(deadlines) + std::ranges::count_if(model_.all("runnables"), [&](Node runnable) {
                      return model_.quantity(runnable.child("deadline")) != 0;
                  });
        if (others != 0) {
            importer_.cannot_model(
                fmt::format("the {} timing constraints and requirements that are no task's deadline", others),
                {});
        } else if (!model_.all("eventChains").empty()) {
            importer_.note(fmt::format("its {} event chains have no constraint, and are not analysed",
                                       model_.all("eventChains").size()));
        }
    }

    void choose_scheduler() {
        std::set<Scheduler> kinds;
        for (const Added& added : added_) {
            Process& process = *added.process;
            const std::optional<Scheduler> kind = scheduler_of(model_, process.scheduler);
            kinds.insert(kind.value_or(Scheduler::FixedPriority));
            if (!kind) {
                process.unmodelled.insert("the algorithm of the scheduler " +
                                          in_quotes(name_of(process.scheduler)));
            }
            if (has_overhead(model_, process.scheduler)) {
                importer_.cannot_model("the overheads of the operating system");
            }
        }
        system_.scheduler = kinds.size() == 1 ? *kinds.begin() : Scheduler::FixedPriority;
        if (kinds.size() > 1 && !importer_.overrides().scheduler) {
            importer_.cannot_model("several scheduling algorithms at once");
        }
    }

    /// Interrupts come before all tasks. A task without a priority has Amalthea's default of zero.
    void rank_tasks() {
        const auto has_priority = [](const Added& added) { return added.process->priority.has_value(); };
        if (system_.scheduler == Scheduler::FixedPriority && std::ranges::none_of(added_, has_priority) &&
            std::ranges::none_of(processes_, &Process::is_interrupt) && !importer_.overrides().scheduler) {
            importer_.assume("rate-monotonic priorities, since the model has none", "--scheduler");
            system_.scheduler = Scheduler::RateMonotonic;
        } else if (system_.scheduler == Scheduler::FixedPriority &&
                   !std::ranges::all_of(added_, has_priority)) {
            importer_.assume_lastingly("a priority of 0 where the model gives none");
        }
        std::map<std::pair<ClusterId, std::int64_t>, std::int64_t> groups;
        std::set<std::pair<ClusterId, std::int64_t>> levels;
        for (const TaskId id : added_.ids()) {
            Process& process = *added_[id].process;
            Task& task = system_.tasks[id];
            constexpr std::int64_t above_tasks = 10'000'000'000;
            task.priority = -process.priority.value_or(0) - (process.is_interrupt ? above_tasks : 0);
            system_.ties = levels.emplace(task.cluster, *task.priority).second ||
                                   system_.scheduler != Scheduler::FixedPriority
                               ? system_.ties
                               : Ties::Fifo;
            if (process.group != 0 && task.is_preemptive() &&
                groups.try_emplace({task.cluster, process.group}, *task.priority).first->second !=
                    *task.priority) {
                importer_.cannot_model(fmt::format("the task group {}", process.group));
            }
        }
    }

    /// Work on a GPU is a suspension of the task that waits for it. That leaves out any queue there.
    void check_accelerators() {
        std::map<std::uint32_t, std::vector<std::string>> users;
        for (const Process& process : processes_) {
            if (runs_on_cpu(process)) {
                continue;
            }
            users[*process.cores.begin()].push_back(process.quoted_name());
            const std::vector<Node> stimuli = model_.targets(process.node, "stimuli", {"stimuli"});
            if (stimuli.size() != 1 || senders_of(model_, stimuli.front()).size() != 1) {
                importer_.cannot_model(
                    fmt::format("the task {}, which runs on no CPU and not for just one other task",
                                process.quoted_name()));
            }
        }
        std::vector<TaskId> suspending;
        for (const TaskId id : added_.ids()) {
            suspending.insert(suspending.end(), system_.tasks[id].body.suspensions() != 0 ? 1 : 0, id);
        }
        for (const auto& [core, names] : users) {
            if (names.size() > 1) {
                importer_.cannot_model(fmt::format("that {} compete for {}", first_few_in_words(names, 4),
                                                   in_quotes(name_of(cores_[core].node))),
                                       suspending);
            }
        }
    }

    void report_unmodelled() {
        for (const TaskId id : added_.ids()) {
            for (const std::string& what : added_[id].process->unmodelled) {
                importer_.cannot_model(what);
            }
            for (const std::string& what : added_[id].process->unmodelled_timing) {
                importer_.cannot_model(what, std::span{&id, 1});
            }
        }
    }

    /// OSEK's resources are `srp`.
    void choose_protocol() {
        if (system_.resources.empty()) {
            return;
        }
        if (!context_.locked_labels.empty() && system_.platform.cluster_size == 1) {
            system_.protocol = "msrp";
            return importer_.note("the derived locks are under msrp, with ceilings on a core and spinning "
                                  "between cores; -p changes that");
        }
        bool have_ceilings = true;
        for (const Added& added : added_) {
            for (const Node semaphore : added.activity.semaphores) {
                have_ceilings =
                    have_ceilings && model_.number(semaphore, "maxValue") <= 1 &&
                    (semaphore.attribute("priorityCeilingProtocol").as_bool() ||
                     std::string_view{semaphore.attribute("semaphoreType").as_string()} == "Resource");
                if (model_.number(semaphore, "initialValue") != 0) {
                    importer_.assume_lastingly("that each semaphore is free at the start");
                }
            }
        }
        if (have_ceilings && system_.platform.cluster_size == 1 &&
            (cpus_.size() == 1 ||
             (is_allocated_ && std::ranges::count(local_to(system_), ClusterId{}) == 0))) {
            system_.protocol = "srp";
        } else {
            importer_.note("none of rtlock's protocols is known to be that of its semaphores, so a verdict "
                           "tells what another protocol would give");
        }
    }

    void note_overload() {
        std::vector<std::pair<double, double>> loads(clusters_.size());
        for (const TaskId id : is_allocated_ || cpus_.size() == 1 ? added_.ids() : IdRange<TaskId>{0}) {
            const Task& task = system_.tasks[id];
            auto& [stated, mean] = loads[task.cluster ? task.cluster.index() : 0];
            stated += task.arrivals().utilization(task.wcet());
            mean += task.arrivals().utilization(added_[id].activity.mean_path);
        }
        std::vector<std::string> overloaded;
        std::vector<std::string> at_mean;
        for (std::size_t cluster = 0; cluster < loads.size(); ++cluster) {
            if (loads[cluster].first > static_cast<double>(clusters_[cluster].size()) + 1e-9) {
                overloaded.push_back(fmt::format("{} ({:.0f}%)",
                                                 printable(name_of(cores_[*clusters_[cluster].begin()].node)),
                                                 100 * loads[cluster].first));
                at_mean.push_back(fmt::format("{:.0f}%", 100 * loads[cluster].second));
            }
        }
        if (!overloaded.empty() && !importer_.overrides().processors) {
            const bool is_mean = importer_.overrides().ticks == Ticks::Mean;
            importer_.note(fmt::format("at {} ticks, {} {} overloaded{}", is_mean ? "mean" : "worst-case",
                                       listed_in_words(overloaded), overloaded.size() == 1 ? "is" : "are",
                                       is_mean ? "" : "; --ticks mean gives " + listed_in_words(at_mean)));
        }
    }

    const Model& model_;
    Importer importer_;
    System& system_;
    std::vector<Core> cores_;
    std::vector<Process> processes_;
    ActivityContext context_;
    Affinity cpus_;
    std::vector<Affinity> clusters_;
    bool is_allocated_ = false;
    PerTask<Added> added_;
};

} // namespace

SystemFile system_of(const Model& model, Importer importer) {
    return SystemBuilder{model, std::move(importer)}.build();
}

} // namespace rtlock::amalthea
