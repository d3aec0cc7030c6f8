#!/bin/sh
# Install what pip cannot, where apt can be used; otherwise say what is missing.
# Arguments are further Debian packages, each named after the command that it provides.
set -eu
scripts=$(dirname "$0")

has() { command -v "$1" >/dev/null 2>&1; }

has_gecode() { has minizinc && minizinc --solvers | grep -q org.gecode.gecode; }

python_has_headers() {
    "$1" -c 'import os, sys, sysconfig
sys.exit(not os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h")))'
}

missing=
has minizinc || missing="$missing minizinc"
has_gecode || missing="$missing flatzinc"
has c++ || missing="$missing g++"
if python=$("$scripts/find-python.sh" 2>/dev/null); then
    package=$(basename "$python")
    python_has_headers "$python" || missing="$missing $package-dev"
    "$python" -c 'import ensurepip' 2>/dev/null || missing="$missing $package-venv"
else
    missing="$missing python3 python3-dev python3-venv"
fi
for command in "$@"; do
    has "$command" || missing="$missing $command"
done
[ -n "$missing" ] || exit 0

give_up() {
    echo "Missing, by their Debian names:$missing" >&2
    echo "On Debian or Ubuntu: sudo apt-get install$missing" >&2
    echo "Elsewhere, MiniZinc comes with Gecode from https://www.minizinc.org/downloads/" >&2
    exit 1
}

has apt-get || give_up
if [ "$(id -u)" -eq 0 ]; then
    as_root=
elif has sudo && [ -t 0 ]; then
    as_root=sudo
elif has sudo && sudo -n true 2>/dev/null; then
    as_root="sudo -n"
else
    give_up
fi

echo "Installing with apt:$missing"
# One unreachable source fails the update, though the others may have all that is needed.
$as_root apt-get update -qq || true
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends $missing || give_up
