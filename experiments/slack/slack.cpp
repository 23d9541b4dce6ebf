#include "experiments/slack/slack.hpp"

#include "base/parallel.hpp"

#include <algorithm>

namespace rtlock::slack {
namespace {

constexpr auto unscaled = static_cast<std::int64_t>(Scale::One);
constexpr std::int64_t factor_step = unscaled / 10'000;

/// Rounded down to that many significant digits.
std::int64_t with_digits(std::int64_t value, int digits) {
    std::int64_t limit = 1;
    while (digits-- != 0) {
        limit *= 10;
    }
    std::int64_t step = 1;
    while (value / step >= limit) {
        step *= 10;
    }
    return value / step * step;
}

class Analyser {
public:
    Analyser(const System& system, const BoundResult& result, const AnalysisOptions& options)
        : system_(system), protocol_(*result.protocol), bound_(*result.bound),
          options_{options.test, options.responses} {}

    using Edit = std::function<void(System&, std::int64_t)>;

    [[nodiscard]] std::optional<BoundResult> result_with(const Edit& edit, std::int64_t value) const {
        return with_edit(edit, value, [&](const Choice& choice) {
            return std::optional{analyze({&choice, 1}, options_).front()};
        });
    }

    /// By the whole analysis, and not by its shortcuts.
    [[nodiscard]] bool is_confirmed(const Edit& edit, std::int64_t value) const {
        const std::optional<BoundResult> result = result_with(edit, value);
        return result && result->verdict.result == analysis::TestResult::Passed;
    }

    /// The largest value from `least` to `most` that passes, among those that `rounded` leaves as they are.
    /// An analysis with locks need not be monotonic, so the value has passed the whole analysis itself, and
    /// so have some below it.
    template <class Round>
    [[nodiscard]] std::optional<std::int64_t> largest_passing(const Edit& edit, std::int64_t least,
                                                              std::int64_t most, Round rounded) const {
        if (!passes(edit, least)) {
            return std::nullopt;
        }
        constexpr int most_tries = 8;
        for (int tries = 0; tries < most_tries; ++tries) {
            const std::int64_t found = bisect(edit, least, most, rounded);
            const std::optional<std::int64_t> failing = first_failure(edit, least, found);
            if (!failing) {
                return found;
            }
            most = *failing - 1;
        }
        return is_confirmed(edit, least) ? std::optional{least} : std::nullopt;
    }

private:
    template <class Use>
    auto with_edit(const Edit& edit, std::int64_t value, Use use) const -> decltype(use(Choice{})) {
        try {
            System edited = system_;
            edit(edited, value);
            if (unmet_precondition(protocol_, edited).empty()) {
                return use(Choice{Preparer{std::move(edited)}.prepare(protocol_), {&bound_}});
            }
        } catch (const TimeOverflow&) {
            // That is no pass.
        }
        return {};
    }

    [[nodiscard]] bool passes(const Edit& edit, std::int64_t value) const {
        return with_edit(edit, value, [&](const Choice& choice) {
            return quick_result(choice, bound_, options_) == analysis::TestResult::Passed;
        });
    }

    /// `low` passes. It doubles first, since most limits lie near.
    template <class Round>
    [[nodiscard]] std::int64_t bisect(const Edit& edit, std::int64_t low, std::int64_t most,
                                      Round rounded) const {
        for (std::int64_t high = most + 1; rounded(high - 1) > low;) {
            const std::int64_t half =
                rounded(low >= unscaled && high > most ? std::min(2 * low, most) : low + (high - low) / 2);
            const std::int64_t middle = half > low ? half : rounded(high - 1);
            (passes(edit, middle) ? low : high) = middle;
        }
        return low;
    }

    [[nodiscard]] std::optional<std::int64_t> first_failure(const Edit& edit, std::int64_t least,
                                                            std::int64_t found) const {
        constexpr std::int64_t parts = 4;
        for (std::int64_t part = 1; part < parts; ++part) {
            if (const std::int64_t between = least + (found - least) / parts * part; !passes(edit, between)) {
                return between;
            }
        }
        return is_confirmed(edit, found) ? std::nullopt : std::optional{found};
    }

