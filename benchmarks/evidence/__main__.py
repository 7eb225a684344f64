"""Measure, and write docs/evidence.md and docs/replications.md."""

import argparse
import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.evidence import (
    bermingham_dagostino,
    beside_peer,
    defaults,
    drivers,
    page,
    professionals,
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
DEFAULTS, PROFESSIONALS = "defaults", "professionals"
_OF_DEFAULTS = ("Accuracy", "Calibration", drivers.TITLE, "Beside AutoETS and MinT", "Data")
_EVIDENCE = page.blocks(
    "# Evidence",
    page.paragraph("""
        How well the default settings forecast on twenty [real breakdowns](#data), and how they
        compare with a standard open-source pipeline. A forecast reads nothing dated after its
        origin. [Replications](replications.md) reruns the papers behind Partwise.
    """),
    page.paragraph("""
        `make evidence ARGS="--only defaults"` writes this page, so edit `benchmarks/evidence/` and
        not the page. The peer's forecasts are kept in `build/evidence`; delete it to make them
        anew.
    """),
)
_REPLICATIONS = page.blocks(
    "# Replications",
    page.paragraph("""
        Each section reruns the design of a paper behind Partwise on the nearest
        [data](evidence.md#data), with outliers left untamed as the paper leaves them. **The paper's
        figures stand in brackets.** A verdict asks only whether a difference has the paper's sign,
        unless it speaks of significance, and a case is one country, horizon or column. The data are
        later vintages and often other spans, so a different result does not show that the paper is
        wrong. MSE is the mean squared error.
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
    page.paragraph(f"""
        `make evidence` writes this page, so edit `benchmarks/evidence/` and not the page.
        `ARGS="--only PART"` renews one section; in order, the parts are
        {page.in_prose(f"`{part}`" for part in PAPERS)}.
    """),
)
_PAGES = {
    "evidence.md": (_EVIDENCE, (*_OF_DEFAULTS[:-1], professionals.TITLE, _OF_DEFAULTS[-1])),
    "replications.md": (_REPLICATIONS, tuple(paper.TITLE for paper in PAPERS.values())),
}


def sections(part: str, study: Study) -> dict[str, str]:
    if part == PROFESSIONALS:
        return {professionals.TITLE: professionals.write(study)}
    if part != DEFAULTS:
        return {PAPERS[part].TITLE: PAPERS[part].write(study)}
    records = defaults.backtests(study)
    texts = (
        defaults.write_accuracy(records),
        defaults.write_calibration(records),
        drivers.write(study, records),
        beside_peer.write(study, records),
        defaults.write_data(records),
    )
    return dict(zip(_OF_DEFAULTS, texts, strict=True))


def renew(folder: Path, new: dict[str, str]) -> None:
    """Replace some sections, each on its page, and keep the others."""
    for name, (opening, order) in _PAGES.items():
        if new.keys().isdisjoint(order):
            continue
        path = folder / name
        texts = (page.sections_of(path.read_text("utf-8")) if path.exists() else {}) | new
        kept = {title: texts[title] for title in order if title in texts}
        path.write_text(page.assemble(opening, kept), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.evidence", description=__doc__)
    add, parts = parser.add_argument, [DEFAULTS, PROFESSIONALS, *PAPERS]
    add("--breakdowns", type=Path, default=ROOT.parent / "shared" / "breakdowns", metavar="FOLDER")
    add("--only", nargs="+", choices=parts, default=parts, help="keep the other parts as they are")
    add("--peers", type=Path, default=ROOT / ".venv-peers", help="the peers' virtual environment")
    add("--cache", type=Path, default=ROOT / "build" / "evidence", help="of the peer's forecasts")
    add("--out", type=Path, default=ROOT / "docs", metavar="FOLDER", help="of the two pages")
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
