#!/usr/bin/env bash
# Runs the sh blocks of a page in a stand-in for the checkout. Each line of its text blocks must be in the output.
set -euo pipefail
rtlock=$(realpath "$1")
source=$(realpath "$(dirname "$0")/../..")
page=$source/$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir build
ln -s "$rtlock" build/rtlock
cp -r "$source/configs" .
mkdir docs
cp -r "$source/docs/examples" docs

blocks() {
    awk -v start="\`\`\`$1" '/^```/ { inside = $0 == start; next } inside' "$page"
}

# This test is part of `make test`, and .ci/run runs `make demo`.
blocks sh | grep -v '^make ' | bash -euo pipefail >output
blocks text | grep -vx '\.\.\.' >expected
if grep -vxFf output expected; then
    echo "$2 shows the lines above, which its commands do not print"
    exit 1
fi
for file in "${@:3}"; do
    [[ -s $file ]] || { echo "$2 promises $file"; exit 1; }
done
[[ ! -e build/witness.svg ]] || cmp build/witness.svg "$source/docs/witness.svg"
