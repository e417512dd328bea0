"""On Windows, give Jupyter the kind of event loop that it needs, and only while it needs it.

Its connection to a kernel needs the selector loop, and warns on the usual one. papermill therefore
makes the selector loop the default for the whole program. But that loop cannot start a process,
which Playwright must do to print the PDF.
"""

import asyncio
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_lock = threading.Lock()
#: For each chapter that is running now, the policy that the program had before the first began.
_usual_policies: list[Any] = []


@contextmanager
def selector_loop() -> Iterator[None]:
    """Use the selector loop until the last of the chapters that are running has ended."""
    if sys.platform != "win32":
        yield
        return
    with _lock:
        _usual_policies.append(
            _usual_policies[0] if _usual_policies else asyncio.get_event_loop_policy()
        )
        asyncio.set_event_loop_policy(asyncio.WindowsSelectorEventLoopPolicy())
    try:
        yield
    finally:
        with _lock:
            usual = _usual_policies.pop()
            if not _usual_policies:
                asyncio.set_event_loop_policy(usual)
