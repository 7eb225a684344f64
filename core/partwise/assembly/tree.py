"""The trees that a table's numbers bear out. Labels and indentation only say where to look."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from partwise.arrays import ratio
from partwise.assembly.core_measure import holds_energy, special_aggregate
from partwise.assembly.evidence import Evidence, Fit, Grade
from partwise.assembly.hints import Hints
from partwise.assembly.labels import is_subtracted
from partwise.assembly.neighbours import Children, best_run, cover_by_mean, cover_by_sum, nest
from partwise.assembly.sparse_sums import ways_to_make

_MOST_TO_SEARCH = 700
_ROOM_FOR_ANOTHER = 4
_FEW = 30
_DOMINANT = 0.8


@dataclass(frozen=True, eq=False)
class Tree:
    """`children` gives each total's parts with their signs; `grade` is that of the headline's."""

    headline: int
    children: Children
    grade: Grade
    error: float = 0.0

    @cached_property
    def paths(self) -> dict[int, tuple[int, ...]]:
        """For each series in the tree, from below the headline down to itself."""

        def walk(path: tuple[int, ...], total: int) -> Iterator[tuple[int, tuple[int, ...]]]:
            parts = self.children.get(total, {})
            while path and len(parts) == 1:  # Its only part is the same series again.
                parts = self.children.get(next(iter(parts)), {})
            for part in parts:
                yield part, (*path, part)
                yield from walk((*path, part), part)

        return dict(walk((), self.headline))

    def sign(self, series: int) -> int:
        """The parts of a subtracted line, such as the goods under imports, are subtracted too."""
        own = {part: sign for parts in self.children.values() for part, sign in parts.items()}
        return int(np.prod([own[step] for step in self.paths.get(series, ())]))

    def cuts(self, hints: Hints) -> list[list[int]]:
        """Sets of series that cover the headline once, from coarse to fine.

        All but the coarsest go deep enough to set energy apart, where the codes allow that.
        """
        totals = {path[-2] for path in self.paths.values() if len(path) > 1}
        mixed = {n for n in self.paths if holds_energy(hints.codes[n])}
        depths = range(1, max(map(len, self.paths.values()), default=1) + 1)
        cuts: list[list[int]] = []
        for depth, forced in [
            (1, set()),
            *((d, mixed if mixed <= totals else set()) for d in depths),
        ]:
            opened = {n for n in totals if len(self.paths[n]) < depth} | forced
            cut = [n for n, p in self.paths.items() if n not in opened and set(p[:-1]) <= opened]
            if cut not in cuts:
                cuts.append(cut)
        return cuts


def find_trees(evidence: Evidence, hints: Hints, labels: Sequence[str]) -> list[Tree]:
    """The best tree, then any other sound ones. None if no series is a total of others."""
    is_current = np.isfinite(evidence.levels).sum(axis=0) > 0
    ends = (0,) if evidence.is_basket else ()  # A total may have no weight.
    lines = [
        n
        for n in range(len(labels))
        if is_current[n] and (evidence.sizes[n] > 0 or n in hints.totals or n in ends)
    ]
    trees: list[Tree] = []
    for headline in _candidates(evidence, hints, lines):
        found = _trees_under(headline, evidence, hints, labels, lines)
        is_named = hints.totals.get(headline, 0) > 1
        if found and (not trees or found[0].grade < trees[0].grade):
            # Any series is roughly made of some others, so one without a name must fit closely.
            is_whole = len(found[0].paths) > max(0.7 * (len(lines) - 1), 1)
            enough = (Grade.CLOSE if headline else Grade.UNTESTED) if is_whole else Grade.EXACT
            enough = Grade.CLOSE if enough == Grade.EXACT and headline == lines[0] else enough
            trees = found if headline in hints.totals or found[0].grade <= enough else trees
        # A part of GDP that adds up is still no headline.
        if is_named or (trees and trees[0].grade <= Grade.CLOSE):
            break
    return trees


def _candidates(evidence: Evidence, hints: Hints, lines: list[int]) -> list[int]:
    """The series named as totals, then those that place or size mark out."""
    if not lines:
        return []
    sizes = evidence.sizes * (evidence.amounts is not None)
    named = sorted(
        hints.totals.keys() & set(lines), key=lambda n: (-hints.totals[n], n > 0, -sizes[n], n)
    )
    # A 'Total' that another series far exceeds is a subtotal.
    named = [n for n in named if hints.totals[n] == 3 or not 0 < 1.5 * sizes[n] < sizes.max()]
    if evidence.amounts is not None:
        others = [lines[0]] if not 0 < 2 * sizes[lines[0]] < sizes.max() else []
        others += sorted(lines, key=lambda n: -sizes[n])[:3]
    else:
        others = [lines[0], lines[-1]]
        if 2 < len(lines) <= _FEW:
            others.append(
                min(lines, key=lambda n: evidence.mean(n, [m for m in lines if m != n]).error)
            )
    return list(dict.fromkeys([*named[:2], *others]))


def _trees_under(
    headline: int, evidence: Evidence, hints: Hints, labels: Sequence[str], lines: list[int]
) -> list[Tree]:
    evidence = evidence.with_basket_total(headline)
    inside = [n for n in lines if n != headline and not _is_aside(n, hints, headline)]
    trees = []
    if hints.parents:
        trees += _as_hinted(headline, evidence, hints, labels, inside)
    trees.sort(key=lambda tree: _rank(tree, evidence))
    is_coded = any(hints.codes)
    if len(inside) <= _MOST_TO_SEARCH and not (
        trees and (trees[0].grade <= Grade.CLOSE or is_coded)
    ):
        children: Children = {}
        is_flat = bool(inside) and evidence.fit(headline, inside, signed=False).grade == Grade.EXACT
        roots = inside if is_coded or is_flat else nest(evidence, inside, children)
        trees += filter(None, [_covered(headline, evidence, roots, children, is_coded)])
    trees = sorted(trees, key=lambda t: (0, 0) if t.grade <= Grade.CLOSE else (t.grade, t.error))[
        :1
    ]
    is_sound = bool(trees) and trees[0].grade <= Grade.CLOSE
    has_room = not is_sound or len(inside) - len(trees[0].paths) >= _ROOM_FOR_ANOTHER
    if evidence.amounts is not None and not evidence.is_basket and has_room and not is_coded:
        ways = [Tree(headline, c, grade) for grade, c in ways_to_make(evidence, headline, inside)]
        is_ordered = bool(trees) and (hints.parents or len(trees[0].paths) > 0.6 * len(inside))
        trees = trees + ways if is_ordered else ways + trees
        trees.sort(key=lambda tree: _rank(tree, evidence))
    trees = _distinct(trees, evidence)
    special = [
        t
        for t in _special(headline, evidence, labels, lines)
        if all(t.paths != k.paths for k in trees)
    ]
    return sorted([*trees, *special], key=lambda tree: tree.grade == Grade.NONE)


def _is_aside(series: int, hints: Hints, headline: int) -> bool:
    while series not in hints.asides and hints.parents.get(series, headline) != headline:
        series = hints.parents[series]
    return series in hints.asides


def _as_hinted(
    headline: int, evidence: Evidence, hints: Hints, labels: Sequence[str], lines: list[int]
) -> list[Tree]:
    """Keep a line whole unless the lines under it make it."""
    under: dict[int | None, list[int]] = {}
    for line in lines:
        under.setdefault(hints.parents.get(line), []).append(line)
    children: Children = {}
    enough = Grade.CLOSE if evidence.amounts is not None else Grade.NEAR
    for total in set(under) & set(lines):
        assert total is not None
        parts = under[total]
        is_net = any(is_subtracted(labels[n]) for n in parts)
        if is_net and not (evidence.levels[:, total] < 0).any():
            continue
        fit: Fit | None = evidence.fit(total, parts)
        if len(parts) == 1 or (fit and enough < fit.grade != Grade.UNTESTED):
            fit = best_run(evidence, total, parts, Grade.CLOSE, signed=True)
        if fit:
            children[total] = fit.parts
    # A total may stand above its parts or level with them, and a title is often indented.
    trees = (
        _covered(headline, evidence, under[top], children, top is not None or any(hints.codes))
        for top in (headline, None)
        if top in under
    )
    return list(filter(None, trees))


def _covered(
    headline: int, evidence: Evidence, roots: list[int], children: Children, is_given: bool
) -> Tree | None:
    """`is_given` says that a classification vouches for the roots not overlapping."""
    if evidence.amounts is not None and evidence.sizes[headline]:
        fit = cover_by_sum(evidence, headline, roots)
        if fit and fit.grade == Grade.NONE:  # Signs chosen to narrow a wide gap mean nothing.
            fit = Fit(fit.grade, fit.error, {n: evidence.hinted_signs[n] for n in roots})
    elif is_given and roots:
        fit = evidence.mean(headline, roots)
    else:
        fit = cover_by_mean(evidence, headline, roots)
    if fit is None or (len(fit.parts) == 1 and len(evidence.sizes) > 2 and not is_given):
        return None
    return Tree(
        headline, children | {headline: dict(sorted(fit.parts.items()))}, fit.grade, fit.error
    )


def _special(
    headline: int, evidence: Evidence, labels: Sequence[str], lines: list[int]
) -> Iterator[Tree]:
    """The office's own split into food, energy and core, where it publishes one."""
    named: dict[str | None, list[int]] = {}
    for line in lines:
        named.setdefault(special_aggregate(labels[line]), []).append(line)
    for rest in (("Industrial goods", "Services"), ("Core",)):
        if all(name in named for name in ("Food", "Energy", *rest)):
            others = [named[name][0] for name in ("Energy", *rest)]
            has_total = evidence.sizes[headline] > 0
            test = evidence.fit if has_total else evidence.mean
            fit = min((test(headline, [n, *others]) for n in named["Food"]), key=lambda f: f.error)
            if fit.grade <= Grade.CLOSE:
                yield Tree(headline, {headline: fit.parts}, fit.grade)
                return


def _rank(tree: Tree, evidence: Evidence) -> tuple[bool, float, int]:
    """A breakdown that is mostly one component says little."""
    leaves = [n for n in tree.paths if n not in tree.children]
    largest = ratio(evidence.sizes[leaves].max(), evidence.sizes[tree.headline])
    return tree.grade > Grade.NEAR, max(float(largest), _DOMINANT), tree.grade


def _distinct(trees: list[Tree], evidence: Evidence) -> list[Tree]:
    kept = trees[:1]
    for tree in trees[1:]:
        is_new = all(2 * len(tree.paths.keys() & k.paths.keys()) < len(tree.paths) for k in kept)
        is_sound = tree.grade <= (Grade.CLOSE if kept[0].grade else Grade.EXACT)
        if is_new and is_sound and _rank(tree, evidence)[1] <= _DOMINANT:
            kept.append(tree)
    return kept
