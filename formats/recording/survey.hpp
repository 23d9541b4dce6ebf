#pragma once

#include "formats/recording/recording_line.hpp"

namespace rtlock::recording {

/// What has to be known of a whole recording before its jobs can be told apart.
struct Survey {
    struct Thread {
        std::string name;
        ThreadAttributes attributes; ///< Those with which it did most.
        bool changes_attributes = false;
        std::set<WaitPlace> job_ends; ///< Its other waits are suspensions.
        Time seen_execution;          ///< By the last look from outside.
        bool is_active = false;       ///< It takes a lock or waits.
    };

    std::map<std::uint64_t, Thread> threads;
    std::set<std::uint64_t> shared_locks;
};

/// Throws InputError.
Survey survey_of(const std::string& path);

} // namespace rtlock::recording
