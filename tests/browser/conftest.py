"""Headless Chromium for the tests in this folder. They skip, saying why, where there is none."""

import os

import pytest
from chromium import NoBrowserError, launch


@pytest.fixture(scope="module")
def browser():
    try:
        with launch() as chromium:
            yield chromium
    except NoBrowserError as error:
        give_up = pytest.fail if os.environ.get("SLOTTING_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up(str(error))


@pytest.fixture
def page(browser):
    """A fresh page the size of a laptop's screen, patient enough for a busy machine."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(120_000)
    yield context.new_page()
    context.close()
