#!/bin/sh
# Usage: sanitized.sh PYTHON MODULE [ARGUMENT ...]
# Run a module on a copy of the package that has bounds checks, and the address and
# undefined-behaviour sanitizers. The copy is compiled into build/sanitized as needed.
# Runs side by side must set ALREADY_BUILT=1, or each would rewrite the other's copy.
set -eu
python=$1
shift

if [ -z "${ALREADY_BUILT:-}" ]; then
    FZN_SOLVER_SANITIZE=1 CC=clang CXX=clang++ "$python" setup.py --quiet \
        build --build-lib build/sanitized/lib --build-temp build/sanitized/objects
fi

# Atheris carries the sanitizers' runtime. It can follow C++ exceptions only if their library is
# loaded at the start.
runtime=$("$python" -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so
export LD_PRELOAD="$runtime libstdc++.so.6"
# Python keeps much until it exits, which would count as leaks.
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:handle_abort=1
export UBSAN_OPTIONS=print_stacktrace=1
export PYTHONPATH="$PWD/build/sanitized/lib:$PWD"
exec "$python" -P -m "$@"
