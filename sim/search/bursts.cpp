#include "sim/search/bursts.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

bool share_a_resource(const Section& one, const Section& other) {
    return std::ranges::any_of(one.claims, [&](const Claim& claim) {
        const auto same = std::ranges::find(other.claims, claim.resource, &Claim::resource);
        return same != other.claims.end() && (claim.access == Access::Write || same->access == Access::Write);
    });
}

} // namespace

Burst::Burst(SteeredJobs& jobs, const Neighbourhood& near)
    : jobs_(jobs), near_(near), instance_(near.instance()),
      capacity_(static_cast<std::size_t>(capacity(near))) {}

std::int64_t Burst::capacity(const Neighbourhood& near) {
    return std::ssize(near.tasks());
}

void Burst::prepare(std::optional<Random> chance, Time due) {
    due_ = due;
    chance_ = chance;
    rules_ = tactics_->rules;
    if (chance_) {
        rules_.redraw(2, *chance_);
    }
}

bool Burst::outranks(TaskId left, TaskId right) const {
    const auto rank = [&](TaskId of) {
        const Time next = of == near_.under_analysis() ? jobs_.origin() : jobs_.now() + one_tick;
        const Time release = jobs_.has_job(of) ? jobs_.job(of).release : next;
        return std::pair{instance_.priorities.of_job(of, release), instance_.priorities.tie_break(of)};
    };
    return rank(left) < rank(right);
}

bool Burst::contends(TaskId task) const {
    return task != near_.under_analysis() && tactics_->parts[task].role != Tactics::Role::Absent;
}

/// A periodic task has a job or waits for its time, except when that job would not outrank the job under
/// analysis.
bool Burst::is_at_hand(TaskId task) const {
    const Tactics::Role role = tactics_->parts[task].role;
    if (!jobs_.has_job(task)) {
        const TaskId own = near_.under_analysis();
        return (jobs_.may_release(task) || jobs_.earliest_release(task) < due_) &&
               (role == Tactics::Role::Contender || !outranks(task, own));
    }
    return (jobs_.length(task) == SteeredJobs::Length::WhileUseful ||
            ((role == Tactics::Role::Interferer ||
              (role == Tactics::Role::Deferred && jobs_.job(task).release >= jobs_.origin())) &&
             near_.layout(task).is_floating())) &&
           jobs_.is_in_gap(task);
}

bool Burst::is_taken(TaskId task) const {
    return std::ranges::any_of(requests_, [&](const Offer& taken) { return taken.request.task == task; });
}

bool Burst::can_be_evicted(TaskId task) const {
    return rules_.evicts && jobs_.length(task) == SteeredJobs::Length::WhileUseful && jobs_.is_in_gap(task);
}

bool Burst::can_run(TaskId task) const {
    const ClusterId cluster = instance_.tasks[task].cluster;
    std::uint32_t ahead = 0;
    for (const TaskId other : near_.members(cluster)) {
        if (other == task || !jobs_.has_job(other)) {
            continue;
        }
        const Kernel::Position position = jobs_.position(other);
        if (position.waits || position.move == nullptr) {
            ahead += position.cluster == cluster ? 1U : 0U;
        } else if (outranks(other, task)) {
            ahead += can_be_evicted(other) || is_taken(other) ? 0U : 1U;
        }
    }
    return ahead < instance_.platform.cluster_size;
}

/// The cluster's requests for the group: those in the burst, and perhaps those that wait already.
std::uint32_t Burst::requests_from(ClusterId cluster, LockId group, bool with_issued) const {
    std::uint32_t count = 0;
    for (const Offer& taken : requests_) {
        count += instance_.tasks[taken.request.task].cluster == cluster ? 1U : 0U;
    }
    for (const TaskId task : near_.members(cluster)) {
        if (with_issued && jobs_.has_job(task) && jobs_.position(task).waits) {
            count +=
                near_.group_of(jobs_.position(task).move->step->claims().front().resource) == group ? 1U : 0U;
        }
    }
    return count;
}

