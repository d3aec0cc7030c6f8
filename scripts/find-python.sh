#!/bin/sh
# Print the command for a Python that is new enough: $PYTHON if it is set, else the first found.
set -eu

for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        echo "$candidate"
        exit
    fi
    [ -z "${PYTHON:-}" ] || break
done
echo "fzn-solver needs Python 3.11 or later. Install it, or name it with PYTHON=/path/to/python." >&2
exit 1
