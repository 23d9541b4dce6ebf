#include "workloads/generators/stress_features.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <array>

namespace rtlock {
namespace {

class FeatureMixer {
public:
    FeatureMixer(const StressLimits& limits, Random& random) : longest_(limits.longest_run), random_(random) {
        for (std::size_t index = 0; index < model_feature_names.names.size(); ++index) {
            const auto feature = static_cast<ModelFeature>(index);
            chosen_.add(feature, limits.features.has(feature) && random.one_in(2));
        }
    }

    void mix_into(System& system) {
        for (Task& task : system.tasks) {
            change_arrivals(task, &task != &system.tasks.front());
            if (chosen_.has(ModelFeature::NonPreemption)) {
                task.preemption = static_cast<Preemption>(random_.below(3));
            }
            task.body = task.body.short_form() != nullptr ? changed(*task.body.short_form()) : changed(task);
            if (meets(ModelFeature::OppositeOrders)) {
                const std::size_t last = system.resources.size() - 1;
                task.body = task.body.with_claims([&](Claim& claim) {
                    claim = {ResourceId{last - claim.resource.index()}, claim.access};
                });
            }
        }
        if (chosen_.has(ModelFeature::FifoTies)) {
            share_priorities(system);
        }
        if (chosen_.has(ModelFeature::SchedulerOverheads)) {
            const auto cost = [&] {
                return random_.one_in(4) ? zero_time
                                         : random_.between(one_tick, std::max(Time{2}, longest_ / 8));
            };
            system.platform.overheads = {cost(), cost(), cost()};
        }
    }

private:
    bool meets(ModelFeature feature, std::size_t one_in = 2) {
        return chosen_.has(feature) && random_.one_in(one_in);
    }
    Time some_time() { return random_.between(one_tick, random_.one_in(3) ? 4 * longest_ : longest_); }

    void change_arrivals(Task& task, bool may_lack_period) {
        if (may_lack_period && meets(ModelFeature::Background, 4)) {
            set_recurrence(task, Recurrence::Background);
            task.priority.reset();
            return;
        }
        if (meets(ModelFeature::Jitter)) {
            const std::array most{longest_, task.period / 2, task.period + task.period / 2};
            task.jitter = random_.between(zero_time, most.at(random_.below(5) / 2));
        }
        if (may_lack_period && meets(ModelFeature::OneShot, 4)) {
            const Time deadline = task.deadline;
            set_recurrence(task, Recurrence::Once);
            task.deadline = random_.one_in(2) ? deadline : task.deadline;
        }
    }

    Body changed(ShortForm form) {
        form.bcet = meets(ModelFeature::LeastTimes) ? random_.between(zero_time, form.wcet) : zero_time;
        if (meets(ModelFeature::Suspension)) {
            form.suspension = some_time();
            const bool may_be_any =
                !chosen_.has(ModelFeature::SchedulerOverheads) && !chosen_.has(ModelFeature::Background);
            form.suspensions = may_be_any && random_.one_in(2)
                                   ? std::nullopt
                                   : std::optional{static_cast<std::uint32_t>(random_.between(1, 3))};
        }
        return Body{std::move(form)};
    }

    Body changed(const Task& task) {
        std::vector<Step> steps;
        const bool suspends = random_.one_in(2);
        const auto maybe_pause = [&](bool is_in_section) {
            if (suspends &&
                meets(is_in_section ? ModelFeature::SuspensionInSections : ModelFeature::Suspension,
                      is_in_section ? 4 : 2)) {
                steps.push_back(Step::suspend(some_time()));
            } else if (!is_in_section && !task.is_preemptive() && random_.one_in(3)) {
                steps.push_back(Step::yield());
            }
        };
        walk_steps(task.body.steps(), [&](const StepInBody& at) {
            maybe_pause(!at.held_before().empty());
            const Time length = at.step.execution();
            if (at.step.is_run() && at.held.empty() && length > one_tick && random_.one_in(3)) {
                steps.push_back(Step::run(random_.between(one_tick, length - one_tick)));
                const Time rest = length - steps.back().execution();
                maybe_pause(false);
                steps.push_back(Step::run(rest));
            } else {
                steps.push_back(at.step.is_run() && meets(ModelFeature::LeastTimes)
                                    ? Step::run(length, random_.between(zero_time, length))
                                    : at.step);
            }
        });
        if (random_.one_in(3)) {
            maybe_pause(false);
        }
        return steps;
    }

    void share_priorities(System& system) {
        system.ties = Ties::Fifo;
        for (Task& task : system.tasks) {
            const Task& peer = random_.pick(system.tasks);
            if (task.is_sporadic() && peer.is_sporadic() && peer.period > task.wcet() && random_.one_in(2)) {
                std::tie(task.priority, task.period, task.deadline) =
                    std::tuple{peer.priority, peer.period, peer.deadline};
            }
        }
    }

    Time longest_;
    Random& random_;
    ModelFeatures chosen_;
};

} // namespace

void mix_in_features(System& system, const StressLimits& limits, Random& random) {
    FeatureMixer{limits, random}.mix_into(system);
}

void vary_pauses(ListedJob& job, const Task& task, Random& random) {
    const auto up_to = [&](Time most) { return random.one_in(2) ? most : random.between(zero_time, most); };
    if (task.jitter != zero_time && !random.one_in(4)) {
        job.delay = up_to(task.jitter);
    }
    if (task.body.suspensions() == 0 || random.one_in(3)) {
        return;
    }
    if (task.body.short_form() == nullptr) {
        job.suspensions = stated_suspensions(task.body);
        for (ListedSuspension& suspension : job.suspensions) {
            suspension.length = random.one_in(4) ? zero_time : up_to(suspension.length);
        }
        return;
    }
    const std::int64_t pieces = random.between(1, std::min<std::int64_t>(task.body.suspensions(), 3));
    for (std::int64_t piece = 0; piece < pieces; ++piece) {
        job.suspensions.push_back(
            {up_to(task.body.suspension() / pieces), random.between(zero_time, task.wcet())});
    }
    std::ranges::stable_sort(job.suspensions, {}, &ListedSuspension::after);
}

} // namespace rtlock
