"""Take the pictures of the README and the guide: `python -m docs.screenshots`."""

import os
import tempfile
from pathlib import Path

import partwise as pw
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import Server, chromium, click, go_to, new_page, settle, visit

FOLDER = Path(__file__).resolve().parents[1] / "assets" / "screenshots"
OIL = pw.Scenario(
    name="Oil spike",
    reliability={"All items": 2, "Motor fuel": 0.25},
    shocks=[pw.Shock(series="Motor fuel", period="2026-10", percent=20, note="Supply is cut")],
    views=[pw.View(series="Shelter", period="2027-06", annual_growth=2.5, note="Rents are easing")],
)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        os.environ["PARTWISE_HOME"] = home
        workspace = open_workspace("guide")
        oil = workspace.scenarios.add(workspace.open_scenario().dataset, OIL)
        workspace.mark_open(oil.id)
        page = new_page(browser)

        def take(name: str) -> None:
            settle(page)
            page.mouse.move(0, 0)
            page.wait_for_timeout(1500)
            page.screenshot(path=FOLDER / f"{name}.png")

        with Server(home) as server:
            visit(page, f"{server.url}?workspace=guide")
            take("scenario")
            click(page, "Views and shocks", "tab")
            page.locator(".st-key-waterfall").evaluate("it => it.scrollIntoView({block: 'end'})")
            take("judgement")
            for title in ("Data", "Grouping", "Fan charts", "Backtest", "Present"):
                go_to(page, title)
                if title == "Fan charts":
                    page.get_by_text("bands covered").wait_for()
                if title == "Backtest":
                    page.locator(".js-plotly-plot").first.wait_for()
                if title == "Present":
                    page.keyboard.press("ArrowRight")
                take(title.lower().replace(" ", "-"))
            visit(page, f"{server.url}?workspace=rounds")
            go_to(page, "Rounds")
            click(page, "Try it on US inflation in 2022")
            take("rounds")


if __name__ == "__main__":
    main()
