#pragma once

#include "analysis/blocking_terms.hpp"

namespace rtlock::analysis {

/// What a response time is made of: the work and the blocking in a window, less the window's time before the
/// job is ready, plus its jitter.
struct ResponseParts {
    /// If it names no task, it is the delay by all higher priorities together.
    struct Work {
        TaskId task;
        std::int64_t jobs = 0;
        Time total;
    };

    std::vector<Work> work;
    std::vector<BlockingTerms::Entry> blocking;
    Time before_release;
    Time suspension = {}; ///< Of the jobs in `work`.
    Time jitter = {};
};

class Delays;
struct Response;

/// Empty if the method has no window.
ResponseParts parts_of(Delays& delays, TaskId task, const Response& response);

} // namespace rtlock::analysis
