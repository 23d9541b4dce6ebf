#include "workloads/model/scaling.hpp"

#include "base/time_text.hpp"

#include <algorithm>

namespace rtlock {

std::string scale_text(Scale scale) {
    return decimal_text(static_cast<std::int64_t>(scale), scale_decimals);
}

Time scaled(Time time, Scale scale) {
    constexpr auto one = static_cast<std::int64_t>(Scale::One);
    const WideInt product = (WideInt{time.ns()} * static_cast<std::int64_t>(scale) + one - 1) / one;
    if (product > longest_time.ns()) {
        throw TimeOverflow{};
    }
    return Time{static_cast<std::int64_t>(product)};
}

Body scaled(const Body& body, Scale scale, Scale of_suspensions) {
    if (body.short_form() != nullptr) {
        ShortForm form = *body.short_form();
        for (ShortRequest& request : form.requests) {
            request.length = scaled(request.length, scale);
        }
        form.wcet = checked_sum(scaled(body.total_gap(), scale), form.locked_time());
        form.bcet = std::min(form.wcet, scaled(form.bcet, scale));
        form.suspension = scaled(form.suspension, of_suspensions);
        return Body{std::move(form)};
    }
    std::vector<Step> steps;
    steps.reserve(body.steps().size());
    for (const Step& step : body.steps()) {
        steps.push_back(step.match(
            [&](const RunStep& run) {
                return Step::run(scaled(run.length, scale), scaled(run.least, scale));
            },
            [&](const SuspendStep& suspend) { return Step::suspend(scaled(suspend.length, of_suspensions)); },
            [&](const LockStep&) { return step; }, [&](const UnlockStep&) { return step; },
            [&](const YieldStep&) { return step; }));
    }
    return steps;
}

Body with_execution_added(const Body& body, Time extra) {
    if (body.short_form() != nullptr) {
        ShortForm form = *body.short_form();
        form.wcet = checked_sum(form.wcet, extra);
        return Body{std::move(form)};
    }
    std::vector<Step> steps = body.steps();
    if (!steps.empty() && steps.front().is_run()) {
        steps.front() =
            Step::run(checked_sum(steps.front().execution(), extra), steps.front().least_execution());
    } else if (extra != zero_time) {
        steps.insert(steps.begin(), Step::run(extra));
    }
    return steps;
}

} // namespace rtlock
