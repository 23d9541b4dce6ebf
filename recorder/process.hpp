#pragma once

#include "recorder/area.hpp"

/// What all threads of a recorded process share.
namespace rtlock::recorder::process {

/// False until the library has started, and if rtlock is not listening.
bool is_recorded();

struct Ring {
    Slot* slot = nullptr; ///< Null if there is none left.
    Event* events = nullptr;
    std::uint64_t cells = 0;
};

/// For the calling thread, which gives it up when it ends.
Ring claim_ring();

/// True once for each change of the loaded libraries.
bool has_new_modules();

} // namespace rtlock::recorder::process
