"""The Data tab: pictures that form, and a visitor's own file."""

import io
import os
from pathlib import Path

import numpy as np
from scipy.io import savemat

from hebb_core import simulate
from hebb_lab.tables import MAX_BYTES, built_in
from tests.browser.driver import PHONE, PROJECTOR
from tests.browser.test_access import AXE
from tests.browser.test_connection import OUTAGE
from tests.browser.wifi import Wifi

RECORDINGS = Path(__file__).parents[1] / "lab" / "tables" / "recordings"
DROP = """app.dispatchEvent(new DragEvent("drop", { dataTransfer: ((carried) => {
    carried.items.add(new File([argument[1]], argument[0]));
    return carried;
})(new DataTransfer()) }))"""


def choose(lab, path):
    with lab.page.expect_file_chooser() as chooser:
        lab.page.locator("[data-choose-file]").press("Enter")
    chooser.value.set_files(path)


def reviewing(lab):
    lab.page.locator("#data-head").wait_for()
    return lab.settle()


def test_receptive_fields_form_as_square_pictures(visit):
    lab = visit("view=data&at=0")
    lab.click("Handwritten digits")
    trace = simulate(data=built_in("digits"))
    for frame in (0, len(trace.samples) - 1):
        lab.page.get_by_role("slider", name="Timeline").fill(str(frame))
        shown = lab.settle().column("fields", "pictures", "image")
        np.testing.assert_allclose(shown, trace.filters[frame], atol=0.01)
    captions = lab.column("fields", "captions", "text")
    assert sum("dropped" in caption for caption in captions) == 10 - trace.active_neurons[-1]

    first = lab.column("reconstruction", "pictures", "image")[0]
    lab.click("Rebuild other samples")
    assert lab.column("reconstruction", "captions", "text")[0] == "Sample 3"
    assert lab.column("reconstruction", "pictures", "image")[0] != first

    for viewport in (lab.page.viewport_size, PHONE):
        lab.page.set_viewport_size(viewport)
        lab.until(
            """((frame) => {
                const [across, up] = [frame.x_scale, frame.y_scale].map(
                    (scale) => Math.abs(scale.compute(1) - scale.compute(0)));
                return across > 45 && Math.abs(across / up - 1) < 0.02;
            })(screen.board.cards.get("fields").view.frame)"""
        )
        assert not lab.overflows_sideways()


def test_a_dropped_file_is_reviewed_learned_from_and_kept_from_others(visit):
    name = "<img src=x onerror=alert(1)>"
    rows = np.random.default_rng(0).normal(size=(50, 3)) * [3, 2, 1]
    lines = [f"{name};b;c;note", *(";".join(f"{v:.2f}" for v in row) + ";x" for row in rows)]
    lab = visit("at=0&k=1")
    lab.ask(DROP, ["<b>.csv", "\n".join(lines).replace(".", ",")])
    assert "Left out 'note': text." in reviewing(lab).text("#data-report")
    lab.page.get_by_role("checkbox", name="3. c").uncheck()
    lab.settle().click("Start learning")
    assert lab.column("weights", "cells", "column") == [name, "b"]
    assert lab.text("#data-name") == "<b>.csv"

    plot = lab.card("weights").locator(".plot")
    box = plot.bounding_box()
    plot.hover(position={"x": 0.7 * box["width"], "y": 0.25 * box["height"]})
    assert lab.page.locator(".bk-tooltip-row-value").nth(1).inner_text() == name
    assert lab.page.locator("img").count() == 0

    assert lab.query["data"] == "file"
    other = visit(lab.page.url.partition("?")[2])
    assert "needs a file" in other.text("#notices")
    assert other.column("weights", "cells", "column")[0] == "PC 1"


