#pragma once

#include "workloads/model/scaling.hpp"
#include "workloads/model/system.hpp"

/// The changes to a system whose limits `analyze --slack` reports. A section that grows lengthens its job.
/// One that shrinks does not shorten it, since the work may only have moved out of the section. They throw
/// TimeOverflow.
namespace rtlock::slack {

/// A task's outermost section, or a line of its short form with all its repeats.
struct SectionSite {
    TaskId task;
    std::uint32_t index = 0;
    std::vector<Claim> claims;
    Time length;
    std::uint32_t count = 1;
};

struct Shortening {
    SectionSite site;
    Time length;
};

std::vector<SectionSite> section_sites(const System& system);

/// All its runs, in sections or not. Suspensions stay.
void scale_execution(Task& task, Scale scale);
/// All runs during which the resource is held.
void scale_sections_on(System& system, ResourceId resource, Scale scale);
void shorten(System& system, std::span<const Shortening> shortenings);

} // namespace rtlock::slack
