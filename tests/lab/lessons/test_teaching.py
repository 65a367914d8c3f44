"""docs/teaching.md: its links open, and its numbers are what the runs give.

A comment after a link holds checks of that run. Each number in bold must stand in the last one.
"""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from hebb_lab.lessons.checks import read_check
from tests.lab.lessons.claims import failures
from tests.lab.lessons.student import Student

TEXT = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
LINK = r"\]\(http://localhost:5006/app\?([^)]*)\)"
QUERIES = re.findall(LINK, TEXT)
_PARTS = re.split(LINK + r"[.,]?<!--(.*?)-->", TEXT)
CLAIMS = list(zip(_PARTS[1::3], _PARTS[2::3], _PARTS[3::3], strict=True))


def bold_numbers(text):
    bold = " ".join(re.findall(r"\*\*(.*?)\*\*", text, re.S)).replace("−", "-")
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", bold)]


def test_every_link_opens_with_no_notice():
    assert len(QUERIES) == TEXT.count("http://")
    for query in QUERIES:
        assert dict(parse_qsl(query, strict_parsing=True))
        assert Student(query).visit.notices == [], query


def test_no_number_in_bold_goes_unchecked():
    assert len(CLAIMS) == TEXT.count("<!--")
    assert [n for *_, words in CLAIMS for n in bold_numbers(words)] == bold_numbers(TEXT)


@pytest.mark.slow
@pytest.mark.parametrize(("query", "comment", "words"), CLAIMS, ids=[each[0] for each in CLAIMS])
def test_the_answers_hold_on_every_seed(query, comment, words):
    visit, checks = Student(query).visit, [read_check(text) for text in comment.split(";")]
    assert set(bold_numbers(words)) <= {number for check in checks for number in check.numbers}
    assert not failures(visit.settings, visit.playhead, checks)