def test_a_file_at_the_limit_arrives_and_a_larger_one_is_never_sent(visit, tmp_path):
    columns = 1024
    rows = (MAX_BYTES - 128) // (8 * columns)
    saved = io.BytesIO()
    np.save(saved, np.random.default_rng(0).normal(size=(rows, columns)))
    (tmp_path / "large.npy").write_bytes(saved.getvalue())
    (tmp_path / "larger.csv").write_bytes(b"1\n" * (MAX_BYTES // 2) + b"1")
    lab = visit("view=data&data=digits&at=100&samples=200")
    before, sent = lab.query, lab.ask("screen.outbox.ticket")

    choose(lab, tmp_path / "larger.csv")
    assert "larger than the limit of 25 MB" in lab.text("#data-failure")
    assert lab.settle().ask("screen.outbox.ticket") == sent + 2  # the tab, and the size

    choose(lab, tmp_path / "large.npy")
    lab.until("app.querySelector('#transfer progress')?.value > 0")
    lab.ask("app.querySelector('#transfer button').click()")
    lab.page.locator("#data-choose").wait_for()
    assert lab.settle().query == before

    choose(lab, tmp_path / "large.npy")
    assert f"using {rows:,} of {rows:,} rows and 1,024 of" in reviewing(lab).text("#data-report")
    assert lab.click("Start learning").query["data"] == "file"


def test_a_link_reads_a_matlab_file_again_as_it_was_read(visit, tmp_path):
    traces = np.random.default_rng(0).normal(size=(4, 60)) * [[3], [2], [1], [1]]
    with_clock = np.vstack([np.arange(60) / 30, traces])
    savemat(tmp_path / "rig.mat", {"raw": np.ones((3, 3000)), "dff": with_clock})
    lab = visit("view=data&samples=200")
    choose(lab, tmp_path / "rig.mat")
    assert "transpose" in reviewing(lab).text("#data-problem")
    lab.page.get_by_role("radio", name="dff 5×60").check()
    assert "neurons by time" in lab.settle().text("#data-advice")
    lab.page.get_by_role("switch", name="Transpose").check()
    assert "Left out 'row 1'" in lab.settle().text("#data-advice")
    lab.page.get_by_role("checkbox", name="5. row 5").uncheck()
    query = lab.settle().click("Start learning").query
    assert (query["sheet"], query["transpose"], query["columns"]) == ("dff", "1", "2-4")

    other = visit(lab.page.url.partition("?")[2])
    choose(other, tmp_path / "rig.mat")
    assert "60 of 60 rows and 3 of 5 columns" in reviewing(other).text("#data-report")
    assert "Read with the link's options: Transpose;" in other.text("#data-linked")
    assert other.click("Start learning").query.items() >= query.items() - {("at", query.get("at"))}


def test_the_grid_works_by_keyboard_and_one_click_starts_learning_after_typing(visit):
    lab = visit("view=data&samples=200")
    choose(lab, RECORDINGS / "pose_three_headers.csv")
    reviewing(lab).page.get_by_role("button", name="Row 4, sample").focus()
    for key in ("Enter", "Tab", "Space"):  # the focus must outlast each new reading
        lab.page.keyboard.press(key)
        lab.settle()
    assert lab.page.get_by_role("textbox", name="Skip rows").input_value() == "4-5"
    if script := os.environ.get("HEBB_LAB_AXE"):
        lab.page.evaluate(Path(script).read_text(encoding="utf-8"))
        assert lab.page.evaluate(AXE) == []
    lab.page.set_viewport_size(PHONE)
    assert not lab.settle().overflows_sideways()
    lab.page.set_viewport_size(PROJECTOR)

    lab.page.get_by_role("textbox", name="By number").fill("8-9")
    lab.page.get_by_role("button", name="Start learning").click(delay=200)
    lab.page.locator("#data-title").wait_for()
    assert (lab.settle().query["skip_rows"], lab.query["columns"]) == ("4-5", "8-9")
    assert lab.column("weights", "cells", "column")[:2] == ["nose x", "nose y"]

    lab.page.reload()
    choose(lab.settle(), RECORDINGS / "timestamps.csv")
    assert "made with another file" in reviewing(lab).text("#data-linked")
    assert "using 60 of 60 rows" in lab.text("#data-report")
    lab.page.reload()
    assert "'timestamps.csv' was not used. The page has reloaded" in lab.text("#data-failure")


def test_a_file_chosen_while_the_connection_is_lost_arrives_after_the_reload(new_lab, server):
    with Wifi(server) as wifi:
        lab = new_lab().open(f"{wifi.url}?view=data&samples=200")
        wifi.change_network()
        with lab.page.expect_event("load"):
            choose(lab, RECORDINGS / "packet_clock.txt")
        assert "300 of 300 rows and 4 of 5 columns" in reviewing(lab).text("#data-report")
        assert lab.page.evaluate("sessionStorage['hebb-lab.v1.spare-file']") is None
        lab.problems[:] = [each for each in lab.problems if not OUTAGE.search(each)]
        lab.page.goto("about:blank")
