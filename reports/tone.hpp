#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rtlock::reports {

/// What a colour says. The words always say it too.
enum class Tone : std::uint8_t { Plain, Good, Doubt, Bad };

/// With the escape codes that colour it on a terminal.
std::string coloured(std::string_view text, Tone tone);

/// As an HTML element of the tone's class. Escapes the text.
std::string toned_html(std::string_view text, Tone tone);

} // namespace rtlock::reports
