"""Which run this is, in words."""

from collections.abc import Collection

from hebb_core import Settings, Table
from hebb_core.model.rule import ignored, ignored_by_all
from hebb_core.phrases import listing
from hebb_core.settings.notation import spell
from hebb_lab.frontend.wording import NETWORK_NAMES, describe, describe_change


def in_a_line(settings: Settings, table: Table | None, but: Collection[str] = ()) -> str:
    """The network, its input, and whatever else differs from the paper, `but` these settings."""
    head = f"{NETWORK_NAMES[settings.network]} network on {input_name(table)}"
    unused = ignored
    if "network" in but:
        head, unused = f"On {input_name(table)}", ignored_by_all
    skipped = {"network", "changes", *but, *unused(settings, table is not None)}
    parts = [describe(n, v) for n, v in settings.differences().items() if n not in skipped]
    parts += [describe_change(change) for change in settings.changes if change.name not in but]
    if not parts:
        return f"{head}, with the paper's settings."
    return f"{head}, with {'; '.join(parts)}. The other settings are the paper's."


def input_name(table: Table | None) -> str:
    if table is None:
        return "Gaussian input"
    return listing([table.name]) + " (standardised)" * table.standardised


def in_use(settings: Settings, table: Table | None) -> dict[str, str]:
    """Every setting that has an effect, spelt as in a flag or a link."""
    unused = ignored(settings, table is not None)
    values = settings.values().items()
    return {name: spell(value) or "none" for name, value in values if name not in unused}
