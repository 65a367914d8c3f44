"""`hebb-lab answers`. tests/browser/test_homework.py feeds it what the page really writes."""

import csv
import re
from email.message import EmailMessage
from pathlib import Path
from random import Random
from textwrap import wrap

import pytest

MANUAL = (Path(__file__).parents[3] / "docs" / "homework.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```text\n(.*?)```", MANUAL, re.S)[1]
WORDS = "Only silence is uncorrelated with everything."


def write(file, name="Ada", *steps, words=WORDS, encoding="utf-8", newline="\n"):
    """A step is (edition, first prediction, result)."""
    head, step, end = EXAMPLE.replace("Ada", name).split("\n\n")
    step = step.replace(WORDS, words)
    blocks = [
        step.replace("3f9c2a71d0be", edition)
        .replace("dropout/2", f"dropout/{edition}")
        .replace("All ten will get weaker", prediction)
        .replace("Result: wrong", f"Result: {result}")
        for edition, prediction, result in steps
    ]
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text("\n\n".join([head, *(blocks or [step]), end]), encoding, newline=newline)
    return file


def rows(file="answers.csv", **dialect):
    with Path(file).open(encoding="utf-8-sig", newline="") as text:
        return list(csv.reader(text, **dialect))


def test_the_manuals_hand_in_becomes_one_row(command):
    assert command("answers", write("a.txt")).status == 0
    assert dict(zip(*rows(), strict=True)) == {
        "version": "1", "file": "a.txt", "name": "Ada", "saved": "2026-10-05T14:03:22Z",
        "step": "dropout/2", "lesson": "Dropout", "title": "Now forbid the overlap",
        "question": "How will ten neurons manage that?", "prediction": "All ten will get weaker",
        "result": "wrong", "status": "done", "explanation": WORDS, "edition": "3f9c2a71d0be",
    }  # fmt: skip


def test_the_questions_that_most_got_wrong_come_first(command):
    write("class/a.txt", "A", ("1", "Six", "wrong"), ("2", "Few", "wrong"), ("3", "Yes", "right"))
    write("class/b.txt", "B", ("1", "Ten", "right"), ("2", "All", "wrong"))
    write("class/c/c.txt", "C", ("1", "", ""), ("2", "All", "wrong"))
    said = command("answers", "class").out
    assert re.findall(r"(\d) of (\d) wrong in (\S+):.*\n +(.*)", said) == [
        ("3", "3", "dropout/2", "2 said: All"),
        ("1", "2", "dropout/1", "1 said: Six"),
    ]
    assert len(rows()) == 8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_that_an_editor_saved_again_reads_the_same(command, encoding):
    write("a.txt", "Zoë", words="One line.\n\nNote: another.", encoding=encoding, newline="\r\n")
    outcome = command("answers", "*.txt")
    assert (rows()[1][2], rows()[1][11]) == ("Zoë", "One line. Note: another.")
    assert ("not sound UTF-8" in outcome.err) == (encoding == "cp1252")


