"""Notices that weigh less, or more, than an assumption that results rest on."""

from typing import Self

from partwise.readers.grid import Grid


class Aside(str):
    """A notice about names or remarks, which cannot change a number."""

    __slots__ = ()


class Doubt(str):
    """A test that the reading of a sheet failed. Pointing at its periods may mend it."""

    file: str
    sheet: str

    def __new__(cls, text: str, grid: Grid | None = None) -> Self:
        doubt = super().__new__(cls, text)
        doubt.file, doubt.sheet = (grid.file, grid.sheet) if grid else ("", "")
        return doubt