    const System& system_;
    const Protocol& protocol_;
    const analysis::Bound& bound_;
    AnalysisOptions options_;
};

class SlackFinder {
public:
    SlackFinder(const System& system, const BoundResult& result, const AnalysisOptions& options,
                unsigned threads)
        : system_(system), result_(result), analyser_(system, result, options), threads_(threads),
          passes_(result.verdict.result == analysis::TestResult::Passed), sites_(section_sites(system)) {}

    Slack find() && {
        find_factors();
        for (const TaskId task : passes_ ? IdRange<TaskId>{0} : system_.tasks.ids()) {
            if (system_.tasks[task].may_miss_with(result_.verdict.response_bounds[task])) {
                slack_.failing.push_back(task);
            }
        }
        if (!passes_) {
            rank_sections();
        }
        if (!passes_ && std::ranges::none_of(slack_.sections, [](const CostlySection& each) {
                return each.sufficient_length.has_value();
            })) {
            combine_sections();
        }
        return std::move(slack_);
    }

private:
    /// In steps of 0.01%, and to five digits.
    [[nodiscard]] Factor factor_of(const std::function<void(System&, Scale)>& edit) const {
        const auto found = analyser_.largest_passing(
            [&](System& system, std::int64_t value) { edit(system, Scale{value}); },
            passes_ ? unscaled : factor_step,
            passes_ ? static_cast<std::int64_t>(largest_factor) : unscaled - 1,
            [](std::int64_t value) { return with_digits(value, 5) / factor_step * factor_step; });
        return found ? Factor{Scale{*found}} : std::nullopt;
    }

    [[nodiscard]] std::vector<ResourceId> resources_to_report() const {
        constexpr std::size_t most_resources = 32;
        PerResource<Time> longest(system_.resources.size());
        for (const auto& sections : result_.instance->sections) {
            for (const Section& section : sections) {
                for (const Claim& claim : section.claims) {
                    longest[claim.resource] = std::max(longest[claim.resource], section.length);
                }
            }
        }
        std::vector<ResourceId> resources;
        for (const ResourceId resource : longest.ids()) {
            resources.insert(resources.end(), longest[resource] != zero_time ? 1 : 0, resource);
        }
        std::ranges::stable_sort(resources, std::greater{},
                                 [&](ResourceId resource) { return longest[resource]; });
        resources.resize(std::min(resources.size(), most_resources));
        std::ranges::sort(resources);
        return resources;
    }

    void find_factors() {
        const std::size_t tasks = system_.tasks.size();
        slack_.tasks.resize(tasks);
        for (const ResourceId resource : resources_to_report()) {
            slack_.resources.emplace_back(resource, std::nullopt);
        }
        parallel_for(tasks + slack_.resources.size() + 1, threads_, [&](std::size_t index) {
            if (index < tasks) {
                slack_.tasks[TaskId{index}] = factor_of([&](System& system, Scale scale) {
                    scale_execution(system.tasks[TaskId{index}], scale);
                });
            } else if (index - tasks < slack_.resources.size()) {
                auto& entry = slack_.resources[index - tasks];
                entry.second = factor_of(
                    [&](System& system, Scale scale) { scale_sections_on(system, entry.first, scale); });
            } else {
                slack_.all_execution = factor_of([](System& system, Scale scale) {
                    for (Task& task : system.tasks) {
                        scale_execution(task, scale);
                    }
                });
            }
        });
    }

    [[nodiscard]] std::optional<Time> cost_to_failing_tasks(const analysis::Verdict& without) const {
        const analysis::Verdict& with = result_.verdict;
        Time cost;
        for (const TaskId task : slack_.failing) {
            if (with.response_bounds[task] == never && without.response_bounds[task] != never) {
                return std::nullopt;
            }
            const bool has_response = with.response_bounds[task] != never;
            const Time before = has_response ? with.response_bounds[task] : with.blocking_bound(task);
            const Time after = has_response ? without.response_bounds[task] : without.blocking_bound(task);
            cost = std::min(longest_time,
                            cost + (before != never && after < before ? before - after : zero_time));
        }
        return cost;
    }

