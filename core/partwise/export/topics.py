"""The slides that there can be, and the one list of them that every format shows."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from partwise.errors import PartwiseError
from partwise.export.account_slides import revision_slide, surprise_slide
from partwise.export.briefing import Briefing
from partwise.export.contribution_slide import contributions
from partwise.export.credit import one_line
from partwise.export.driver_slides import assumed_path, assumptions
from partwise.export.fan_slides import fan, past_errors
from partwise.export.judgement_slides import judgement, scenarios
from partwise.export.key_slides import all_parts, key_numbers
from partwise.export.probability_slide import probabilities
from partwise.export.reading_slides import base_effects, carry_over, has_base_effects, underlying
from partwise.export.record_slide import bands_record, record_slide
from partwise.export.slide import Slide
from partwise.fan.steps import fan_steps
from partwise.measures import in_words
from partwise.outlook.assumptions import assumed_drivers
from partwise.periods import period_in_words
from partwise.scenario.focus import splits_of

# Keys are stored in workspaces.
NUMBERS, FAN, CONTRIBUTIONS, SCENARIOS = "numbers", "fan", "contributions", "scenarios"
PROBABILITIES, JUDGEMENT, RECORD = "probabilities", "judgement", "record"
ASSUMPTIONS, DRIVER = "assumptions", "driver"
SURPRISE, REVISION = "surprise", "revision"
PARTS, FAN_BY, PAST_ERRORS, BANDS_RECORD = "parts", "fan-by", "past-errors", "bands-record"
BASE_EFFECTS, CARRY_OVER, UNDERLYING = "base-effects", "carry-over", "underlying"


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
    for name in briefing.outlook.scenario.aggregates:
        topics[f"{FAN}:{name}"] = Topic(f"Fan chart: {name}", partial(fan, name=name))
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
    return topics | {key: own for key, own in _on_request(briefing).items() if key not in topics}


def _on_request(briefing: Briefing) -> dict[str, Topic]:
    hierarchy, topics = briefing.setup.hierarchy, {PARTS: Topic("All parts", all_parts)}
    for step in fan_steps(briefing.setup)[1:]:
        make = partial(fan, name=hierarchy.headline, step=step)
        topics[f"{FAN_BY}:{step}"] = Topic(f"Fan chart by {step}", make)
    topics[PAST_ERRORS] = Topic("Fan from past errors", past_errors)
    topics[BANDS_RECORD] = Topic("Track record of the bands", bands_record)
    if has_base_effects(briefing):
        topics[BASE_EFFECTS] = Topic("Base effects", base_effects)
        topics[CARRY_OVER] = Topic("Carry-over", carry_over)
    if briefing.has_underlying:
        topics[UNDERLYING] = Topic("Underlying rates", underlying)
    for name in hierarchy.names[1:]:
        topics[f"{FAN}:{name}"] = Topic(f"Fan chart: {name}", partial(fan, name=name))
    return {key: replace(topic, usual=False) for key, topic in topics.items()}


def needs_record(topic: str) -> bool:
    return topic in (RECORD, PAST_ERRORS)


def is_ready(briefing: Briefing, topic: str) -> bool:
    """Whether the briefing has the backtest that the slide rests on, if it rests on one."""
    if topic == BANDS_RECORD:
        return briefing.pits is not None
    return briefing.record is not None or not needs_record(topic)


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
        if briefing.what_if and topic not in (RECORD, BANDS_RECORD, SURPRISE, REVISION)
        else ""
    )
    return [replace(slide, trial=trial, warning=briefing.warning) for slide in slides]


def retitled(briefing: Briefing, topic: str, slide: Slide) -> Slide:
    own = briefing.agenda.titles.get(topic)
    return replace(slide, title=one_line(own.text if own else slide.title))


def is_outdated(briefing: Briefing, topic: str, slide: Slide) -> bool:
    """Whether the analyst wrote a title for other numbers than the computed `slide` has now."""
    own = briefing.agenda.titles.get(topic)
    return own is not None and own.replaces not in (slide.title, *slide.same_titles)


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
    return [key for key in shown_topics(briefing) if is_ready(briefing, key)]


def _trial_in_words(briefing: Briefing) -> str:
    measure, period, headline = briefing.measure_of(), briefing.period, briefing.outlook.headline
    tried, settled = (
        in_words(outlook.path(measure).loc[period, headline], measure)
        for outlook in briefing.outlooks[:2]
    )
    name, when = briefing.outlook.scenario.name, period_in_words(period)
    return f"{name}: {headline} at {tried} in {when}, against {settled} without the change"
