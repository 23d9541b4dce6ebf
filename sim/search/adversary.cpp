#include "sim/search/adversary.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {
namespace {

bool leads_to_lock(const Kernel::Position& position) {
    const Move* next = position.move + 1;
    while (next != position.end && next->kind == Move::Kind::Unlock) {
        ++next;
    }
    return next != position.end && next->kind == Move::Kind::Lock;
}

bool leads_to_unlock(const Kernel::Position& position) {
    return position.move + 1 != position.end && position.move[1].kind == Move::Kind::Unlock;
}

} // namespace

Adversary::Adversary(Kernel& kernel, const Neighbourhood& near, std::size_t most_jobs)
    : near_(near), instance_(near.instance()), own_(near.under_analysis()), most_jobs_(most_jobs),
      has_locks_(kernel.locking() != nullptr), margin_(Burst::capacity(near) + 2),
      jobs_(kernel, near, margin_), burst_(jobs_, near), locals_(instance_.tasks.size()),
      feedback_{PerTask<Time>(instance_.tasks.size()), {}} {}

const RunSummary& Adversary::play(const Tactics& tactics) {
    tactics_ = &tactics;
    burst_.follow(tactics);
    feedback_.decisions.clear();
    const Time lead = prepare();
    // Contenders need room for a head start.
    Time start = margin_;
    for (const TaskId task : near_.tasks()) {
        start = std::max(start, instance_.tasks[task].wcet());
    }
    jobs_.begin(start, start + margin_ + lead);
    opening_ = has_locks_ ? jobs_.origin() - (tactics.opens_early ? lead : zero_time) : never;
    burst_due_ = zero_time;
    completed_ = never;
    do {
        wake_ = never;
        act();
    } while (jobs_.advance(wake_));
    return jobs_.end();
}

/// Returns how long before the job under analysis the first job is released.
Time Adversary::prepare() {
    Time lead = tactics_->earlier_jobs * instance_.tasks[own_].period;
    for (const TaskId task : near_.local()) {
        Local& local = locals_[task];
        local.released = local.handovers = 0;
        local.waited = local.ambushed = false;
        local.longest.assign(instance_.sections[task].size(), Time{-1});
        feedback_.deferrals[task] = zero_time;
        if (is_periodic(task)) {
            choose_patience(task);
            lead = std::max(lead, zero_time - tactics_->parts[task].first_release);
        }
    }
    return lead;
}

Tactics::Decision Adversary::decision_on(Occasion occasion, TaskId task, std::size_t lock) const {
    const Local& local = locals_[task];
    return Random{task.index()}
        .stream(static_cast<std::uint64_t>(local.released) << 2U | static_cast<std::uint64_t>(occasion))
        .stream(lock << 16U | (occasion == Occasion::Handover ? local.handovers : 0))();
}

std::optional<Random> Adversary::decide(Occasion occasion, TaskId task, std::size_t lock) {
    return tactics_->exception_for(feedback_.decisions.emplace_back(decision_on(occasion, task, lock)));
}

void Adversary::choose_patience(TaskId task) {
    Time& patience = locals_[task].patience;
    patience = tactics_->parts[task].patience;
    if (instance_.platform.cluster_size == 1) {
        return;
    }
    if (std::optional<Random> chance = decide(Occasion::Release, task, 0)) {
        const Time most = near_.layout(task).usual_period() / (std::int64_t{1} << chance->below(4));
        patience = chance->one_in(4) ? zero_time : chance->between(zero_time, most);
    }
}

bool Adversary::is_target(TaskId task) const {
    const Tactics::Role role = tactics_->parts[task].role;
    return role >= Tactics::Role::Target && jobs_.has_job(task) &&
           jobs_.length(task) != SteeredJobs::Length::WhileUseful &&
           (role == Tactics::Role::Target || jobs_.job(task).release < jobs_.origin());
}

void Adversary::start_burst(Time due) {
    burst_.add_strays();
    burst_.skip_sections();
    burst_due_ = due;
}

