#include "catalog/preparation.hpp"

#include "base/log.hpp"

#include <fmt/format.h>

namespace rtlock {

Preparation preparation_for(const System& system, const Protocol& protocol) {
    const Overheads& overheads = system.options.overheads;
    const auto overhead = overheads.find(protocol.name);
    return {overhead != overheads.end() ? std::optional{overhead->second} : std::nullopt, protocol.site,
            protocol.complete_groups, protocol.waits};
}

Prepared Preparer::prepare(const Protocol& protocol, const Preparation& preparation) {
    const bool takes_it_as_it_is =
        !preparation.overhead && !preparation.complete_groups && !needs_timing(*system_, preparation.site);
    if (takes_it_as_it_is && as_it_is_) {
        return {&protocol, as_it_is_};
    }
    const LoggedStep logged{[&] { return fmt::format("building the instance for {}", protocol.name); }};
    auto instance = std::make_shared<const Instance>(system_, preparation);
    if (takes_it_as_it_is && instance->features.empty()) {
        as_it_is_ = instance;
    }
    return {&protocol, std::move(instance)};
}

Prepared prepare(System system, const Protocol& protocol) {
    require_fit(protocol, system);
    return Preparer{std::move(system)}.prepare(protocol);
}

} // namespace rtlock
