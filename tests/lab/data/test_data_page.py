"""The Data tab through a real dashboard, with a queue in place of the browser's event loop."""

import gc
import io
import weakref
from base64 import b64encode
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import openpyxl
import pytest

from hebb_lab.tables import MAX_BYTES, built_in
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
    visitor.do("header", "yes")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("450", "550", "700")
    assert visitor.visit.run.reading_options.header is True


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


def test_a_link_that_needs_a_file_keeps_its_settings_for_that_file_only():
    visitor = Visitor("data=file&alpha=0.7&k=5&changes=100:alpha=2")
    assert "Choose that file" in visitor.text
    before = visitor.visit.settings
    visitor.learn(csv())
    assert (visitor.visit.settings, visitor.visit.needs_file) == (before, False)
    assert visitor.learn(csv()).alpha == visitor.visit.settings.alpha != 0.7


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


def test_a_clock_is_left_out_with_a_caution_and_can_be_ticked_back():
    visitor = Visitor()
    visitor.upload(csv(np.column_stack([np.arange(40) / 3, ROWS[:, 1:]])))
    assert visitor.text.count("Left out 'a': a clock") == 1
    visitor.do("tick-1", "true")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("a", "b", "c", "d")
    assert "looking like a clock" in visitor.visit.trace.warnings[0]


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


def test_columns_can_be_typed_for_a_table_that_is_too_wide():
    names = [f"g{number}" for number in range(2100)]
    visitor = Visitor()
    visitor.upload(csv(np.random.default_rng(1).normal(size=(6, 2100)), names), size=10**6)
    assert 'data-act="tick-typed"' in visitor.text
    visitor.do("tick-typed", "2-4")
    visitor.do("tick-2100", "true")
    visitor.do("learn")
    assert visitor.visit.run.table.columns == ("g1", "g2", "g3", "g2099")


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
