#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build test
cmake -S . -B build-sanitized --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24 \
    -DCMAKE_OPTIMIZE_DEPENDENCIES=ON -DRTLOCK_SANITIZE=ON \
    -DCMAKE_BUILD_TYPE=Sanitized -DCMAKE_CXX_FLAGS='-Og -g1' >/dev/null
cmake --build build-sanitized --parallel "$(nproc)" >/dev/null
# AddressSanitizer of g++ 12 cannot cope with the address randomisation of recent kernels.
fixed_addresses=(setarch -R)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
"${fixed_addresses[@]}" ctest --test-dir build-sanitized --parallel "$(nproc)" --output-on-failure \
    --exclude-regex 'new_step_kind|installed_headers|flat_memory' # two only compile, and sanitizers keep freed memory
