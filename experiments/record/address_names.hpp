#pragma once

#include "experiments/record/elf_file.hpp"

#include <map>
#include <optional>

namespace rtlock::record {

/// Names the addresses of the recorded processes. An image is one address space.
class AddressNames {
public:
    void add_module(std::uint32_t image, std::uintptr_t bias, std::uintptr_t end, const std::string& path);
    void fork(std::uint32_t parent, std::uint32_t child);

    /// "state" or "state+0x28", if a symbol covers the address.
    std::optional<std::string> symbol_at(std::uint32_t image, std::uintptr_t address);
    /// The same, else the place in a file, as in "server+0x4a31", else the bare address.
    std::string place_of(std::uint32_t image, std::uintptr_t address);

private:
    struct Module {
        std::uintptr_t bias;
        std::string path;
    };

    [[nodiscard]] const Module* module_at(std::uint32_t image, std::uintptr_t address);

    std::map<std::uint32_t, std::map<std::uintptr_t, Module>> images_; ///< Modules by their end.
    std::map<std::string, std::vector<Symbol>> symbols_;
};

} // namespace rtlock::record
