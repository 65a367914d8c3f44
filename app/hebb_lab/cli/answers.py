"""`hebb-lab answers`."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from glob import glob
from pathlib import Path
from unicodedata import normalize

from hebb_core.phrases import counted
from hebb_core.settings import brief
from hebb_lab.cli import terminal
from hebb_lab.cli.output import read_out, require_replaceable, staging
from hebb_lab.homework.class_results import as_csv, hardest
from hebb_lab.homework.hand_in import HandIn, read_hand_in

SUMMARY = "Gather students' hand-ins in one CSV, and list the questions that most got wrong."
USUAL_OUT = "answers.csv"
MOST_LISTED = 10


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="Hand-ins, or folders of them.")
    parser.add_argument(
        "--out", metavar="FILE.csv", help=f"It is replaced. By default, a new {USUAL_OUT}."
    )
    parser.epilog = "Hand-ins are for learning. Students can edit them, so they prove nothing."


def execute(given: argparse.Namespace) -> None:
    named = USUAL_OUT if given.out is None else given.out
    out = read_out(named)
    require_replaceable(out)
    if given.out is None and out.exists():
        raise ValueError(f"{named} exists; to replace it, add --out {named}")
    if out.suffix.lower() != ".csv" or named.endswith(("/", "\\")):
        # Otherwise `--out *.txt` would write over the first student's work.
        raise ValueError(f"--out: the name must end in .csv, unlike {brief(named)}")
    hand_ins = _read_all(path for path in _paths(given.files) if path.resolve() != out)
    if not hand_ins:
        raise ValueError("found no hand-in, so nothing was written")
    with staging(out.parent) as scratch:
        (scratch / out.name).write_bytes(as_csv(hand_ins))
    print(f"Wrote {named}, from {counted(len(hand_ins), 'hand-in')}.")
    _print_hardest(hand_ins.values())


def _paths(names: list[str]) -> Iterator[Path]:
    for name in names:
        # Windows leaves a pattern such as *.txt to the program. Path.glob takes no full path.
        matches = [] if Path(name).exists() else sorted(glob(name))  # noqa: PTH207
        for path in map(Path, matches or [name]):
            if path.is_dir():
                inside = (each for each in path.rglob("[!.]*") if not each.is_dir())
                yield from sorted(inside)
            else:
                yield path


def _read_all(paths: Iterable[Path]) -> dict[str, HandIn]:
    """The hand-ins by their files' names. Each file that is skipped is named, with the reason."""
    files: dict[HandIn, str] = {}
    for path in dict.fromkeys(paths):
        try:
            hand_in, notes = read_hand_in(path)
        except (ValueError, OSError) as error:
            terminal.remark(f"skipped {path}: {getattr(error, 'strerror', error)}")
            continue
        for note in notes:
            terminal.remark(f"{path}: {note}")
        if files.setdefault(hand_in, str(path)) != str(path):
            terminal.remark(f"skipped {path}: it is a copy of {files[hand_in]}")
    _note_namesakes(files)
    return {file: hand_in for hand_in, file in files.items()}


def _note_namesakes(files: dict[HandIn, str]) -> None:
    """They may be two students, so neither is dropped. Capitals do not make another name."""
    by_name: dict[str, list[HandIn]] = defaultdict(list)
    for hand_in in files:
        by_name[normalize("NFKC", hand_in.name).casefold()].append(hand_in)
    for alike in by_name.values():
        if len(alike) > 1:
            names = " or ".join(dict.fromkeys(brief(each.name) for each in alike))
            where = ", ".join(files[each] for each in alike)
            terminal.remark(
                f"{len(alike)} different files have the name {names}; each is counted: {where}"
            )


def _print_hardest(hand_ins: Iterable[HandIn]) -> None:
    questions = hardest(hand_ins)
    print("\nMost often wrong at the first try:" if questions else "No prediction was wrong.")
    for each in questions[:MOST_LISTED]:
        ((favourite, count),) = each.wrong.most_common(1)
        print(f"\n{each.wrong.total()} of {each.predictions} wrong in {each.step}: {each.question}")
        print(f"    {count} said: {favourite}")
    if rest := questions[MOST_LISTED:]:
        print(f"\nThe CSV has {counted(len(rest), 'more question')} that somebody got wrong.")
