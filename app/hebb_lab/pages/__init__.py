"""The tabs, in order."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from hebb_lab.pages.data import DataPage
from hebb_lab.pages.experiments import ExperimentsPage
from hebb_lab.pages.figures import FiguresPage
from hebb_lab.pages.lessons import LessonsPage
from hebb_lab.pages.live import LivePage
from hebb_lab.pages.map import MapPage
from hebb_lab.pages.page import Page
from hebb_lab.pages.sample import SamplePage
from hebb_lab.pages.sandbox import SandboxPage
from hebb_lab.visit.links import Link, read_link

PAGES: dict[str, type[Page]] = {
    page.name: page
    for page in (
        *(LivePage, SandboxPage, LessonsPage, ExperimentsPage),
        *(SamplePage, MapPage, FiguresPage, DataPage),
    )
}


def read_query(query: str | Mapping[str, str]) -> tuple[Link, list[str]]:
    """The link that a URL's query spells, and a notice for each part that is refused."""
    given = dict(parse_qsl(query)) if isinstance(query, str) else query
    return read_link(given, {name: page.keys for name, page in PAGES.items()})
