import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_lab.pages.data.column_list import typed_ticks
from hebb_lab.pages.data.wording import by_labels
from hebb_lab.tables import ReadOptions
from hebb_lab.tables.option_texts import ENCODINGS, read_option, spell_options
from hebb_lab.tables.options import NUMBER_LISTS
from hebb_lab.tables.ranges import as_ranges, spell_ranges

numbers = st.lists(st.integers(0, 30), min_size=1, unique=True)
options = st.builds(
    ReadOptions,
    columns=st.none() | numbers.map(tuple) | st.just(("2-5", "a, b", '5" screen')),
    transpose=st.booleans(),
    standardise=st.booleans(),
    header=st.none() | st.booleans(),
    decimal=st.sampled_from([None, ".", ","]),
    separator=st.sampled_from([None, *"\t;|, "]),
    encoding=st.sampled_from([None, *ENCODINGS]),
    sheet=st.none() | st.text(min_size=1, max_size=31),
    **dict.fromkeys(NUMBER_LISTS, st.just("") | numbers),
)


@pytest.mark.slow
@given(options)
@settings(derandomize=True, deadline=None)
def test_options_read_back_from_their_texts(options):
    texts = spell_options(options)
    assert ReadOptions(**{name: read_option(name, texts[name]) for name in texts}) == options


def test_defaults_and_columns_too_long_for_a_link_are_not_spelt():
    assert spell_options(ReadOptions(columns=range(1, 2000, 2))) == {}


def test_runs_of_numbers_become_ranges():
    assert spell_ranges([1, 2, 3, 7, 9, 10]) == "1-3,7,9-10"
    assert as_ranges(" 1 – 3, 7 2", "columns") == "1-3,7"


@pytest.mark.parametrize("text", ["a", "3-1", "1-", "1.5", "1-999999999", "1-2000,3000-5000"])
def test_a_bad_or_huge_range_is_refused(text):
    with pytest.raises(ValueError, match="columns"):
        typed_ticks(text, "column", 9000)


def test_options_get_their_controls_names_but_the_users_own_words_do_not():
    said = "The file's 'set header' is out, as is \"it's skip_rows\". Set header, or keep_rows."
    assert by_labels(said).endswith('"it\'s skip_rows". Set “Header row”, or “Keep rows”.')
    assert "'set header'" in by_labels(said)
