#include "experiments/record/address_names.hpp"

#include <algorithm>
#include <filesystem>
#include <fmt/format.h>

namespace rtlock::record {

void AddressNames::add_module(std::uint32_t image, std::uintptr_t bias, std::uintptr_t end,
                              const std::string& path) {
    images_[image][end] = {bias, path};
}

void AddressNames::fork(std::uint32_t parent, std::uint32_t child) {
    images_.try_emplace(child, images_[parent]);
}

const AddressNames::Module* AddressNames::module_at(std::uint32_t image, std::uintptr_t address) {
    const auto& modules = images_[image];
    const auto found = modules.upper_bound(address);
    return found != modules.end() && address >= found->second.bias ? &found->second : nullptr;
}

std::optional<std::string> AddressNames::symbol_at(std::uint32_t image, std::uintptr_t address) {
    const Module* const module = module_at(image, address);
    if (module == nullptr) {
        return std::nullopt;
    }
    if (!symbols_.contains(module->path)) {
        symbols_[module->path] = symbols_of(module->path);
    }
    const std::vector<Symbol>& symbols = symbols_[module->path];
    const auto behind = std::ranges::upper_bound(symbols, address - module->bias, {}, &Symbol::start);
    if (behind == symbols.begin()) {
        return std::nullopt;
    }
    const Symbol& symbol = *std::prev(behind);
    const std::uint64_t offset = address - module->bias - symbol.start;
    if (offset >= symbol.size) {
        return std::nullopt;
    }
    return readable_name(symbol.name) + (offset != 0 ? fmt::format("+{:#x}", offset) : "");
}

std::string AddressNames::place_of(std::uint32_t image, std::uintptr_t address) {
    if (const std::optional<std::string> symbol = symbol_at(image, address)) {
        return *symbol;
    }
    const Module* const module = module_at(image, address);
    return module != nullptr
               ? fmt::format("{}+{:#x}", std::filesystem::path{module->path}.filename().string(),
                             address - module->bias)
               : fmt::format("{:#x}", address);
}

} // namespace rtlock::record
