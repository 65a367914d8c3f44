import numpy as np

from hebb_core import simulate
from tests.browser.driver import PHONE
from tests.browser.test_map import cells, click_cell

OFFER = "Fast-forward until it has settled"


def play_out(lab):
    lab.until("screen.player.now > 1e29 && !screen.player.playing")
    return lab.settle()


def test_one_click_takes_a_run_that_is_still_learning_to_theorys_count(visit):
    lab = visit("at=10000")
    assert lab.page.get_by_role("button", name=OFFER).is_hidden()
    assert lab.slide("Threshold α", 4.5).headline.endswith("Still learning.")
    lab.page.get_by_label("Speed").select_option("4")
    play_out(lab.click(OFFER))
    assert lab.headline == "Forecast: 3 of 10 neurons active, 7 dropped out; theory predicts 3."
    assert lab.text(".clock") == "Forecast 10³⁰ · 3×10²⁰ years"
    assert lab.page.locator("#forecast-track").get_by_text("a lifetime").is_visible()

    trace = simulate(alpha=4.5, forecast=1e30)
    for source, part in (("curve", trace), ("forecast", trace.forecast)):
        drawn = np.array(lab.column("decorrelation_error", source, "y"))
        errors = part.decorrelation_error_db
        np.testing.assert_allclose(drawn[~np.isnan(drawn)], errors[~np.isnan(errors)], atol=0.01)

    assert lab.slide("Threshold α", 5.5).headline.startswith("Forecast: 2 of 10")
    assert lab.click("Remove the forecast").sample == 10_000
    assert "forecast" not in lab.query


def test_a_link_opens_within_a_forecast_and_fast_forward_plays_the_rest_on_a_phone(visit):
    lab = visit("alpha=4.5&forecast=1e30&at=1e9", viewport=PHONE)
    assert lab.headline.startswith("Forecast: 4 of 10")
    assert not lab.overflows_sideways()
    lab.page.get_by_label("Speed").select_option("4")
    assert play_out(lab.click("Fast-forward")).query["forecast"] == "1e30"


def test_the_maps_cells_move_onto_theorys_and_open_at_that_time(visit):
    lab = visit("view=map&x=alpha:4.4:5.4&y=k:9:10&samples=3000")
    theory = cells(lab, "count", "map_theory")

    def agreeing():
        return np.equal(cells(lab, "count"), theory).sum()

    assert agreeing() < 5
    lab.slide("Time", 9)
    assert agreeing() > 15
    count = cells(lab.slide("Time", 5), "count")[1]
    assert click_cell(lab, 1).headline.startswith(f"Forecast: {count:.0f} of 9")
    assert lab.text("#clock").startswith("10¹²")
