"""The demonstration of docs/teaching.md, in presentation mode on small projectors."""

SIZES = [(1024, 768), (1280, 720), (1366, 768), (1920, 1080)]
FRAME = "#headline, header button, .transport :is(button, select, input)"
GAMMA = "#controls [data-setting=gamma]"
LAMBDAS = "#controls [data-setting=eigenvalues]"

# The elements that the window or a scrolling box cuts off, and those too small for their text.
CUT_OFF = """[...app.querySelectorAll(argument)].filter((each) => {
  if (!each.offsetParent) return false;
  const own = each.getBoundingClientRect();
  const cuts = ({ left, right, top, bottom }) =>
    own.left < left - 1 || own.right > right + 1 || own.top < top - 1 || own.bottom > bottom + 1;
  for (let box = each.parentElement; box; box = box.parentElement) {
    const clips = getComputedStyle(box).overflow !== "visible";
    if (clips && cuts(box.getBoundingClientRect())) return true;
  }
  const isTooSmall = each.scrollWidth > each.clientWidth + 1;
  return isTooSmall || cuts(new DOMRect(0, 0, innerWidth, innerHeight));
}).map((each) => each.outerHTML.slice(0, 120))"""


def assert_in_view(lab, cards, *controls):
    slots = [f"[data-card={name}]" for name in cards]
    for selector in (*slots, *controls):
        assert lab.page.locator(selector).first.is_visible(), selector
    inside = [f"{slot} :is(.heading, button, .legend span)" for slot in slots]
    for width, height in SIZES:
        lab.page.set_viewport_size({"width": width, "height": height})
        wanted = ", ".join([FRAME, *slots, *inside, *controls])
        assert lab.settle().ask(CUT_OFF, wanted) == [], (width, height)


def test_all_that_the_demonstration_names_is_in_view(visit, server):
    lab = visit("at=10000").click("Presentation mode").click("Add an eigenvalue")
    assert_in_view(lab, ["spectrum", "circuit", "covariance"], GAMMA, LAMBDAS)
    assert lab.ask(CUT_OFF, ".slot") == [], "all eight fit at 1920 x 1080"
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    assert len(lab.settle().ask(CUT_OFF, ".slot")) == 2
    assert lab.ask(CUT_OFF, ".heading") == [], "the third row's titles show that it is there"

    lesson = ("#lesson button", "#lesson [title]")
    assert_in_view(lab.open(f"{server.url}?lesson=oja&step=1"), ["cloud"], *lesson)
    for step, cards in [
        ("pca&step=1", ["cloud", "covariance"]),
        ("whitening&step=2", ["spectrum", "covariance"]),
    ]:
        assert_in_view(lab.open(f"{server.url}?lesson={step}"), cards, *lesson)
        assert not lab.page.locator("#controls").is_visible()
        lab.page.locator("[data-act=lesson-choose]").first.click()
        assert_in_view(lab.settle(), cards, "#lesson-controls [type=range]", *lesson)
    assert_in_view(lab.click("Settings"), cards, GAMMA, LAMBDAS)


def test_space_plays_after_a_click_and_presses_a_button_that_was_tabbed_to(visit):
    lab = visit("at=0")
    keys = lab.page.keyboard
    lab.page.get_by_label("Speed").select_option("0.1")
    for clicked in ("#eigenvalue-add", "#dark", "#midrun", "#controls summary", "#restart"):
        lab.page.locator(clicked).click()
        before = lab.settle().ask("[screen.outbox.ticket, app.querySelector('details').open]")
        for is_playing in (True, False):
            keys.press("Space")
            assert lab.ask("screen.player.playing") == is_playing, clicked
        assert lab.ask("[screen.outbox.ticket, app.querySelector('details').open]") == before
    assert lab.query["eigenvalues"] == "7,6,5,4,3"

    lab.click("Step back").slide("Timeline", 10)
    lab.page.locator("#play").focus()
    keys.press("Tab")
    keys.press("Space")
    assert lab.ask("[screen.player.frame, screen.player.playing]") == [11, False]
