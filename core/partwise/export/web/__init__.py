"""Scripts and styles that the dashboard and the HTML report share."""

from functools import cache
from importlib import resources


@cache
def web_file(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text(encoding="utf-8")
