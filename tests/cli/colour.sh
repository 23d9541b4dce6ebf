#!/usr/bin/env bash
# `script` gives the program a terminal.
set -euo pipefail
if ! command -v script >/dev/null; then
    echo "Skipped: script is not installed."
    exit 77
fi
printf -v check '%q check %q -p omip --budget 5 --quiet' "$1" "$(dirname "$0")/../../configs/demo.yaml"

# lines_in_colour COMMAND [VARIABLE=VALUE...]
lines_in_colour() {
    env -u NO_COLOR SHELL="$BASH" TERM=xterm "${@:2}" script --quiet --command "$1" /dev/null </dev/null | grep -c $'\033' || true
}

[[ $(lines_in_colour "$check") -gt 0 ]]
[[ $(lines_in_colour "$check" NO_COLOR=) -gt 0 ]]
[[ $(lines_in_colour "$check" NO_COLOR=1) -eq 0 ]]
[[ $(lines_in_colour "$check" TERM=dumb) -eq 0 ]]
[[ $(lines_in_colour "$check | cat") -eq 0 ]]
