#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// What the recorder needs to know of a program or library. A file that is not ELF, such as a script, has
/// none of it.
namespace rtlock::record {

/// Why a library cannot be preloaded into this program. Empty if nothing speaks against it.
std::string obstacle_to_preloading(const std::string& path);

bool imports(const std::string& path, std::string_view function);

struct Symbol {
    std::uint64_t start; ///< As in the file, without the bias of loading.
    std::uint64_t size;
    std::string name;
};

/// Its functions and variables, by address.
std::vector<Symbol> symbols_of(const std::string& path);

/// "Queue::push" for a mangled name, without parameters.
std::string readable_name(const std::string& symbol);

} // namespace rtlock::record
