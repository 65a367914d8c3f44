"""Whether runs that are compared start alike, and a start that all of them can share.

Unless they are set, the starting learning rate and the spread of the starting weights follow the
other settings (`model.initialisation`). So two runs that seem to differ only in γ may also differ
in how they start. A `rate` or `spread` that any of the runs sets is the user's own choice, and
these functions leave it out.
"""

from collections.abc import Iterable, Mapping, Sequence

from hebb_core.arguments import starting_rate, starting_spread
from hebb_core.data.table import Table
from hebb_core.settings import Settings

Runs = Iterable[tuple[Settings, Table | None]]
Starts = Mapping[str, Sequence[float]]
"""Under "rate" and "spread", each run's value."""

WORDS = {"rate": "learning rate", "spread": "weights' spread"}
ALIKE = 1.01
"""Values within this factor of each other count as the same."""


def how_starts_differ(runs: Runs) -> str:
    """A sentence, or "" if the runs start alike. Two runs are named in the order given."""
    return in_words(_unset_starts(runs))


def cautious_start(runs: Runs, digits: int = 17) -> dict[str, float]:
    """The lowest `rate` and `spread` among the runs, which is the start least likely to blow up.

    Examples
    --------
    >>> cautious_start([(Settings(gamma=gamma), None) for gamma in (0, 1, 3)], digits=3)
    {'rate': 0.00192, 'spread': 0.0722}
    """
    return {
        name: float(f"{min(values):.{digits}g}") for name, values in _unset_starts(runs).items()
    }


def in_words(starts: Starts) -> str:
    """The sentence of `how_starts_differ`, for starts that are known already."""
    parts = [
        f"{WORDS[name]} {values[0]:.3g} against {values[1]:.3g}"
        if len(values) == 2
        else f"{WORDS[name]} from {min(values):.3g} to {max(values):.3g}"
        for name, values in starts.items()
        if max(values) > ALIKE * min(values)
    ]
    return f"The runs start differently: {', '.join(parts)}." if parts else ""


def _unset_starts(runs: Runs) -> Starts:
    starts: dict[str, list[float]] = {}
    chosen = set()
    for settings, table in runs:
        for name, start in (("rate", starting_rate), ("spread", starting_spread)):
            starts.setdefault(name, []).append(start(settings, table))
            if getattr(settings, name) is not None:
                chosen.add(name)
    return {name: values for name, values in starts.items() if name not in chosen}
