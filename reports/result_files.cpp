#include "reports/result_files.hpp"

#include "base/errors.hpp"
#include "base/output_file.hpp"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>
#include <set>

namespace rtlock::reports {
namespace {

/// A task's name may hold anything, and must not steer the path.
std::string file_name_part(std::string_view name) {
    constexpr std::size_t longest = 40;
    std::string part{name.substr(0, longest)};
    for (char& letter : part) {
        letter = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '-' ? letter : '_';
    }
    return part;
}

} // namespace

WitnessPaths write_witnesses(const System& system, std::span<const ProtocolCheck> checks,
                             const std::filesystem::path& folder) {
    WitnessPaths paths;
    std::set<std::string> taken; // in lower case, as some file systems compare names
    const auto write = [&](const Witness* witness, std::string_view suffix) {
        if (witness == nullptr || paths.contains(witness)) {
            return;
        }
        const std::string stem =
            fmt::format("{}-{}{}", witness->protocol->name,
                        file_name_part(system.tasks[witness->goal.under_analysis].name), suffix);
        std::string name = stem;
        for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy) {
            name = fmt::format("{}-{}", stem, copy);
        }
        paths[witness] = (folder / (name + ".yaml")).string();
        write_text_file(paths[witness], witness_yaml(system, *witness));
    };
    for (const ProtocolCheck& check : checks) {
        for (const BoundCheck& bound : check.bounds) {
            const Measure measure = bound.analysis.bound->measure;
            for (const TaskCheck& task : bound.tasks) {
                write(task.witness.get(),
                      measure == Measure::Oblivious ? "" : fmt::format("-{}", measure_names.of(measure)));
            }
        }
        write(check.miss.get(), "-miss");
        write(check.broken.get(), "-broken");
        for (const SharedWitness& longest : check.longest_responses) {
            write(longest.get(), "-response");
        }
        for (const SharedWitness& longest : check.off_grid_responses) {
            write(longest.get(), "-off-grid");
        }
    }
    return paths;
}

void write_programs(const System& system, std::span<const BoundResult> results,
                    const std::filesystem::path& folder) {
    if (std::ranges::none_of(results, [](const BoundResult& result) {
            return result.bound->is_best() || result.bound->literal != nullptr;
        })) {
        throw InputError(
            "--write-lp needs the bound best, or the bound lp or lp-published of gipp or ca-rnlp");
    }
    make_folder(folder);
    const auto write = [&](const BoundResult& result, const analysis::Bound& bound, TaskId task,
                           const analysis::LinearProgram& program) {
        write_text_file(folder / fmt::format("{}-{}-{}-{}.lp", result.protocol->name, bound.name,
                                             task.index() + 1, file_name_part(system.tasks[task].name)),
                        analysis::lp_text(program));
    };
    for (const BoundResult& result : results) {
        for (const TaskId task : result.verdict.programs.ids()) {
            write(result, *result.bound, task, result.verdict.programs[task]);
        }
        // Scripts find a protocol's own LP there without naming it. Where it is named too, that one is
        // written last.
        const analysis::Bound& bound =
            result.bound->is_best() ? result.protocol->main_bound() : *result.bound;
        if (bound.literal == nullptr) {
            continue;
        }
        analysis::AnalysisContext context{*result.instance};
        context.responses = result.verdict.responses;
        for (const TaskId task : system.tasks.ids()) {
            write(result, bound, task, bound.literal(context, task));
        }
    }
}

} // namespace rtlock::reports
