#!/usr/bin/env bash
# Opens both kinds of page in a browser and works their controls. A page forbids itself all requests, so an
# attempt would show as an error on the console.
set -euo pipefail
if ! command -v chromium >/dev/null; then
    echo "Skipped: chromium is not installed."
    exit 77
fi
rtlock=$1
configs=$(dirname "$0")/../../configs
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# says PAGE SCRIPT EXPECTED: once the page has loaded, the script logs that text, and nothing else is logged.
says() {
    echo "<script>$2</script>" >>"$1"
    HOME=$scratch chromium --headless --no-sandbox --disable-gpu --disable-background-networking --no-first-run \
        --host-resolver-rules='MAP * ~NOTFOUND' --enable-logging=stderr --dump-dom "file://$1" 2>&1 >/dev/null |
        sed -n 's/.*CONSOLE[^]]*\] "\(.*\)", source.*/\1/p' | diff - <(echo "$3")
}

sed 's/T3/"<script>console.log(1)<\/script>"/' "$configs/counterexamples/omip-lp-schedcat.yaml" >"$scratch/system.yaml"
"$rtlock" check "$scratch/system.yaml" --out "$scratch/check" >/dev/null
says "$scratch/check/index.html" "
    const plot = document.querySelector('.plot'), slider = document.querySelector('input');
    const before = plot.width.baseVal.value;
    slider.value = 2;
    slider.dispatchEvent(new Event('input'));
    console.log(plot.width.baseVal.value / before, document.scripts.length);" '4 2'

# A link opens a protocol's part and then a witness in it. Pointing above a thin line still finds its text.
"$rtlock" check "$configs/counterexamples/omip-lp-schedcat.yaml" --out "$scratch/links" >/dev/null
says "$scratch/links/index.html" "
    document.querySelector('details').open = false;
    const link = [...document.querySelectorAll('td a')].find(each => each.text === '198 ns');
    link.click();
    const title = [...document.querySelectorAll(link.hash + ' title')]
        .find(each => each.textContent.includes('suspended from 1 ns'));
    const mark = title.nextElementSibling;
    mark.scrollIntoView({block: 'center'});
    const box = mark.getBoundingClientRect();
    const hit = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2 - 6);
    console.log(hit.closest('g').firstChild.textContent.split(':')[0]);" 'T3, job 1'

"$rtlock" campaign "$configs/studies/quick.yaml" --db "$scratch/quick.db" --sets 2 >/dev/null
"$rtlock" report "$scratch/quick.db" >/dev/null
says "$scratch/quick-report/index.html" "
    const menu = document.querySelector('select'), figures = () => document.querySelectorAll('figure b');
    const before = figures().length;
    menu.value = '8';
    menu.dispatchEvent(new Event('change'));
    console.log(before, figures().length, figures()[0].textContent);" '2 1 processors=8'
