"""The Data tab through a real dashboard, with a queue in place of the browser's event loop."""

import gc
import io
import re
import weakref
from base64 import b64encode
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import openpyxl
import pytest

from hebb_lab.exports.script import as_python
from hebb_lab.pages.data import review
from hebb_lab.tables import MAX_BYTES, built_in, files
from tests.lab.headless import Headless

ROWS = np.random.default_rng(0).normal(size=(40, 4)) * [900, 3, 2, 1]


def csv(rows=ROWS, names=("a", "b", "c", "d")):
    lines = [",".join(names), *(",".join(map(repr, row)) for row in rows.tolist())]
    return "\n".join(lines).encode()


class Visitor(Headless):
    def __init__(self, query=""):
        super().__init__(f"view=data&samples=200&{query}")

    def begin(self, name, value=""):
        self.dashboard.receive({"name": name, "value": value})

    def upload(self, content, name="table.csv", size=1000):
        self.do("upload", f"1:{len(content)}:{name}")
        for start in range(0, len(content), size):
            self.do("chunk", f"1:{b64encode(content[start : start + size]).decode()}")

    def learn(self, content, name="table.csv"):
        self.upload(content, name)
        self.do("learn")
        return self.visit.run.table

    @property
    def text(self):
        return unescape(self.state["html"])


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting a process for each sound file would only take time."""
    monkeypatch.setattr(review, "apart", lambda task, progress: task(progress))


@pytest.mark.slow
def test_a_file_sent_in_chunks_is_learned_from_whole_and_at_the_proposed_alpha():
    visitor = Visitor("gamma=0.5")
    visitor.upload(csv())
    assert visitor.visit.run.table is None
    assert "using 40 of 40 rows and 4 of 4 columns" in visitor.text
    visitor.do("learn")
    run = visitor.visit.run
    np.testing.assert_allclose(run.table.restore(run.table.samples), ROWS, atol=1e-9)
    assert (run.uploaded, run.settings.alpha, run.settings.gamma) == (True, run.table.alpha, 0.5)
    assert visitor.visit.trace.data is run.table
    assert "data=file" in visitor.state["query"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("actions", "reason"),
    [
        ([("upload", f"1:{MAX_BYTES + 1}:a.csv")], "larger than the limit"),
        ([("upload", "1:0:a.csv")], "empty"),
        ([("upload", "1:2:a.csv"), ("chunk", "1:MSwy")], "grew"),
        ([("upload", "1:9:a.csv"), ("chunk", "1:")], "could not open"),
        ([("upload", "1:9:a.csv"), ("chunk", "1:é!")], "damaged"),
        ([("upload", "1:4:a.pdf"), ("chunk", "1:JVBERg==")], "a PDF"),
    ],
)
def test_a_failed_upload_says_why_and_leaves_the_run(actions, reason):
    visitor = Visitor()
    visitor.learn(csv())
    before = visitor.visit.run
    for action in actions:
        visitor.do(*action)
    assert reason in visitor.text
    assert 'id="transfer"' not in visitor.text
    assert visitor.visit.run is before
    visitor.do("review")
    assert "Before learning from <span>table.csv" in visitor.text


def test_cancelling_at_any_stage_leaves_the_run():
    visitor = Visitor("data=digits")
    before, encoded = visitor.visit.run, b64encode(csv()).decode()
    for stop in (("discard", ""), ("view", "live")):
        visitor.do("upload", f"1:{len(csv())}:a.csv")
        visitor.do(*stop)
        visitor.do("view", "data")
        visitor.do("chunk", f"1:{encoded}")
        assert "a.csv" not in visitor.text
    visitor.do("upload", f"2:{len(csv())}:a.csv")
    visitor.begin("chunk", f"2:{encoded}")
    visitor.do("cancel")
    assert "Reading it was stopped" in visitor.text
    visitor.upload(csv())
    visitor.do("discard")
    assert visitor.visit.run is before
    assert visitor.state["layout"]["playback"]


def test_a_late_chunk_of_an_earlier_file_is_not_mixed_in():
    visitor = Visitor()
    visitor.do("upload", f"2:{len(csv())}:a.csv")
    visitor.do("chunk", "1:MSwy")
    visitor.do("chunk", f"2:{b64encode(csv()).decode()}")
    assert "Columns used: 'a', 'b', 'c', 'd'." in visitor.text


def test_an_ambiguous_file_points_at_the_option_that_settles_it():
    visitor = Visitor()
    assert visitor.learn(csv(ROWS[:, 1:], ("450", "550", "700"))) is None
    assert 'id="data-header" class="data-menu asked"' in visitor.text
    assert "Set “Header row” to yes or no." in visitor.text
    visitor.do("header", "yes")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("450", "550", "700")
    assert visitor.visit.run.reading_options.header is True


def test_a_list_that_shrinks_does_not_stay_on_a_page_past_its_end():
    visitor = Visitor()
    rows = np.random.default_rng(1).normal(size=(41, 4))
    visitor.upload(csv(rows).partition(b"\n")[2], size=10**6)
    visitor.do("transpose", "true")
    visitor.do("turn", "next")
    assert "41 to 41 of 41" in visitor.text
    visitor.do("header", "yes")
    assert visitor.text.count('type="checkbox" data-act="tick-') == 40


def test_columns_are_chosen_by_tick_range_and_name():
    names = [f"{'odd' if number % 2 else 'even'} {number}" for number in range(1, 101)]
    visitor = Visitor()
    visitor.upload(csv(np.random.default_rng(1).normal(size=(6, 100)), names), size=10**6)
    assert visitor.text.count('type="checkbox" data-act="tick-') == 40
    visitor.do("turn", "next")
    assert "41 to 80 of 100" in visitor.text
    visitor.do("tick-found", "false")
    assert "Choose at least one column" in visitor.text
    visitor.do("tick-typed", "1 - 6, 99")
    visitor.do("tick-typed", "7-101")
    assert "there is no column 101" in visitor.text
    visitor.do("find", "EVEN")
    visitor.begin("tick-found", "false")
    visitor.begin("tick-100", "true")
    visitor.do("tick-3", "false")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("odd 1", "odd 5", "odd 99", "even 100")


def test_a_tick_means_its_own_column_when_names_are_numbers():
    visitor = Visitor()
    visitor.upload(csv(names=("0", "1", "2", "3")))
    visitor.do("header", "yes")
    visitor.do("tick-typed", "1,4")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("0", "3")


def test_columns_that_the_reader_would_leave_out_can_be_asked_for():
    visitor = Visitor()
    visitor.upload(b"id\n" + b"\n".join(b"%d" % number for number in range(1, 30)))
    assert "No column holds measurements" in visitor.text
    visitor.do("tick-typed", "1")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("id",)


@pytest.mark.usefixtures("in_this_process")
def test_a_sheet_can_be_chosen_and_transposed():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for sheet, rows in ((book.active, ROWS), (book.create_sheet("turned"), ROWS[:9].T)):
        for row in rows.tolist():
            sheet.append(row)
    book.save(saved)
    visitor = Visitor()
    visitor.upload(saved.getvalue(), "book.xlsx")
    assert 'data-act="sheet" value="turned"' in visitor.text
    visitor.do("sheet", "turned")
    visitor.do("transpose", "true")
    visitor.do("header", "no")
    visitor.do("learn")
    table = visitor.visit.run.table
    np.testing.assert_allclose(table.restore(table.samples), ROWS[:9], atol=1e-9)


def test_standardising_is_suggested_and_can_follow_learning():
    visitor = Visitor()
    visitor.upload(csv())
    assert 'id="data-advice"' in visitor.text
    visitor.do("tick-4", "false")
    visitor.do("learn")
    visitor.do("standardise", "true")
    run = visitor.visit.run
    assert np.ptp(run.table.samples.var(axis=0)) < 1e-9
    assert (run.table.columns, run.settings.alpha) == (("a", "b", "c"), run.table.alpha)
    assert 'id="data-advice"' not in visitor.text


def test_built_in_data_is_credited_and_its_standardising_is_in_the_link():
    visitor = Visitor()
    visitor.do("source", "digits")
    assert "Alpaydin" in visitor.text
    visitor.do("standardise", "true")
    assert visitor.visit.run.table is built_in("digits", True)
    assert "standardise=1" in visitor.state["query"]
    visitor.do("source", "gaussian")
    assert (visitor.visit.run.table, visitor.visit.settings.alpha) == (None, 1)


@pytest.mark.slow
def test_a_link_that_needs_a_file_keeps_its_settings_for_that_file_only():
    visitor = Visitor("data=file&alpha=0.7&k=5&changes=100:alpha=2")
    assert "Choose that file" in visitor.text
    before = visitor.visit.settings
    visitor.learn(csv())
    assert (visitor.visit.settings, visitor.visit.needs_file) == (before, False)
    assert visitor.learn(csv()).alpha == visitor.visit.settings.alpha != 0.7


@pytest.mark.slow
def test_timed_changes_of_the_gaussian_input_go_with_it():
    visitor = Visitor("changes=50:noise=1;60:eigenvalues=7,3;100:gamma=0")
    visitor.do("source", "patches")
    assert [change.name for change in visitor.visit.settings.changes] == ["gamma"]
    assert "timed changes of eigenvalues and noise" in visitor.visit.notices[0]


def test_names_and_cells_stay_text():
    visitor = Visitor()
    visitor.upload(b"<i>a,b,<i>c\n1.5,2,<i>\n2.5,7,<i>\n0.1,3,<i>\n", '"><i>.csv')
    assert "&lt;i&gt;" in visitor.state["html"]
    assert "<i>" not in visitor.state["html"]
    visitor.do("learn")
    assert "<i>" not in visitor.state["html"]


@pytest.mark.slow
def test_a_replaced_upload_is_freed_without_the_garbage_collector():
    visitor = Visitor()
    gc.disable()
    try:
        table = weakref.ref(visitor.learn(csv()))
        page = visitor.dashboard.page
        file = weakref.ref(page._origins[table()].file)
        visitor.do("view", "live")
        visitor.do("gaussian")
        visitor.do("longer")  # by whose end the last job's thread has let go too
        assert (table(), file()) == (None, None)
    finally:
        gc.enable()


@pytest.mark.slow
def test_a_clock_is_left_out_with_a_caution_and_can_be_ticked_back():
    visitor = Visitor()
    visitor.upload(csv(np.column_stack([np.arange(40) / 3, ROWS[:, 1:]])))
    assert visitor.text.count("Left out 'a': a clock") == 1
    visitor.do("tick-1", "true")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("a", "b", "c", "d")
    assert "looking like a clock" in visitor.visit.trace.warnings[0]


@pytest.mark.usefixtures("in_this_process")
def test_a_link_restores_how_its_file_was_read():
    saved = io.BytesIO()
    np.savez(saved, wide=np.ones((3, 3000)), turned=ROWS.T)
    visitor = Visitor()
    visitor.upload(saved.getvalue(), "a.npz", size=10**6)
    assert 'data-act="sheet" value="turned"' in visitor.text  # though the first could not be read
    for action in [("sheet", "turned"), ("transpose", "1"), ("standardise", "1")]:
        visitor.do(*action)
    visitor.do("tick-2", "false")
    visitor.do("learn")
    query = visitor.state["query"]
    assert "standardise=1&transpose=1&sheet=turned&columns=1,3-4" in query

    other = Visitor(query)
    assert dict(parse_qsl(other.state["query"])) == dict(parse_qsl(query))
    table = other.learn(saved.getvalue(), "a.npz")
    np.testing.assert_allclose(table.restore(table.samples), ROWS[:, [0, 2, 3]], atol=1e-9)
    np.testing.assert_array_equal(other.visit.trace.filters, visitor.visit.trace.filters)
    assert other.learn(csv()).columns == ("a", "b", "c", "d")


def test_a_links_bad_reading_option_is_named_and_the_others_apply():
    visitor = Visitor("data=file&header=maybe&columns=2-9&standardise=1")
    assert "header must be one of yes, no" in visitor.visit.notices[0]
    assert visitor.learn(csv()) is None
    assert "must rise within 1-4" in visitor.text
    visitor.do("automatic-columns")
    visitor.do("learn")
    assert visitor.visit.run.table.standardised


@pytest.mark.slow
def test_columns_can_be_typed_for_a_table_that_is_too_wide():
    names = [f"g{number}" for number in range(2100)]
    visitor = Visitor()
    visitor.upload(csv(np.random.default_rng(1).normal(size=(6, 2100)), names), size=10**6)
    assert 'data-act="tick-typed"' in visitor.text
    visitor.do("tick-typed", "2-4")
    visitor.do("tick-2100", "true")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("g1", "g2", "g3", "g2099")


@pytest.mark.slow
def test_uploads_share_the_servers_memory_and_give_it_back(monkeypatch):
    gc.collect()
    monkeypatch.setenv("HEBB_LAB_MAX_UPLOAD_MB", "1")
    first, second = Visitor(), Visitor()
    first.do("upload", "1:1048000:large.csv")
    assert second.learn(csv()) is None
    assert "too little of that is free" in second.text
    first.do("discard")
    second.upload(csv(np.tile(ROWS, (30, 1))), size=10**6)  # arrives, but reading needs more
    assert "too little of that is free" in second.text
    assert second.learn(csv()) is not None
    first.do("upload", "2:1048000:large.csv")
    assert "too little of that is free" in first.text
    second.do("source", "gaussian")
    first.do("upload", "3:1048000:large.csv")
    assert 'id="transfer"' in first.text


def heads(visitor):
    """What the grid says of each row and column, as a screen reader hears it."""
    found = re.findall(r'aria-label="((?:Row|Column) \d+)(?:, ([^"]*))?"', visitor.state["html"])
    return {line: unescape(fate) for line, fate in found}


def click(visitor, line):
    action = line.lower().replace(" ", "-")
    visitor.do(action, re.search(rf'data-act="{action}" value="(\w+)"', visitor.text)[1])


def with_margins():
    """Lines 3 to 42 are samples, and columns 2 to 5 inputs."""
    rows = [f"{n},{','.join(map(repr, row))}" for n, row in enumerate(ROWS.tolist(), start=1)]
    return "\n".join(["Day 3", "n,a,b,c,d", *rows, "Mean,1,2,3,4"]).encode()


def test_the_grid_marks_the_files_corners_and_a_second_click_undoes_the_first():
    visitor = Visitor()
    visitor.upload(with_margins())
    before = heads(visitor)
    assert before == {
        "Column 1": "row numbers, left out",
        **{f"Column {n}": "input" for n in range(2, 6)},
        "Row 1": "above the table, left out",
        "Row 2": "names",
        **{f"Row {n}": "sample" for n in (3, 4, 5, 6, 7, 40, 41, 42)},
        "Row 43": "a total or average, left out",
    }
    skipped, unticked = "skipped, left out", "not chosen, left out"
    for line, after in [("Row 4", skipped), ("Column 3", unticked), ("Column 1", "input")]:
        click(visitor, line)
        assert heads(visitor) == before | {line: after}
        click(visitor, line)
        assert heads(visitor) == before


@pytest.mark.slow
def test_clicks_and_ticks_hold_through_transposing_a_link_and_a_python_download(
    tmp_path, monkeypatch
):
    visitor = Visitor()
    visitor.upload(with_margins())
    click(visitor, "Row 4")
    visitor.do("tick-5", "false")
    click(visitor, "Column 3")
    visitor.do("transpose", "true")
    fates = heads(visitor)
    assert [fates[f"Column {n}"] for n in (1, 2, 4)] == ["names", "sample", "sample"]
    assert {fates[line] for line in ("Row 4", "Column 3", "Column 5")} == {"skipped, left out"}
    visitor.do("learn")
    table, query = visitor.visit.run.table, visitor.state["query"]
    np.testing.assert_allclose(table.restore(table.samples), np.delete(ROWS, 1, 0).T[[0, 2]])
    assert "skip_rows=4&skip_columns=3,5" in query

    np.testing.assert_array_equal(Visitor(query).learn(with_margins()).samples, table.samples)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_bytes(with_margins())
    exec(as_python(visitor.visit.run), script := {})
    np.testing.assert_array_equal(script["trace"].filters[-1], visitor.visit.trace.filters[-1])


def test_the_grid_and_the_ticks_agree():
    visitor = Visitor()
    visitor.upload(with_margins())
    click(visitor, "Column 2")
    visitor.do("tick-2", "true")
    visitor.do("tick-3", "false")
    assert (heads(visitor)["Column 2"], heads(visitor)["Column 3"]) == (
        "input",
        "not chosen, left out",
    )
    click(visitor, "Column 3")
    click(visitor, "Column 4")
    assert "Columns used: 'a', 'b', 'd'." in visitor.text
    click(visitor, "Column 4")
    visitor.do("tick-1", "true")
    click(visitor, "Column 1")
    assert "Columns used: 'a', 'b', 'c', 'd'." in visitor.text


def inputs(visitor, axis="Column"):
    """The inputs, which must be the same in the grid and in the list."""
    ticked = re.findall(r'data-act="tick-(\d+)" checked', visitor.text)
    shown = [line for line, fate in heads(visitor).items() if fate == "input"]
    assert shown == [f"{axis} {number}" for number in ticked]
    return list(map(int, ticked))


def test_unticked_columns_stay_out_when_another_option_changes():
    for query, ticks in (("", [("tick-2", "false")]), ("data=file&columns=a,c,d", [])):
        visitor = Visitor(query)
        visitor.upload(csv())
        for action in [*ticks, ("header", "no"), ("decimal", "point"), ("header", "")]:
            visitor.do(*action)
            assert inputs(visitor) == [1, 3, 4]
        visitor.do("learn")
        assert visitor.visit.run.table.columns == ("a", "c", "d")


def test_after_none_the_grid_has_no_input_and_a_click_makes_one():
    visitor = Visitor()
    visitor.upload(csv(ROWS * [1, 1, 1, 0]))
    visitor.do("tick-found", "false")
    assert inputs(visitor) == []
    click(visitor, "Column 4")
    assert inputs(visitor) == [4] and "Every column is constant" in visitor.text
    click(visitor, "Column 2")
    visitor.do("skip_columns", "4")
    assert inputs(visitor) == [2] and "Columns used: 'b'." in visitor.text


def test_transposed_the_list_and_the_cautions_count_the_file_as_the_grid_does():
    traces, names = ROWS[:30, 1:].T.copy(), [f"t{n}x" for n in range(30)]
    traces[1, 2] = 500
    visitor = Visitor()
    visitor.upload(csv(traces, names))
    visitor.do("transpose", "true")
    assert "Rows to use" in visitor.text and inputs(visitor, "Row") == [2, 3, 4]
    assert "Column 3 holds" in visitor.text
    click(visitor, "Column 3")
    assert "holds" not in visitor.text and inputs(visitor, "Row") == [2, 3, 4]

    visitor.upload(csv(ROWS[:30, ::-1].T, names))
    visitor.do("transpose", "true")
    assert "Row 5 of the file ('row 4') holds" in visitor.text
    visitor.do("tick-5", "false")
    visitor.do("learn")
    table = visitor.visit.run.table
    np.testing.assert_allclose(table.restore(table.samples), ROWS[:30, :0:-1], atol=1e-9)


def test_a_links_options_and_alpha_are_not_applied_to_another_file_unless_asked():
    first = Visitor()
    first.upload(csv())
    first.do("skip_rows", "2-11")
    first.do("learn")
    first.visit.set("alpha", 2.2, 0)
    first.do("view", "data")
    visitor, other = Visitor(first.state["query"]), csv(ROWS[::-1])
    visitor.upload(csv())
    assert "using 30 of 40 rows" in visitor.text and "The link's α, kept" in visitor.text
    visitor.upload(other)
    assert "using 40 of 40 rows" in visitor.text and "Proposed α" in visitor.text
    assert "made with another file" in visitor.text
    visitor.do("link-options", "true")
    assert "using 30 of 40 rows" in visitor.text


def test_options_from_a_link_that_names_no_file_are_announced_and_one_button_clears_them():
    np.save(saved := io.BytesIO(), ROWS)
    visitor = Visitor("data=file&input_axes=1&skip_rows=2")
    visitor.upload(saved.getvalue(), "a.npy", size=10**6)
    said = " ".join(visitor.text.split())
    assert "Read with the link's options: Skip rows 2; Axes of one sample 1." in said
    visitor.do("link-options", "false")
    assert "using 40 of 40 rows" in visitor.text and "link's options" not in visitor.text


@pytest.mark.usefixtures("in_this_process")
def test_another_array_of_a_file_starts_with_no_options():
    np.savez(saved := io.BytesIO(), turned=ROWS.T, plain=ROWS[:30])
    visitor = Visitor()
    visitor.upload(saved.getvalue(), "a.npz", size=10**6)
    visitor.do("transpose", "true")
    visitor.do("sheet", "plain")
    assert "using 30 of 30 rows and 4 of 4 columns" in visitor.text


def test_the_field_that_a_caution_names_is_there_and_takes_the_rows_back():
    visitor = Visitor()
    visitor.upload(with_margins().replace(b"Mean", b"\nrest"))
    assert "set “Keep rows” to 44." in visitor.text and 'data-act="keep_rows"' in visitor.text
    assert heads(visitor)["Row 44"] == "below the table, left out"
    click(visitor, "Row 44")
    assert "using 41 of 41 rows" in visitor.text


def test_a_runs_warnings_name_the_pages_controls():
    np.save(saved := io.BytesIO(), ROWS.reshape(4, 5, 8))
    visitor = Visitor()
    visitor.learn(saved.getvalue(), "a.npy")
    assert "set “Axes of one sample”: 1 gives" in visitor.visit.trace.warnings[0]
    assert "input_axes" not in visitor.text


def test_a_file_that_cannot_be_read_yet_is_shown_and_a_click_can_settle_it():
    visitor = Visitor()
    visitor.upload(csv(ROWS[:, 1:], ("450", "550", "700")))
    assert "could be column names" in visitor.text and ">550</td>" in visitor.text
    click(visitor, "Row 1")
    assert "using 40 of 41 rows" in visitor.text


@pytest.mark.usefixtures("in_this_process")
def test_every_array_is_listed_and_its_axes_can_be_chosen():
    saved, cube = io.BytesIO(), ROWS.reshape(4, 5, 8)
    np.savez(saved, wave=ROWS * 1j, labels=np.arange(40) % 3)
    visitor = Visitor()
    visitor.upload(saved.getvalue(), "a.npz", size=10**6)
    assert re.search(r'value="wave" +disabled>.*?40×4; complex', visitor.text, re.S)
    np.save(saved := io.BytesIO(), cube)
    visitor.upload(saved.getvalue(), "a.npy", size=10**6)
    assert re.search(r'value="2-3" selected>2, 3: 4 samples of 40<', visitor.text)
    visitor.do("input_axes", "1")
    visitor.do("learn")
    table = visitor.visit.run.table
    np.testing.assert_allclose(table.restore(table.samples), cube.reshape(4, 40).T)
    assert "input_axes=1" in visitor.state["query"]


def test_start_learning_waits_for_the_range_just_typed_but_not_past_a_bad_one():
    visitor = Visitor()
    visitor.upload(csv())
    visitor.begin("tick-typed", "2-")
    visitor.do("learn")
    assert visitor.visit.run.table is None and "Not changed" in visitor.text
    visitor.begin("tick-typed", "2-3")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("b", "c")


@pytest.mark.slow
def test_a_typed_alpha_outlasts_the_options_but_a_proposed_one_follows_them():
    visitor = Visitor()
    first = visitor.learn(csv())
    visitor.do("standardise", "true")
    assert visitor.visit.settings.alpha == visitor.visit.run.table.alpha != first.alpha
    visitor.visit.set("alpha", 2.2, 0)
    visitor.do("review")
    assert "Your α, kept" in visitor.text
    visitor.do("tick-4", "false")
    visitor.do("learn")
    visitor.do("standardise", "false")
    assert visitor.visit.settings.alpha == 2.2
    assert visitor.learn(csv()).alpha == visitor.visit.settings.alpha


def test_the_notice_that_a_link_needs_a_file_goes_once_it_is_learned():
    visitor = Visitor("data=file&samples=30")
    assert "needs a file" in visitor.visit.notices[0]
    visitor.upload(csv())
    assert "The run sees 30 of the 40 rows" in visitor.text
    visitor.do("learn")
    assert visitor.state["notices"] == [] and "The run sees 30 of the 40 rows" in visitor.text


@pytest.mark.slow
def test_a_large_file_is_read_by_another_process_to_the_same_table(monkeypatch):
    here = Visitor().learn(with_margins())
    monkeypatch.setattr(review, "LARGE_FILE", 100)
    monkeypatch.setattr(files, "select", None)  # so that this process cannot read it
    apart = Visitor().learn(with_margins())
    np.testing.assert_array_equal(apart.samples, here.samples)
    assert not apart.samples.flags.writeable
