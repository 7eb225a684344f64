"""Start the dashboard and work it in Chromium. Benchmarks and screenshots use this too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as PlaywrightTimeoutError
from playwright.sync_api import expect, sync_playwright

from partwise.commands.address import in_url

PATIENCE_MS = int(os.environ.get("PARTWISE_TEST_PATIENCE", "120")) * 1000
expect.set_options(timeout=PATIENCE_MS)
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# React draws, and observers report, in the frames after a change. So it takes three with no work.
_IDLE = """() => {
    window.idleFrames = pendingWork().length ? 0 : window.idleFrames + 1;
    return window.idleFrames >= 3;
}"""


class Server:
    """`partwise` on a free loopback port, with its workspaces under `home`."""

    def __init__(
        self, home, command=(sys.executable, "-m", "partwise"), environment=None, ip="127.0.0.1"
    ):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.home = Path(home)
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home / "server.log"
        self.ip = ip
        self.url = f"http://{in_url(ip)}:{self.port}"
        self._program = command
        self._environment = {**os.environ, "PARTWISE_HOME": str(home), **(environment or {})}

    def command(self):
        return [*map(str, self._program), "--port", str(self.port), "--no-browser"]

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command(), env=self._environment, cwd=self.home, stdout=log, stderr=log
            )
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while time.monotonic() < deadline and self.process.poll() is None:
            with suppress(ConnectionRefusedError), socket.create_connection((self.ip, self.port)):
                return self
            time.sleep(0.02)
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


def chromium_path():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)
        yield browser
        browser.close()


def new_page(browser, *, width=1366, height=768, theme="light"):
    """A page in a context of its own, as if in another browser."""
    context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=theme)
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(path=Path(__file__).with_name("pending_work.js"))
    return context.new_page()


def settle(page):
    """Wait until the script has finished and the page is drawn."""
    page.evaluate("window.idleFrames = 0")
    try:
        page.wait_for_function(_IDLE, polling="raf")
    except PlaywrightTimeoutError as error:
        error.add_note(f"Still waiting for: {page.evaluate('pendingWork()')}")
        raise
    assert page.get_by_test_id("stException").count() == 0, "the page failed: see the server's log"


def visit(page, url):
    page.goto(url)
    page.locator(".st-key-messages").wait_for(state="attached")
    settle(page)


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    settle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def choose(page, key, option):
    """Pick an option in the select box with this widget key."""
    field = page.locator(f".st-key-{key} input")
    field.click()
    field.fill(option)
    page.get_by_role("option", name=option, exact=True).first.click()
    settle(page)


def answer(page):
    """The computed sentence that the page leads with."""
    return page.get_by_test_id("stMain").locator("h3").first
