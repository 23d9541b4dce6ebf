#!/usr/bin/env bash
# Records Debian's rt-app, cyclictest and pi_stress.
# shellcheck source=tests/record/common.sh
source "$(dirname "$0")/common.sh"
if ! command -v rt-app cyclictest pi_stress >/dev/null || ! chrt --fifo 50 true 2>/dev/null; then
    echo 'Skipped: this needs rt-app, rt-tests and real-time priorities.'
    exit 77
fi

"$rtlock" record --out trace -- rt-app "$2"
"$rtlock" convert trace system.yaml
# A busy machine can lengthen a section, so bench/record.sh measures how close they come.
holds '.results[0] | .protocol == "pip" and ([.tasks[] | select(.period_ns) | [.name, .period_ns]] | sort) ==
    [["fast", 50e6], ["medium", 100e6], ["slow", 200e6]]' check system.yaml --budget 100
[[ $(grep -c -- '- lock:' system.yaml) == 2 ]] || fail 'medium does not nest its locks'

"$rtlock" record --out trace -- cyclictest --quiet --threads=2 --priority=80 --interval=2000 --distance=1000 --loops=100 --laptop
holds '[.results[0].tasks[].period_ns] | contains([2e6, 3e6])' analyze trace

"$rtlock" record --out trace -- pi_stress --quiet --groups=1 --inversions=500
holds '.resources | any(.kind == "inherit-mutex" and .holds >= 1000 and .waits > 0)' replay trace
