"""Start a browser that this computer already has, for Playwright to drive."""

import shutil
from typing import TYPE_CHECKING, Any

from malnut.errors import BuildError

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

_PROGRAMS = ("chromium", "google-chrome", "chromium-browser")
# On Windows and macOS no browser is on the PATH, but Playwright knows where these are installed.
_CHANNELS = ("chrome", "msedge")
_STAY_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def launch(playwright: "Playwright") -> "Browser":
    """The first that starts, of Chromium on the PATH, Chrome, Edge and Playwright's own copy."""
    from playwright.sync_api import Error

    on_path = filter(None, map(shutil.which, _PROGRAMS))
    ways: list[dict[str, Any]] = [{"executable_path": program} for program in on_path]
    ways += [*({"channel": channel} for channel in _CHANNELS), {}]
    reasons = []
    for way in ways:
        try:
            return playwright.chromium.launch(args=_STAY_OFFLINE, **way)
        except Error as error:
            reasons.append(error.message.splitlines()[0])
    raise BuildError(
        "The PDF needs Edge, Chrome or Chromium, and none could be started. Install one, or run: "
        "playwright install chromium\n" + "\n".join(reasons)
    )
