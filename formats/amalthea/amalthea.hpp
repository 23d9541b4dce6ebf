#pragma once

#include "formats/system/system_file.hpp"

/// Amalthea models, as Eclipse APP4MC writes them.
namespace rtlock::amalthea {

bool is_model(std::string_view text);

std::vector<std::string> parts_in(const std::string& folder);

/// A file that refers to other files is read with those in its folder. These throw InputError.
SystemFile read_model(const std::string& text, const std::string& file, const Overrides& overrides);
SystemFile read_parts(std::span<const std::string> files, const std::string& folder,
                      const Overrides& overrides);

} // namespace rtlock::amalthea
