# shellcheck shell=bash
# What the tests of `rtlock record` share. They run in a folder of their own.
set -euo pipefail
rtlock=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "$1" >&2
    exit 1
}

# holds FILTER WORDS...: jq's filter is true of the JSON that rtlock prints.
holds() {
    "$rtlock" "${@:2}" --json --quiet >json
    jq --exit-status "$1" json >/dev/null || { head -c 3000 json; fail "not true of ${*:2}: $1"; }
}
