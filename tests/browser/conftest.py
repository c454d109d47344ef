import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.visitor import CHROMIUM, QUIET, Visitor, serving


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium is installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="session")
def address(browser):
    with serving() as url:
        yield url


@pytest.fixture
def visitor(browser, address):
    """Whatever a test does, no script may fail in the page and nothing may be fetched from elsewhere."""
    own = Visitor(browser, address)
    yield own
    own.context.close()
    assert not own.errors
    assert all(url.startswith((address, "data:", "blob:", "file:")) for url in own.requests)
