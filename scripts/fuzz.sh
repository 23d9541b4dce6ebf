#!/usr/bin/env bash
# Fuzzes the readers with libFuzzer under AddressSanitizer and UBSan. What it finds stays in build-fuzz/.
#   scripts/fuzz.sh [SECONDS [KIND...]]   SECONDS of processor time for each kind; default: 600, all kinds
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
kinds=("${@:2}")
((${#kinds[@]} > 0)) || kinds=(system study settings table schedcat simso trace recording btf amalthea mast)
rtlock=${RTLOCK:-build/rtlock}
out=build-fuzz

scripts/install-packages.sh build test fuzz
[[ -x $rtlock ]] || make
CXX=clang++-16 cmake -S . -B $out --log-level=WARNING -DCMAKE_BUILD_TYPE=Fuzz -DCMAKE_UNITY_BUILD=ON \
    -DRTLOCK_SANITIZE=ON -DCMAKE_CXX_FLAGS='-O1 -g1 -fsanitize=fuzzer-no-link' >/dev/null
cmake --build $out --parallel "$(nproc)" --target rtlock_fuzz >/dev/null

corpus=$out/corpus
mkdir -p $corpus/{system,study,settings,table,schedcat,simso,trace,recording,btf,amalthea,mast}
cp configs/demo.yaml configs/counterexamples/* tests/samples/{system,trace}-v1.yaml $corpus/system
cp configs/studies/* tests/samples/study-v1.yaml $corpus/study
cp tests/samples/{scenario,overheads}-v1.* $corpus/settings
cp configs/*.csv tests/cases/wrong/*.csv $corpus/table
cp tests/samples/recording-v1.trace $corpus/recording
cp tests/cases/models/*.btf $corpus/btf
gzip --stdout tests/cases/models/freertos.btf >$corpus/btf/packed
cp tests/cases/models/*.amxmi $corpus/amalthea
cp tests/cases/models/robot.txt $corpus/mast
for format in schedcat simso; do
    "$rtlock" convert configs/demo.yaml --to $format --out $corpus/$format/demo.xml 2>/dev/null
done
"$rtlock" simulate configs/demo.yaml -p omip --until 3ms --sched-trace $corpus/trace >/dev/null 2>&1

status=0
for kind in "${kinds[@]}"; do
    # libFuzzer counts wall time, which a busy machine cuts short. It takes SIGUSR1 as a request to stop.
    $out/tests/rtlock_fuzz --kind="$kind" -max_len=8192 -timeout=60 -rss_limit_mb=2048 -print_final_stats=1 \
        -artifact_prefix="$out/$kind-" "$corpus/$kind" 2>"$out/$kind.log" &
    while used=$(ps -o cputimes= -p $!) && ((used < seconds)); do sleep 1; done
    kill -USR1 $! 2>/dev/null || true
    if wait $!; then
        echo "$kind: nothing found in $(sed -n 's/^stat::number_of_executed_units: *//p' "$out/$kind.log") inputs"
    else
        echo "$kind: a finding; see $out/$kind.log"
        status=1
    fi
done
exit $status