def test_one_spoilt_byte_costs_one_letter(command):
    Path("a.txt").write_bytes(EXAMPLE.encode("utf-8-sig").replace(b"Ada", b"Zo\xeb"))
    assert "not sound UTF-8" in command("answers", "a.txt").err
    assert rows()[1][2] == "Zo\ufffd"


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "no line “Hebb Lab answers”"),
        (b"name,mark\nAda,3\n", "no line “Hebb Lab answers”"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04", "unpack"),
        (b"x" * 2_000_001, "larger"),
        (EXAMPLE.replace("format 1", "format 2").encode(), "format 2"),
        (EXAMPLE[:-60].encode(), "cut short"),
        (EXAMPLE.replace("Result: wrong", "Result: nearly").encode(), "line 10: 'nearly'"),
        (EXAMPLE.replace("Status: done\n", "").encode(), "line 11 should begin with “Status:”"),
        (EXAMPLE.replace("Edition", "").encode(), "“Edition:” is missing"),
        (EXAMPLE.replace("Title: ", "").encode(), "“Title:” is missing before line 13"),
        (None, "no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_hand_in_is_named_and_skipped(command, content, reason):
    if content is not None:
        Path("odd.txt").write_bytes(content)
    outcome = command("answers", "odd.txt", write("a.txt"))
    assert (outcome.status, len(rows())) == (0, 2)
    assert "skipped odd.txt" in outcome.err
    assert reason in outcome.err


def test_a_copy_is_counted_once_and_namesakes_are_both_kept(command):
    outcome = command("answers", write("a.txt"), write("b.txt"), write("c.txt", words="Other."))
    assert [row[1] for row in rows()[1:]] == ["a.txt", "c.txt"]
    assert "b.txt: it is a copy of a.txt" in outcome.err
    assert "2 different files have the name 'Ada'" in outcome.err


def test_names_that_differ_only_in_case_or_in_how_an_accent_is_stored_get_a_note(command):
    names = {"a.txt": "Zoë Ray", "b.txt": "zoe\u0308 RAY", "c.txt": "Zoe Roy"}
    (note,) = command("answers", *(write(*each) for each in names.items())).err.splitlines()
    assert "2 different files have the name 'Zoë Ray' or " in note
    assert note.endswith("a.txt, b.txt") and len(rows()) == 4


def test_a_step_that_is_repeated_under_a_new_title_has_two_rows_and_counts_once(command):
    head, step, end = EXAMPLE.split("\n\n")
    again = step.replace("dropout/2", "dropout/5").replace("Now forbid", "Again forbid")
    Path("a.txt").write_text("\n\n".join([head, step, again, end]))
    outcome = command("answers", "a.txt")
    assert [row[4] for row in rows()[1:]] == ["dropout/2", "dropout/5"]
    assert "1 of 1 wrong in dropout/2" in outcome.out and not outcome.err


def test_a_hand_in_reads_the_same_however_a_mail_wraps_and_quotes_it(command):
    random = Random(0)
    pieces = ["γ", "> 0", "Step: one", "Edition: new", "Result:", "End of the answers.", "so"]
    for index in range(60):
        words = " ".join(random.choices(pieces, k=30))
        file = write(f"sent/{index}.txt", f"Ada Augusta King Noel Byron {index}", words=words)
        width, quote = random.randint(30, 78), random.choice(["", "> ", ">> ", "> > ", "    "])
        lines = Path(file).read_text(encoding="utf-8").splitlines()
        pasted = [quote + part for line in lines for part in wrap(line, width) or [""]]
        mail = [
            "Subject: week 3",
            "",
            "Dear Dr Hebb,",
            *pasted,
            "-- ",
            "Name: Ada",
            "Sent by phone",
        ]
        Path("mailed").mkdir(exist_ok=True)
        Path(f"mailed/{index}.txt").write_text("\r\n".join(mail), "utf-8", newline="")
    for folder in ("sent", "mailed"):
        assert not command("answers", folder, "--out", f"{folder}.csv").err
    assert [row[2:] for row in rows("mailed.csv")] == [row[2:] for row in rows("sent.csv")]
    assert len(rows("mailed.csv")) == 61


@pytest.mark.parametrize("how", ["quoted-printable", "base64", "attached"])
def test_a_saved_mail_is_read(command, how):
    words = "With γ = 1 they part. " * 8 + "Really."
    text = Path(write("a.txt", "Zoë", words=words)).read_text(encoding="utf-8")
    mail = EmailMessage()
    mail["Subject"] = "Week 3"
    if how == "attached":
        mail.set_content("Here it is.")
        mail.add_attachment(text.encode(), "text", "plain", filename="answers.txt")
    else:
        mail.set_content(f"Hello,\n{text}\nZoë", cte=how)
        mail.add_alternative(f"<pre>{text}</pre>", subtype="html")
    Path("a.eml").write_bytes(bytes(mail))
    assert not command("answers", "a.eml").err
    assert (rows()[1][2], rows()[1][11]) == ("Zoë", words)


def test_a_second_hand_in_in_one_file_is_not_dropped_in_silence(command):
    Path("a.txt").write_text(EXAMPLE + EXAMPLE.replace("Ada", "Bea"))
    assert "another begins at line 16" in command("answers", "a.txt").err


def test_no_students_text_becomes_a_formula_or_steers_the_terminal(command):
    random, pieces = Random(0), [*'=+-@;," \t\x1b', "SUM(A1)", "γ"]
    texts = ["".join(random.choices(pieces, k=6)) for _ in range(150)]
    for index, text in enumerate(texts):
        write(f"class/{index:03}.txt", f"{text}{index}", ("1", text, "wrong"), words=text)
    outcome = command("answers", "class")
    assert "\x1b" not in outcome.out + outcome.err
    for delimiter in ",;":
        cells = [cell for row in rows(delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    kept = [row[11].replace("'", "") for row in rows()[1:]]
    assert kept == [" ".join(text.replace("\x1b", " ").split()) for text in texts]


def test_nothing_is_written_over_unasked(command):
    Path("answers.csv").write_text("my marks")
    assert "--out answers.csv" in command("answers", write("a.txt")).refusal
    assert "must end in .csv" in command("answers", "--out", "a.txt", write("b.txt")).refusal
    assert command("answers", "missing.txt", "--out", "answers.csv").status == 2
    assert Path("answers.csv").read_text() == "my marks"
    assert command("answers", "a.txt", "answers.csv", "--out", "answers.csv").err == ""
    assert len(rows()) == 2
