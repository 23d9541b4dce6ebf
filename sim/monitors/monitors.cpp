#include "sim/monitors/monitors.hpp"

#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::sim {

Monitors::Monitors(const Instance& instance, const Guarantees& guarantees)
    : view_(instance), guarantees_(guarantees), groups_(instance.groups()),
      below_(guarantees.progress == Related::Inner || guarantees.at_most_c_requests == Related::Inner
                 ? resources_depended_on(instance.system)
                 : PerResource<std::vector<ResourceId>>{}),
      occupants_(instance.platform.all_processors()), busy_in_cluster_(instance.platform.all_clusters()),
      last_progress_(instance.tasks.size()) {}

void Monitors::observe(const Event& event) {
    now_ = event.time;
    count_processors(event);
    view_.apply(event);
    if (event.kind == EventKind::Grant) {
        check_exclusion(event);
        check_identities(event);
    } else if (event.kind == EventKind::Issue && guarantees_.at_most_c_requests != Related::Unclaimed) {
        check_request_limit(event);
    } else if (event.kind == EventKind::Settled) {
        check_instant();
    } else if (event.kind == EventKind::End) {
        check_deadlock();
    }
}

void Monitors::check_exclusion(const Event& grant) {
    for (const Claim& granted : grant.step->claims()) {
        const Resource& resource = view_.instance().resources[granted.resource];
        std::uint64_t replicas = 0;
        bool read = false;
        TaskId other;
        for (const TaskId task : view_.lock_users()) {
            const auto& claims = view_.jobs()[task].held;
            if (const auto held = std::ranges::find(claims, granted.resource, &Claim::resource);
                held != claims.end()) {
                read = read || held->access == Access::Read;
                replicas += held->access == Access::Write ? held->replicas : 0;
                other = task != grant.task ? task : other;
            }
        }
        if ((read && replicas != 0) || (replicas > 1 && resource.replicas == 1)) {
            report("exclusion", fmt::format("{} is granted {} while {} holds it", name(grant.task),
                                            in_quotes(resource.name), name(other)));
        } else if (replicas > resource.replicas) {
            report("replica count", fmt::format("{} replicas of {} are held, of {}", replicas,
                                                in_quotes(resource.name), resource.replicas));
        }
    }
}

void Monitors::check_identities(const Event& grant) {
    if (grant.replicas.empty()) {
        return;
    }
    for (const TaskId task : view_.lock_users()) {
        const std::vector<std::uint32_t>& theirs = view_.jobs()[task].replicas;
        const auto shared = std::ranges::find_first_of(theirs, grant.replicas);
        if (task != grant.task && shared != theirs.end() &&
            holds_related(task, Related::Group, *grant.step)) {
            report("replica identity", fmt::format("{} is granted replica {}, which {} holds",
                                                   name(grant.task), *shared, name(task)));
        }
    }
}

void Monitors::check_request_limit(const Event& issue) {
    const Instance& instance = view_.instance();
    const ResourceId wanted = issue.step->claims().front().resource;
    std::uint32_t requests = 0;
    for (const TaskId task : view_.members(instance.tasks[issue.task].cluster)) {
        const ScheduleView::Job& job = view_.jobs()[task];
        if (job.issued) {
            const Claim& claim = job.held.empty() ? job.awaited->claims().front() : job.held.front();
            requests += related(guarantees_.at_most_c_requests, wanted, claim.resource) ? 1U : 0U;
        }
    }
    if (requests > instance.platform.cluster_size) {
        report("request limit", fmt::format("once {} issues its request, its cluster has {} incomplete ones",
                                            name(issue.task), requests));
    }
}

void Monitors::count_processors(const Event& event) {
    if (event.kind != EventKind::Start && event.kind != EventKind::Stop) {
        return;
    }
    const Platform& platform = view_.instance().platform;
    if (const ProcessorId left = view_.jobs()[event.task].processor) {
        --occupants_[left];
        --busy_in_cluster_[platform.cluster_of(left)];
        if (platform.cluster_of(left).index() < platform.clusters()) {
            vacated_.push_back(platform.cluster_of(left));
        }
    }
    if (event.kind == EventKind::Start) {
        ++occupants_[event.processor];
        ++busy_in_cluster_[platform.cluster_of(event.processor)];
    }
}

/// What held at the last instant still holds in a cluster where nothing has happened, except that a waiting
/// job depends on holders anywhere.
void Monitors::check_instant() {
    const std::vector<ClusterId>& changed = view_.changed_clusters();
    for (const ClusterId cluster : changed) {
        check_processors(cluster);
    }
    for (const ClusterId cluster : vacated_) {
        if (std::ranges::find(changed, cluster) == changed.end()) {
            check_processors(cluster);
        }
    }
    vacated_.clear();
    for (const ClusterId cluster : changed) {
        for (const TaskId task : view_.members(cluster)) {
            if (view_.jobs()[task].pending && view_.jobs()[task].awaited == nullptr) {
                check_blocked_job(task);
            }
        }
    }
    for (const TaskId task : view_.lock_users()) {
        if (view_.jobs()[task].pending && view_.jobs()[task].awaited != nullptr) {
            check_blocked_job(task);
        }
    }
}

