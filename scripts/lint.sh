#!/usr/bin/env bash
# Checks the format, the layering and clang-tidy's findings on all code, tests and benchmarks included.
set -euo pipefail
cd "$(dirname "$0")/.."

git ls-files -z '*.cpp' '*.hpp' '*.c' '*.h' | xargs -0 clang-format-16 --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck

# forbid FOLDER OTHERS: no file in the folder includes a header of the others, the tests or the benchmarks.
forbid() {
    if git grep -nE "#include [<\"](rtlock/)?($2|tests|bench)(/|\.hpp>)" -- "$1"; then
        echo "$1/ may not use these; see docs/architecture.md" >&2
        exit 1
    fi
}
api='api|rtlock/rtlock'
above="catalog|experiments|reports|cli|packaging|$api"
forbid recorder "base|protocols|workloads|formats|schedulers|analysis|sim|$above"
forbid base "protocols|workloads|formats|schedulers|analysis|sim|$above"
forbid workloads "recorder|protocols|formats|schedulers|analysis|sim|$above"
forbid formats "recorder|protocols|schedulers|analysis|sim|$above"
forbid schedulers "protocols|formats|analysis|sim|$above"
forbid analysis "protocols|formats|schedulers|sim|$above"
forbid sim "formats|analysis|$above"
forbid catalog "formats|experiments|reports|cli|packaging|$api"
forbid experiments "reports|cli|packaging|$api"
forbid api 'reports|cli|packaging'
forbid reports "cli|packaging|$api"
forbid cli "packaging|$api"
forbid packaging "$api"

if git grep -n '#include' -- protocols/include |
    grep -vE '<([a-z_]+|rtlock/protocols/.*|(linux|sys)/.*|pthread\.h|unistd\.h)>'; then
    echo 'protocols/ uses only the standard library and Linux' >&2
    exit 1
fi

if git grep -nE '( [/%] |divide_up\(.*, )[][A-Za-z_.>()-]*period\b' -- analysis; then
    echo 'analysis/ counts jobs through Arrivals, and does not divide by a period' >&2
    exit 1
fi

clang-tidy-22 --quiet docs/examples/native_lock.cpp docs/examples/library/compare.cpp -- -std=c++20 \
    -Iprotocols/include -Iapi/include -fno-caret-diagnostics
clang-tidy-22 --quiet docs/examples/controller.c -- -fno-caret-diagnostics

# Parsing library headers takes long, so clang-tidy gets many files as one. Its static analyser
# follows included source files only if the file that includes them is named UnifiedSource. At its default
# depth it alone would take half of the time that CI has.
lint=build-lint
cmake -S . -B "$lint" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24 \
    -DCMAKE_BUILD_TYPE=Debug -DRTLOCK_BUILD_BENCHMARKS=ON >/dev/null
sed -i 's|/unity_|/UnifiedSource_|g' "$lint/compile_commands.json"
find "$lint" \( -name 'unity_*.cxx' -o -name 'unity_*.c' \) | while read -r unity; do
    cp "$unity" "${unity/\/unity_//UnifiedSource_}"
done
sed -n 's|^ *"file": "\(.*\)",\?$|\1|p' "$lint/compile_commands.json" |
    xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy-22 -p "$lint" --quiet --extra-arg=-fno-caret-diagnostics \
        --extra-arg=-Wno-{unknown-warning-option,deprecated-declarations} \
        --extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=20000}
