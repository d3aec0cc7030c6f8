from collections.abc import Callable
from typing import NoReturn

def prepare_thread() -> None: ...
def on_failed_allocation(end_process: Callable[[], NoReturn]) -> None:
    """Call this in place of aborting. It holds for the whole process, so it is not for the API."""