/// The longest section that `accept` takes, of those that the task's job has ahead of it.
template <class Accept> Burst::Offer Burst::best_offer(TaskId task, bool as_new, Accept accept) const {
    static const ListedJob stated;
    const BodyLayout& layout = near_.layout(task);
    Offer best;
    for (std::size_t lock = as_new ? 0 : jobs_.next_lock(task); lock < layout.locks(); ++lock) {
        const RequestName request{task, layout.section_at(as_new ? stated : jobs_.job(task), lock)};
        const std::size_t run = layout.runs_before(lock);
        const bool is_emptied = !as_new && layout.is_floating() && jobs_.job(task).runs[run] == zero_time;
        if (layout.is_outermost(lock) && !is_emptied && near_.section(request).length > best.length &&
            accept(request)) {
            best = {request, near_.section(request).length};
        }
        if (best.request.task && !layout.is_floating() && tactics_->parts[task].in_order) {
            break;
        }
    }
    return best;
}

void Burst::gather(RequestName target, TaskId rival, bool ideally) {
    const LockId group = near_.group_of(target);
    const auto delays_target = [&](RequestName request) {
        return near_.group_of(request) == group &&
               (!rules_.only_conflicts || share_a_resource(near_.section(request), near_.section(target)));
    };
    offers_.clear();
    for (const TaskId task : near_.users(group)) {
        if (task == target.task || !contends(task)) {
            continue;
        }
        const bool is_usable =
            ideally ? !near_.is_local(task) || (instance_.platform.cluster_size > 1 &&
                                                tactics_->parts[task].role != Tactics::Role::Target)
                    : is_at_hand(task) && !is_taken(task) && (!rival || outranks(task, rival));
        if (!is_usable) {
            continue;
        }
        if (const Offer offer = best_offer(task, ideally || !jobs_.has_job(task), delays_target);
            offer.request.task) {
            offers_.push_back(offer);
        }
    }
    std::ranges::sort(offers_, {}, [](const Offer& offer) {
        return std::pair{zero_time - offer.length, offer.request};
    });
}

void Burst::disturb_offers(Random& chance) {
    if (chance.one_in(3)) {
        const std::size_t one_in = 1 + chance.below(4);
        std::erase_if(offers_, [&](const Offer&) { return chance.one_in(one_in); });
    }
    if (chance.one_in(3)) {
        chance.shuffle(offers_);
    }
}

void Burst::add_strays() {
    while (chance_ && chance_->one_in(2) && requests_.size() < capacity_) {
        const TaskId task = chance_->pick(near_.weighted());
        const std::uint64_t pick = (*chance_)();
        const bool comes_first = chance_->one_in(2);
        if (instance_.sections[task].empty() || !contends(task) || !is_at_hand(task) || is_taken(task)) {
            continue;
        }
        const LockId group =
            near_.group_of({task, static_cast<std::uint32_t>(pick % instance_.sections[task].size())});
        const Offer offer = best_offer(task, !jobs_.has_job(task),
                                       [&](RequestName request) { return near_.group_of(request) == group; });
        if (offer.request.task) {
            requests_.insert(comes_first ? requests_.begin() : requests_.end(), offer);
        }
    }
}

void Burst::take_offers(LockId group, bool whole_queues, bool ideally) {
    // A job that is in the way of another makes room once it waits, so a second pass may take more.
    for (int passes = whole_queues && !ideally ? 2 : 1; passes > 0; --passes) {
        for (const Offer& offer : offers_) {
            const TaskId task = offer.request.task;
            const ClusterId cluster = instance_.tasks[task].cluster;
            const bool has_room =
                whole_queues || requests_from(cluster, group, !ideally) < instance_.platform.cluster_size;
            if (has_room && requests_.size() < capacity_ && !is_taken(task) && (ideally || can_run(task))) {
                requests_.push_back(offer);
            }
        }
    }
}

/// Under fine-grained locking a request for an outer resource holds up later ones for inner resources, but
/// waits for those only at its own nested request. So outer ones go first, and one that nests goes last.
void Burst::put_in_order(std::size_t first, RequestName target) {
    const std::span added = std::span{requests_}.subspan(first);
    const auto height = [&](RequestName request) {
        return instance_.nested_below()[near_.section(request).first_resource()].size();
    };
    if (rules_.outer_first) {
        std::ranges::stable_sort(added, std::greater{},
                                 [&](const Offer& offer) { return height(offer.request); });
        const auto link = std::ranges::find_if(added.rbegin(), added.rend(), [&](const Offer& offer) {
            return near_.section(offer.request).claims.size() > 1;
        });
        if (link != added.rend() && height(target) != 0 && near_.section(target).claims.size() == 1) {
            std::rotate(added.rbegin(), link, link + 1);
        }
    }
    std::ranges::stable_sort(added, {},
                             [&](const Offer& offer) { return tactics_->parts[offer.request.task].place; });
}

