"""A TOML file whose values know where they stand, so that a mistake can name its line."""

import tomllib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

from hebb_core.settings import brief

MAX_BYTES = 50_000
Keys = tuple[str | int, ...]
_KINDS = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    list: "a list",
    dict: "a table",
}


@dataclass(frozen=True)
class Node:
    """A value in a file, and the keys that lead to it. A missing one has the value None."""

    path: Path
    source: str
    keys: Keys
    value: Any

    def __getitem__(self, key: str) -> "Node":
        table = {} if self.value is None else self.of(dict)
        return replace(self, keys=(*self.keys, key), value=table.get(key))

    def of(self, kind: type, default: Any = None) -> Any:
        """The value, which must be of this kind. It may be missing only if there is a default."""
        if self.value is None and default is None:
            self.refuse("this is missing")
        if self.value is not None and type(self.value) is not kind:
            self.refuse(f"this must be {_KINDS[kind]}, not {brief(self.value)}")
        return default if self.value is None else self.value

    def entries(self, least: int, most: int) -> list["Node"]:
        values = self.of(list, None if least else [])
        if not least <= len(values) <= most:
            self.refuse(f"there must be from {least} to {most}, not {len(values)}")
        return [replace(self, keys=(*self.keys, i), value=each) for i, each in enumerate(values)]

    def allow(self, *keys: str) -> None:
        """Refuse any other key in this table: a misspelt one would be ignored in silence."""
        for key in self.of(dict, {}):
            if key not in keys:
                near = get_close_matches(key[:40], keys, n=1)
                hint = f"did you mean {near[0]}?" if near else f"the keys are {', '.join(keys)}"
                self[key].refuse(f"no such key here; {hint}")

    def refuse(self, reason: object) -> NoReturn:
        place = " ".join(str(key + 1) if isinstance(key, int) else key[:40] for key in self.keys)
        line = _line_of(self.source, self.keys)
        raise ValueError(f"{self.path}, line {line} ({place}): {reason}") from None

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Adds this value's file and line to the message of a ValueError raised inside."""
        try:
            yield
        except ValueError as error:
            self.refuse(error)


def read_document(path: Path) -> Node:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"a lesson has at most {MAX_BYTES:,} bytes")
        source = path.read_text(encoding="utf-8-sig")
        return Node(path, source, (), tomllib.loads(source))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise ValueError(f"{path}, line {line}: save the file as UTF-8") from None
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: {error}") from None


def _line_of(source: str, keys: Keys) -> int:
    """The line where this value's statement starts, or its table's if it is missing.

    tomllib keeps no positions, so this looks for the shortest start of the file that has the value.
    """
    lines = source.split("\n")

    def depth(count: int) -> int:
        """How many of the keys the file has, up to the end of the statement at this line."""
        for end in range(count, len(lines)):
            with suppress(tomllib.TOMLDecodeError):
                return _depth(tomllib.loads("\n".join(lines[:end])), keys)
        return deepest

    deepest = _depth(tomllib.loads(source), keys)
    return max(1, bisect_left(range(len(lines) + 1), deepest, key=depth))


def _depth(value: Any, keys: Keys) -> int:
    for depth, key in enumerate(keys):
        try:
            value = value[key]
        except LookupError:
            return depth
    return len(keys)