void Adversary::act() {
    if (completed_ == never && !jobs_.has_job(own_)) {
        release_own_job();
    }
    // Higher priorities could starve the job for ever.
    const bool is_starved = jobs_.now() - jobs_.origin() > 4 * near_.layout(own_).usual_deadline();
    if (completed_ != never || is_starved || jobs_.count() >= most_jobs_ || jobs_.is_full()) {
        return;
    }
    release_periodic_jobs();
    if (burst_.size() == 0 && opening_ != never) {
        open_window();
    }
    for (const TaskId task : near_.local()) {
        if (has_locks_ && burst_.size() == 0 && is_target(task)) {
            watch(task);
        }
    }
    if (burst_.size() != 0) {
        const Time first = burst_due_ - Time{burst_.size() + 1};
        if (first <= jobs_.now()) {
            burst_.issue_first();
        }
        wake_at(std::max(first, jobs_.now() + one_tick));
    }
}

/// Whether it is time to plan a burst against what happens at `due`. If that is yet to come, asks to be
/// woken.
bool Adversary::is_near(Time due) {
    if (due == never || due <= burst_due_ || due <= jobs_.now() + one_tick) {
        return false;
    }
    if (due - margin_ > jobs_.now()) {
        wake_at(due - margin_);
        return false;
    }
    return true;
}

void Adversary::release_own_job() {
    const std::int64_t to_come = tactics_->earlier_jobs - locals_[own_].released;
    if (to_come < 0 || (locals_[own_].released > 0 && (jobs_.count() >= most_jobs_ || jobs_.is_full()))) {
        completed_ = jobs_.now() + one_tick;
        return;
    }
    ++locals_[own_].released;
    jobs_.release(own_, jobs_.origin() - to_come * instance_.tasks[own_].period,
                  tactics_->brief ? SteeredJobs::Length::WithoutSections : SteeredJobs::Length::Full,
                  tactics_->parts[own_].rotation);
}

bool Adversary::is_periodic(TaskId task) const {
    return task != own_ && tactics_->parts[task].role >= Tactics::Role::Interferer &&
           (instance_.tasks[task].is_sporadic() || locals_[task].released == 0);
}

Time Adversary::next_release(TaskId task) const {
    return std::max(jobs_.earliest_release(task), jobs_.origin() + tactics_->parts[task].first_release);
}

/// The last release with which a job of the task outranks the job under analysis.
Time Adversary::last_release(TaskId task) const {
    const PriorityRule& priorities = instance_.priorities;
    if (priorities.is_fixed()) {
        return never;
    }
    return jobs_.origin() + Time{priorities.level(own_) - priorities.level(task)} -
           (priorities.tie_break(task) < priorities.tie_break(own_) ? zero_time : one_tick);
}

void Adversary::release_periodic_job(TaskId task, Time release) {
    ++locals_[task].released;
    jobs_.release(task, release, SteeredJobs::Length::Full, tactics_->parts[task].rotation);
    choose_patience(task);
}

void Adversary::release_periodic_jobs() {
    held_back_.clear();
    for (const TaskId task : near_.local()) {
        if (!is_periodic(task) || jobs_.has_job(task) || next_release(task) > last_release(task)) {
            continue;
        }
        const Time release = next_release(task);
        const Time latest = std::min(release + locals_[task].patience, last_release(task));
        if (latest == release || release < jobs_.origin()) {
            release_periodic_job(task, release);
        } else if (latest <= jobs_.now() + one_tick) {
            release_periodic_job(task, latest);
        } else if (release > jobs_.now() + one_tick) {
            wake_at(release - one_tick);
        } else {
            held_back_.push_back(task);
            wake_at(latest - one_tick);
        }
    }
    if (!held_back_.empty()) {
        fill_cluster();
    }
}

/// Work on fewer processors than the cluster has does not delay the job under analysis. So patient jobs are
/// released only when they take all that are left, and no more of them than that needs.
void Adversary::fill_cluster() {
    std::int64_t free = instance_.platform.cluster_size;
    const Time next = jobs_.now() + one_tick;
    for (const TaskId task : near_.local()) {
        if (task != own_ && jobs_.has_job(task) && jobs_.job(task).release <= next &&
            !jobs_.position(task).waits && burst_.outranks(task, own_)) {
            --free;
        }
    }
    if (free > std::ssize(held_back_) || jobs_.position(own_).waits) {
        return;
    }
    std::ranges::sort(held_back_, {}, [&](TaskId task) {
        return std::pair{next_release(task) + locals_[task].patience, task};
    });
    for (const TaskId task :
         std::span{held_back_}.first(static_cast<std::size_t>(std::max<std::int64_t>(free, 0)))) {
        release_periodic_job(task, next);
    }
}

