#!/bin/sh
# Usage: check-install.sh PYTHON MODEL.mzn [DATA.dzn]
# Install the last commit as users do, away from the checkout, and solve a model through MiniZinc:
# once from a git URL, and once from a wheel built from the sdist. Each compiles everything.
set -eu
python=$1
shift

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

install_and_solve() {
    home="$work/$1 install"
    requirement=$2
    shift 2
    "$python" -m venv "$home"
    "$home/bin/python" -m pip install --quiet --disable-pip-version-check "$requirement"
    "$home/bin/fzn-solver" register --dir "$home/solvers"
    minizinc --solver "$home/solvers/fzn-solver.msc" --free-search "$@" >"$home/output"
    grep -qx -- ---------- "$home/output"
    echo "Solved with $requirement"
}

git clone --quiet . "$work/source"
install_and_solve git "git+file://$work/source" "$@"

"$python" -m build --quiet --outdir "$work/dist" "$work/source"
rm -rf "$work/source"
install_and_solve wheel "$(ls "$work"/dist/*.whl)" "$@"
