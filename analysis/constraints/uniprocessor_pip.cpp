#include "analysis/constraints/protocols.hpp"
#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
#include <map>

namespace rtlock::analysis {
namespace {

using Resources = boost::dynamic_bitset<>;

/// A place at which a lower-priority job can stand when the window starts.
struct Stand {
    Term term;        ///< What it then runs at an inherited priority.
    Resources held;   ///< Throughout that time.
    Resources opened; ///< Of those, what it took with nothing else held, and so at its own priority.
    Resources passed; ///< What it must have locked on its way there.
};

std::vector<Stand> stands_of(const AnalysisContext& context, TaskId task, const Resources& wanted) {
    const Body& body = context.system.tasks[task].body;
    const std::vector<Step>& steps = body.steps();
    const Resources nothing(wanted.size());
    std::vector<Stand> stands;
    Resources passed = nothing;
    std::uint32_t step = 0;
    for (const auto& [section, first, last] :
         intervals_holding(steps, [&](ResourceId resource) { return wanted[resource.index()]; })) {
        // The short form's sections can come in any order. Without fixed priorities, or among peers, so can
        // the jobs.
        for (; step < first && body.short_form() == nullptr && context.priorities.is_fixed() &&
               !context.priorities.has_any_peers();
             ++step) {
            std::ranges::for_each(steps[step].locked(),
                                  [&](const Claim& claim) { passed.set(claim.resource.index()); });
        }
        Stand stand{{{task, section}, 1, context.instance.duration_of(task, first, last)},
                    nothing,
                    nothing,
                    passed & wanted};
        const ResourceId resource = steps[first].locked().front().resource;
        const auto lets_go = [&](const Step& each) {
            return std::ranges::count(each.unlocked(), resource, &Claim::resource) != 0;
        };
        if (steps[first].locked().size() == 1 &&
            std::none_of(steps.begin() + first, steps.begin() + last, lets_go)) {
            stand.held.set(resource.index());
            stand.opened[resource.index()] = first == context.sections[task][section].first_step;
        }
        stands.push_back(std::move(stand));
    }
    return stands;
}

/// Whether the task lets a resource go while it holds one that it took later.
bool goes_hand_over_hand(const Task& task) {
    bool does = false;
    walk_steps(task.body.steps(), [&](const StepInBody& at) {
        const auto unlocked = at.step.unlocked();
        for (const Claim& last : at.held.last(unlocked.size())) {
            does = does || std::ranges::count(unlocked, last.resource, &Claim::resource) == 0;
        }
    });
    return does;
}

/// Lower-priority jobs take their places from the lowest up, since none runs while a higher one is pending. A
/// job cannot pass a resource that a lower one holds without making that one finish its section.
class StandChooser {
public:
    explicit StandChooser(std::size_t resources) { best_[{Resources(resources), Resources(resources)}] = {}; }

    /// False if there are too many combinations.
    bool add_task(const std::vector<Stand>& stands) {
        constexpr std::size_t most_steps = 50'000;
        steps_ += best_.size() * stands.size();
        if (steps_ > most_steps) {
            return false;
        }
        for (const auto& [taken, choice] : Choices{best_}) {
            for (const Stand& stand : stands) {
                if (stand.held.intersects(taken.first) || stand.passed.intersects(taken.second)) {
                    continue;
                }
                const Time total = at_most_too_long(WideInt{choice.total.ns()} + stand.term.length.ns());
                if (Choice& next = best_[{taken.first | stand.held, taken.second | stand.opened}];
                    total > next.total) {
                    next = {total, choice.terms};
                    next.terms.push_back(stand.term);
                }
            }
        }
        return true;
    }

    [[nodiscard]] std::vector<Term> worst() const {
        return std::ranges::max_element(best_, {}, [](const auto& entry) { return entry.second.total; })
            ->second.terms;
    }

private:
    struct Choice {
        Time total;
        std::vector<Term> terms;
    };
    using Choices =
        std::map<std::pair<Resources, Resources>, Choice>; ///< By what is held, and what is opened.