void Adversary::open_window() {
    if (opening_ <= jobs_.now() + one_tick) {
        opening_ = never;
    }
    if (!tactics_->opener.task || !is_near(opening_)) {
        return;
    }
    burst_.prepare(decide(Occasion::Opening, tactics_->opener.task, 0), opening_);
    burst_.add_ahead_of(tactics_->opener);
    burst_.add_local(tactics_->opener);
    burst_.add_neighbours(near_.group_of(tactics_->opener));
    start_burst(std::exchange(opening_, never));
}

/// Prepares for the first of the job's sections, from that lock on, that is in another group than `request`.
void Adversary::look_ahead(RequestName request, std::size_t lock) {
    const BodyLayout& layout = near_.layout(request.task);
    for (; burst_.rules().preempted_holder && lock < layout.locks(); ++lock) {
        const RequestName later{request.task, layout.section_at(jobs_.job(request.task), lock)};
        if (near_.group_of(later) != near_.group_of(request)) {
            burst_.add_preempted_holder(later);
            return;
        }
    }
}

void Adversary::aim_at(TaskId target, std::size_t lock, Time due) {
    if (lock < near_.layout(target).locks() && is_near(due)) {
        burst_.prepare(decide(Occasion::Request, target, lock), due);
        const RequestName request{target, near_.layout(target).section_at(jobs_.job(target), lock)};
        if (near_.layout(target).is_outermost(lock) || burst_.rules().nested) {
            burst_.add_ahead_of(request);
            look_ahead(request, lock);
        }
        start_burst(due);
    }
}

Time Adversary::next_local_completion() const {
    Time next = never;
    for (const TaskId task : near_.local()) {
        if (const Kernel::Position position = jobs_.position(task);
            position.move != nullptr && (position.move + 1 == position.end || leads_to_unlock(position))) {
            next = std::min(next, position.run_ends);
        }
    }
    return next;
}

void Adversary::watch(TaskId target) {
    const Kernel::Position position = jobs_.position(target);
    const BodyLayout& layout = near_.layout(target);
    const ListedJob& job = jobs_.job(target);
    Local& local = locals_[target];
    if (std::exchange(local.waited, position.waits) && local.released == 1) {
        feedback_.deferrals[target] = jobs_.now() - job.release;
    }
    local.handovers = position.waits ? local.handovers : 0;
    if (position.move == nullptr) {
        if (layout.locks() != 0 && layout.lead(job, 0) == zero_time) {
            aim_at(target, 0, job.release);
        }
    } else if (position.waits) {
        watch_wait(target, position);
    } else if (position.move->kind == Move::Kind::Lock) { // it asks as soon as it gets a processor
        aim_at(target, layout.lock_after(position.move->run), next_local_completion());
    } else if (position.run_ends != never && leads_to_lock(position)) {
        if ((layout.is_floating() || (target == own_ && tactics_->hurries)) && jobs_.is_in_gap(target)) {
            watch_gap(target);
        }
        if (burst_.size() == 0) {
            aim_at(target, jobs_.next_lock(target), jobs_.position(target).run_ends);
        }
    }
}

/// A short-form job may ask at any time, so it asks when a long enough burst is at hand.
void Adversary::watch_gap(TaskId target) {
    const std::size_t first = jobs_.next_lock(target);
    std::optional<Random> chance = tactics_->exception_for(decision_on(Occasion::Request, target, first));
    const BodyLayout& layout = near_.layout(target);
    const std::size_t left = layout.is_floating() ? layout.locks() - first : 1;
    const std::size_t skipped = chance && chance->one_in(2) ? chance->below(left) : 0;
    std::int64_t choosiness =
        std::exchange(locals_[target].ambushed, false) ? -1 : tactics_->parts[target].choosiness;
    choosiness = chance && chance->one_in(2) ? some_choosiness(*chance) : choosiness;
    if (choosiness == Tactics::at_the_last ||
        jobs_.position(target).run_ends <= std::max(burst_due_, jobs_.now() + margin_)) {
        return;
    }
    for (std::size_t turn = 0; turn < left; ++turn) {
        const RequestName request{target,
                                  layout.section_at(jobs_.job(target), first + (skipped + turn) % left)};
        burst_.prepare(chance, zero_time);
        Time& longest = locals_[target].longest[request.section];
        if (longest < zero_time) {
            longest = burst_.longest_ahead_of(request);
        }
        burst_.add_ahead_of(request);
        if (choosiness < 0 || longest == zero_time ||
            (burst_.size() != 0 && burst_.length() >= choosiness * (longest / 8))) {
            decide(Occasion::Request, target, first);
            look_ahead(request, first);
            burst_.add_strays();
            jobs_.hurry_to(request, Time{burst_.size() + (burst_.skip_sections() ? 2 : 1)});
            burst_due_ = jobs_.position(target).run_ends;
            return;
        }
        burst_.clear();
        for (const TaskId user : near_.users(near_.group_of(request))) {
            if (const Time ready = jobs_.earliest_release(user) - one_tick; ready > jobs_.now()) {
                wake_at(ready);
            }
        }
    }
}

