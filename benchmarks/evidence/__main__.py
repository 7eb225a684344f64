"""Measure the evidence and write docs/evidence.md: `python -m benchmarks.evidence`."""

import argparse
import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.evidence import (
    bermingham_dagostino,
    beside_peer,
    defaults,
    page,
    ravazzolo_vahey,
    thesis_combination,
    thesis_densities,
    thesis_grouping,
    zeng,
)
from benchmarks.evidence.peer import Peer
from benchmarks.evidence.study import Study
from partwise.evaluation.runner import Control

ROOT = Path(__file__).resolve().parents[2]
PAPERS = {
    "combination": thesis_combination,
    "grouping": thesis_grouping,
    "densities": thesis_densities,
    "ravazzolo-vahey": ravazzolo_vahey,
    "bermingham-dagostino": bermingham_dagostino,
    "zeng": zeng,
}
DEFAULTS = "defaults"
_OF_DEFAULTS = ("Accuracy", "Calibration", "Beside AutoETS and MinT", "Data")
_OPENING = page.blocks(
    "# Evidence",
    page.paragraph("""
        How well the default settings forecast on thirteen [real breakdowns](#data), how they
        compare with a standard open-source pipeline, and which results of the papers behind
        Partwise reproduce. A forecast reads nothing dated after its origin.
    """),
    page.paragraph("""
        `make evidence` writes this page, verdicts included, so edit `benchmarks/evidence/` and not
        the page. `make evidence ARGS="--only zeng"` renews one part. The peer's forecasts are kept
        in `build/evidence`; delete it to make them anew.
    """),
)
_THE_PAPERS = page.blocks(
    page.paragraph("""
        Each section below reruns a paper's design on the nearest data, with outliers left untamed
        as the paper leaves them. **The paper's figures stand in brackets.** A verdict asks only
        whether a difference has the paper's sign, unless it speaks of significance, and a case is
        one country, horizon or column. The data are later vintages and often other spans, so a miss
        does not show that the paper is wrong. MSE is the mean squared error.
    """),
    [
        page.bullet(reference)
        for reference in (
            "Cobb (2018), *Applied Methods for Forecasting Economic Aggregates and Their "
            "Components*, PhD thesis, Queen Mary University of London.",
            "Ravazzolo and Vahey (2012), *Forecast Densities for Economic Aggregates from "
            "Disaggregate Ensembles*.",
            "Bermingham and D'Agostino (2011), ECB Working Paper 1365.",
            "Zeng (2015), *Combining Country-Specific Forecasts when Forecasting Euro Area "
            "Macroeconomic Aggregates*, University of Konstanz Working Paper 2015-11.",
        )
    ],
)


def sections(part: str, study: Study) -> dict[str, str]:
    if part != DEFAULTS:
        return {PAPERS[part].TITLE: PAPERS[part].write(study)}
    records = defaults.backtests(study)
    texts = (
        defaults.write_accuracy(records),
        defaults.write_calibration(records),
        beside_peer.write(study, records),
        defaults.write_data(records),
    )
    return dict(zip(_OF_DEFAULTS, texts, strict=True))


def renew(path: Path, new: dict[str, str]) -> None:
    """Replace some sections of the page, and keep the others."""
    texts = page.sections_of(path.read_text("utf-8")) if path.exists() else {}
    texts |= {"The papers": _THE_PAPERS, **new}
    order = (*_OF_DEFAULTS, "The papers", *(paper.TITLE for paper in PAPERS.values()))
    kept = {title: texts[title] for title in order if title in texts}
    path.write_text(page.assemble(_OPENING, kept), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.evidence", description=__doc__)
    add, parts = parser.add_argument, [DEFAULTS, *PAPERS]
    add("--breakdowns", type=Path, default=ROOT.parent / "shared" / "breakdowns", metavar="FOLDER")
    add("--only", nargs="+", choices=parts, default=parts, help="keep the other parts as they are")
    add("--peers", type=Path, default=ROOT / ".venv-peers", help="the peers' virtual environment")
    add("--cache", type=Path, default=ROOT / "build" / "evidence", help="of the peer's forecasts")
    add("--out", type=Path, default=ROOT / "docs" / "evidence.md")
    add("--jobs", type=int, help="worker processes; by default all cores")
    options = parser.parse_args()
    study = Study(options.breakdowns, Peer(options.peers, options.cache), Control(options.jobs))
    if missing := study.missing():
        parser.error(
            f"{options.breakdowns} lacks {page.in_prose(missing)}. Give their folder as "
            "--breakdowns; docs/evidence.md names the sources."
        )
    if DEFAULTS in options.only and (absent := study.peer.missing()):
        parser.error(f"{options.peers} lacks {page.in_prose(absent)}. Run `make evidence`.")
    for part in options.only:
        started = time.perf_counter()
        # The matrices are small, and further threads only get in each other's way.
        with threadpool_limits(1):
            renew(options.out, sections(part, study))
        print(f"{part}: {time.perf_counter() - started:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
