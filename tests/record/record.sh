#!/usr/bin/env bash
# shellcheck source=tests/record/common.sh
source "$(dirname "$0")/common.sh"
subject=$2
compiler=$3

# ends STATUS WORDS...
ends() {
    local status=0
    "$rtlock" record --out trace "${@:2}" >output 2>log || status=$?
    ((status == $1)) || { cat log; fail "status $status, and not $1, from ${*:2}"; }
}

ends 0 -- "$subject" every-kind
holds '[.resources[] | [.name, .kind, .holds]] | contains([["subject::table", "rwlock", 20], ["subject::again", "mutex", 20],
    ["subject::spin", "spinlock", 20]])' replay trace
holds '[.resources[] | select(.name | test("\\+0x"))] | any(.holds == 20)' replay trace
grep -q '^wait .* condition ' trace

ends 42 -- "$subject" results
"$subject" results >expected || true
cmp output expected
holds '.resources | any(.name == "subject::second")' replay trace

ends 0 -- printf '%s|' --out '' -h 'a b'
[[ $(cat output) == '--out||-h|a b|' ]]

# shellcheck disable=SC2016 # the inner shell expands it
ends 137 -- sh -c 'exec "$0" crash' "$subject"
holds '.resources[0].holds == 7' replay trace

# Each of the million events is in the trace, or counted as lost.
ends 0 --buffer 1024 -- "$subject" flood
events=$(awk '/^(acquire|release) / { n += 1 } /^lost / { n += $3 } END { print n }' trace)
((events >= 1000000 && events < 1001000)) || fail "$events events"
grep -q 'events were lost' log
holds '.results[0].schedulable | not' analyze trace

ends 0 -- "$subject" tick
holds '.results[0].tasks[0].period_ns | . > 29.7e6 and . < 30.3e6' analyze trace

# With job control, a command in the background does not ignore Ctrl-C.
set -m
"$rtlock" record --out trace -- "$subject" deadlock >output 2>log &
until [[ $(wc -l <output) == 2 ]]; do sleep 0.05; done
sleep 0.3
kill -INT $!
set +m
status=0
trap : INT
wait $! || status=$?
((status == 130)) || fail "status $status after Ctrl-C"
holds '.lock_cycles[0] | length == 2' replay trace

echo 'int main() {}' | "$compiler" -x c++ -static -o static -
echo kept >trace
ends 2 -- ./static
grep -q 'linked statically' log
ends 2 -- no-such-program
[[ $(cat trace) == kept ]]
