#include "experiments/slack/edits.hpp"

#include "workloads/model/covering.hpp"
#include "workloads/model/held_locks.hpp"

#include <map>

namespace rtlock::slack {
namespace {

/// `length_of` gives the new length of each run in a section. What a section loses runs behind it.
template <class LengthOf> Body with_section_runs(const Body& body, LengthOf length_of) {
    std::vector<Step> steps;
    Time moved;
    walk_steps(body.steps(), [&](const StepInBody& at) {
        const Time length = at.step.is_run() && !at.held.empty() ? length_of(at) : at.step.execution();
        moved += std::max(zero_time, at.step.execution() - length);
        steps.push_back(at.step.is_run() ? Step::run(length, std::min(length, at.step.least_execution()))
                                         : at.step);
        if (at.closes_section()) {
            append_run(steps, std::exchange(moved, {}));
        }
    });
    return steps;
}

template <class LengthOf> Body with_request_lengths(const Body& body, LengthOf length_of) {
    ShortForm form = *body.short_form();
    for (std::uint32_t index = 0; index < form.requests.size(); ++index) {
        ShortRequest& request = form.requests[index];
        const Time length = length_of(index, request);
        form.wcet = checked_sum(form.wcet,
                                checked_product(request.count, std::max(zero_time, length - request.length)));
        request.length = length;
    }
    return Body{std::move(form)};
}

/// Its runs shrink in proportion, and add up to the new length.
Body with_section_length(const Body& body, const SectionSite& site, Time length) {
    Time old_left = site.length;
    return with_section_runs(body, [&](const StepInBody& at) {
        const Time old = at.step.execution();
        if (at.section != site.index || old == zero_time) {
            return old;
        }
        const Time share{static_cast<std::int64_t>(WideInt{length.ns()} * old.ns() / old_left.ns())};
        old_left -= old;
        length -= share;
        return share;
    });
}

} // namespace

std::vector<SectionSite> section_sites(const System& system) {
    std::vector<SectionSite> sites;
    for (const TaskId task : system.tasks.ids()) {
        const Body& body = system.tasks[task].body;
        if (const ShortForm* form = body.short_form()) {
            for (std::uint32_t index = 0; index < form->requests.size(); ++index) {
                const ShortRequest& request = form->requests[index];
                sites.push_back({task, index, request.claims, request.length, request.count});
            }
            continue;
        }
        walk_steps(body.steps(), [&](const StepInBody& at) {
            if (at.opens_section()) {
                sites.push_back({task, at.section, at.step.locked(), zero_time});
            } else if (!at.held.empty()) {
                sites.back().length += at.step.execution();
            }
        });
    }
    return sites;
}

void scale_execution(Task& task, Scale scale) {
    task.body = scaled(task.body, scale, Scale::One);
    task.distribution.reset();
}

void scale_sections_on(System& system, ResourceId resource, Scale scale) {
    const auto length_with = [&](std::span<const Claim> held, Time length) {
        return std::ranges::count(held, resource, &Claim::resource) != 0 ? scaled(length, scale) : length;
    };
    for (Task& task : system.tasks) {
        task.body = task.body.short_form() != nullptr
                        ? with_request_lengths(task.body,
                                               [&](std::uint32_t, const ShortRequest& request) {
                                                   return length_with(request.claims, request.length);
                                               })
                        : with_section_runs(task.body, [&](const StepInBody& at) {
                              return length_with(at.held, at.step.execution());
                          });
    }
}

void shorten(System& system, std::span<const Shortening> shortenings) {
    std::map<TaskId, std::map<std::uint32_t, Time>> new_lines;
    for (const auto& [site, length] : shortenings) {
        if (Body& body = system.tasks[site.task].body; body.short_form() == nullptr) {
            body = with_section_length(body, site, length);
        } else {
            new_lines[site.task][site.index] = length;
        }
    }
    // All lines of a short form at once, since those that become equal are joined.
    for (const auto& [task, lengths] : new_lines) {
        system.tasks[task].body =
            with_request_lengths(system.tasks[task].body,
                                 [&, &stated = lengths](std::uint32_t index, const ShortRequest& request) {
                                     return stated.contains(index) ? stated.at(index) : request.length;
                                 });
    }
}

} // namespace rtlock::slack
