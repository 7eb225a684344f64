"""The dashboard behind a proxy, and what a stopped server leaves behind."""

import asyncio
import queue
import sys
import threading
from contextlib import contextmanager, suppress

import joblib
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, answer, go_to, visit
from tests.processes import family_of, survivors, until, workers_of

# Chromium takes any name under localhost for loopback. To the server it is a foreign name.
PUBLIC = "forecasts.localhost"


@contextmanager
def proxy_to(server):
    """The port of a proxy that passes on every header as it came."""

    async def relay(reader, writer):
        with suppress(ConnectionError):
            while received := await reader.read(65536):
                writer.write(received)
                await writer.drain()
        writer.close()

    async def connect(reader, writer):
        from_server, to_server = await asyncio.open_connection(server.ip, server.port)
        with suppress(asyncio.CancelledError):
            await asyncio.gather(relay(reader, to_server), relay(from_server, writer))

    async def serve():
        stop = asyncio.Event()
        listener = await asyncio.start_server(connect, "127.0.0.1", 0)
        started.put((listener.sockets[0].getsockname()[1], asyncio.get_running_loop(), stop))
        await stop.wait()
        listener.close()

    started = queue.Queue()
    thread = threading.Thread(target=lambda: asyncio.run(serve()), daemon=True)
    thread.start()
    port, loop, stop = started.get()
    try:
        yield port
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()


def test_pages_uploads_and_downloads_work_through_a_proxy(page, tmp_path):
    command = (sys.executable, "-m", "partwise", "--public-host", PUBLIC)
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with Server(tmp_path, command) as server, proxy_to(server) as port:
        url = f"http://{PUBLIC}:{port}"
        visit(page, url)
        expect(answer(page)).to_contain_text("All items")
        with page.expect_download() as started:
            page.locator("[class*='_csv'] button").filter(visible=True).first.click()
        assert started.value.path().stat().st_size > 0
        go_to(page, "Data")
        page.get_by_test_id("stMain").get_by_text("Load your own", exact=True).click()
        rows = "".join(f"{1990 + n},{100 + n},{200 + n}\n" for n in range(30))
        page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": f"year,A,B\n{rows}".encode()}
        )
        expect(page.get_by_role("button", name="Start again")).to_be_visible()
    assert {each for each in requested if not each.startswith((url, "blob:", "data:"))} == set()


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="one core starts no workers")
@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_a_stopped_server_takes_its_workers_along(stop, page, tmp_path):
    with Server(tmp_path) as server:
        page.goto(f"{server.url}/backtest")
        page.get_by_text("Schemes and yardsticks too").click()
        assert until(lambda: workers_of(server.process.pid), 120)
        with family_of(server.process.pid) as family:
            getattr(server.process, stop)()
            assert survivors(family) == []
