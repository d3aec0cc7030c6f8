"""Which MiniZinc is on the PATH."""

import re
import subprocess

Version = tuple[int, ...]

PATIENCE_SECONDS = 60


def version_in(banner: str) -> Version | None:
    """The version in what `minizinc --version` prints."""
    found = re.search(r"version (\d+(?:\.\d+)+)", banner)
    return None if found is None else tuple(map(int, found[1].split(".")))


def version_on_path() -> Version | None:
    """None if there is no MiniZinc, or it does not say."""
    try:
        done = subprocess.run(
            ["minizinc", "--version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return version_in(done.stdout.decode(errors="replace"))


def writes_json(version: Version | None) -> bool:
    """Whether it can send JSON FlatZinc. An older one rejects a configuration that asks for it."""
    return version is not None and version >= (2, 8)
