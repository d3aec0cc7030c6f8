"""Tables of text, however an editor or a spreadsheet saved them."""

import codecs
import csv
import io
from pathlib import Path

from fzn_solver.bench.errors import BenchError
from fzn_solver.flatzinc.wide_text import wide_encoding


def read_table(path: Path, key_column: str) -> list[tuple[int, dict[str, str]]]:
    """The rows below the header that names `key_column`, each with its line number."""
    text = decode(path.read_bytes())
    headers = []
    for separator in "\t;,|":
        rows = _split(text, separator)
        for position, (_, cells) in enumerate(rows):
            header = [cell.lower() for cell in cells]
            if key_column in header:
                headers.append((header, rows[position + 1 :]))
                break
    if not headers:
        raise BenchError(f"{path} has no header row with a column named {key_column!r}")
    header, rows = max(headers, key=lambda candidate: len(candidate[0]))
    if repeated := next((name for name in header if name and header.count(name) > 1), None):
        raise BenchError(f"{path} has two columns named {repeated!r}")
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise BenchError(f"{path}, line {line}: more cells than the header has columns")
    return [(line, dict(zip(header, cells, strict=False))) for line, cells in rows]


def decode(raw: bytes) -> str:
    if encoding := wide_encoding(raw):
        return raw.decode(encoding, errors="replace")
    if raw.startswith(codecs.BOM_UTF8):
        return raw.decode("utf-8-sig", errors="replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        # A wrong guess cannot go unnoticed: it names files that do not exist.
        return raw.decode("cp1252", errors="replace")


def _split(text: str, separator: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error:
        return []
    return [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")]
