#!/usr/bin/env bash
# Installs the Debian packages that are missing for the given purposes: see the table below.
set -euo pipefail

declare -A packages=(
    [build]="g++ cmake make libboost-graph-dev libboost-program-options-dev libfmt-dev libspdlog-dev
             libyaml-cpp-dev nlohmann-json3-dev pkgconf coinor-libcbc-dev coinor-libclp-dev coinor-libcgl-dev
             coinor-libosi-dev coinor-libcoinutils-dev libbz2-dev zlib1g-dev liblapack-dev libsqlite3-dev libpugixml-dev
             libutf8proc-dev libzip-dev libelf-dev"
    [test]="catch2 libboost-context-dev jq time"
    [bench]="libbenchmark-dev libck-dev"
    [workloads]="rt-app rt-tests"
    [slurm]="slurmctld slurmd slurm-client munge"
    [browser]="chromium"
    [package]="dpkg-dev file git"
    [fuzz]="clang-16 libclang-rt-16-dev procps"
    [lint]="git clang-format-16 clang-tidy-22 shellcheck"
)

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. CMake will name what is missing." >&2
    exit 0
fi

missing=()
for purpose in "$@"; do
    for package in ${packages[$purpose]}; do
        status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
        [[ $status == installed* ]] || missing+=("$package")
    done
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi
echo "Installing missing packages${as_root:+ with sudo}: ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
