"""Series that differ by one label may be one series, and the label its month or quarter."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats
from partwise.errors import listed
from partwise.periods import PERIODS_PER_YEAR
from partwise.readers import words
from partwise.readers.asides import Aside
from partwise.readers.languages import Vocabulary
from partwise.readers.naming import Draft
from partwise.readers.observations import runs
from partwise.readers.options import WHICH_DUPLICATE, AmbiguityError, ReadOptions
from partwise.readers.order import in_calendar_years
from partwise.readers.stamps import NO_STAMP, Form, Mark, Stamp, dated_form, month_between, stamp_of
from partwise.readers.tokens import ROMAN

_SEASONS = {12: ("months", Form.MONTH_NAME), 4: ("quarters", Form.QUARTER_NAME)}
_NAMES = (Form.MONTH_NAME, Form.QUARTER_NAME)
# A series, the part of the year that it stands for, and what is left of its label.
_Member = tuple[Draft, Stamp, str]


@dataclass(frozen=True)
class Siblings:
    """`mark` is that of the table's years. `is_pointed` says that the user has called some line
    of labels periods, and `is_nested` that labels stand under the years in a header.
    `place` finds a series in the file.
    """

    vocabulary: Vocabulary
    options: ReadOptions
    mark: int
    is_pointed: bool
    is_nested: bool
    place: Callable[[Draft], str]
    notices: list[str]

    def joined(self, drafts: list[Draft]) -> list[Draft]:
        if len(drafts) > 1 and all(draft.spacing == "annual" for draft in drafts):
            drafts = self._by_name(drafts) or self._by_count(drafts)
        elif all(map(_could_be_financial_year, drafts)):
            years = [
                replace(
                    d,
                    series=replace(d.series, frequency="annual", ordinals=d.series.ordinals // 12),
                )
                for d in drafts
            ]
            drafts = (years and replace(self, mark=Mark.TWO_YEARS)._by_name(years)) or drafts
        return self._interleaved(drafts)

    def _by_name(self, drafts: list[Draft]) -> list[Draft]:
        """Years down and months across, or any other place where the names were taken as labels."""
        for positions in _labels(drafts):
            texts = list(dict.fromkeys(draft.parts[positions[0]].text for draft in drafts))
            if len(texts) > 2000:
                continue
            seasons = dict(zip(texts, _seasons(texts, self.vocabulary), strict=True))
            names = {stamp for stamp, _ in seasons.values() if stamp.form in _NAMES}
            timely = [rest for stamp, rest in seasons.values() if stamp.form]
            is_plain = len(timely) == len(texts) and not any(timely)
            if len(names) < (2 if is_plain else 4) or len(timely) < len(texts) / 2:
                continue
            families: dict[tuple[str, ...], list[_Member]] = defaultdict(list)
            for draft in drafts:
                stamp, rest = seasons[draft.parts[positions[0]].text]
                families[*_others(draft, positions), rest].append((draft, stamp, rest))
            return [one for some in families.values() for one in self._spread(some, positions)]
        return []

    def _by_count(self, drafts: list[Draft]) -> list[Draft]:
        """Twelve or four whose labels are in no known language, perhaps beside their average."""
        for positions in _labels(drafts):
            families = [_in_order(some, positions[0]) for some in _families(drafts, positions)]
            suspects = [self._suspect(some, positions[0]) for some in families]
            verdicts = [verdict for verdict, _ in suspects if verdict]
            if len(verdicts) < len(families) / 2 or self.options.siblings == "series":
                continue
            model, window = next(
                (some, window)
                for some, (verdict, window) in zip(families, suspects, strict=True)
                if verdict
            )
            labels = [draft.parts[positions[0]].text for draft in window]
            unit, form = _SEASONS[len(window)]
            what = f"{self.place(window[0])}: the {len(window)} series {listed(labels, 3)}"
            if not (self.is_pointed or self.options.siblings):
                if "certain" not in verdicts:
                    raise AmbiguityError(
                        f"{what} may be the {unit} of one series.",
                        "siblings",
                        {
                            "periods": f"They are {unit}, and '{labels[0]}' is the first",
                            "series": "They are separate series",
                        },
                    )
                self.notices.append(f"{what} follow on from each other, and were read as {unit}.")
            stamps = {text: Stamp(form, part=n) for n, text in enumerate(labels, 1)}
            joined: list[Draft] = []
            for some in families:
                seasons = [stamps.get(draft.parts[positions[0]].text) for draft in some]
                if len(some) == len(model) and len(stamps) < len(window):  # As J, J and J are.
                    seasons = [
                        Stamp(form, part=window.index(d) + 1) if d in window else None
                        for d in model
                    ]
                members = [(d, s, "") for d, s in zip(some, seasons, strict=True) if s]
                joined += self._spread(members, positions, is_counted=True) if members else []
                joined += [d for d, s in zip(some, seasons, strict=True) if not s]
            return joined
        return drafts

    def _suspect(self, family: list[Draft], position: int) -> tuple[str, list[Draft]]:
        """'certain', 'likely' or nothing, and the members that would be the periods."""
        count = next((count for count in _SEASONS if len(family) - count in (0, 1)), 0)
        for start in range(len(family) - count + 1) if count else ():
            window = family[start : start + count]
            parts = [draft.parts[position] for draft in window]
            table = _side_by_side(window)
            is_numbered = [_number(part.text) for part in parts] == list(range(1, count + 1))
            is_bare = all(re.fullmatch(r"\W*(\d+|[IVX]+)\W*", part.text) for part in parts)
            follows_on = _follows_on(table)
            if follows_on and is_numbered and is_bare:
                return "certain", window
            is_headed = words.names_month(parts[0].title) or words.names_quarter(parts[0].title)
            is_unnamed = is_numbered and is_bare and not words.names_code(parts[0].title)
            is_headed = is_headed or (self.is_nested and is_numbered)
            if follows_on or is_headed or self.is_pointed or _stops_midway(table):
                return "likely", window
            if is_unnamed and _could_be_one(table) and _are_nameless(window, position):
                return "likely", window
        return "", []

    def _spread(
        self, members: list[_Member], positions: list[int], *, is_counted: bool = False
    ) -> list[Draft]:
        first, _, rest = members[0]
        if not any(stamp.form for _, stamp, _ in members):
            return [draft for draft, _, _ in members]
        if len({draft.origin[1] for draft, _, _ in members}) > 1 or is_counted:
            members = sorted(members, key=lambda member: member[1])  # Their order says nothing.
        if any(stamp.form == Form.OTHER_NAME for _, stamp, _ in members):
            self.notices.append(f"{first.series.file}: half-years and other spans were left out.")
        years = np.unique(np.concatenate([draft.series.ordinals for draft, _, _ in members]))
        seasons = [
            (dated_form(stamp.form or Form.WHOLE_YEAR), 0, stamp.part, stamp.day | self.mark)
            for _, stamp, _ in members
        ]
        stamps = np.tile(seasons, (len(years), 1))
        stamps[:, 1] = np.repeat(years + 1970, len(members))

        def cell(position: int) -> str:
            draft = members[position % len(members)][0]
            return f"{self.place(draft)}: '{draft.parts[positions[0]].text}'"

        stamps = in_calendar_years(stamps, np.zeros(len(stamps), int), self.options, cell)
        values = _side_by_side([draft for draft, _, _ in members]).reshape(-1, 1)
        parts = _without(first, positions, rest)
        spread = []
        for _, run in runs(stamps, values, self.options):
            if run.clashes.size:
                cause = f"{cell(int(run.clashes[0, 1]))} is duplicated, with different values."
                raise AmbiguityError(cause, "duplicates", WHICH_DUPLICATE)
            series = replace(
                first.series, frequency=run.frequency, ordinals=run.ordinals, numbers=run.numbers
            )
            spread.append(replace(parts, series=series))
        return spread

    def _interleaved(self, drafts: list[Draft]) -> list[Draft]:
        """Series that each hold other months of the year, and together leave no hole."""
        if len(drafts) < 2 or not any(map(_is_patchy, drafts)):
            return drafts
        for positions in _labels(drafts):
            joined = []
            for some in _families(drafts, positions, by_spacing=True):
                whole = _as_one(some, positions)
                joined += [whole] if whole else some
                if whole:
                    labels = filter(None, (draft.parts[positions[0]].text for draft in some))
                    self.notices.append(
                        Aside(
                            f"{self.place(some[-1])}: {listed(labels, 3)} only marks some periods "
                            "of a series, and was left out of its name."
                        )
                    )
            if len(joined) < len(drafts):
                return self._interleaved(joined)
        return drafts


def _seasons(texts: list[str], vocabulary: Vocabulary) -> list[tuple[Stamp, str]]:
    """The part of a year that each label names, and its other words: 'Core Jan' leaves 'Core'."""

    def split(text: str) -> tuple[Stamp, str]:
        cuts = [cut.span() for cut in re.finditer(r"[\s_/|:,.-]+", text)]
        pieces = [(text, "")]
        pieces += [(text[end:], text[:start]) for start, end in cuts[-2:]]
        pieces += [(text[:start], text[end:]) for start, end in cuts[:2][::-1]]
        for name, rest in pieces:
            stamp = stamp_of(name, vocabulary)
            if stamp.form >= Form.WHOLE_YEAR and not (rest and name.lower() in ROMAN):
                # In two languages, a month says the same twice.
                return stamp, "" if stamp_of(rest, vocabulary) == stamp else rest
        return NO_STAMP, text

    seasons = list(map(split, texts))
    stems = [
        (re.sub(r"\d+", "#", text), stamp.form)
        for text, (stamp, _) in zip(texts, seasons, strict=True)
    ]
    unnamed = {stem for stem, form in stems if not form and "#" in stem}
    if any(stem in unnamed for stem, form in stems if form in _NAMES):  # Q1 to Q5 are quintiles.
        return [(NO_STAMP, text) for text in texts]
    counts = Counter(rest for _, rest in seasons)
    seasons = [
        (NO_STAMP, text) if rest and counts[rest] < 2 else (stamp, rest)
        for text, (stamp, rest) in zip(texts, seasons, strict=True)
    ]
    for n in range(1, len(seasons) - 1):
        (before, rest), (own, _), (after, _) = seasons[n - 1 : n + 2]
        is_open = not own.form and before.form == after.form == Form.MONTH_NAME
        if is_open and (month := month_between(before.part, after.part)):
            seasons[n] = before._replace(part=month), rest
    return seasons


def _labels(drafts: list[Draft]) -> Iterator[list[int]]:
    """The positions of each label that varies. A code and its name count as one."""
    if len({len(draft.parts) for draft in drafts}) > 1:
        return
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for position in range(len(drafts[0].parts)):
        numbers: dict[str, int] = {}
        ids = [numbers.setdefault(draft.parts[position].text, len(numbers)) for draft in drafts]
        if len(numbers) > 1:
            alike[tuple(ids)].append(position)
    for positions in alike.values():
        yield from ([lead, *(other for other in positions if other != lead)] for lead in positions)


def _others(draft: Draft, positions: list[int]) -> tuple[str, ...]:
    return tuple(part.text for n, part in enumerate(draft.parts) if n not in positions)


def _families(
    drafts: list[Draft], positions: list[int], *, by_spacing: bool = False
) -> list[list[Draft]]:
    families: dict[tuple[str, ...], list[Draft]] = defaultdict(list)
    for draft in drafts:
        families[draft.spacing * by_spacing, *_others(draft, positions)].append(draft)
    return list(families.values())


def _without(draft: Draft, positions: list[int], rest: str) -> Draft:
    parts = list(draft.parts)
    for position in positions:
        parts[position] = parts[position]._replace(text=rest * (position == positions[0]))
    return replace(draft, parts=parts)


def _number(label: str) -> int:
    digits = re.findall(r"\d{1,4}", label)
    numeral = label.lower().strip(". ")
    return (
        int(digits[0]) if len(digits) == 1 else ROMAN.index(numeral) + 1 if numeral in ROMAN else 0
    )


def _in_order(family: list[Draft], position: int) -> list[Draft]:
    """By number; or as in the file, where a long table that starts in May names January late."""
    numbers = [_number(draft.parts[position].text) for draft in family]
    if len(set(numbers)) == len(numbers):
        return [family[n] for n in np.argsort(numbers)]
    return sorted(family, key=lambda draft: -draft.series.ordinals[0])


def _are_nameless(window: list[Draft], position: int) -> bool:
    """Whether the number is all that tells them apart."""
    others = {tuple(p.text for n, p in enumerate(d.parts) if n != position) for d in window}
    return len(others) == 1


def _side_by_side(drafts: list[Draft]) -> Floats:
    years = np.unique(np.concatenate([draft.series.ordinals for draft in drafts]))
    table = np.full((len(years), len(drafts)), np.nan)
    for column, draft in enumerate(drafts):
        table[np.searchsorted(years, draft.series.ordinals), column] = draft.series.numbers
    return table


def _follows_on(table: Floats) -> bool:
    """Whether each year starts where the last ended, and a step along it is less than a year's.

    Separate series that are alike pass the second test, but not the first.
    """
    moves = [table[1:, 0] - table[:-1, -1], np.diff(table, axis=1), np.diff(table, axis=0)]
    turn, along, yearly = (move[~np.isnan(move)] for move in moves)
    fewest = 1 if table.shape[1] == 12 else 2
    if len(turn) < fewest or not along.any() or not yearly.size:
        return False
    if (turn > 0).all() and (along >= 0).all():
        return True
    limit = (0.4 if table.shape[1] == 12 else 0.5) * np.abs(yearly).mean()
    return len(turn) > fewest + 1 and bool(max(np.abs(turn).mean(), np.abs(along).mean()) < limit)


def _stops_midway(table: Floats) -> bool:
    """Twelve whose last year is filled from the left, as far as it has been published."""
    known = ~np.isnan(table)
    count = int(known[-1].sum())
    is_ragged = 2 < count < table.shape[1] - 2 and known[-1, :count].all()
    return bool(len(table) > 1 and is_ragged and known[-2].all())


def _could_be_one(table: Floats) -> bool:
    """Rates could. Levels could not, if one is always far above another."""
    full = table[~np.isnan(table).any(axis=1)]
    if len(full) < 2:
        return False
    return bool(full.min() <= 0 or (full.max(axis=0) > 0.7 * full.min(axis=0).max()).all())


def _could_be_financial_year(draft: Draft) -> bool:
    """2011-12 and nothing else."""
    year, month = divmod(int(draft.series.ordinals[0]), 12)
    is_lone = draft.spacing == "monthly" and len(draft.series.ordinals) == 1
    return is_lone and (1970 + year) % 100 == month


def _is_patchy(draft: Draft) -> bool:
    ordinals = draft.series.ordinals
    is_within_year = draft.spacing in ("monthly", "quarterly")
    return is_within_year and bool(len(ordinals) < 12 or len(ordinals) <= np.ptp(ordinals))


def _as_one(family: list[Draft], positions: list[int]) -> Draft | None:
    first = family[0].series
    per_year = PERIODS_PER_YEAR[first.frequency]
    if not 1 < len(family) <= per_year or family[0].spacing == "daily":
        return None
    seasons = [set((draft.series.ordinals % per_year).tolist()) for draft in family]
    ordinals = np.concatenate([draft.series.ordinals for draft in family])
    if sum(map(len, seasons)) != per_year or len(set().union(*seasons)) < per_year:
        return None
    is_unlabelled = not all(draft.parts[positions[0]].text for draft in family)
    is_telling = len(ordinals) > per_year or len(family) == 12 or is_unlabelled
    if np.ptp(ordinals) >= len(ordinals) or not is_telling:
        return None
    order = np.argsort(ordinals)
    numbers = np.concatenate([draft.series.numbers for draft in family])[order]
    series = replace(first, ordinals=ordinals[order], numbers=numbers)
    return replace(_without(family[0], positions, ""), series=series)
