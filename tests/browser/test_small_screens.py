"""A slider and a plot can be used together on any screen, and pairs of plots stay together."""


def is_within(inner, outer, slack=12):
    return all(
        inner[at] >= outer[at] - slack
        and inner[at] + inner[size] <= outer[at] + outer[size] + slack
        for at, size in (("x", "width"), ("y", "height"))
    )


def test_on_small_and_turned_phones_the_covariance_shows_whole_beside_a_slider(visit):
    lab = visit("alpha=4.1&samples=1000&at=1000", viewport={"width": 390, "height": 720})
    page = lab.click("Settings").page
    for width, height in [(390, 720), (375, 553), (740, 330), (844, 390)]:
        page.set_viewport_size({"width": width, "height": height})
        slider = page.get_by_role("slider", name="Decorrelation γ", exact=True)
        slider.scroll_into_view_if_needed()
        assert is_within(slider.bounding_box(), {"x": 0, "y": 0, "width": width, "height": height})
        plot = lab.card("covariance").locator(".plot").bounding_box()
        assert plot["height"] > 130
        assert is_within(plot, page.locator(".stage").bounding_box(), slack=0)
        assert is_within(page.locator("#pin").bounding_box(), page.locator("main").bounding_box())
        assert not lab.overflows_sideways()


def test_in_presentation_each_pinned_card_stands_beside_its_twin(visit):
    query = "samples=300&at=300&pin.gamma=0&pin.samples=300"
    lab = visit(query, viewport={"width": 1280, "height": 720}).click("Presentation mode")
    for name in ("covariance", "norms"):
        now, pinned = (lab.card(each).bounding_box() for each in (name, f"pinned_{name}"))
        assert now["y"] == pinned["y"]
        readout = lab.card(f"pinned_{name}").locator(".readout")
        assert readout.evaluate("(it) => it.scrollWidth <= it.clientWidth")
