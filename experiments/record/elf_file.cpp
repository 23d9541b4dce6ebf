#include "experiments/record/elf_file.hpp"

#include <algorithm>
#include <cstdlib>
#include <cxxabi.h>
#include <fcntl.h>
#include <gelf.h>
#include <memory>
#include <unistd.h>

namespace rtlock::record {
namespace {

class ElfFile {
public:
    explicit ElfFile(const std::string& path)
        : descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
        elf_version(EV_CURRENT);
        elf_ = elf_begin(descriptor_, ELF_C_READ, nullptr);
    }
    ElfFile(const ElfFile&) = delete;
    ElfFile& operator=(const ElfFile&) = delete;
    ~ElfFile() {
        elf_end(elf_);
        close(descriptor_);
    }

    [[nodiscard]] Elf* get() const { return elf_; }
    [[nodiscard]] bool is_elf() const { return elf_kind(elf_) == ELF_K_ELF; }

private:
    int descriptor_;
    Elf* elf_ = nullptr;
};

/// Calls `visit` with each entry of the file's tables of symbols, and its name.
template <class Visit> void for_each_symbol(const std::string& path, Visit visit) {
    const ElfFile file{path};
    for (Elf_Scn* section = elf_nextscn(file.get(), nullptr); section != nullptr;
         section = elf_nextscn(file.get(), section)) {
        GElf_Shdr header{};
        const bool is_table = gelf_getshdr(section, &header) != nullptr &&
                              (header.sh_type == SHT_SYMTAB || header.sh_type == SHT_DYNSYM);
        Elf_Data* const data = is_table ? elf_getdata(section, nullptr) : nullptr;
        GElf_Sym symbol{};
        for (int index = 0; gelf_getsym(data, index, &symbol) != nullptr; ++index) {
            if (const char* const name = elf_strptr(file.get(), header.sh_link, symbol.st_name)) {
                visit(symbol, name);
            }
        }
    }
}

} // namespace

std::string obstacle_to_preloading(const std::string& path) {
    const ElfFile file{path};
    if (!file.is_elf()) {
        return "";
    }
    if (gelf_getclass(file.get()) != (sizeof(void*) == 8 ? ELFCLASS64 : ELFCLASS32)) {
        return "it is built for another word size than rtlock";
    }
    GElf_Phdr segment{};
    for (int index = 0; gelf_getphdr(file.get(), index, &segment) != nullptr; ++index) {
        if (segment.p_type == PT_INTERP) {
            return "";
        }
    }
    return "it is linked statically, so no library can be loaded into it; link it without -static";
}

bool imports(const std::string& path, std::string_view function) {
    bool found = false;
    for_each_symbol(path, [&](const GElf_Sym& symbol, const char* name) {
        found = found || (symbol.st_shndx == SHN_UNDEF && name == function);
    });
    return found;
}

std::vector<Symbol> symbols_of(const std::string& path) {
    std::vector<Symbol> symbols;
    for_each_symbol(path, [&](const GElf_Sym& symbol, const char* name) {
        if (const int type = GELF_ST_TYPE(symbol.st_info);
            (type == STT_FUNC || type == STT_OBJECT) && symbol.st_size != 0) {
            symbols.push_back({symbol.st_value, symbol.st_size, name});
        }
    });
    std::ranges::stable_sort(symbols, {}, &Symbol::start);
    return symbols;
}

std::string readable_name(const std::string& symbol) {
    const std::unique_ptr<char, decltype(&std::free)> demangled{
        symbol.starts_with("_Z") ? abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr) : nullptr,
        std::free};
    std::string name;
    int depth = 0;
    for (const char letter : demangled ? std::string{demangled.get()} : symbol) {
        depth += letter == '(' || letter == '<' ? 1 : 0;
        name.append(depth == 0 ? 1 : 0, letter);
        depth -= (letter == ')' || letter == '>') && depth != 0 ? 1 : 0;
    }
    return name.starts_with("::") ? name.substr(2) : name; // what an anonymous namespace leaves
}

} // namespace rtlock::record
