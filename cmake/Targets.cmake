if(RTLOCK_SANITIZE)
    # The three checks on each use of a pointer nearly double the time to compile. AddressSanitizer reports null
    # and dangling pointers anyway, and formats/, which reads raw bytes, keeps the check on alignment.
    add_compile_options(-fsanitize=address,undefined -fno-sanitize=null,vptr,alignment -fno-sanitize-recover=all
                        -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
endif()

function(rtlock_compile_options target)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
    # Fused multiply-adds round differently, and results must be the same on every machine.
    target_compile_options(${target} PRIVATE -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                                             -Wsign-conversion $<$<BOOL:${RTLOCK_WERROR}>:-Werror>)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        # GCC bug 105329: a false alarm on any "literal" + std::string.
        target_compile_options(${target} PRIVATE -Wno-restrict)
    endif()
endfunction()

# The current folder, with its subfolders, as one library.
function(rtlock_library name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    add_library(rtlock_${name} STATIC ${sources})
    rtlock_compile_options(rtlock_${name})
    # It also goes into the shared library, where nothing of it is exported.
    set_target_properties(rtlock_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                    VISIBILITY_INLINES_HIDDEN ON)
    target_link_libraries(rtlock_${name} ${ARGN})
endfunction()

# In the kernel, wide loads of fields that were just stored one by one stall, which costs a tenth of its speed.
set(RTLOCK_SCALAR -fno-tree-vectorize)
