"""The page's HTML and style sheets, read from their files."""

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hebb_core.network_kinds import kind_of
from hebb_lab.frontend.scripts import compact
from hebb_lab.locations import ASSETS

_TEMPLATES = Environment(
    loader=FileSystemLoader(ASSETS / "templates"),
    autoescape=True,  # so users' text stays text
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals["kind_of"] = kind_of


def render(template: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


@cache
def styles() -> str:
    """Every style sheet: the shared ones, then the pages' own."""
    folder = ASSETS / "styles"
    paths = [*sorted(folder.glob("*.css")), *sorted(folder.glob("pages/*.css"))]
    return compact("\n".join(path.read_text(encoding="utf-8") for path in paths))


@cache
def source(template: str) -> str:
    """A template that Bokeh renders itself."""
    return (ASSETS / "templates" / template).read_text(encoding="utf-8")
