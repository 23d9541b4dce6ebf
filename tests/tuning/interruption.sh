#!/usr/bin/env bash
# Ctrl-C ends a long tuning, which still writes its best design.
set -euo pipefail
rtlock=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

timeout --foreground --preserve-status --signal INT 3 "$rtlock" tune "$(dirname "$0")/../../configs/demo.yaml" -p all \
    --budget 10000000 --threads 1 --out "$scratch/tuned.yaml" >"$scratch/output"
grep 'before the interruption' "$scratch/output"
"$rtlock" analyze "$scratch/tuned.yaml" >/dev/null