    Choices best_;
    std::size_t steps_ = 0;
};

/// Priority inheritance on one processor. The worst combination of sections is no flow problem, so it is
/// chosen here, and the program only adds it up.
class UniprocessorPip final : public Constraints {
public:
    explicit UniprocessorPip(const AnalysisContext& analysis)
        : Constraints(analysis), below_(resources_depended_on(analysis.system)) {
        for (const TaskId task : analysis.tasks()) {
            lowest_first_.push_back(task);
            goes_hand_over_hand_ = goes_hand_over_hand_ || goes_hand_over_hand(analysis.system.tasks[task]);
        }
        std::ranges::sort(lowest_first_, std::greater{},
                          [&](TaskId task) { return analysis.priorities.key(task); });
    }

    [[nodiscard]] bool covers(Delay delay) const override { return delay == Delay::PiBlocking; }

    [[nodiscard]] std::vector<std::string> notes() const override {
        return gave_up_
                   ? std::vector<
                         std::string>{"there are too many combinations of sections to find the worst, so "
                                      "some tasks are charged one section of each lower priority"}
                   : std::vector<std::string>{};
    }

    void state(BlockingProgram& program) const override {
        program.chosen_terms = [this](const Window& window) {
            Resources wanted(below_.size());
            std::vector<TaskId> blockers;
            for (const TaskId task : lowest_first_) {
                const bool is_waiter = window.waiters(context(), task) != 0;
                // A higher priority can push a holder on to a resource that it then keeps.
                if (is_waiter ||
                    (goes_hand_over_hand_ && !window.is_busy && window.higher_jobs(context(), task) != 0)) {
                    add_resources(task, wanted);
                }
                if (!is_waiter && window.may_block_start(context(), task)) {
                    blockers.push_back(task);
                }
            }
            const auto [known, is_new] = worst_.try_emplace({wanted, blockers});
            return is_new ? known->second = worst_stands(wanted, blockers) : known->second;
        };
    }

private:
    /// A holder can make a job wait for whatever is nested in the job's resources.
    void add_resources(TaskId task, Resources& wanted) const {
        for (const Section& section : context().sections[task]) {
            for (const Claim& claim : section.claims) {
                wanted.set(claim.resource.index());
                std::ranges::for_each(below_[claim.resource],
                                      [&](ResourceId inner) { wanted.set(inner.index()); });
            }
        }
    }

    [[nodiscard]] std::vector<Term> worst_stands(const Resources& wanted,
                                                 const std::vector<TaskId>& blockers) const {
        StandChooser chooser{wanted.size()};
        std::vector<Term> longest_of_each;
        bool is_exact = true;
        for (const TaskId task : blockers) {
            if (const std::vector<Stand> stands = stands_of(context(), task, wanted); !stands.empty()) {
                is_exact = is_exact && chooser.add_task(stands);
                longest_of_each.push_back(
                    std::ranges::max(stands, {}, [](const Stand& stand) { return stand.term.length; }).term);
            }
        }
        gave_up_ = gave_up_ || !is_exact;
        return is_exact ? chooser.worst() : longest_of_each;
    }

    PerResource<std::vector<ResourceId>> below_;
    std::vector<TaskId> lowest_first_;
    bool goes_hand_over_hand_ = false;
    mutable std::map<std::pair<Resources, std::vector<TaskId>>, std::vector<Term>> worst_;
    mutable bool gave_up_ = false;
};

} // namespace

OwnedConstraints uniprocessor_pip_constraints(const AnalysisContext& context) {
    if (interrupts_holders(context) || context.has(ModelFeature::Suspension)) {
        return interrupted_holder_constraints(context);
    }
    return std::make_unique<UniprocessorPip>(context);
}

} // namespace rtlock::analysis