void Adversary::watch_wait(TaskId target, const Kernel::Position& position) {
    const std::size_t lock = near_.layout(target).lock_after(position.move->run);
    const RequestName awaited{target, near_.layout(target).section_at(jobs_.job(target), lock)};
    const LockId group = near_.group_of(awaited);
    Time handover = never;
    bool is_next = true;
    for (const TaskId user : near_.users(group)) {
        if (user == target || !jobs_.has_job(user)) {
            continue;
        }
        const Kernel::Position other = jobs_.position(user);
        if (other.waits) {
            is_next = is_next && near_.group_of(other.move->step->claims().front().resource) != group;
        } else if (other.run_ends != never && leads_to_unlock(other) &&
                   near_.group_of(other.move[1].step->claims().front().resource) == group) {
            handover = std::min(handover, other.run_ends);
            if (burst_.rules().preempts && !near_.is_local(user) &&
                other.cluster == instance_.tasks[user].cluster) {
                preempt(user, other.run_ends);
            }
        }
    }
    if (is_near(handover)) {
        burst_.prepare(decide(Occasion::Handover, target, lock), handover);
        ++locals_[target].handovers;
        before_handover(target, awaited, is_next, handover);
    }
}

void Adversary::before_handover(TaskId target, RequestName awaited, bool is_next, Time due) {
    if (burst_.rules().overtakers != Tactics::Overtakers::None) {
        burst_.add_ahead_of(awaited,
                            burst_.rules().overtakers == Tactics::Overtakers::Higher ? target : TaskId{});
    }
    if (burst_.rules().ambush == Tactics::Ambush::BeforeEachUnlock ||
        (burst_.rules().ambush == Tactics::Ambush::BeforeGrant && is_next && burst_.size() == 0)) {
        const BodyLayout& layout = near_.layout(target);
        const std::size_t lock = layout.lock_after(jobs_.position(target).move->run + 1);
        const RequestName next =
            lock < layout.locks() ? RequestName{target, layout.section_at(jobs_.job(target), lock)} : awaited;
        if (near_.group_of(next) != near_.group_of(awaited)) {
            burst_.add_ahead_of(next);
        }
        burst_.add_neighbours(near_.group_of(next));
        locals_[target].ambushed = burst_.size() != 0 && lock < layout.locks();
    }
    start_burst(due);
}

/// Under inheritance the holder then runs in the place of the job that waits for it.
void Adversary::preempt(TaskId holder, Time until) {
    const std::span<const TaskId> members = near_.members(instance_.tasks[holder].cluster);
    TaskId chosen;
    std::uint32_t above = 0;
    for (const TaskId task : members) {
        if (task == holder || !burst_.outranks(task, holder)) {
            continue;
        }
        above += jobs_.has_job(task) && !jobs_.position(task).waits ? 1U : 0U;
        if (jobs_.may_release(task) && near_.layout(task).runs() != 0 && !near_.layout(task).is_locked(0) &&
            (!chosen || instance_.tasks[task].period < instance_.tasks[chosen].period)) {
            chosen = task;
        }
    }
    if (chosen && above < instance_.platform.cluster_size && until > jobs_.now() + margin_) {
        jobs_.release_briefly(chosen, until - jobs_.now());
    }
}

} // namespace rtlock::sim
