#!/usr/bin/env bash
# A trace of ten times the length takes no more memory to replay or convert.
# shellcheck source=tests/record/common.sh
source "$(dirname "$0")/common.sh"

recording() {
    awk -v jobs="$1" 'BEGIN {
        print "rtlock-recording 1\nlock 1 mutex m"
        for (n = 0; n < jobs; ++n) {
            printf "wake %d %.0f 0 0 1 %.0f\nacquire %d %.0f 5 1 write 0\n", n % 2, n * 1e3, n * 1e3, n % 2, n * 1e3
            printf "release %d %.0f 5 1\nwait %d %.0f 5 until 1\n", n % 2, n * 1e3 + 9, n % 2, n * 1e3 + 20
        }
    }' >"$2/trace"
}
btf() {
    awk -v jobs="$1" 'BEGIN {
        print "#timeScale us"
        split("T,t,%d,activate T,t,%d,start SEM,s,%d,assigned SEM,s,%d,released T,t,%d,terminate", events)
        for (n = 0; n < jobs; ++n) for (e = 1; e <= 5; ++e) printf "%d,t,0," events[e] "\n", 10 * n + e, n
    }' | gzip -1 >"$2/trace"
}
sched_trace() {
    echo '{platform: {processors: 2}, tasks: [{wcet: 7, period: 10}, {wcet: 9, period: 10}]}' >system.yaml
    "$rtlock" simulate system.yaml --until $(($1 * 5)) --sched-trace "$2" >/dev/null
}

peak_kib() {
    /usr/bin/time --format=%M --output=peak "$rtlock" "$1" "$2"/* --quiet >/dev/null
    cat peak
}

for format in recording btf sched_trace; do
    rm -rf short long
    mkdir short long
    $format 20000 short
    $format 200000 long
    for command in replay convert; do
        short=$(peak_kib $command short)
        long=$(peak_kib $command long)
        echo "$format, $command: $short KiB, and $long KiB at ten times the length"
        ((long < short + 1024)) || fail 'memory grows with the trace'
    done
done
