"""The dashboard as an analyst feels it, in Chromium."""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import partwise as pw
from benchmarks.speed.figures import Figure
from benchmarks.speed.processes import PeakMemory, resident_megabytes
from partwise.periods import period_label
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import Server, answer, chromium, click, go_to, new_page, settle, visit

REPEATS = 9
STARTS = 3
EDITS = 500
READ_EVERY = 100
ANALYSTS = 10
# Makes an edit ready on a page, for a turn, and returns its last key or click.
Edit = Callable[[Any, int], Callable[[], None]]

# From the next key or click to the frame after every chart has been drawn with other numbers, and
# the worksheet has its answer.
_STOPWATCH = """() => {
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot')].map(
        chart => JSON.stringify((chart._fullData || []).map(trace => [trace.x, trace.y])));
    const before = drawn();
    const listening = new AbortController();
    window.elapsed = new Promise((resolve, reject) => {
        const start = event => {
            listening.abort();
            const check = () => {
                const now = drawn();
                const done = now.length == before.length && now.every((it, n) => it != before[n])
                    && !document.querySelector('.pw-sheet .waiting');
                if (performance.now() - event.timeStamp > 120000) return reject('no redraw');
                if (!done) return setTimeout(check, 10);
                requestAnimationFrame(() => resolve((performance.now() - event.timeStamp) / 1000));
            };
            check();
        };
        for (const name of ['keydown', 'click'])
            addEventListener(name, start, {signal: listening.signal, capture: true});
    });
}"""


class Floor(Server):
    def command(self) -> list[str]:
        script = str(Path(__file__).with_name("floor_app.py"))
        return [
            *(sys.executable, "-m", "streamlit", "run", script),
            *("--server.address=127.0.0.1", f"--server.port={self.port}", "--server.headless=true"),
            *("--browser.gatherUsageStats=false", "--server.fileWatcherType=none"),
        ]


def responses(breakdowns: Path) -> Iterator[Figure]:
    with chromium() as browser:
        ours, floor = (
            statistics.median(_first_chart(browser, kind) for _ in range(STARTS))
            for kind in (Server, Floor)
        )
        yield Figure("Start to first chart", ours, " s", f"floor {floor:.2f} s")
        with tempfile.TemporaryDirectory() as home, Floor(home) as server:
            floor_page = new_page(browser)
            floor_page.goto(server.url)
            floor_page.locator(".js-plotly-plot").wait_for()
            for source in ("us-cpi", breakdowns / "us-pce-200"):
                yield from _edits(new_page(browser), floor_page, source)


def _edits(page: Any, floor_page: Any, source: str | Path) -> Iterator[Figure]:
    def beside(work: str, edit: Edit, floor_edit: Edit) -> Figure:
        """In turn, so that both meet the same load."""
        pairs = [
            (_settled(page, edit, turn), _settled(floor_page, floor_edit, turn))
            for turn in range(REPEATS)
        ]
        ours, floor = map(statistics.median, zip(*pairs, strict=True))
        ratio = f"{ours / floor:.1f} times the floor's {floor:.2f} s"
        return Figure(f"{work}, {Path(source).name}", ours, " s", ratio)

    month = period_label(pw.load(source).series.index[-1] + 6)
    with _serving(source) as server:
        visit(page, f"{server.url}?workspace=analyst-0")
        yield beside("A reliability", _type("reliability"), _slide)
        yield beside("A typed cell", _type(month), _slide)
        yield beside("A typed cell that rescales both charts", _type(month, swing=12), _slide)
        click(page, "Views and shocks", "tab")
        for kind in ("view", "shock"):
            yield beside(f"A {kind} in the list", _step(f"{kind}_0"), _step("amount"))
        page.context.close()


def memory(breakdowns: Path) -> Iterator[Figure]:
    with chromium() as browser:
        page = new_page(browser)
        with _serving(breakdowns / "us-pce-200") as server, PeakMemory(server.process.pid) as peak:
            visit(page, f"{server.url}?workspace=analyst-0")
            _median(page, _type("reliability"))
            for title in ("Data", "Grouping", "Rounds", "Fan charts"):
                go_to(page, title)
            click(page, "Check how past fans did")
            page.get_by_text("bands covered").wait_for()
            go_to(page, "Backtest")
            click(page, "Are the fans honest?", "tab")
            page.locator(".st-key-fan_pits").wait_for()
            go_to(page, "Present")
            click(page, "Export")
            for kind in ("PowerPoint", "Excel", "HTML"):
                with page.expect_download():
                    page.get_by_role("button", name=kind, exact=True).click()
            page.goto("about:blank")
        yield Figure("Peak memory of the server and its workers, us-pce-200", peak.megabytes, " MB")
        with _serving("us-cpi") as server:
            visit(page, f"{server.url}?workspace=analyst-0")
            click(page, "Views and shocks", "tab")
            used = []
            for edit in range(1, EDITS + 1):
                _timed(page, _step("shock_0"), edit)
                if edit % READ_EVERY == 0:
                    used.append(resident_megabytes(server.process.pid))
        readings = ", ".join(f"{megabytes:.0f}" for megabytes in used)
        yield Figure(
            f"Growth in memory from edit {READ_EVERY} to edit {EDITS}",
            100 * (used[-1] / used[0] - 1),
            "%",
            f"every {READ_EVERY} edits: {readings} MB",
        )


