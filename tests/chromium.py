"""Find and start a headless Chromium."""

import os
import shutil
from contextlib import closing, contextmanager
from pathlib import Path

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_REMEDY = "Install Chromium, run `playwright install chromium`, or set SLOTTING_BROWSER to one."


class NoBrowserError(Exception):
    pass


@contextmanager
def launch():
    """The browser that SLOTTING_BROWSER names, or else one on PATH, or else Playwright's own."""
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        raise NoBrowserError('Playwright is missing. Run `pip install ".[dev]"`.') from None
    chosen = os.environ.get("SLOTTING_BROWSER")
    found = next(filter(None, map(shutil.which, [chosen] if chosen else _NAMES)), None)
    if chosen and not found:
        raise NoBrowserError(f"SLOTTING_BROWSER={chosen} is not a program. {_REMEDY}")
    with sync_playwright() as playwright:
        if not found and not Path(playwright.chromium.executable_path).exists():
            raise NoBrowserError(f"No Chromium was found. {_REMEDY}")
        try:
            browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
        except Error as error:
            cause = error.message.splitlines()[0]
            raise NoBrowserError(f"Chromium did not start ({cause}). {_REMEDY}") from None
        with closing(browser):
            yield browser