/// The first request holds the lock at once, and so keeps the others of its cluster from issuing theirs.
void Burst::choose_head(std::size_t first) {
    const std::span added = std::span{requests_}.subspan(first);
    const auto loss = [&](const Offer& head) {
        Time lost;
        for (const Offer& other : added) {
            const bool is_beside =
                instance_.tasks[other.request.task].cluster == instance_.tasks[head.request.task].cluster;
            lost += is_beside && &other != &head ? other.length : zero_time;
        }
        return lost;
    };
    if (added.size() > 1) {
        const auto head = std::ranges::min_element(added, {}, loss);
        std::rotate(added.begin(), head, head + 1);
    }
}

/// The neighbours of the queue's jobs that can wait for the opener's lock, in the order of the queue.
std::vector<Burst::Offer> Burst::hold_ups_behind(const Offer& opener, std::span<const Offer> queue) const {
    const LockId group = near_.group_of(opener.request);
    const auto is_in_group = [&](RequestName request) { return near_.group_of(request) == group; };
    std::vector<ClusterId> done{instance_.tasks[opener.request.task].cluster, near_.home()};
    std::vector<Offer> hold_ups;
    for (const Offer& queued : queue) {
        const ClusterId cluster = instance_.tasks[queued.request.task].cluster;
        if (std::ranges::count(done, cluster) != 0) {
            continue;
        }
        done.push_back(cluster);
        for (const TaskId task : near_.members(cluster)) {
            if (contends(task) && is_at_hand(task) && !is_taken(task)) {
                hold_ups.push_back(best_offer(task, !jobs_.has_job(task), is_in_group));
            }
        }
    }
    std::erase_if(hold_ups, [](const Offer& offer) { return !offer.request.task; });
    return hold_ups;
}

/// A job that is granted a lock can preempt a holder on its processor. So the neighbours of the burst's jobs
/// first queue up for another lock, which an opener holds just until the burst has been issued.
void Burst::add_hold_ups(std::size_t first, RequestName target) {
    std::vector<Offer> best;
    Time most;
    for (const TaskId task : near_.tasks()) {
        if (near_.is_local(task) || !contends(task) || !jobs_.may_release(task) || is_taken(task)) {
            continue;
        }
        for (std::uint32_t section = 0; section < instance_.sections[task].size(); ++section) {
            const Offer opener{{task, section}, zero_time, true};
            if (near_.group_of(opener.request) == near_.group_of(target)) {
                continue;
            }
            std::vector<Offer> offers = hold_ups_behind(opener, std::span{requests_}.subspan(first));
            const Time gain = (chance_ ? chance_->between(0, 3) : 1) * total_length(offers);
            if (gain > most && requests_.size() + offers.size() < capacity_) {
                most = gain;
                best = std::move(offers);
                best.insert(best.begin(), opener);
            }
        }
    }
    if (best.empty()) {
        return;
    }
    // The opener's neighbours can issue their requests only after it.
    const std::span queue = std::span{requests_}.subspan(first);
    const auto later = std::ranges::stable_partition(queue, [&](const Offer& queued) {
        return instance_.tasks[queued.request.task].cluster !=
               instance_.tasks[best.front().request.task].cluster;
    });
    best.front().length = Time{std::ssize(best) + std::ssize(queue) - std::ssize(later)};
    requests_.insert(requests_.begin() + static_cast<std::ptrdiff_t>(first), best.begin(), best.end());
}

void Burst::add_ahead_of(RequestName target, TaskId rival) {
    const std::size_t first = requests_.size();
    gather(target, rival, false);
    if (chance_) {
        disturb_offers(*chance_);
    }
    take_offers(near_.group_of(target), rules_.whole_queues || rival, false);
    put_in_order(first, target);
    if (rules_.lone_head && rules_.whole_queues) {
        choose_head(first);
    }
    if (rules_.hold_ups && !rival && instance_.platform.cluster_size == 1) {
        add_hold_ups(first, target);
    }
}

Time Burst::longest_ahead_of(RequestName target) {
    clear();
    gather(target, {}, true);
    take_offers(near_.group_of(target), rules_.whole_queues, true);
    const Time longest = length();
    clear();
    return longest;
}

