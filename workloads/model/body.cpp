#include "workloads/model/body.hpp"

namespace rtlock {
namespace {

/// So that two ways to write one list of sections are equal.
std::vector<ShortRequest> with_repeats_joined(std::vector<ShortRequest> requests) {
    std::vector<ShortRequest> joined;
    for (ShortRequest& request : requests) {
        if (!joined.empty() && joined.back().claims == request.claims &&
            joined.back().length == request.length) {
            joined.back().count += request.count;
        } else if (request.count != 0) {
            joined.push_back(std::move(request));
        }
    }
    return joined;
}

} // namespace

Time ShortForm::locked_time() const {
    Time locked;
    for (const ShortRequest& request : requests) {
        locked = checked_sum(locked, checked_product(request.count, request.length));
    }
    return locked;
}

Body::Body(std::vector<Step> steps) {
    std::size_t held = 0;
    for (const Step& step : steps) {
        wcet_ = checked_sum(wcet_, step.execution());
        bcet_ += step.least_execution();
        suspension_ = checked_sum(suspension_, step.suspension());
        suspensions_ += step.suspends() ? 1 : 0;
        suspensions_in_sections_ += step.suspends() && held != 0 ? 1 : 0;
        nests_ = nests_ || (held != 0 && !step.locked().empty());
        held = held + step.locked().size() - step.unlocked().size();
    }
    kind_ = Fixed{std::move(steps)};
}

Body::Body(ShortForm form) : wcet_(form.wcet), bcet_(form.bcet), suspension_(form.suspension) {
    if (suspension_ != zero_time) {
        suspensions_ = form.suspensions ? std::int64_t{*form.suspensions} : any_number;
    }
    Floating& floating = kind_.emplace<Floating>();
    form.requests = with_repeats_joined(std::move(form.requests));
    floating.form = std::move(form);
    std::int64_t sections = 0;
    for (const ShortRequest& request : floating.form.requests) {
        sections += request.count;
    }
    constexpr std::size_t steps_per_section = 4; // with the gap behind it
    floating.steps.reserve(1 + steps_per_section * static_cast<std::size_t>(sections));
    floating.gaps.reserve(1 + static_cast<std::size_t>(sections));
    const auto add_gap = [&](Time length) {
        floating.gaps.push_back(static_cast<std::uint32_t>(floating.steps.size()));
        floating.steps.push_back(Step::run(length));
    };
    const Time all_gaps = total_gap();
    const Time gap = all_gaps / (sections + 1);
    add_gap(all_gaps - sections * gap);
    for (const ShortRequest& request : floating.form.requests) {
        for (std::uint32_t repeat = 0; repeat < request.count; ++repeat) {
            floating.steps.push_back(Step::lock(request.claims));
            floating.steps.push_back(Step::run(request.length));
            floating.steps.push_back(Step::unlock(request.claims));
            add_gap(gap);
        }
    }
}

Time Body::total_gap() const {
    return short_form() != nullptr ? wcet_ - short_form()->locked_time() : zero_time;
}

} // namespace rtlock
