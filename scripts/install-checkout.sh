#!/bin/sh
# Usage: install-checkout.sh VENV EXTRA
# Make VENV if need be, and link this checkout into it with the dependencies of EXTRA.
set -eu
venv=$1
extra=$2

if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    python=$("$(dirname "$0")/find-python.sh")
    "$python" -m venv "$venv"
fi

# No module has this name, so pip compiles nothing: `make build` does, and incrementally.
# The compat mode is a plain path entry; the default is an import hook that slows every start.
FZN_SOLVER_MODULES=no-module "$venv/bin/python" -m pip install --quiet \
    --disable-pip-version-check --config-settings editable_mode=compat --editable ".[$extra]"
