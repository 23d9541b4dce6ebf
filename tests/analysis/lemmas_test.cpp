#include "base/parallel.hpp"
#include "base/text_file.hpp"
#include "tests/analysis/weak_spots.hpp"

#include <fmt/format.h>
#include <iostream>

using namespace rtlock;

namespace {

std::string name_of(const weak_spots::Aim& aim) {
    return fmt::format("{} under {}", analysis::lemma_names.of(aim.lemma), aim.protocol);
}

} // namespace

TEST_CASE("each lemma has an argument in the docs, and systems aimed at it", "[analysis]") {
    const std::string docs = read_text_file(source_path("docs/lemmas.md"));
    for (std::size_t index = 0; index < analysis::lemma_names.names.size(); ++index) {
        const auto lemma = static_cast<analysis::Lemma>(index);
        CAPTURE(analysis::lemma_names.of(lemma));
        CHECK(docs.find(fmt::format("### `{}`", analysis::lemma_names.of(lemma))) != std::string::npos);
        CHECK(std::ranges::count(weak_spots::aims(), lemma, &weak_spots::Aim::lemma) != 0);
    }
}

TEST_CASE("a lemma that claims too much is caught, and the real one is not", "[analysis]") {
    for (const weak_spots::Aim& aim : weak_spots::aims()) {
        INFO(name_of(aim));
        const weak_spots::Attack attack = weak_spots::attack(aim, 300, true, Random{15});
        INFO(attack.finding);
        CHECK(attack.finding.empty());
        CHECK(attack.caught == 1);
    }
}

TEST_CASE("each lemma holds on many systems in which it decides a bound", "[.soak][lemmas]") {
    const std::span<const weak_spots::Aim> aims = weak_spots::aims();
    std::vector<weak_spots::Attack> attacks(aims.size());
    parallel_for(aims.size(), available_threads(), [&](std::size_t index) {
        attacks[index] = weak_spots::attack(aims[index], 100, false, Random{16}.stream(index));
    });
    for (std::size_t index = 0; index < aims.size(); ++index) {
        std::cout << fmt::format("{}: the stronger version fails on {} of {} systems\n", name_of(aims[index]),
                                 attacks[index].caught, attacks[index].systems);
        INFO(name_of(aims[index]));
        INFO(attacks[index].finding);
        CHECK(attacks[index].finding.empty());
        CHECK(attacks[index].caught != 0);
    }
}
