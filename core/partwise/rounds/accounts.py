"""A forecast's account of earlier rounds, worked out only when it is shown."""

from collections.abc import Callable
from dataclasses import dataclass

from partwise.memo import memoise_briefly
from partwise.rounds.causes import Live, revision_of
from partwise.rounds.records import Revision, Surprise
from partwise.rounds.round import Round
from partwise.rounds.surprise import surprise_of


@dataclass(frozen=True)
class Accounts:
    """Each is None where there is no round to measure against."""

    surprise: Callable[[], Surprise] | None = None
    revision: Callable[[], Revision] | None = None


def accounts_of(
    live: Live, scored: Callable[[], Round] | None, last: Callable[[], Round] | None
) -> Accounts:
    return Accounts(
        None if scored is None else lambda: _surprise(scored(), scored().name, live),
        None if last is None else lambda: _revision(last(), last().name, live),
    )


# A round's name is no part of its key.
@memoise_briefly
def _surprise(frozen: Round, _name: str, live: Live) -> Surprise:
    return surprise_of(frozen, live.breakdown)


@memoise_briefly
def _revision(frozen: Round, _name: str, live: Live) -> Revision:
    return revision_of(frozen, live)
