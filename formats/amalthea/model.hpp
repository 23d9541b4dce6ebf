#pragma once

#include "formats/syntax/xml.hpp"

#include <deque>
#include <unordered_map>

namespace rtlock::amalthea {

using Node = pugi::xml_node;

/// Its xsi:type, without the prefix.
std::string_view type_of(Node node);

/// Every element below the node, in the file's order.
std::vector<Node> elements_below(Node node);

/// The least, mean and greatest value of a distribution, in any version's spelling. The greatest is none
/// without a bound.
struct Spread {
    long double least = 0;
    long double mean = 0;
    std::optional<long double> most = 0;
};

/// The files of one model, and the references between their elements. Its calls throw InputError.
class Model {
public:
    void add_file(const std::string& text, const std::string& file);

    /// Those with this tag and a name of their own, from all files.
    [[nodiscard]] std::span<const Node> all(std::string_view tag) const;

    /// What a feature of the node refers to, among the elements with those tags.
    [[nodiscard]] std::vector<Node> targets(Node node, const char* feature,
                                            std::initializer_list<std::string_view> tags) const;
    /// The first of them, or null.
    [[nodiscard]] Node target(Node node, const char* feature,
                              std::initializer_list<std::string_view> tags) const;

    [[nodiscard]] SourceLine where(Node node) const;

    /// Zero if it is absent.
    [[nodiscard]] long double number(Node node, const char* attribute) const;
    /// A value with a unit, in nanoseconds or hertz. Zero for a null node.
    [[nodiscard]] long double quantity(Node node) const;
    [[nodiscard]] Time time(Node node) const { return rounded_up(node, quantity(node)); }
    [[nodiscard]] Time rounded_up(Node node, long double nanoseconds) const;
    [[nodiscard]] Spread spread(Node node) const;

private:
    [[nodiscard]] Node resolve(Node from, std::string_view reference,
                               std::initializer_list<std::string_view> tags) const;
    [[nodiscard]] std::optional<long double> figure(Node node, const char* name) const;

    std::deque<XmlFile> files_;
    std::map<std::string, std::vector<Node>, std::less<>> by_tag_;
    std::unordered_map<std::string, Node> by_id_; ///< By xmi:id, and by tag and name.
};

inline std::string name_of(Node node) {
    return node.attribute("name").as_string();
}

} // namespace rtlock::amalthea