void Burst::add_preempted_holder(RequestName later) {
    gather(later, {}, false);
    const auto holder = std::ranges::find_if(offers_, [&](const Offer& offer) {
        const TaskId task = offer.request.task;
        return can_run(task) && std::ranges::any_of(requests_, [&](const Offer& taken) {
                   return instance_.tasks[taken.request.task].cluster == instance_.tasks[task].cluster &&
                          outranks(taken.request.task, task);
               });
    });
    if (holder != offers_.end()) {
        requests_.insert(requests_.begin(), *holder);
    }
}

void Burst::add_local(RequestName request) {
    if (contends(request.task) && !jobs_.has_job(request.task) && is_at_hand(request.task) &&
        !is_taken(request.task)) {
        requests_.push_back({request, near_.section(request).length});
    }
}

void Burst::add_neighbours(LockId group) {
    for (const TaskId task : near_.local()) {
        if (!contends(task) || !is_at_hand(task) || is_taken(task) ||
            outranks(task, near_.under_analysis())) {
            continue;
        }
        const Offer offer = best_offer(task, !jobs_.has_job(task), [&](RequestName request) {
            return rules_.all_neighbours || near_.group_of(request) == group;
        });
        if (!offer.request.task) {
            continue;
        }
        const LockId wanted = near_.group_of(offer.request);
        const auto is_for_wanted = [&](const Offer& taken) {
            return near_.group_of(taken.request) == wanted;
        };
        if (rules_.covers && std::ranges::none_of(requests_, is_for_wanted)) {
            gather(offer.request, {}, false);
            const auto cover = std::ranges::find_if(offers_, [&](const Offer& remote) {
                return !near_.is_local(remote.request.task) && can_run(remote.request.task);
            });
            requests_.insert(requests_.end(), cover, cover == offers_.end() ? cover : cover + 1);
        }
        requests_.push_back(offer);
    }
}

Time Burst::total_length(std::span<const Offer> offers) {
    Time sum;
    for (const Offer& offer : offers) {
        sum += offer.length;
    }
    return sum;
}

void Burst::issue_first() {
    const Offer offer = requests_.front();
    const RequestName request = offer.request;
    const TaskId task = request.task;
    requests_.erase(requests_.begin());
    due_ = zero_time;
    const auto is_it = [&](RequestName other) { return other == request; };
    if (!is_at_hand(task) || !can_run(task) || !best_offer(task, !jobs_.has_job(task), is_it).request.task) {
        return;
    }
    const Task& stated = instance_.tasks[task];
    for (const TaskId other : near_.members(stated.cluster)) {
        if (other != task && jobs_.has_job(other) && can_be_evicted(other) && outranks(other, task) &&
            !is_taken(other) && instance_.platform.cluster_size == 1) {
            jobs_.dismiss(other);
        }
    }
    if (jobs_.has_job(task)) {
        jobs_.hurry_to(request, one_tick);
    } else {
        jobs_.release_at_section(request, head_start_of(task),
                                 rules_.eager ? SteeredJobs::Pace::Eager : SteeredJobs::Pace::Prompt,
                                 offer.is_cut ? offer.length : never);
    }
}

Time Burst::head_start_of(TaskId task) const {
    // An earlier release could lift a local job above the job under analysis.
    const bool keeps_rank = instance_.priorities.is_fixed() || !near_.is_local(task);
    return keeps_rank ? tactics_->parts[task].head_start * (instance_.tasks[task].wcet() / 2) : zero_time;
}

bool Burst::skip_sections() {
    bool skips = false;
    for (const Offer& taken : requests_) {
        const TaskId task = taken.request.task;
        const BodyLayout& layout = near_.layout(task);
        if (layout.is_floating() || taken.request.section == 0) {
            continue;
        }
        if (jobs_.may_release(task)) {
            jobs_.release_at_section(taken.request, head_start_of(task), SteeredJobs::Pace::Waiting);
            skips = true;
        } else if (jobs_.is_in_gap(task) &&
                   layout.section_at(jobs_.job(task), jobs_.next_lock(task)) != taken.request.section) {
            jobs_.hurry_to(taken.request, one_tick, SteeredJobs::Pace::Waiting);
            skips = true;
        }
    }
    return skips;
}

} // namespace rtlock::sim
