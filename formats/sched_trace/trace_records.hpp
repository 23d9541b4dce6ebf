#pragma once

#include "formats/sched_trace/sched_trace.hpp"

#include <functional>

namespace rtlock::litmus {

enum class Order : std::uint8_t { ByTime, ByFile };

struct FileFacts {
    std::uint32_t processors = 0;
    std::vector<std::string> notes;
};

/// Calls `take` with each record of a known type and the number of its file, until that returns false. A
/// file's records keep their order. Throws InputError.
FileFacts for_each_record(std::span<const std::string> paths, Order order,
                          const std::function<bool(const Record&, std::size_t)>& take);

} // namespace rtlock::litmus
