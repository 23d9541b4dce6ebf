#!/usr/bin/env bash
# The cost of a lock and unlock, bare and recorded, and how close a recording of rt-app comes to its workload.
#   bench/record.sh [BUILD]
set -euo pipefail
cd "$(dirname "$0")/.."
build=${1:-build}
trace=$(mktemp)
trap 'rm "$trace"' EXIT

pairs=("$build/rtlock_bench" --benchmark_filter='^mutex_pair' --benchmark_repetitions=11 --benchmark_report_aggregates_only=true)
echo Bare:
"${pairs[@]}" 2>/dev/null | grep median
echo Recorded:
"$build/rtlock" record --out /dev/null --buffer 1048576 -- "${pairs[@]}" 2> >(grep '^rtlock:' >&2) | grep median

"$build/rtlock" record --out "$trace" -- rt-app configs/rt-app-nested.json 2>/dev/null
"$build/rtlock" replay "$trace"
"$build/rtlock" convert "$trace" --quiet | grep -E 'name:|period:'
