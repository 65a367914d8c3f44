"""Where a table begins and ends, among settings, summaries, tallies and stray cells."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.lab.tables.test_headers import assert_holds, read

MATRIX = np.random.default_rng(0).normal(size=(30, 3)).round(2)
TABLE = [["id", *"abc"], *([7 * n % 31, *row] for n, row in enumerate(MATRIX.tolist()))]
SUMMARIES = [["rest", 1, 0.5, 2], ["drug", 3, 0.25, 1]]
BLOCKS = [SUMMARIES, [["share"], [0.35]], [["", "", 12]], [["Mean", 1, 2, 3]], [["From the lab"]]]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.sampled_from(BLOCKS), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_blocks_below_a_table_change_neither_its_rows_nor_its_columns(blocks, separator):
    below = [(row + [""] * 4)[:4] for block in blocks for row in [[], *block]]
    assert_holds(read(TABLE + below, separator), MATRIX)


def test_rows_that_were_left_out_but_could_be_samples_are_shown_and_can_be_kept():
    rows = [*TABLE, [], *SUMMARIES]
    (caution,) = read(rows).table.cautions
    assert "line 33 ('rest', '1', '0.5' and 1 more)" in caution and "keep_rows to 33-34" in caution
    assert read(rows, keep_rows="33-34").rows_used == 32


@pytest.mark.parametrize(
    "below", [SUMMARIES, [[], ["B1", 1, 0.5, 2], ["B2", 3, 0.25, 1]]], ids=["no gap", "labels"]
)
def test_last_rows_that_may_be_samples_are_used_with_a_caution(below):
    reading, lines = read(TABLE + below), f"{30 + len(below)}-{31 + len(below)}"
    assert reading.rows_used == 32 and f"skip_rows to {lines}." in reading.table.cautions[0]
    assert read(TABLE + below, skip_rows=lines).table.cautions == ()


@pytest.mark.parametrize("gaps", [[16], range(5, 31, 5), range(1, 31)], ids=len)
def test_empty_rows_among_the_samples_end_nothing(gaps):
    reading = read([each for n, row in enumerate(TABLE) for each in [[]] * (n in gaps) + [row]])
    assert_holds(reading, MATRIX)
    assert reading.table.cautions == ()


def test_a_skipped_row_is_no_gap():
    assert read(TABLE, skip_rows="28").table.cautions == ()


def test_a_tally_right_below_the_identifiers_does_not_make_them_an_input():
    assert_holds(read([*TABLE, [0.35, "", "", ""]]), MATRIX)


def test_a_cell_far_to_the_right_is_named_and_adds_no_columns():
    reading = read([[*row, *[""] * 3000, "x" * (n == 4)] for n, row in enumerate(TABLE)])
    assert_holds(reading, MATRIX)
    assert "such as 'x' in line 5, column 3005." in " ".join(reading.notes)


@pytest.mark.parametrize("width", [1, 3])
def test_a_recorders_channels_are_the_names_and_not_their_ranges(width):
    names = ["Left arm", "Right arm", "Grip"][:width]
    above = [
        ["Interval=", "0.01 s"],
        ["Title=", *names],
        ["Range=", *["-5 V", "2 V", "9 V"][:width]],
    ]
    rows = [[n / 100, *row] for n, row in enumerate(MATRIX[:, :width].tolist())]
    assert list(read(above + rows, "\t").table.columns) == names


def test_a_note_above_a_narrow_table_is_not_its_header():
    rows = [["Operator", "Kim"], ["400 nm", "435 nm"], *MATRIX[:, :2].tolist()]
    assert read(rows).table.columns == ("400 nm", "435 nm")
