#!/usr/bin/env bash
# Adds a kind of step to a copy of step.hpp, and expects a compile error at each place that matches on steps.
set -euo pipefail
cd "$(dirname "$0")/../.."
compiler=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/workloads/model"

# with_kind DEFINITION: the copy gets a further kind, NewStep.
with_kind() {
    sed -e "s/^struct RunStep {/$1\n&/" -e 's/variant<RunStep,/variant<NewStep, RunStep,/' \
        workloads/model/step.hpp >"$scratch/workloads/model/step.hpp"
}

# errors_in FILE: what the compiler says of the file, given the copy.
errors_in() {
    "$compiler" -std=c++20 -fsyntax-only -w -I"$scratch" -I. -Iprotocols/include -xc++ "$1" 2>&1 || true
}

with_kind 'struct NewStep {};'
errors=$(errors_in workloads/model/held_locks.hpp)
for question in is_run execution locked unlocked; do
    grep -q "error: .*member named .\{1,3\}$question" <<<"$errors" || {
        echo "a kind of step need not answer $question" >&2
        exit 1
    }
done

with_kind 'struct NewStep { static constexpr bool is_run = false; static Time execution(); \
static const std::vector<Claim>\& locked(); static const std::vector<Claim>\& unlocked(); \
bool operator==(const NewStep\&) const = default; };'
[[ -z $(errors_in workloads/model/held_locks.hpp) ]]

places=0
while IFS=: read -r file line _; do
    # A template is checked only where it is used.
    user=$file
    if [[ $file == workloads/model/body.hpp ]]; then
        user=$scratch/user.cpp
        printf '#include "%s"\nauto copy = rtlock::Body{}.with_claims([](auto&) {});\n' "$file" >"$user"
    fi
    # The compiler may name any line of the call, and none is longer than 40.
    errors_in "$user" | grep -oE "$file:[0-9]+" | awk -F: -v first="$line" \
        '$2 >= first && $2 < first + 40 { found = 1 } END { exit !found }' || {
        echo "$file:$line compiles without handling the new kind" >&2
        exit 1
    }
    places=$((places + 1))
done < <(grep -rn --include='*.?pp' '\.match(' workloads formats analysis sim catalog experiments reports cli)
echo "a new kind of step fails to compile at all $places places"
((places >= 10))
