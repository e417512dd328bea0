"""The Python process in which a chapter runs."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

from malnut.errors import BuildError, Note
from malnut.publish.event_loop import selector_loop

# Collecting garbage less often saves a fifth of the imports' time. Nothing here needs the debugger.
_LAUNCH = (
    "import gc, runpy, sys; gc.set_threshold(100_000); sys.modules['debugpy'] = None; "
    "from malnut.publish.inside_kernel import prepare; prepare(); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)
# A chapter's matrices are small, so idle threads would only take time from other chapters.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Watch:
    """What a build gives a chapter: variables for its kernel, and whom to tell of its progress.

    ``on_advice`` is given each note of a finished page that has a remedy, which the page leaves out.
    ``on_output`` is given each cell that has just run.
    """

    environment: Mapping[str, str] = field(default_factory=dict)
    on_cell: Callable[[int, int], None] = lambda cell, cells: None
    on_advice: Callable[[Note], None] = lambda note: None
    on_output: Callable[[Any], None] = lambda cell: None


class Kernel(AsyncKernelManager):
    """A kernel in this very Python, whatever kernels are or are not registered."""

    errors: IO[bytes]
    has_workers = False
    connection: AsyncKernelClient | None = None

    @property
    def kernel_spec(self) -> KernelSpec:
        """-P and ignore_cwd stop a stray numpy.py in the user's folder from being imported."""
        command = [sys.executable, "-P", "-c", _LAUNCH, "-f", "{connection_file}"]
        options = ["--InteractiveShellApp.ignore_cwd=True", "--HistoryManager.hist_file=:memory:"]
        return KernelSpec(argv=[*command, *options], language="python")

    def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
        """The connection that papermill asks for, which it leaves for us to close."""
        self.connection = super().client(**options)
        return self.connection

    def last_words(self) -> str:
        """The end of what the process wrote on standard error."""
        self.errors.seek(0)
        lines = self.errors.read().decode(errors="replace").strip().splitlines()
        return "\n".join(["It said:", *lines[-6:]]) if lines else ""

    def failure_to_start(self, chapter: str, error: Exception) -> BuildError:
        """The error for a process that could not be started or reached."""
        return BuildError(
            f"Python could not be started for {chapter} ({error}). Check that malnut is fully "
            "installed, and that no firewall blocks connections within this computer. "
            + self.last_words()
        )


@contextmanager
def started(chapter: str, watch: Watch, *, load: str = "") -> Iterator[Kernel]:
    """A kernel that is starting up. It runs the code ``load`` while the caller works."""
    kernel = Kernel()
    with selector_loop(), tempfile.TemporaryFile() as kernel.errors:
        try:
            run_sync(kernel.start_kernel)(
                extra_arguments=[f"--InteractiveShellApp.code_to_run={load}"] if load else [],
                env={**_ONE_THREAD, **os.environ, **watch.environment},
                stderr=kernel.errors,
            )
        except (RuntimeError, OSError) as error:
            raise kernel.failure_to_start(chapter, error) from None
        try:
            yield kernel
        finally:
            if kernel.connection:
                kernel.connection.stop_channels()
            if kernel.has_kernel:
                # Python takes most of a second to tidy up, which matters only if it has workers.
                run_sync(kernel.shutdown_kernel)(now=not kernel.has_workers)
