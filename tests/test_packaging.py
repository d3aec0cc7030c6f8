"""What the sdist and the wheel carry. Nothing is compiled here: `make check-install` does that."""

import json
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def build(kind, source, destination, **environment):
    script = f"import setuptools.build_meta as backend; backend.build_{kind}({str(destination)!r})"
    subprocess.run(
        [sys.executable, "-c", script], cwd=source, env=os.environ | environment, check=True
    )
    (archive,) = destination.iterdir()
    return archive


def files_under(root, directory):
    paths = (root / directory).rglob("*")
    return {
        path.relative_to(root / directory)
        for path in paths
        if path.is_file() and path.suffix not in (".so", ".pyc")
    }


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    work = tmp_path_factory.mktemp("sdist")
    unwanted = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.so", "__pycache__")
    shutil.copytree(ROOT, work / "checkout", ignore=unwanted)
    with tarfile.open(build("sdist", work / "checkout", work / "dist")) as archive:
        # Older releases of Python 3.11 have no filters, and newer ones warn without.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(work / "unpacked")
    (unpacked,) = (work / "unpacked").iterdir()
    return unpacked


@pytest.mark.parametrize("directory", ["fzn_solver", "mznlib", "msc"])
def test_the_sdist_has_every_source(sdist, directory):
    assert files_under(sdist, directory) == files_under(ROOT, directory)


def test_the_wheel_registers_its_own_library(sdist, tmp_path):
    site = tmp_path / "site packages"
    wheel = build("wheel", sdist, tmp_path / "dist", FZN_SOLVER_MODULES="no-module")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert files_under(site, "fzn_solver") >= files_under(ROOT, "fzn_solver")

    command = [sys.executable, "-m", "fzn_solver", "register", "--dir", tmp_path]
    subprocess.run(command, cwd=site, check=True)
    library = Path(json.loads((tmp_path / "fzn-solver.msc").read_text("utf-8"))["mznlib"])
    assert library.is_relative_to(site)
    assert files_under(library, ".") == files_under(ROOT, "mznlib")


@pytest.mark.parametrize(
    ("system", "machine", "flags"),
    [
        ("linux", "x86_64", ["-mpopcnt"]),
        ("linux", "aarch64", []),
        ("darwin", "x86_64", ["-Xarch_x86_64", "-mpopcnt"]),
    ],
)
def test_popcnt_is_asked_of_x86_only(monkeypatch, system, machine, flags):
    extension = runpy.run_path(str(ROOT / "setup.py"))["extension"]
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    given = extension(Path("module.pyx")).extra_compile_args
    assert [flag for flag in given if flag.startswith(("-m", "-X"))] == flags


def test_windows_is_sent_to_wsl(monkeypatch):
    runpy.run_path(str(ROOT / "setup.py"))  # Its imports need the true platform.
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(SystemExit, match=r"not support Windows.*WSL"):
        runpy.run_path(str(ROOT / "setup.py"), run_name="__main__")


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the system has no affinity")
def test_the_build_uses_only_the_cores_that_it_may(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {5})
    assert runpy.run_path(str(ROOT / "setup.py"))["JOBS"] == 1
