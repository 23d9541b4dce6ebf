#include "workloads/resources/sections.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>

namespace rtlock {
namespace {

void merge_claim(std::vector<Claim>& claims, const Claim& claim) {
    const auto same = std::ranges::find(claims, claim.resource, &Claim::resource);
    if (same == claims.end()) {
        claims.push_back(claim);
        return;
    }
    same->replicas = std::max(same->replicas, claim.replicas);
    if (claim.access == Access::Write) {
        same->access = Access::Write;
    }
}

} // namespace

bool Section::only_reads() const {
    return std::ranges::all_of(claims, [](const Claim& claim) { return claim.access == Access::Read; });
}

std::vector<Section> sections_of(const Task& task, std::span<const Time> durations) {
    std::vector<Section> sections;
    constexpr std::size_t usual_steps_per_section = 4; // a run, a lock, a run and an unlock
    sections.reserve(task.body.steps().size() / usual_steps_per_section);
    walk_steps(task.body.steps(), [&](const StepInBody& at) {
        if (at.held.empty()) {
            return;
        }
        if (at.opens_section()) {
            sections.emplace_back().first_step = at.index;
        }
        Section& section = sections.back();
        section.last_step = at.index;
        section.length += durations.empty() ? at.step.execution() : durations[at.index];
        for (const Claim& claim : at.step.locked()) {
            merge_claim(section.claims, claim);
        }
    });
    return sections;
}

PerTask<std::vector<Section>> sections_of(const System& system) {
    PerTask<std::vector<Section>> sections;
    sections.reserve(system.tasks.size());
    for (const Task& task : system.tasks) {
        sections.push_back(sections_of(task));
    }
    return sections;
}

std::string request_label(const System& system, RequestName request) {
    const Task& task = system.tasks[request.task];
    return request.section == no_section || sections_of(task).size() == 1
               ? task.name
               : task.name + "/" + std::to_string(request.section + 1);
}

std::string claims_text(const System& system, const std::vector<Claim>& claims) {
    std::string text;
    for (const Claim& claim : claims) {
        text += (text.empty() ? "" : ", ") + system.resources[claim.resource].name;
        if (claim.access == Access::Read) {
            text += " (read)";
        } else if (claim.replicas > 1) {
            text += " x" + std::to_string(claim.replicas);
        }
    }
    return text;
}

} // namespace rtlock
