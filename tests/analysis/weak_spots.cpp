#include "tests/analysis/weak_spots.hpp"

#include "experiments/check.hpp"
#include "workloads/generators/stress_features.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::weak_spots {
namespace {

using analysis::Lemma;

constexpr std::array all_aims{
    Aim{Lemma::Once, "fifo-spin"},
    Aim{Lemma::Once, "omip"},
    Aim{Lemma::Once, "dpcp"},
    Aim{Lemma::Once, "gipp", Layout::Clustered, Sections::Nested},
    Aim{Lemma::Once, "cglp-slots", Layout::Partitioned, Sections::Nested},
    Aim{Lemma::Overlap, "fifo-spin"},
    Aim{Lemma::Overlap, "omip"},
    Aim{Lemma::LowerJobs, "pip", Layout::Global},
    Aim{Lemma::LowerJobs, "fmlp-plus"},
    Aim{Lemma::HigherJobs, "pip", Layout::Global},
    Aim{Lemma::HigherJobs, "omlp-global", Layout::Global},
    Aim{Lemma::OnePerProcessor, "msrp"},
    Aim{Lemma::OnePerProcessor, "mrsp"},
    Aim{Lemma::OnePerProcessor, "omlp-partitioned"},
    Aim{Lemma::OnePerProcessor, "omlp-clustered", Layout::Clustered},
    Aim{Lemma::OnePerTask, "fifo-spin", Layout::Clustered},
    Aim{Lemma::OnePerTask, "fmlp-plus"},
    Aim{Lemma::OnePerTask, "dflp"},
    Aim{Lemma::OnePerTask, "fmlp", Layout::Global},
    Aim{Lemma::OneSpan, "fifo-spin"},
    Aim{Lemma::OneSpan, "mrsp"},
    Aim{Lemma::OneSpan, "omlp-clustered", Layout::Clustered},
    Aim{Lemma::WritePhases, "phase-fair", Layout::Partitioned, Sections::Reads},
    Aim{Lemma::ReadPhases, "phase-fair", Layout::Partitioned, Sections::Reads},
    Aim{Lemma::GroupPhases, "cglp", Layout::Partitioned, Sections::Nested},
    Aim{Lemma::GroupPhases, "c-rnlp-uniform", Layout::Partitioned, Sections::Nested},
    Aim{Lemma::ReplicaRounds, "omlp-clustered-kx", Layout::Partitioned, Sections::Replicas},
    Aim{Lemma::ParallelPrefixes, "rnlp-spin", Layout::Partitioned, Sections::Nested},
    Aim{Lemma::ParallelPrefixes, "gipp", Layout::Partitioned, Sections::Nested},
    Aim{Lemma::CeilingStretch, "srp", Layout::OneProcessor, Sections::Nested},
    Aim{Lemma::CeilingStretch, "mpcp"},
    Aim{Lemma::CeilingStretch, "dpcp"},
    Aim{Lemma::BoostedNeighbour, "mpcp"},
    Aim{Lemma::BoostedNeighbour, "fmlp-plus"},
    Aim{Lemma::BoostedNeighbour, "fmlp"},
    Aim{Lemma::DelayedHolder, "mpcp"},
    Aim{Lemma::DelayedHolder, "fmlp-plus"},
    Aim{Lemma::DelayedHolder, "fmlp"},
    Aim{Lemma::IssueOrder, "fmlp-plus"},
    Aim{Lemma::OneLower, "mpcp"},
    Aim{Lemma::OneLower, "dpcp"},
    Aim{Lemma::OneLower, "pip", Layout::Global},
    Aim{Lemma::HigherInWait, "mpcp"},
    Aim{Lemma::HigherInWait, "dpcp"},
    Aim{Lemma::HigherInWait, "pip", Layout::Global},
    Aim{Lemma::TotalWait, "mpcp"},
    Aim{Lemma::TakingTurns, "mpcp"},
    Aim{Lemma::NeighbourAgent, "dflp"},
    Aim{Lemma::QueuePlaces, "omip"},
    Aim{Lemma::BegunBefore, "omip"},
    Aim{Lemma::BegunBefore, "gipp", Layout::OneProcessor, Sections::Nested},
    Aim{Lemma::QueuePlaces, "omlp-global", Layout::Global},
    Aim{Lemma::TwoQueues, "omlp-global", Layout::Global},
    Aim{Lemma::HigherPlaces, "omlp-global", Layout::Global},
    Aim{Lemma::HigherPlaces, "omip", Layout::Clustered},
    Aim{Lemma::GlobalQueue, "omip"},
    Aim{Lemma::GlobalQueue, "gipp"},
    Aim{Lemma::GlobalQueue, "omip", Layout::Clustered},
    Aim{Lemma::DonationRounds, "gipp", Layout::Clustered, Sections::Nested},
    Aim{Lemma::DonationRounds, "r2dglp", Layout::Global},
    Aim{Lemma::DonationTurns, "gipp", Layout::Clustered, Sections::Nested},
    Aim{Lemma::DonationTurns, "r2dglp", Layout::Global},
    Aim{Lemma::SecondTurns, "omlp-global", Layout::Global},
    Aim{Lemma::SecondTurns, "r2dglp", Layout::Global},
    Aim{Lemma::LentRequests, "pip", Layout::Global},
    Aim{Lemma::LentRequests, "fmlp", Layout::Global},
    Aim{Lemma::Popups, "ppcp", Layout::Global},
    Aim{Lemma::InheritanceOrder, "pip", Layout::OneProcessor},
    Aim{Lemma::InheritanceOrder, "pip", Layout::OneProcessor, Sections::Nested},
    Aim{Lemma::EachStart, "srp", Layout::OneProcessor, Sections::Nested, {ModelFeature::Suspension}},
    Aim{Lemma::EachStart, "fifo-spin", Layout::Partitioned, Sections::Plain, {ModelFeature::Suspension}},
    Aim{Lemma::EachStart,
        "mrsp",
        Layout::Partitioned,
        Sections::Plain,
        {ModelFeature::Suspension, ModelFeature::NonPreemption}},
    Aim{Lemma::EachStart, "none", Layout::OneProcessor, Sections::Plain, {ModelFeature::NonPreemption}},
    Aim{Lemma::SegmentsAtStart, "fifo-spin", Layout::Global, Sections::Plain, {ModelFeature::NonPreemption}},
    Aim{Lemma::SegmentsAtStart, "omip", Layout::Partitioned, Sections::Plain, {ModelFeature::NonPreemption}},
    Aim{Lemma::OneUnit, "pip", Layout::OneProcessor, Sections::Plain, {ModelFeature::Suspension}},
    Aim{Lemma::OneUnit, "fmlp-plus", Layout::Partitioned, Sections::Plain, {ModelFeature::NonPreemption}},
    Aim{Lemma::OneUnit, "mpcp", Layout::Partitioned, Sections::Plain, {ModelFeature::SuspensionInSections}},
    Aim{Lemma::StackedStretches,
        "srp",
        Layout::OneProcessor,
        Sections::Private,
        {ModelFeature::Jitter, ModelFeature::Suspension}},
    Aim{Lemma::StackedStretches,
        "msrp",
        Layout::Partitioned,
        Sections::Private,
        {ModelFeature::Jitter, ModelFeature::NonPreemption}},
};

/// Lowers each limit of one lemma by a quarter, and at least by one.
class Stronger final : public analysis::Constraints {
public:
    Stronger(const analysis::AnalysisContext& analysis, std::unique_ptr<Constraints> real, Lemma lemma)
        : Constraints(analysis), real_(std::move(real)), lemma_(lemma) {}

