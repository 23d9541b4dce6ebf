#include "experiments/selection.hpp"

#include "base/errors.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace rtlock {
namespace {

void choose_all(const System& system, Selection& selection) {
    std::map<std::string, std::vector<std::string_view>> refused;
    for (const Protocol& protocol : catalog()) {
        if (const std::string reason = unmet_precondition(protocol, system); !reason.empty()) {
            refused[reason].push_back(protocol.name);
        } else if (!protocol.ignores_locks()) {
            selection.choices.push_back({{&protocol, nullptr}, {}});
        }
    }
    for (const auto& [reason, names] : refused) {
        selection.notes.push_back(fmt::format("skipping {}: {}", fmt::join(names, ", "), reason));
    }
}

void choose_named(const System& system, std::string_view list, Selection& selection) {
    for (const Protocol* protocol : protocols_named(list)) {
        require_fit(*protocol, system);
        selection.choices.push_back({{protocol, nullptr}, {}});
    }
}

void choose_bounds(Selection& selection, const std::string& name) {
    std::vector<std::string_view> known;
    std::vector<std::string_view> without;
    for (Choice& choice : selection.choices) {
        for (const analysis::Bound& bound : choice.protocol->bounds) {
            const bool is_default = bound.standing == analysis::Standing::Default;
            if (name == "all" || name == bound.name || (is_default && (name.empty() || name == "default"))) {
                choice.bounds.push_back(&bound);
            }
            if (std::ranges::count(known, bound.name) == 0) {
                known.push_back(bound.name);
            }
        }
        if (choice.bounds.empty()) {
            without.push_back(choice.protocol->name);
        }
    }
    if (without.size() == selection.choices.size()) {
        throw InputError(fmt::format("{}: {}", fmt::join(without, ", "), unknown_name("bound", name, known)));
    }
    if (!without.empty()) {
        selection.notes.push_back(
            fmt::format("skipping {}: no bound is named {}", fmt::join(without, ", "), in_quotes(name)));
        std::erase_if(selection.choices, [](const Choice& choice) { return choice.bounds.empty(); });
    }
}

/// Where the user asked for all protocols or all bounds, those that refuse the system are left out. If
/// nothing would be left, the analysis gives the refusal.
void skip_refusals(Selection& selection, ModelFeatures features) {
    std::map<std::string, std::vector<std::string>> skipped;
    std::vector<Choice> kept = selection.choices;
    for (Choice& choice : kept) {
        std::erase_if(choice.bounds, [&](const analysis::Bound* bound) {
            const std::string reason = refusal(*choice.protocol, *bound, features);
            if (!reason.empty()) {
                skipped[reason].push_back(bound->is_best()
                                              ? std::string{choice.protocol->name}
                                              : fmt::format("{}/{}", choice.protocol->name, bound->name));
            }
            return !reason.empty();
        });
    }
    std::erase_if(kept, [](const Choice& choice) { return choice.bounds.empty(); });
    if (kept.empty()) {
        return;
    }
    selection.choices = std::move(kept);
    for (const auto& [reason, names] : skipped) {
        selection.notes.push_back(
            fmt::format("skipping {}: the analysis {}", fmt::join(names, ", "), reason));
    }
}

} // namespace

std::vector<const Protocol*> protocols_named(std::string_view list) {
    std::vector<const Protocol*> protocols;
    if (lower_case(list) == "all") {
        std::ranges::transform(catalog(), std::back_inserter(protocols),
                               [](const Protocol& protocol) { return &protocol; });
        return protocols;
    }
    for (const std::string& name : comma_separated(list)) {
        if (const Protocol& protocol = find_protocol(name); std::ranges::count(protocols, &protocol) == 0) {
            protocols.push_back(&protocol);
        }
    }
    return protocols;
}

Selection select_protocols(const System& system, std::string_view protocols, std::string_view bound) {
    Selection selection;
    if (lower_case(protocols) == "all") {
        choose_all(system, selection);
    } else {
        choose_named(system, protocols, selection);
    }
    choose_bounds(selection, lower_case(bound));
    if (lower_case(protocols) == "all" || lower_case(bound) == "all") {
        skip_refusals(selection, features_of(system));
    }
    Preparer preparer{system};
    for (Choice& choice : selection.choices) {
        choice.instance = preparer.prepare(*choice.protocol).instance;
    }
    return selection;
}

} // namespace rtlock
