"""The one folder that holds every upload, and its removal however the server is stopped."""

import ctypes
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from malnut.form.running import stop_all

_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # each system has two of these
_CTRL_CLOSE_EVENT = 2
_handlers: list[object] = []  # Windows may call one until the program ends


def _remove_when_the_window_closes(folder: Path) -> None:
    """Windows ends a program whose window is closed without letting Python tidy up."""
    if sys.platform != "win32":
        return

    @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)
    def handler(event: int) -> bool:
        if event >= _CTRL_CLOSE_EVENT:  # the later events are logging off and shutting down
            stop_all()
            shutil.rmtree(folder, ignore_errors=True)
        return False

    ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
    _handlers.append(handler)


@contextmanager
def upload_folder() -> Iterator[Path]:
    """A new folder for all this program's temporary files, which goes when the program stops.

    The kernels are stopped first.
    """
    for name in _STOP_SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="malnut-") as folder, suppress(KeyboardInterrupt):
        tempfile.tempdir = folder
        _remove_when_the_window_closes(Path(folder))
        try:
            yield Path(folder)
        finally:
            stop_all()
