#!/usr/bin/env bash
# Install outside the checkout, from a wheel and from a git URL, and run each.
# The argument is the bin folder of an environment that has uv.
set -euo pipefail
# Else each command would compile the libraries again.
unset PYTHONDONTWRITEBYTECODE
bin=$(cd "$1" && pwd)
checkout=$(pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

install() {
  "$bin/uv" pip install --quiet --python "$scratch/venv/bin/python" \
    --constraint "$checkout/constraints.txt" --reinstall-package packedbed "$1"
}

# The wheel is made from the sdist, so this covers both.
"$bin/uv" build --quiet --python "$bin/python" --out-dir "$scratch/dist"
"$bin/uv" venv --quiet --python "$bin/python" "$scratch/venv"
cd "$scratch"
export PATH="$scratch/venv/bin:$PATH"

echo "From a wheel, with an added study:"
install dist/packedbed-*.whl
packedbed verify
packedbed init reports --study example >/dev/null
packedbed build --source reports --out from-wheel 2>log || { cat log; exit 1; }
packedbed verify from-wheel/*+*/
test -s from-wheel/index.html

echo "From a wheel, to a type checker:"
cat >usage.py <<'PYTHON'
from typing import assert_type

import packedbed

assert_type(packedbed.versions(), list[str])
assert_type(packedbed.estimate("rings").warnings[0], str)
packedbed.lod("peclet")  # type: ignore[attr-defined]
packedbed.load("peclet", verison="1.0.0")  # type: ignore[call-arg]
PYTHON
"$bin/mypy" --python-executable venv/bin/python --warn-unused-ignores usage.py

echo "From a wheel, with the UI:"
install "$(echo dist/packedbed-*.whl)[ui,test]"
pytest --quiet "$checkout/tests/service/installed.py"

echo "From a git URL:"
install "packedbed @ git+file://$checkout@$(git -C "$checkout" rev-parse HEAD)"
packedbed build --out from-git 2>log || { cat log; exit 1; }
for release in from-git/*/SHA256SUMS; do
  cmp "$release" "$checkout/datasets/releases/${release#from-git/}"
done
