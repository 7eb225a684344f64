"""What a file says about the forecast in it, be that a live one or a frozen round."""

from typing import Protocol


class Cover(Protocol):
    @property
    def heading(self) -> str: ...

    @property
    def byline(self) -> list[str]: ...

    @property
    def warning(self) -> str: ...

    def credit(self, *, brief: bool = False) -> str: ...

    def facts(self) -> list[tuple[str, str]]: ...
