"""Lines and columns in a file's bytes."""

from fzn_solver.errors import InputError

MOST_LINES = 2**31 - 1


def check_line_count(data: bytes) -> None:
    if len(data) >= MOST_LINES and data.count(b"\n") >= MOST_LINES:
        raise InputError(f"the file has more lines than the limit of {MOST_LINES}")


def error_at(data: bytes, position: int, message: str) -> InputError:
    line_start = data.rfind(b"\n", 0, position) + 1
    column = len(data[line_start:position].decode("utf-8", "replace")) + 1
    return InputError(message, data.count(b"\n", 0, position) + 1, column)
