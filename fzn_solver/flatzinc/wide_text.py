"""Tells UTF-16 and UTF-32, as Windows programs save them, from text of one byte a letter."""

import codecs

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, an ASCII first character gives UTF-16 away.
    if len(data) >= 2 and data.count(0, 0, 2) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None
