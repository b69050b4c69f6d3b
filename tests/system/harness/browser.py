"""The web page in headless Chromium, which can reach only loopback."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from .api import TOKEN
from .waiting import TIMEOUT

expect.set_options(timeout=TIMEOUT * 1000)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=[rules, "--no-proxy-server"])


class Tab:
    """Signs in as a person would, with the token as a password. `complaints` has what the console shows."""

    def __init__(self, browser, api):
        self.api = api
        self.context = browser.new_context(http_credentials={"username": "someone", "password": TOKEN})
        self.page = self.context.new_page()
        self.page.set_default_timeout(TIMEOUT * 1000)
        self.complaints = []
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("request", self._check_request)

    def _check_request(self, request):
        if request.method != "GET" or not request.url.startswith(f"{self.api.url}/"):
            self.complaints.append(f"{request.method} {request.url}")

    def open(self, place):
        self.page.goto(place if place.startswith("http") else f"{self.api.url}/#/{place}")

    def shows(self, *texts):
        for text in texts:
            expect(self.page.locator("main")).to_contain_text(text, use_inner_text=True)

    def section(self, heading):
        return self.page.locator("section", has=self.page.get_by_role("heading", name=heading, exact=True))

    def findings(self):
        """What axe-core holds to be serious, and whether the page is wider than the screen."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Path(os.environ["ACCESSION_AXE"]).read_text())
        violations = self.page.evaluate(
            "axe.run({preload: false, resultTypes: ['violations']}).then(r => r.violations)"
        )
        found = [(one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] in ("serious", "critical")]
        return found + ["too wide"] * self.page.evaluate("document.documentElement.scrollWidth > innerWidth")

    def check(self):
        """Once all is loaded: on a light desktop and on a dark phone."""
        expect(self.page.locator("h1")).to_be_visible()
        expect(self.page.locator(".loading")).to_have_count(0)
        for scheme, width in (("dark", 360), ("light", 1280)):
            self.page.emulate_media(color_scheme=scheme)
            self.page.set_viewport_size({"width": width, "height": 720})
            assert self.findings() == [], scheme
        assert self.page.locator("x-y").count() == 0

    def close(self):
        self.context.close()
