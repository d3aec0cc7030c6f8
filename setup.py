"""Compile the hot modules: every `.pyx` file, and every `.py` file that imports `cython`.

FZN_SOLVER_MODULES=linear,engine/ builds only the modules whose path holds one of those words.
FZN_SOLVER_SANITIZE=1 is for `scripts/sanitized.sh`.
"""

import os
import platform
import re
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

IMPORTS_CYTHON = re.compile(r"^(import cython$|from cython\.cimports)", re.MULTILINE)
DATA_DIRECTORIES = ("mznlib", "msc")
JOBS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

#: For Clang. The last sanitizer is the coverage that guides atheris.
SANITIZER_FLAGS = [
    *("-O1", "-gline-tables-only", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"),
    "-fsanitize=address,undefined,fuzzer-no-link",
    "-fno-sanitize-recover=all",
    # Tracing comparisons would double the time, and the fuzzer changes whole tokens anyway.
    "-fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth",
    # The engine calls through a cast pointer, to catch a failed allocation.
    "-fno-sanitize=function,vptr",
]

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
    return sorted([*package.rglob("*.pyx"), *leaves])


def is_wanted(source: Path) -> bool:
    words = os.environ.get("FZN_SOLVER_MODULES", "").split(",")
    return any(word in source.as_posix() for word in words)


def remove_orphaned_libraries() -> None:
    """Python would import one in preference to a module that is no longer compiled."""
    modules = {source.with_suffix("") for source in compiled_sources()}
    for library in Path("fzn_solver").rglob("*.so"):
        if library.with_name(library.name.partition(".")[0]) not in modules:
            library.unlink(missing_ok=True)


def extension(source: Path) -> Extension:
    flags = ["-std=c++17", "-O2", "-g0", "-w", "-fvisibility=hidden"]
    # Packing a struct's fields into a vector register is slower than storing them one by one.
    flags.append("-fno-tree-slp-vectorize")
    if sys.platform == "darwin":
        # One command may compile for both architectures, and only one has the flag.
        flags += ["-Xarch_x86_64", "-mpopcnt"]
    elif platform.machine() == "x86_64":
        flags.append("-mpopcnt")
    if os.environ.get("FZN_SOLVER_SANITIZE"):
        flags += SANITIZER_FLAGS
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        extra_compile_args=flags,
    )


class BuildExtensions(build_ext):
    """Run Cython only when compiling, not for the metadata or an sdist, and on every core."""

    def build_extensions(self) -> None:
        remove_orphaned_libraries()
        translated = cythonize(
            [extension(Path(module.sources[0])) for module in self.extensions],
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
            quiet=True,
        )
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]
        super().build_extensions()


class BuildPython(build_py):
    """Carry the top-level data directories inside the package, as `fzn_solver/share`."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            share = Path(self.build_lib, "fzn_solver", "share")
            # A file left from an earlier build would go on shadowing MiniZinc's own.
            shutil.rmtree(share, ignore_errors=True)
            for name in DATA_DIRECTORIES:
                shutil.copytree(name, share / name)


if __name__ == "__main__":
    if sys.platform == "win32":
        sys.exit("fzn-solver does not support Windows. Install it in WSL, which runs Linux there.")
    setup(
        ext_modules=[extension(source) for source in compiled_sources() if is_wanted(source)],
        cmdclass={"build_ext": BuildExtensions, "build_py": BuildPython},
        options={"build_ext": {"parallel": JOBS}},
    )
