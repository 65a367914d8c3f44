"""The browser's Back and Forward buttons."""


def go(lab, steps):
    ticket = lab.ask("screen.outbox.ticket")
    lab.page.evaluate("(steps) => history.go(steps)", steps)
    lab.until(f"screen.outbox.ticket > {ticket}")
    return lab.settle()


def test_back_goes_through_steps_and_tabs_and_forward_returns(visit):
    lab = visit("samples=1000&at=1000")
    entries = lab.page.evaluate("history.length")
    lab.slide("Decorrelation γ", 0).slide("Timeline", 60)
    first, sample, headline = lab.query, lab.sample, lab.headline
    assert lab.page.evaluate("history.length") == entries, "a slider makes no entry"

    lab.click("Lessons")
    steps = []
    for place in ("pca/1", "pca/2"):
        lab.page.locator(f"[data-act=lesson-go][value^='{place}']").first.click()
        steps.append((lab.settle().query, lab.text("#lesson")))

    assert (go(lab, -1).query, lab.text("#lesson")) == steps[0]
    assert go(lab, -1).page.locator(".lesson-list").is_visible()
    assert (go(lab, -1).query, lab.sample, lab.headline) == (first, sample, headline)
    assert (go(lab, 3).query, lab.text("#lesson")) == steps[1]
    assert lab.page.evaluate("history.length") == entries + 3

    lab.page.reload()
    assert (go(lab.settle(), -1).query, lab.text("#lesson")) == steps[0]


def test_back_keeps_an_uploaded_table(visit):
    lab = visit("samples=500&at=500").click("Data")
    with lab.page.expect_file_chooser() as chooser:
        lab.page.locator("[data-choose-file]").first.click()
    rows = "\n".join(f"{i % 7},{i % 5},{i % 3}" for i in range(60))
    chooser.value.set_files({"name": "own.csv", "mimeType": "text/csv", "buffer": rows.encode()})
    lab.page.locator("[data-act=learn]").click()
    assert lab.settle().query["data"] == "file"
    assert "view" not in go(lab, -1).query
    assert "own.csv" in lab.text("#data-in-use")
    assert lab.page.locator("#notices").is_hidden()


def test_a_tab_without_playback_keeps_its_links_playhead(visit):
    lab = visit("view=lessons&at=5000").click("Copy link")
    assert lab.page.locator("#link-text").input_value().endswith("&at=5000")
