"""A round as a deck, a workbook or a web page. No model runs, and no data are read."""

from contextlib import suppress
from dataclasses import dataclass

from partwise.errors import PartwiseError
from partwise.export.account_sheets import account_sheets
from partwise.export.credit import LONGEST_BRIEF_SOURCE, one_line
from partwise.export.files import Format
from partwise.export.frozen_slides import slides_of_round, warning_of
from partwise.export.workbook_tables import Row, Sheet, rows_of
from partwise.measures import Measure, measure_caption, measure_label
from partwise.outlook.charts import contribution_caption
from partwise.periods import frequency_of, period_in_words
from partwise.rounds.accounts import Accounts
from partwise.rounds.round import PERCENTS, Round

_MEASURES: tuple[Measure, ...] = ("level", "growth", "annual_growth", "year_average_growth")


@dataclass(frozen=True)
class FrozenCover:
    frozen: Round

    @property
    def heading(self) -> str:
        return one_line(self.frozen._about.title)

    @property
    def byline(self) -> list[str]:
        return [one_line(self.frozen.name), f"{self._data_to} · {self._made}"]

    @property
    def warning(self) -> str:
        return warning_of(self.frozen)

    def credit(self, *, brief: bool = False) -> str:
        source = one_line(
            self.frozen._about.source, LONGEST_BRIEF_SOURCE if brief else None
        ).removesuffix(".")
        parts = [f"Source: {source or 'not stated'}", self._data_to, self.byline[0], self._made]
        return " · ".join(parts + [f"Warning: {self.warning}"] * bool(self.warning and not brief))

    def facts(self) -> list[tuple[str, str]]:
        about = self.frozen._about
        facts = [
            *(("Warning", finding) for finding in about.warnings),
            ("Round", self.frozen.name),
            ("Note", about.note),
            ("Data", about.title),
            ("Data to", period_in_words(self.frozen.origin)),
            ("Source", about.source or "Not stated"),
            *(("Notice", notice) for notice in about.notices if notice not in about.warnings),
            ("Made", self._made),
        ]
        return [(label, one_line(text)) for label, text in facts if one_line(text)]

    @property
    def _data_to(self) -> str:
        return f"Data to {period_in_words(self.frozen.origin)}"

    @property
    def _made(self) -> str:
        about = self.frozen._about
        verb = "Recomputed" if about.recomputed else "Frozen"
        return f"{verb} on {about.at.day} {about.at:%B %Y} with Partwise {about.release}"


def export_round(frozen: Round, kind: Format, template: bytes | None = None) -> bytes:
    cover = FrozenCover(frozen)
    if kind == "xlsx":
        from partwise.export.workbook import workbook_of

        return workbook_of(cover, _sheets(frozen))
    slides = list(slides_of_round(frozen).values())
    if kind == "pptx":
        from partwise.export.deck import deck

        return deck(cover, slides, template)
    from partwise.export.html_report import html_report

    return html_report(cover, slides)


def _sheets(frozen: Round) -> list[Sheet]:
    about, frequency = frozen._about, frequency_of(frozen.origin)
    header = ("Period", *about.series)
    sheets = [
        Sheet(
            measure_label(measure, frequency),
            measure_caption(measure, frequency),
            header,
            rows_of(frozen.path(measure)),
            labels=1,
        )
        for measure in (_MEASURES[::2] if frequency == "annual" else _MEASURES)
    ]
    points = rows_of(frozen._paths.points(about.measure).loc[frozen.origin + 1 :])
    caption = contribution_caption(about.measure, frequency)
    sheets.append(Sheet("Contributions", caption, header, points, labels=1, decimals=3))
    fans: list[Row] = []
    for name, has_rates in zip(about.series, about.has_rates, strict=True):
        with suppress(PartwiseError):
            measure = about.measure if has_rates else "level"
            quantiles = frozen.quantiles(name, PERCENTS, measure=measure)
            fans += rows_of(quantiles, name, measure_caption(measure, frequency))
    percents = (f"{percent:g}%" for percent in PERCENTS)
    caption = "The values that the outcome stays below with these probabilities."
    sheets.append(Sheet("Quantiles", caption, ("Series", "Measure", "Period", *percents), fans, 3))
    steps = [(step.label, step.note, step.value) for step in about.steps]
    caption = f"From the models to this round, in {about.focus}."
    sheets.append(Sheet("Judgement", caption, ("Step", "Note", "Value"), steps))
    settings = [(line,) for line in about.settings.splitlines()]
    sheets.append(Sheet("Settings", "The scenario's file.", ("Line",), settings, 1, None))
    surprise, revision = about.surprise, about.revision
    accounts = Accounts(
        None if surprise is None else lambda: surprise,
        None if revision is None else lambda: revision,
    )
    return sheets + account_sheets(accounts)
