#pragma once

#include "formats/system/system_file.hpp"

/// Models of MAST, the Modeling and Analysis Suite for Real-Time Applications, in its text format.
namespace rtlock::mast {

bool is_model(std::string_view text);

/// Throws InputError.
SystemFile read_model(std::string_view text, const std::string& file, const Overrides& overrides);

} // namespace rtlock::mast