void Monitors::check_processors(ClusterId cluster) {
    for (const TaskId task : view_.members(cluster)) {
        const ScheduleView::Job& job = view_.jobs()[task];
        if (job.processor && (occupants_[job.processor] > 1 || job.suspended || !job.pending)) {
            report("processor use",
                   fmt::format("{} runs on processor {} but cannot", name(task), job.processor.index()));
        }
        if (job.is_ready_at_home() && !job.processor &&
            busy_in_cluster_[cluster] < view_.instance().platform.cluster_size) {
            report("idle processor",
                   fmt::format("{} is ready while a processor of its cluster is idle", name(task)));
        }
        // A job that spins may have the holder run in its place.
        if (job.keeps_processor && !job.processor && job.awaited == nullptr) {
            report("non-preemption", fmt::format("{} is preempted though it is under way", name(task)));
        }
    }
}

void Monitors::check_blocked_job(TaskId task) {
    const Step* awaited = view_.jobs()[task].awaited;
    const bool judged =
        awaited != nullptr ? guarantees_.progress != Related::Unclaimed : guarantees_.independent;
    if (!judged || !view_.is_blocked(task, Measure::Oblivious) || is_excused(task)) {
        return;
    }
    if (awaited == nullptr) {
        report("independence", fmt::format("{} is pi-blocked though it waits for no lock", name(task)));
        return;
    }
    if (const TaskId last = last_progress_[task];
        last && view_.jobs()[last].executes() && holds_related(last, guarantees_.progress, *awaited)) {
        return;
    }
    bool any_section_runs = false;
    for (const TaskId other : view_.lock_users()) {
        if (view_.jobs()[other].executes()) {
            if (holds_related(other, guarantees_.progress, *awaited)) {
                last_progress_[task] = other;
                return;
            }
            any_section_runs = any_section_runs || holds_related(other, Related::All, *awaited);
        }
    }
    report(any_section_runs && guarantees_.independent ? "independence" : "progress",
           fmt::format("{} is blocked on {} while no holder of a related resource runs", name(task),
                       in_quotes(claims_text(view_.instance().system, awaited->claims()))));
}

/// No protocol can make a holder run that has suspended itself, or take the processor of a job that is under
/// way.
bool Monitors::is_excused(TaskId task) const {
    const Instance& instance = view_.instance();
    const Step* awaited = view_.jobs()[task].awaited;
    if (awaited != nullptr && instance.features.has(ModelFeature::SuspensionInSections) &&
        std::ranges::any_of(view_.lock_users(), [&](TaskId other) {
            return view_.jobs()[other].asleep && holds_related(other, guarantees_.progress, *awaited);
        })) {
        return true;
    }
    if (!instance.features.has(ModelFeature::NonPreemption)) {
        return false;
    }
    const auto is_taken = [&](TaskId user) {
        return std::ranges::any_of(view_.members(instance.tasks[user].cluster), [&](TaskId other) {
            return other != task && view_.runs_under_way(other);
        });
    };
    return is_taken(task) || (awaited != nullptr && (is_distributed(instance.site) ||
                                                     std::ranges::any_of(view_.lock_users(), is_taken)));
}

void Monitors::check_deadlock() {
    std::vector<std::string> stuck;
    for (const TaskId task : view_.jobs().ids()) {
        if (view_.jobs()[task].pending) {
            stuck.push_back(name(task));
        }
    }
    if (!stuck.empty()) {
        if (view_.instance().features.has(
                ModelFeature::OppositeOrders)) { // no holder in a cycle of waits can run
            std::erase_if(violations_,
                          [](const Violation& violation) { return violation.monitor == "progress"; });
        }
        report("deadlock", fmt::format("{} can never complete", fmt::join(stuck, ", ")));
    }
}

bool Monitors::related(Related scope, ResourceId wanted, ResourceId other) const {
    if (scope == Related::Inner) {
        return wanted == other || std::ranges::count(below_[wanted], other) != 0;
    }
    return scope == Related::All || groups_.lock_of[wanted] == groups_.lock_of[other];
}

bool Monitors::holds_related(TaskId task, Related scope, const Step& wanted) const {
    return std::ranges::any_of(view_.jobs()[task].held, [&](const Claim& held) {
        return std::ranges::any_of(wanted.claims(), [&](const Claim& claim) {
            return related(scope, claim.resource, held.resource);
        });
    });
}

std::string Monitors::name(TaskId task) const {
    return in_quotes(view_.instance().tasks[task].name);
}

void Monitors::report(std::string_view monitor, std::string detail) {
    if (std::ranges::count(violations_, monitor, &Violation::monitor) == 0) {
        violations_.push_back({std::string{monitor}, now_, std::move(detail)});
    }
}

} // namespace rtlock::sim
