#!/usr/bin/env bash
# Installs sqrtpoly in each of five ways, outside the checkout, and runs its main job each time.
#
#   scripts/check-install.sh [--dev] [WAY...]
#
# The ways are cargo-package, cargo-git, pip-wheel, pip-sdist and pip-git; the default is all. Each
# installs the commit HEAD. --dev builds in the dev profile. All builds share CARGO_TARGET_DIR, which
# is target/install unless it is set.
set -euo pipefail

all=(cargo-package cargo-git pip-wheel pip-sdist pip-git)
profile=release
ways=()
for argument; do
    if [ "$argument" = --dev ]; then
        profile=dev
    elif [[ " ${all[*]} " == *" $argument "* ]]; then
        ways+=("$argument")
    else
        echo "usage: $0 [--dev] [WAY...], where the ways are ${all[*]}" >&2
        exit 2
    fi
done
[ ${#ways[@]} -gt 0 ] || ways=("${all[@]}")

checkout=$(cd "$(dirname "$0")/.." && pwd)
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$checkout/target/install}")
export CARGO_TARGET_DIR CARGO_INCREMENTAL=0 MATURIN_PEP517_ARGS="--profile $profile"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$checkout" source
# Archives give their files an old date, so Cargo would take an earlier commit's build for theirs.
cargo clean --quiet --manifest-path source/Cargo.toml --profile "$profile" \
    --package sqrtpoly --package sqrtpoly-python

expect() {
    local wanted=$1 output
    shift
    output=$("$@")
    if [[ $output != *"$wanted"* ]]; then
        printf '%s\nwrote\n%s\nand not %s\n' "$*" "$output" "$wanted" >&2
        exit 1
    fi
}

main_job() {
    expect '"status":"proved","degree":"58"' "$1/bin/sqrtpoly" min 137 --time none --format json
}

cargo_install() {
    cargo install --quiet --locked --profile "$profile" --root "$work/installed" "$@"
    main_job installed
}

pip_install() {
    python3 -m venv installed
    installed/bin/pip install --quiet --no-cache-dir "$1"
    main_job installed
    expect "proved 58" installed/bin/python -c \
        'import sqrtpoly; m = sqrtpoly.minimum(137, time="none"); print(m.status, m.degree)'
}

# Builds a wheel or an sdist, as a front end would.
distribution() {
    [ -d tools ] || { python3 -m venv tools && tools/bin/pip install --quiet build; }
    tools/bin/python -m build "--$1" --outdir "$1" source >"$1.log" 2>&1 || { cat "$1.log"; exit 1; }
}

cargo-package() {
    cargo package --quiet --locked --no-verify --manifest-path source/Cargo.toml --target-dir crate
    tar -xzf crate/package/sqrtpoly-*.crate -C crate
    cargo_install --path crate/sqrtpoly-*/
}

cargo-git() {
    cargo_install --git "file://$work/source" sqrtpoly
}

pip-wheel() {
    distribution wheel
    pip_install wheel/sqrtpoly-*-abi3-*.whl
}

pip-sdist() {
    distribution sdist
    pip_install sdist/sqrtpoly-*.tar.gz
}

pip-git() {
    pip_install "git+file://$work/source"
}

for way in "${ways[@]}"; do
    echo "== $SECONDS s: $way"
    rm -rf installed
    "$way"
done
echo "${#ways[@]} passed, 0 failed"
