#pragma once

#include "formats/mast/model.hpp"

namespace rtlock::mast {

/// What a scheduling server, its scheduler and their processing resource say about an activity.
struct Server {
    const Value* host = nullptr;
    bool is_network = false;
    Speed speed = Speed::Unit;
    Time switch_time = {}; ///< To it, or from it.
    bool is_interrupt = false;
    bool is_preemptive = true;
    std::int64_t priority = 0; ///< Larger goes first.
    std::optional<Time> edf_deadline = std::nullopt;
    std::set<std::string> unmodelled = {};
};

/// Throws InputError.
Server server_named(Model& model, const Value& word);

} // namespace rtlock::mast
