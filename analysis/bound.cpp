#include "analysis/bound.hpp"

#include <fmt/format.h>

namespace rtlock::analysis {
namespace {

BlockingTerms computed_into(BlockingTerms blocking, const AnalysisContext& context, const Bound& bound) {
    const LoggedStep logged{[&] { return fmt::format("computing the bound {}", bound.name); }};
    bound.compute(context, blocking);
    return blocking;
}

} // namespace

BlockingTerms computed(const AnalysisContext& context, const Bound& bound, TaskId explained) {
    return computed_into(BlockingTerms{context.system.tasks.size(), explained}, context, bound);
}

BlockingTerms computed_or_too_long(const AnalysisContext& context, const Bound& bound, TaskId explained) {
    BlockingTerms blocking{context.system.tasks.size(), explained, BlockingTerms::Overflow::StopsAtTooLong};
    try {
        return computed_into(blocking, context, bound);
    } catch (const TimeOverflow&) {
        for (const TaskId task : context.tasks()) {
            blocking.charge(task, Cause::Direct, {{}, 1, too_long});
        }
        return blocking;
    }
}

} // namespace rtlock::analysis
