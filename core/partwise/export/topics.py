"""The slides that there can be, and the one list of them that every format shows."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from partwise.errors import PartwiseError
from partwise.export.account_slides import revision_slide, surprise_slide
from partwise.export.briefing import Briefing
from partwise.export.credit import one_line
from partwise.export.driver_slides import assumed_path, assumptions
from partwise.export.judgement_slides import judgement, scenarios
from partwise.export.outlook_slides import contributions, fan, key_numbers
from partwise.export.probability_slide import probabilities
from partwise.export.record_slide import record_slide
from partwise.export.slide import Slide
from partwise.measures import in_words
from partwise.outlook.assumptions import assumed_drivers
from partwise.periods import period_in_words
from partwise.scenario.focus import splits_of

# Keys are stored in workspaces.
NUMBERS, FAN, CONTRIBUTIONS, SCENARIOS = "numbers", "fan", "contributions", "scenarios"
PROBABILITIES, JUDGEMENT, RECORD = "probabilities", "judgement", "record"
ASSUMPTIONS, DRIVER = "assumptions", "driver"
SURPRISE, REVISION = "surprise", "revision"


@dataclass(frozen=True)
class Topic:
    """One slide, or several where a table runs on. It is `usual` if shown by default."""

    label: str
    make: Callable[[Briefing], Slide | Sequence[Slide]]
    usual: bool = True


def topics_of(briefing: Briefing) -> dict[str, Topic]:
    hierarchy = briefing.setup.hierarchy
    topics = {
        NUMBERS: Topic("Key numbers", key_numbers),
        FAN: Topic("Fan chart", partial(fan, name=hierarchy.headline)),
    }
    if surprise := briefing.accounts.surprise:
        topics[SURPRISE] = Topic("Surprise", lambda _: surprise_slide(surprise()))
    if revision := briefing.accounts.revision:
        topics[REVISION] = Topic("Revision", lambda _: revision_slide(revision()))
    approaches = set()
    for name, split in splits_of(hierarchy).items():
        approach = hierarchy.approach_of[hierarchy.members_of(split[0])[0]]
        make = partial(contributions, split_name=name)
        topics[f"{CONTRIBUTIONS}:{name}"] = Topic(
            f"Contributions: {name}", make, usual=approach not in approaches
        )
        approaches.add(approach)
    if briefing.breakdown.drivers:
        topics[ASSUMPTIONS] = Topic("Assumptions", assumptions)
    # A trial must not add a slide, and so move the one that is being shown.
    assumed = assumed_drivers(briefing.outlooks[briefing.what_if :])
    for name in briefing.breakdown.drivers:
        make = partial(assumed_path, driver=name)
        topics[f"{DRIVER}:{name}"] = Topic(f"Assumed path: {name}", make, usual=name in assumed)
    topics |= {
        SCENARIOS: Topic("Scenarios compared", scenarios),
        PROBABILITIES: Topic("Probabilities", probabilities),
        JUDGEMENT: Topic("Judgement", judgement),
        RECORD: Topic("Track record", record_slide),
    }
    for name in hierarchy.names[1:]:
        topics[f"{FAN}:{name}"] = Topic(f"Fan chart: {name}", partial(fan, name=name), usual=False)
    return topics


def chosen_topics(briefing: Briefing) -> tuple[str, ...]:
    """The analyst's, in order; the usual ones if none of those is left."""
    topics = topics_of(briefing)
    own = tuple(dict.fromkeys(key for key in briefing.agenda.topics or () if key in topics))
    return own or tuple(key for key, topic in topics.items() if topic.usual)


def shown_topics(briefing: Briefing) -> tuple[str, ...]:
    """A comparison waits for a second scenario."""
    alone = len(briefing.outlooks) == 1
    return tuple(k for k in chosen_topics(briefing) if not (alone and k == SCENARIOS)) or (NUMBERS,)


def fan_series(briefing: Briefing) -> list[str]:
    """The headline, and any other series whose fan has a slide."""
    prefix = f"{FAN}:"
    own = [key.removeprefix(prefix) for key in shown_topics(briefing) if key.startswith(prefix)]
    return [briefing.outlook.headline, *own]


def computed_slides(briefing: Briefing, topic: str) -> list[Slide]:
    made = topics_of(briefing)[topic].make(briefing)
    slides = [made] if isinstance(made, Slide) else list(made)
    trial = (
        _trial_in_words(briefing)
        if briefing.what_if and topic not in (RECORD, SURPRISE, REVISION)
        else ""
    )
    return [replace(slide, trial=trial, warning=briefing.warning) for slide in slides]


def retitled(briefing: Briefing, topic: str, slide: Slide) -> Slide:
    own = briefing.agenda.titles.get(topic)
    return replace(slide, title=one_line(own.text if own else slide.title))


def is_outdated(briefing: Briefing, topic: str, slide: Slide) -> bool:
    """Whether the analyst wrote a title for other numbers than the computed `slide` has now."""
    own = briefing.agenda.titles.get(topic)
    return own is not None and own.replaces != slide.title


def outdated_titles(briefing: Briefing) -> list[str]:
    outdated = []
    for topic in _ready_topics(briefing):
        if (own := briefing.agenda.titles.get(topic)) is not None:
            with suppress(PartwiseError):
                if is_outdated(briefing, topic, computed_slides(briefing, topic)[0]):
                    outdated.append(own.text)
    return outdated


def all_slides(briefing: Briefing) -> tuple[list[Slide], list[str]]:
    """The slides of a report, and a notice for each that cannot be made from these data."""
    slides, notices = [], []
    for topic in _ready_topics(briefing):
        try:
            slides += [retitled(briefing, topic, s) for s in computed_slides(briefing, topic)]
        except PartwiseError as error:
            notices.append(f"The slide '{topics_of(briefing)[topic].label}' is left out. {error}")
    return slides, notices


def _ready_topics(briefing: Briefing) -> list[str]:
    return [key for key in shown_topics(briefing) if key != RECORD or briefing.record is not None]


def _trial_in_words(briefing: Briefing) -> str:
    measure, period, headline = briefing.measure_of(), briefing.period, briefing.outlook.headline
    tried, settled = (
        in_words(outlook.path(measure).loc[period, headline], measure)
        for outlook in briefing.outlooks[:2]
    )
    name, when = briefing.outlook.scenario.name, period_in_words(period)
    return f"{name}: {headline} at {tried} in {when}, against {settled} without the change"