def crowd(_: Path) -> Iterator[Figure]:
    """Each analyst has another shock, so a mixed-up state would show as a wrong sentence."""
    cpi = pw.load("us-cpi")
    with chromium() as browser, _serving("us-cpi", ANALYSTS) as server:
        pages = [new_page(browser) for _ in range(ANALYSTS)]
        for number, page in enumerate(pages):
            visit(page, f"{server.url}?workspace=analyst-{number}")
        alone, together, wrong = _median(pages[0], _type("reliability"), 4), [], 0
        for trust in (2, 1, 2, 1):
            for page in pages:
                _write_in_headline(page, "reliability", trust)
                page.evaluate(_STOPWATCH)
            for page in pages:
                page.keyboard.press("Enter")
            together += [page.evaluate("window.elapsed") for page in pages]
            for number, page in enumerate(pages):
                settle(page)
                own = _scenario(cpi, number).replace(reliability={cpi.headline: trust})
                rate = pw.forecast(cpi, own).annual_growth[cpi.headline].iloc[11]
                wrong += f" {rate:.2f}% year" not in answer(page).inner_text()
        wrong += server.log.read_text().count("Traceback")
    seconds = statistics.median(together)
    slowdown = f"alone {alone:.2f} s, so {seconds / alone:.1f} times slower"
    yield Figure("A reliability, ten analysts at the same moment", seconds, " s", beside=slowdown)
    yield Figure(f"Errors or wrong numbers among their {len(together)} edits", wrong, "")


def _scenario(breakdown: pw.Breakdown, analyst: int) -> pw.Scenario:
    first, *_, last = breakdown.hierarchy.components
    period = period_label(breakdown.series.index[-1] + 3)
    return pw.Scenario(
        views=[pw.View(series=last, period=period, annual_growth=4)],
        shocks=[pw.Shock(series=first, period=period, percent=1 + analyst)],
    )


@contextmanager
def _serving(source: str | Path, analysts: int = 1) -> Iterator[Server]:
    breakdown = pw.load(source)
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, PARTWISE_HOME=home):
        for analyst in range(analysts):
            workspace = open_workspace(f"analyst-{analyst}")
            workspace.datasets.add(breakdown)
            workspace.scenarios.save(workspace.open_scenario(), _scenario(breakdown, analyst), "")
        with Server(home) as server:
            yield server


def _first_chart(browser: Any, kind: type[Server]) -> float:
    page = new_page(browser)
    with tempfile.TemporaryDirectory() as home:
        started = time.perf_counter()
        with kind(home) as server:
            page.goto(server.url, wait_until="commit")
            page.wait_for_function("document.querySelector('.js-plotly-plot .trace')", polling=20)
            seconds = time.perf_counter() - started
    page.context.close()
    return seconds


def _slide(page: Any, turn: int) -> Callable[[], None]:
    slider = page.locator(".st-key-value").get_by_role("slider")
    return lambda: slider.press("ArrowLeft" if turn % 2 else "ArrowRight")


def _write_in_headline(page: Any, column: str, value: float) -> None:
    page.locator(f'.pw-row.is-headline [data-key="{column}"]').click()
    page.keyboard.type(f"{value:g}")


def _type(column: str, swing: float = 0) -> Edit:
    """Each turn has a value that no cache has seen, and every other one is higher by `swing`."""

    def ready(page: Any, turn: int) -> Callable[[], None]:
        _write_in_headline(page, column, 2.5 + turn / 10 + swing * (turn % 2 + 0.001))
        return lambda: page.keyboard.press("Enter")

    return ready


def _step(key: str) -> Edit:
    return lambda page, _: (
        page.locator(f".st-key-{key}").get_by_test_id("stNumberInputStepUp").click
    )


def _timed(page: Any, edit: Edit, turn: int) -> float:
    finish = edit(page, turn)
    page.evaluate(_STOPWATCH)
    finish()
    return float(page.evaluate("window.elapsed"))


def _settled(page: Any, edit: Edit, turn: int) -> float:
    settle(page)
    seconds = _timed(page, edit, turn)
    settle(page)
    return seconds


def _median(page: Any, edit: Edit, repeats: int = REPEATS) -> float:
    return statistics.median(_settled(page, edit, turn) for turn in range(repeats))