    [[nodiscard]] bool covers(analysis::Delay delay) const override { return real_->covers(delay); }
    [[nodiscard]] bool is_complete() const override { return real_->is_complete(); }
    [[nodiscard]] bool holds_across_jobs() const override { return real_->holds_across_jobs(); }
    [[nodiscard]] bool gives_way(TaskId task) const override { return real_->gives_way(task); }

    void state(analysis::BlockingProgram& program) const override {
        real_->state(program);
        const auto lower = [&](analysis::Limit& limit) {
            if (limit.lemma == lemma_) {
                limit.count = program.counts.computed(
                    [&counts = program.counts, real = limit.count](const analysis::Window&) {
                        const std::int64_t most = counts.value(real);
                        return most == analysis::unlimited || most == 0
                                   ? most
                                   : most - std::max<std::int64_t>(1, most / 4);
                    });
            }
        };
        std::ranges::for_each(program.sources, lower, &analysis::BlockingProgram::Source::instances);
        std::ranges::for_each(program.sums, lower, &analysis::BlockingProgram::Sum::limit);
        std::ranges::for_each(program.variables, lower, &analysis::BlockingProgram::Variable::limit);
        if (program.time_of_first_block) {
            lower(*program.time_of_first_block);
        }
        if (program.chosen_terms && lemma_ == Lemma::InheritanceOrder) {
            program.chosen_terms = [real = program.chosen_terms](const analysis::Window& window) {
                std::vector<analysis::Term> terms = real(window);
                terms.resize(std::min<std::size_t>(terms.size(), 1));
                return terms;
            };
        }
    }

private:
    std::unique_ptr<Constraints> real_;
    Lemma lemma_;
};

Protocol with_stronger(const Protocol& real, Lemma lemma) {
    Protocol protocol = real;
    protocol.constraints =
        [&real, lemma](const analysis::AnalysisContext& context) -> std::unique_ptr<analysis::Constraints> {
        auto constraints = real.constraints(context);
        return constraints ? std::make_unique<Stronger>(context, std::move(constraints), lemma) : nullptr;
    };
    return protocol;
}

Platform platform_for(Layout layout, Random& random) {
    const auto some = [&](std::int64_t least, std::int64_t most) {
        return static_cast<std::uint32_t>(random.between(least, most));
    };
    Platform platform;
    platform.processors = layout == Layout::OneProcessor ? 1
                          : layout == Layout::Clustered  ? 4
                                                         : some(2, some(2, 4));
    platform.cluster_size = layout == Layout::Global      ? platform.processors
                            : layout == Layout::Clustered ? 2
                                                          : 1;
    return platform;
}

Time some_length(Random& random) {
    return random.between(Time{20}, Time{100});
}

Body crowded_body(const System& system, Sections sections, Random& random) {
    const std::size_t resources = system.resources.size();
    const auto claim = [&](std::size_t resource) {
        return Claim{ResourceId{resource},
                     sections == Sections::Reads && random.one_in(2) ? Access::Read : Access::Write};
    };
    // A few nanoseconds between sections let a search order the requests. More lets it spread them.
    const auto gap = [&] { return Step::run(random.one_in(4) ? some_length(random) : Time{3}); };
    std::vector<Step> steps{gap()};
    for (std::int64_t left = random.one_in(8) ? 0 : random.between(1, random.between(1, 3)); left > 0;
         --left) {
        const std::size_t first = random.below(resources);
        Claim outer = claim(first);
        steps.insert(steps.end(), {Step::lock({outer}), Step::run(some_length(random))});
        if (sections == Sections::Nested && first + 1 < resources && !random.one_in(3)) {
            const Claim inner = claim(random.one_in(2) ? resources - 1 : first + 1);
            steps.insert(steps.end(), {Step::lock({inner}), Step::run(some_length(random))});
            if (random.one_in(3)) { // hand over hand
                steps.insert(steps.end(),
                             {Step::unlock({std::exchange(outer, inner)}), Step::run(some_length(random))});
            } else {
                steps.push_back(Step::unlock({inner}));
            }
        }
        steps.insert(steps.end(), {Step::unlock({outer}), gap()});
    }
    if (random.one_in(3)) {
        steps.pop_back(); // a job that ends in a section
    }
    return steps.empty() ? Body{gap()} : Body{steps};
}

bool claims_less(const analysis::Verdict& stronger, const analysis::Verdict& real, TaskId task) {
    return stronger.blocking.total(task) < real.blocking.total(task) ||
           stronger.response_bounds[task] < real.response_bounds[task];
}

bool is_exceeded(const analysis::Verdict& verdict, const ProtocolCheck& found, TaskId task) {
    const auto& longest = found.longest_responses[task];
    return (verdict.premises[task] != analysis::Premise::NoMisses &&
            found.bounds.front().tasks[task].observed() > verdict.blocking.total(task)) ||
           (longest && longest->outcome.value > verdict.response_bounds[task]);
}

void add_crowded_task(System& system, Sections sections, Random& random) {
    Task& task = system.tasks.emplace_back();
    task.name = "T" + std::to_string(system.tasks.size());
    task.cluster = ClusterId{random.below(system.platform.clusters())};
    task.body = crowded_body(system, sections, random);
    task.period = task.deadline = Time{random.between(20'000, 30'000)};
    if (sections == Sections::Private) {
        const ResourceId own{system.resources.size()};
        system.resources.push_back({"of_" + task.name});
        task.body = task.body.with_claims(
            [&](Claim& claim) { claim.resource = claim.resource.index() == 0 ? claim.resource : own; });
        task.deadline = random.one_in(2) ? random.between(Time{1000}, Time{5000}) : task.deadline;
    }
}

void shorten_some_periods(System& system, const Protocol& protocol, Random& random) {
    const PerTask<Time> alone = analyze(with_first_bound(system, protocol)).front().verdict.response_bounds;
    const std::size_t short_one_in = 1 + random.below(4);
    for (const TaskId id : system.tasks.ids()) {
        if (Task& task = system.tasks[id]; random.one_in(short_one_in)) {
            task.period = random.between(alone[id], 3 * alone[id]);
            task.deadline = random.one_in(3) ? random.between(alone[id], 2 * task.period) : task.period;
        }
    }
}

} // namespace