    void rank_sections() {
        constexpr std::size_t most_tried = 64;
        constexpr std::size_t most_listed = 8;
        std::ranges::stable_sort(sites_, std::greater{},
                                 [](const SectionSite& site) { return site.count * site.length; });
        sites_.resize(std::min(sites_.size(), most_tried));
        std::vector<CostlySection> sections(sites_.size());
        parallel_for(sites_.size(), threads_, [&](std::size_t index) {
            const SectionSite& site = sites_[index];
            const Analyser::Edit edit = capping({}, {site});
            sections[index] = {site, zero_time, std::nullopt};
            if (const std::optional<BoundResult> without =
                    site.length > one_tick ? analyser_.result_with(edit, 1) : std::nullopt) {
                sections[index].cost = cost_to_failing_tasks(without->verdict);
                if (const auto length =
                        analyser_.largest_passing(edit, 1, site.length.ns() - 1, round_length)) {
                    sections[index].sufficient_length = Time{*length};
                }
            }
        });
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            if (sections[index].cost != zero_time || sections[index].sufficient_length) {
                slack_.sections.push_back(sections[index]);
            }
        }
        std::ranges::stable_sort(slack_.sections, std::greater{}, [](const CostlySection& each) {
            return std::pair{each.sufficient_length.has_value(), each.cost.value_or(never)};
        });
        slack_.sections.resize(std::min(slack_.sections.size(), most_listed));
    }

    static std::int64_t round_length(std::int64_t length) { return with_digits(length, 3); }

    /// Caps the `capped` sections at the value, beside the shortenings that are settled.
    [[nodiscard]] static Analyser::Edit capping(std::vector<Shortening> settled,
                                                std::vector<SectionSite> capped) {
        return [settled = std::move(settled), capped = std::move(capped)](System& system, std::int64_t cap) {
            std::vector<Shortening> plan = settled;
            for (const SectionSite& site : capped) {
                plan.push_back({site, std::min(site.length, Time{cap})});
            }
            shorten(system, plan);
        };
    }

    /// A short section can hide behind a long one, and cost nothing until that is gone. So this caps all
    /// sections at one length, frees those that need no cap, and lets the others grow back in turn.
    void combine_sections() {
        std::vector<SectionSite> capped = sites_;
        std::ranges::stable_sort(capped, std::greater{}, &SectionSite::length);
        const auto cap = capped.empty() ? std::nullopt
                                        : analyser_.largest_passing(capping({}, capped), 1,
                                                                    capped.front().length.ns(), round_length);
        if (!cap) {
            return;
        }
        for (std::size_t index = capped.size(); index-- != 0;) {
            std::vector<SectionSite> others = capped;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
            if (capped[index].length.ns() <= *cap || analyser_.is_confirmed(capping({}, others), *cap)) {
                capped = std::move(others);
            }
        }
        for (const SectionSite& site : capped) {
            slack_.together.push_back({site, Time{*cap}});
        }
        for (std::size_t index = capped.size(); index-- != 0;) {
            std::vector<Shortening> others = slack_.together;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
            slack_.together[index].length =
                Time{analyser_
                         .largest_passing(capping(std::move(others), {capped[index]}), *cap,
                                          capped[index].length.ns() - 1, round_length)
                         .value_or(*cap)};
        }
    }

    const System& system_;
    const BoundResult& result_;
    Analyser analyser_;
    unsigned threads_;
    bool passes_;
    std::vector<SectionSite> sites_;
    Slack slack_;
};

} // namespace

Slack slack_of(const System& system, const BoundResult& result, const AnalysisOptions& options,
               unsigned threads) {
    return SlackFinder{system, result, options, threads}.find();
}

} // namespace rtlock::slack
