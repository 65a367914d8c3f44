"""Whatever a new BokehJS changes behind its public face, the plots are still drawn."""

import re

import bokeh
import pytest

from tests.browser.driver import Lab

ON_SCREEN = """screen.board.shown.map(({ view }) => view.canvas_view.shadow_el)
  .map((root) => [...root.querySelectorAll("canvas")].map((each) => each.toDataURL()).join())"""
PRIVATE = (
    "_get_css_value|_invalidated_painters|throttled_paint|x_source|decimated_glyph|update_position"
)

LATER = ";Bokeh = Object.create(Bokeh, { version: { value: '9.0.0' } })"

CHANGES = {
    "a release that was not tried": lambda text: text + LATER,
    "renamed methods": lambda text: re.sub(rf"\b({PRIVATE})\b", r"\1_2", text),
    "a moved module": lambda text: text.replace('"core/visuals/visual"', '"core/visuals/moved"'),
}


def pictures(lab, server):
    lab.open(f"{server.url}?samples=500&at=500").slide("Decorrelation γ", 0).slide("Timeline", 70)
    return lab.settle().ask(ON_SCREEN)


def test_the_installed_bokeh_is_one_that_gets_the_shortcuts(visit):
    lab = visit("samples=500&at=500")
    is_taken = lab.ask("screen.board.shown[0].view.throttled_paint.isShortcut")
    assert is_taken, (
        f"try the shortcuts with Bokeh {bokeh.__version__}, and list it in shortcuts.js"
    )


@pytest.mark.parametrize("change", CHANGES)
def test_the_plots_look_the_same_with_a_changed_bokeh(new_lab, server, usual, change):
    def serve(route):
        text = route.fetch().text()
        assert CHANGES[change](text) != text
        route.fulfill(body=CHANGES[change](text), content_type="text/javascript; charset=utf-8")

    lab = new_lab()
    lab.page.route(re.compile(r"/bokeh\.min\.js"), serve)
    same = [ours == theirs for ours, theirs in zip(usual, pictures(lab, server), strict=True)]
    assert same == [True] * 8


@pytest.fixture(scope="module")
def usual(browser, server):
    lab = Lab(browser)
    yield pictures(lab, server)
    lab.context.close()
