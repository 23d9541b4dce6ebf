#include "formats/amalthea/model.hpp"

#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <sstream>

namespace rtlock::amalthea {
namespace {

/// A name in a reference is encoded as in a URL's query.
std::string decoded(std::string_view text) {
    std::string name;
    for (std::size_t index = 0; index < text.size(); ++index) {
        unsigned code = 0;
        const char* const digits = text.data() + index + 1;
        if (text[index] == '%' && index + 2 < text.size() &&
            std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
            name += static_cast<char>(code);
            index += 2;
        } else {
            name += text[index] == '+' ? ' ' : text[index];
        }
    }
    return name;
}

std::string key_of(std::string_view tag, std::string_view name) {
    return fmt::format("{} {}", tag, name);
}

} // namespace

std::string_view type_of(Node node) {
    const std::string_view type =
        node.attribute("xsi:type").as_string(node.attribute("xmi:type").as_string());
    return type.substr(type.find(':') + 1);
}

std::vector<Node> elements_below(Node node) {
    struct Collector : pugi::xml_tree_walker {
        std::vector<Node> found;
        bool for_each(Node& each) override {
            found.insert(found.end(), each.type() == pugi::node_element ? 1 : 0, each);
            return true;
        }
    } collector;
    node.traverse(collector);
    return std::move(collector.found);
}

void Model::add_file(const std::string& text, const std::string& file) {
    for (const Node node : elements_below(files_.emplace_back(text, file).root())) {
        if (node.attribute("href")) {
            continue;
        }
        by_tag_[node.name()].push_back(node);
        if (const pugi::xml_attribute id = node.attribute("xmi:id")) {
            by_id_.emplace(id.value(), node);
        }
        const std::string_view tag = node.name();
        const bool is_work = tag == "tasks" || tag == "isrs" || tag == "runnables";
        if (!by_id_.emplace(key_of(tag, node.attribute("name").as_string("no-name")), node).second &&
            is_work && !node.attribute("xmi:id")) {
            where(node).fail(fmt::format("two {} are named {}; a folder may hold only one model", tag,
                                         in_quotes(name_of(node))));
        }
    }
}

std::span<const Node> Model::all(std::string_view tag) const {
    const auto found = by_tag_.find(tag);
    return found != by_tag_.end() ? std::span{found->second} : std::span<const Node>{};
}

Node Model::resolve(Node from, std::string_view reference,
                    std::initializer_list<std::string_view> tags) const {
    reference.remove_prefix(reference.find('#') + 1);
    if (const auto found = by_id_.find(std::string{reference});
        found != by_id_.end() && std::ranges::count(tags, found->second.name()) != 0) {
        return found->second;
    }
    // The name may stand behind that of its container.
    const std::string_view path = reference.substr(0, reference.find("?type="));
    const std::string name = decoded(path.substr(path.rfind('/') + 1));
    for (const std::string_view tag : tags) {
        if (const auto found = by_id_.find(key_of(tag, name)); found != by_id_.end()) {
            return found->second;
        }
    }
    where(from).fail(
        fmt::format("this refers to {}, which the model does not have", in_quotes(decoded(reference))));
}

std::vector<Node> Model::targets(Node node, const char* feature,
                                 std::initializer_list<std::string_view> tags) const {
    std::vector<Node> found;
    std::istringstream references{node.attribute(feature).as_string()};
    for (std::string reference; references >> reference;) {
        found.push_back(resolve(node, reference, tags));
    }
    for (const Node link : node.children(feature)) {
        found.push_back(resolve(link, link.attribute("href").as_string(), tags));
    }
    return found;
}

Node Model::target(Node node, const char* feature, std::initializer_list<std::string_view> tags) const {
    const std::vector<Node> found = targets(node, feature, tags);
    return found.empty() ? Node{} : found.front();
}

SourceLine Model::where(Node node) const {
    const auto file =
        std::ranges::find(files_, node.root(), [](const XmlFile& each) { return each.root().root(); });
    return (file != files_.end() ? *file : files_.front()).where(node);
}

long double Model::number(Node node, const char* attribute) const {
    const std::string_view text = trimmed(node.attribute(attribute).as_string("0"));
    double value = 0;
    const char* const end = text.data() + text.size();
    if (const auto [stop, error] = std::from_chars(text.data(), end, value);
        error != std::errc{} || stop != end || !(std::abs(value) < 1e19)) {
        where(node).fail(fmt::format("{} is {}, which is no number", attribute, in_quotes(text)));
    }
    return value;
}

long double Model::quantity(Node node) const {
    static const std::map<std::string_view, long double> units{
        {"", 1},     {"ps", 1e-3L}, {"ns", 1},     {"us", 1e3L},  {"ms", 1e6L},
        {"s", 1e9L}, {"Hz", 1},     {"kHz", 1e3L}, {"MHz", 1e6L}, {"GHz", 1e9L}};
    const long double value = number(node, "value");
    const auto unit = units.find(node.attribute("unit").as_string());
    if (unit == units.end() && value != 0) {
        where(node).fail(
            fmt::format("{} is no unit of time or frequency", in_quotes(node.attribute("unit").as_string())));
    }
    return value != 0 ? value * unit->second : 0;
}

Time Model::rounded_up(Node node, long double nanoseconds) const {
    if (nanoseconds < 0 || nanoseconds > static_cast<long double>(longest_time.ns())) {
        where(node).fail("this time is negative, or longer than 31 years");
    }
    constexpr long double rounding_error = 1e-4L;
    return Time{static_cast<std::int64_t>(std::ceil(nanoseconds - rounding_error))};
}

std::optional<long double> Model::figure(Node node, const char* name) const {
    if (node.attribute(name)) {
        return number(node, name);
    }
    return node.child(name) ? std::optional{quantity(node.child(name))} : std::nullopt;
}

Spread Model::spread(Node node) const {
    if (!node || type_of(node).ends_with("Constant")) {
        const long double value = figure(node, "value").value_or(0);
        return {value, value, value};
    }
    if (type_of(node).ends_with("Histogram")) {
        Spread whole{std::numeric_limits<double>::max(), 0, 0};
        long double weights = 0;
        for (const Node entry : node.children("entries")) {
            const long double least = figure(entry, "lowerBound").value_or(0);
            const long double most = figure(entry, "upperBound").value_or(0);
            const long double weight = std::max(1.0L, figure(entry, "occurrences").value_or(1));
            whole = {std::min(whole.least, least), whole.mean + weight * (least + most) / 2,
                     std::max(*whole.most, most)};
            weights += weight;
        }
        return weights != 0 ? Spread{whole.least, whole.mean / weights, whole.most} : Spread{};
    }
    const Node bounds = node.child("deviation") ? node.child("deviation") : node; // before version 0.9.3
    const Node shape = bounds.child("distribution") ? bounds.child("distribution") : bounds;
    Spread result{figure(bounds, "lowerBound").value_or(0), 0, figure(bounds, "upperBound")};
    const long double alpha = figure(shape, "alpha").value_or(1);
    const long double sum = alpha + figure(shape, "beta").value_or(1);
    const long double middle =
        result.least + (result.most.value_or(result.least) - result.least) * (sum > 0 ? alpha / sum : 0.5L);
    result.mean = figure(shape, "average").value_or(figure(shape, "mean").value_or(middle));
    return result;
}

} // namespace rtlock::amalthea
