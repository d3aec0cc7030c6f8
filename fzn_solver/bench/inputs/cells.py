"""The values in a list's cells, however a person or a spreadsheet wrote them."""

import re
from decimal import Decimal

from fzn_solver.bench.errors import BenchError

_NO_VALUE = {"", "n/a", "#n/a", "na", "n.a.", "nan", "none", "null", "nil", "unknown", "?"}
_NO_SOLUTION = {"inf", "infinity", "\N{INFINITY}"}
_DASHES = "-\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}"


def is_blank(cell: str) -> bool:
    return cell.lower().strip(_DASHES) in _NO_VALUE


def objective(cell: str) -> float | None:
    text = re.sub(r"[\s']", "", cell).replace("\N{MINUS SIGN}", "-").lower()
    if is_blank(cell) or text.lstrip("+-") in _NO_SOLUTION:
        return None
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        raise BenchError(
            f"best is {cell!r}, which could be thousands or a fraction; "
            f"write {re.sub('[.,]', '', text)} or {text}0"
        )
    if re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})+", text):
        text = re.sub("[.,]", "", text)
    if re.fullmatch(r"[-+]?\d{1,30}([.,]\d*)?(e[-+]?\d{1,3})?", text):
        number = Decimal(text.replace(",", "."))
        # A positive exponent stands for digits that a spreadsheet may have rounded away.
        if int(number.as_tuple().exponent) <= 0:
            return int(number) if number == int(number) else float(number)
    raise BenchError(f"best is {cell!r}; write a plain number with all its digits")