std::span<const Aim> aims() {
    return all_aims;
}

System crowded_system(const Protocol& protocol, Layout layout, Sections sections, Random& random,
                      ModelFeatures features) {
    for (;;) {
        System system;
        system.platform = platform_for(layout, random);
        system.scheduler = random.one_in(2) ? Scheduler::Edf : Scheduler::FixedPriority;
        for (std::int64_t left = sections == Sections::Nested ? random.between(2, 4) : random.between(1, 3);
             left > 0; --left) {
            system.resources.push_back({std::string(1, static_cast<char>('a' + system.resources.size())),
                                        sections == Sections::Replicas ? 2U : 1U});
        }
        for (std::int64_t left = system.platform.processors + random.between(1, 4); left > 0; --left) {
            add_crowded_task(system, sections, random);
        }
        if (!features.empty()) {
            mix_in_features(system, {.longest_run = Time{40}, .features = features}, random);
        }
        if (!unmet_precondition(protocol, system).empty()) {
            continue;
        }
        shorten_some_periods(system, protocol, random);
        return system;
    }
}

Attack attack(const Aim& aim, int systems, bool until_caught, Random random) {
    const Protocol& protocol = find_protocol(aim.protocol);
    const Protocol stronger = with_stronger(protocol, aim.lemma);
    Attack result;
    for (int tries = 200 * systems; tries > 0 && result.systems < systems && result.finding.empty() &&
                                    (!until_caught || result.caught == 0);
         --tries) {
        const System system = crowded_system(protocol, aim.layout, aim.sections, random, aim.features);
        const std::vector<Choice> choices = with_first_bound(system, protocol);
        const analysis::Verdict real = analyze(choices).front().verdict;
        const analysis::Verdict wrong = analyze(with_first_bound(system, stronger)).front().verdict;
        const auto any_task = [&](auto holds) {
            bool any = false;
            for (const TaskId task : system.tasks.ids()) {
                any = any || holds(task);
            }
            return any;
        };
        if (!any_task([&](TaskId task) { return claims_less(wrong, real, task); })) {
            continue;
        }
        ++result.systems;
        const ProtocolCheck found =
            check(choices, {}, {.budget = 300, .seed = static_cast<std::uint64_t>(tries)}).front();
        result.caught += any_task([&](TaskId task) { return is_exceeded(wrong, found, task); }) ? 1 : 0;
        result.finding = found.has_finding() ? system_yaml(system) : "";
    }
    return result;
}

} // namespace rtlock::weak_spots
