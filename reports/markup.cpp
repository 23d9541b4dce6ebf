#include "reports/markup.hpp"

#include "base/names.hpp"
#include "base/unicode.hpp"

#include <fmt/format.h>

namespace rtlock::reports {
namespace {

constexpr std::string_view page_style = R"(
body { font: 15px/1.5 Helvetica, Arial, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; color: #111 }
table { border-collapse: collapse; margin: 1em 0; display: block; overflow-x: auto }
th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #ddd; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
figure { margin: 1.5em 0 } figcaption { overflow-wrap: anywhere } figure > svg { max-width: 100%; height: auto }
label { display: inline-block; margin: 0 1em .4em 0 } pre { background: #f4f4f4; padding: 1em; overflow-x: auto }
h2 { font-size: 1.15em; margin-top: 2em } summary { cursor: pointer } details { margin: .3em 0 } .frame { overflow-x: auto }
.good { color: #00694D } .doubt { color: #8A6100 } .bad { color: #B33A00 } .answer { font-size: 1.15em }
.words { text-align: left } .names { text-align: left; white-space: normal; } .names a { white-space: nowrap } td > svg { display: block }
.group { text-align: center; border-inline: .7em solid white } details details { margin-left: 1.2em }
.warning { border-left: 4px solid #D55E00; padding-left: .6em }
)";

} // namespace

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char letter : printable(text)) {
        const bool is_markup = std::string_view{"<>&\"'"}.find(letter) != std::string_view::npos;
        safe += is_markup ? "&#" + std::to_string(int{letter}) + ";" : std::string{letter};
    }
    return safe;
}

std::string html_page(std::string_view title, std::string_view body, std::string_view script) {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
    content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>{}</title><style>{}</style></head>
<body>{}<script>{}</script></body></html>
)",
                       escaped(title), page_style, body, script);
}

std::string svg_document(double width, double height, const std::string& title, const std::string& body) {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" )"
        R"(font-family="Helvetica, Arial, sans-serif" font-size="12" role="img"><title>{2}</title>)"
        R"(<rect width="100%" height="100%" fill="white"/>{3}</svg>)"
        "\n",
        width, height, escaped(title), body);
}

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text) {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                       escaped(text));
}

double text_width(std::string_view text) {
    constexpr double letter_width = 6.8;
    return letter_width * static_cast<double>(display_width(printable(text)));
}

} // namespace rtlock::reports
