"""Reads one of a file's sheets or arrays, and names all the others."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from hebb_core.phrases import listing
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.options import Part, TableError

Parts = Sequence[Part]
Load = Callable[[Part | None], tuple[Part, Grid]]  # given no part, it chooses one
_MOST_NAMED = 30


def read_part(noun: str, parts: Parts, order: list[str], wanted: str | None, load: Load) -> Grid:
    """The part that is wanted, by its name or by its position in `order`."""
    named = {part.name: part for part in parts}
    named = {str(n): named[name] for n, name in enumerate(order, start=1)} | named
    parts = sorted(parts, key=lambda p: (not p.may_be_data, not p.usable, -math.prod(p.shape)))
    part = None if wanted is None else named.get(str(wanted))
    try:
        if wanted is not None and not (part and part.usable):
            raise TableError(f"There is no {noun} {wanted!r}{' that can be used' * bool(part)}.")
        part, grid = load(part)
    except TableError as error:
        raise with_parts(error, f"The file holds {_named(parts)}.", parts, order) from None
    others = [each for each in parts if each is not part]
    note = f"Read the {noun} {_named([part])}."
    note += f" The file also has {_named(others)}; set sheet to read another." * bool(others)
    if wanted is None and (rivals := [each.name for each in others if each.may_be_data]):
        doubt = f"Read the {noun} {listing([part.name])}, but the data could also be"
        caution = f"{doubt} {listing(rivals, _MOST_NAMED)}. Set sheet to choose."
        grid = replace(grid, cautions=(caution, *grid.cautions))
    grid = replace(grid, notes=(note, *grid.notes), sheets=tuple(order))
    return replace(grid, parts=tuple(parts), part=part.name)


def with_parts(error: TableError, note: str, parts: Parts, order: Sequence[str]) -> TableError:
    """The error, followed by the note. If any part is usable, choosing it may be the remedy."""
    option = error.option or ("sheet" if any(part.usable for part in parts) else None)
    longer = TableError(f"{error} {note}", option, order)
    longer.parts = tuple(parts)
    return longer


def _named(parts: Parts) -> str:
    shown = ", ".join(f"{listing([part.name])} ({part.about})" for part in parts[:_MOST_NAMED])
    return f"{shown} and more" if len(parts) > _MOST_NAMED else shown or "nothing"
