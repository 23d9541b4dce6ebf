#include "reports/tone.hpp"

#include "reports/markup.hpp"

#include <array>
#include <fmt/format.h>

namespace rtlock::reports {

std::string coloured(std::string_view text, Tone tone) {
    constexpr std::array codes{"", "32", "33", "1;31"};
    return tone == Tone::Plain || text.empty()
               ? std::string{text}
               : fmt::format("\033[{}m{}\033[0m", codes.at(static_cast<std::size_t>(tone)), text);
}

std::string toned_html(std::string_view text, Tone tone) {
    constexpr std::array classes{"", "good", "doubt", "bad"};
    return tone == Tone::Plain ? escaped(text)
                               : fmt::format(R"(<b class="{}">{}</b>)",
                                             classes.at(static_cast<std::size_t>(tone)), escaped(text));
}

} // namespace rtlock::reports
