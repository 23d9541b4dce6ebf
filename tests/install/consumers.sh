#!/usr/bin/env bash
# Installs the .deb for real, uses it away from the checkout, and removes it. Then uses HEAD through FetchContent.
set -euo pipefail
package=$(realpath "$1")
source=$(realpath "$(dirname "$0")/../..")
as_root=()
((EUID == 0)) || as_root=(sudo)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"; "${as_root[@]}" dpkg --remove rtlock >/dev/null' EXIT
cd "$scratch"

# prints TEXT COMMAND...: the command succeeds, and its output holds the text.
prints() {
    "${@:2}" >output 2>&1 && grep -qF -- "$1" output && return
    cat output
    echo "expected '$1' from: ${*:2}" >&2
    exit 1
}
build() {
    cmake -S "$1" -B "$2" --log-level=WARNING "${@:3}"
    cmake --build "$2" --parallel "$(nproc)" >/dev/null
}
# The injector waits for `diagnostics` and `logger` to write the flash: 700 us + 400 us.
bound='fifo-spin: injector has a bound of 1100000 ns'
demo=/usr/share/rtlock/configs/demo.yaml

prints libyaml-cpp dpkg-deb --field "$package" Depends
for file in man/man1/rtlock.1 bash-completion/completions/rtlock zsh/vendor-completions/_rtlock doc/rtlock/README.md; do
    prints "usr/share/$file" dpkg-deb --contents "$package"
done
"${as_root[@]}" dpkg --install "$package" >/dev/null
prints '"bound_ns": 1100000' /usr/bin/rtlock check $demo -p fifo-spin --json
prints 'has 1 thread' /usr/bin/rtlock record --out trace -- sleep 0.01

build "$source/docs/examples/library" found
prints "$bound" found/compare $demo
# An exception crosses the library's border.
status=0
found/compare absent.yaml 2>/dev/null || status=$?
((status == 2))

fetch=(-DREPOSITORY="file://$source" -DCOMMIT="$(git -C "$source" rev-parse HEAD)" -DCMAKE_UNITY_BUILD=ON
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=24 -DCMAKE_OPTIMIZE_DEPENDENCIES=ON)
build "$source/tests/install/fetched" whole "${fetch[@]}"
prints "$bound" whole/compare $demo

# Without a dependency, the locks still serve, and rtlock itself names the package.
build "$source/tests/install/fetched" bare "${fetch[@]}" -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON
bare/native_lock
prints 'apt-get install libfmt-dev' sh -c "! cmake -S \"\$0\" -B top -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON" "$source"
