import pytest
from playwright.sync_api import sync_playwright
from support import lacks

from malnut.errors import BuildError
from malnut.publish.browser import launch


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright)
        except BuildError:
            lacks("Edge, Chrome or Chromium")
        yield browser
