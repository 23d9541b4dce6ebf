#pragma once

#include "formats/amalthea/model.hpp"

namespace rtlock::amalthea {

/// Throws InputError.
SystemFile system_of(const Model& model, Importer importer);

} // namespace rtlock::amalthea
