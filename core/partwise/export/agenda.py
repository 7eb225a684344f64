"""The analyst's choice of slides, their order and their titles, and how it is stored."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from partwise.errors import WorkspaceError
from partwise.measures import Measure

AGENDA_KEY = "agenda-v1"
DECIMALS = (1, 2)


class Title(BaseModel):
    """`replaces` is the computed title of the day, which tells when the numbers have moved on."""

    model_config = ConfigDict(frozen=True)

    text: str
    replaces: str


class Agenda(BaseModel):
    """None stands for the default, which follows the data. Names that are gone are passed over.

    topics
        Keys of slides, in the order shown.
    compared
        The numbers of the scenarios shown beside the open one.
    decimals
        Of rates among the key numbers. It is stored only once it is changed.
    """

    model_config = ConfigDict(frozen=True)

    heading: str = ""
    topics: tuple[str, ...] | None = None
    titles: dict[str, Title] = Field(default_factory=dict)
    measure: Measure | None = None
    compared: tuple[int, ...] | None = None
    decimals: int = Field(DECIMALS[0], ge=DECIMALS[0], le=DECIMALS[-1])

    @classmethod
    def from_stored(cls, stored: object) -> Self:
        try:
            return cls.model_validate({} if stored is None else stored)
        except ValidationError:
            raise WorkspaceError(
                "The saved choice of slides cannot be read, so the default is shown. Choose them "
                "again under Slides."
            ) from None

    def stored(self) -> dict[str, Any]:
        unchanged = {"decimals"} if self.decimals == DECIMALS[0] else set()
        return self.model_dump(mode="json", exclude=unchanged)

    def replace(self, **changes: Any) -> Self:
        return self.model_validate({**dict(self), **changes})

    def retitled(self, topic: str, text: str, computed: str) -> Self:
        """Empty text, or the computed title itself, returns to the computed title."""
        titles = {key: title for key, title in self.titles.items() if key != topic}
        if text.strip() not in ("", computed):
            titles[topic] = Title(text=text.strip(), replaces=computed)
        return self.replace(titles=titles)


def moved(topics: tuple[str, ...], topic: str, places: int) -> tuple[str, ...]:
    others = [other for other in topics if other != topic]
    others.insert(max(0, topics.index(topic) + places), topic)
    return tuple(others)
