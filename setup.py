"""Compile the hot modules: every `.pyx` file, and every `.py` file that imports `cython`.

FZN_SOLVER_MODULES=linear,engine/ builds only the modules whose path holds one of those words.
"""

import os
import platform
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

IMPORTS_CYTHON = re.compile(r"^(import cython$|from cython\.cimports)", re.MULTILINE)
JOBS = os.cpu_count() or 1

DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "binding": False,
    "cdivision": True,
    "emit_code_comments": False,
}


def compiled_sources() -> list[Path]:
    package = Path("fzn_solver")
    leaves = [p for p in package.rglob("*.py") if IMPORTS_CYTHON.search(p.read_text("utf-8"))]
    wanted = os.environ.get("FZN_SOLVER_MODULES", "").split(",")
    sources = sorted([*package.rglob("*.pyx"), *leaves])
    return [p for p in sources if any(word in p.as_posix() for word in wanted)]


def extension(source: Path) -> Extension:
    flags = ["-std=c++17", "-O2", "-g0", "-w", "-fvisibility=hidden"]
    if platform.machine() == "x86_64":
        flags.append("-mpopcnt")
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        extra_compile_args=flags,
        extra_link_args=["-s"] if sys.platform == "linux" else [],
    )


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [extension(source) for source in compiled_sources()],
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
            quiet=True,
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
