"""Writing an output file whole or not at all."""

from pathlib import Path


def write_whole(path: Path, text: str, encoding: str = "utf-8") -> None:
    draft = path.with_name(f".{path.name}.part")
    # File names need not be valid Unicode.
    draft.write_bytes(text.encode(encoding, errors="backslashreplace"))
    draft.replace(path)
