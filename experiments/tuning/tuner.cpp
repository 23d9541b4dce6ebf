#include "experiments/tuning/tuner.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "experiments/tuning/design_search.hpp"

#include <cmath>
#include <fmt/format.h>

namespace rtlock::tuning {
namespace {

/// Under the system's own protocol if that is a candidate, and else under the best of them.
std::optional<BoundResult> analysis_before(const System& given, const Options& options) {
    const bool has_own = std::ranges::count(options.protocols, given.protocol, &Protocol::name) != 0;
    std::optional<BoundResult> best;
    for (const Protocol* protocol : options.protocols) {
        std::optional<BoundResult> result =
            !has_own || protocol->name == given.protocol ? analysed(given, *protocol, options) : std::nullopt;
        if (result && (!best || rating_of(*result).cost < rating_of(*best).cost)) {
            best = std::move(result);
        }
    }
    return best;
}

Tuning result_of(const System& given, const DesignSpace& space, const DesignSearch& search,
                 const Options& options) {
    const Protocol& protocol = *space.protocols[search.best().protocol];
    System system = space.system_of(search.best()).value();
    std::optional<BoundResult> after = analysed(system, protocol, options);
    if (!after) {
        const std::string obstacle = obstacle_to(system, protocol, options);
        throw InputError(obstacle.empty() ? TimeOverflow{}.what()
                                          : fmt::format("no design was found that {} can take: {}",
                                                        protocol.name, obstacle));
    }
    if (protocol.ignores_locks() && given.protocol.empty() && given.resources.empty()) {
        system.protocol.clear();
    }
    Tuning tuning{std::move(system),   std::nullopt,       std::move(*after), {},
                  search.candidates(), search.is_stopped()};
    for (const TaskId task : space.rankable) {
        if (search.best().levels[task] != space.given().levels[task]) {
            tuning.reranked.insert(task);
        }
    }
    return tuning;
}

/// From the fewest processors that the utilization allows to one for each task. A global system stays global.
std::vector<Platform> platforms_to_try(const System& given) {
    const Platform& stated = given.platform;
    if (!stated.speeds.empty()) {
        throw InputError("--min-processors needs processors of one speed, and the system states speeds");
    }
    const bool is_global = stated.clusters() == 1 && stated.processors > 1;
    const std::uint32_t step = is_global ? 1 : stated.cluster_size;
    double utilization = 0;
    for (const double load : stated.dedicated == 0 ? loads_of(given) : PerCluster<double>{}) {
        utilization += load * stated.cluster_size;
    }
    const auto most =
        std::min<std::size_t>(std::max<std::size_t>(given.tasks.size(), stated.processors) + step - 1,
                              limits::processors - stated.dedicated);
    std::vector<Platform> platforms;
    for (std::uint32_t processors = step; processors <= most; processors += step) {
        if (processors >= utilization - 1e-9 || processors + step > most) {
            platforms.emplace_back(stated).processors = processors;
            platforms.back().cluster_size = is_global ? processors : step;
        }
    }
    return platforms;
}

Tuning tune_on(const System& given, const Platform& platform, const Options& options) {
    const DesignSpace space{given, platform, options.protocols, options.constraints};
    DesignSearch search{space, options};
    search.run(options.aim);
    return result_of(given, space, search, options);
}

Tuning tune_on_fewest(const System& given, const Options& options) {
    units_of(given, options.constraints);
    std::optional<Tuning> best;
    std::exception_ptr refusal;
    std::int64_t candidates = 0;
    for (const Platform& platform : platforms_to_try(given)) {
        try {
            Tuning tuning = tune_on(given, platform, options);
            candidates += tuning.candidates;
            const bool is_stopped = tuning.was_stopped;
            if (!best || rating_of(tuning.after).cost < rating_of(best->after).cost) {
                best = std::move(tuning);
            }
            best->candidates = candidates;
            best->was_stopped = is_stopped;
            if (best->passes() || is_stopped) {
                break;
            }
        } catch (const InputError&) { // the constraints or a protocol may need more processors
            refusal = std::current_exception();
        }
    }
    if (!best) {
        std::rethrow_exception(refusal);
    }
    return std::move(*best);
}

} // namespace

Tuning tune(const System& given, const Options& options) {
    Tuning tuning = options.minimises_processors ? tune_on_fewest(given, options)
                                                 : tune_on(given, given.platform, options);
    tuning.before = analysis_before(given, options);
    return tuning;
}

} // namespace rtlock::tuning
