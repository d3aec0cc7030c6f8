"""Values as compressed JSON, whose checksum shows any damage."""

import json
import zlib
from typing import Any

from fzn_solver.learned.continuous.store.database import StoreError


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)


def unpack(packed: bytes, what: str) -> Any:  # noqa: ANN401
    try:
        return json.loads(zlib.decompress(packed))
    except (zlib.error, ValueError, TypeError):
        raise StoreError(f"is damaged: {what} cannot be unpacked") from None
