"""Swapping Live's plots by keyboard and by touch."""

from tests.browser.driver import PHONE

SEEN = (
    "[...screen.board.shown].map((card) => [card.name, card.slot.getBoundingClientRect()])"
    ".sort(([, a], [, b]) => a.top - b.top || a.left - b.left).map(([name]) => name)"
)


def swap_button(lab, title):
    return lab.page.get_by_role("button", name=f"Swap for another plot: {title}")


def menu_button(lab, name):
    return lab.page.get_by_role("dialog").get_by_role("button", name=name)


def test_the_keyboard_swaps_a_plot_and_keeps_its_place(visit):
    lab = visit("samples=500&at=300")
    before, keys = lab.ask(SEEN), lab.page.keyboard
    swap_button(lab, "The circuit").press("Enter")
    keys.press("Escape")
    keys.press("Enter")
    keys.press("Shift+Tab")
    keys.press("Space")
    lab.settle()
    assert lab.ask(SEEN) == [name.replace("circuit", "information") for name in before]
    assert lab.query["plots"].split(",") == lab.ask(SEEN)
    assert swap_button(lab, "Bits through noise").evaluate("it => it.matches(':focus')")
    assert lab.sample == 300
    assert (
        0 < lab.column("information", "head", "y")[0] <= lab.column("information", "white", "y")[0]
    )

    keys.press("Enter")
    menu_button(lab, "Back to the usual plots").press("Enter")
    assert lab.settle().ask(SEEN) == before
    assert "plots" not in lab.query


def test_on_a_phone_a_tap_swaps_one_plot_and_moves_no_other(visit):
    lab = visit("data=digits&samples=500&at=500", viewport=PHONE, has_touch=True)
    before = lab.ask(SEEN)
    swap_button(lab, "The circuit").tap()
    place = lab.card("circuit").bounding_box()
    menu_button(lab, "Similarities in and out").tap()
    assert lab.settle().card("similarities").bounding_box() == place
    assert lab.settle().ask(SEEN) == [name.replace("circuit", "similarities") for name in before]
    assert len(lab.column("similarities", "pictures", "image")) == 3 * 8

    swap_button(lab, "Output covariance").tap()
    menu_button(lab, "Weight norms now").tap()
    moved = {"circuit": "similarities", "covariance": "norms", "norms": "covariance"}
    assert lab.settle().ask(SEEN) == [moved.get(name, name) for name in before]
    assert not lab.overflows_sideways()
