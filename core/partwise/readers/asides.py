"""Notices that cannot change a number."""


class Aside(str):
    """A notice about names or remarks. Any other notice is an assumption that results rest on."""

    __slots__ = ()
