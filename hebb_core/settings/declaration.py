"""Every setting of a run, declared once.

`bounds` are what the library and the command line accept, and `softbounds` are the sliders'
ranges. Flags, URL parameters, controls and their help are all made from these declarations.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any

import param

from hebb_core.network_kinds import KINDS
from hebb_core.phrases import html_table
from hebb_core.settings.changes import CHANGEABLE, FACTOR_BOUNDS, LESION, NUDGE, Change, Roster

NETWORKS = {kind.title: name for name, kind in KINDS.items()}
MAX_CHANGES = 120
MAX_NEURONS = 128
PICKLE_VERSION = 4


class Spectrum(param.Parameter):
    """A tuple of numbers. The bounds hold for each of them."""

    __slots__ = ("bounds", "softbounds", "softcount", "step")

    def __init__(self, default: tuple[float, ...], **declared: Any) -> None:
        own = {name: declared.pop(name) for name in Spectrum.__slots__}
        super().__init__(default, **declared)
        for name, value in own.items():
            setattr(self, name, value)


class StepLimit(param.Parameter):
    """One of the `words`, or a number within the `bounds`."""

    words = ("auto", "off")
    bounds = (0.001, 100)


class Settings(param.Parameterized):
    """What a run depends on. The defaults are the paper's, and an instance never changes.

    Examples
    --------
    >>> Settings(network="whitening").replace(gamma=0.5)
    Settings(network='whitening', gamma=0.5)
    >>> Settings(k=0)
    Traceback (most recent call last):
    ValueError: k must be a whole number from 1 to 128, not 0
    """

    # fmt: off
    network = param.Selector(
        default="adaptive", objects=NETWORKS, label="Network",
        doc="Which of the paper's circuits learns.")
    alpha = param.Number(
        1.0, bounds=(1e-6, 1e6), softbounds=(0.1, 10), step=0.1, label="Threshold α",
        doc="Components weaker than α are discarded.")
    beta = param.Number(
        2.0, bounds=(1e-6, 1e6), softbounds=(0.1, 10), step=0.1, label="Output variance β",
        doc="Each kept component leaves with variance β.")
    gamma = param.Number(
        1.0, bounds=(0, 100), softbounds=(0, 3), step=0.05, label="Decorrelation γ",
        doc="How hard correlated outputs are penalised.")
    rho = param.Number(
        0.0, bounds=(0, 100), softbounds=(0, 3), step=0.05, label="Interneuron decorrelation ρ",
        doc="Like γ, but for the interneurons.")
    k = param.Integer(
        10, bounds=(1, MAX_NEURONS), softbounds=(1, 32), label="Principal neurons k",
        doc="The neurons that carry the output.")
    l = param.Integer(
        10, bounds=(1, MAX_NEURONS), softbounds=(1, 32), label="Interneurons l",
        doc="Their feedback can have either sign.")
    n = param.Integer(
        64, bounds=(2, 1024), softbounds=(2, 128), label="Input dimensions n",
        doc="How many numbers make up one sample.")
    eigenvalues = Spectrum(
        (7.0, 6.0, 5.0, 4.0), bounds=(0, 1e6), softbounds=(0, 20), softcount=12, step=0.1,
        label="Input eigenvalues λ", doc="The variance of each strong input direction.")
    noise = param.Number(
        0.5, bounds=(0, 1e6), softbounds=(0, 2), step=0.05, label="Noise floor",
        doc="All other eigenvalues lie between 0 and this.")
    turn = param.Number(
        0.0, bounds=(-360, 360), softbounds=(-180, 180), step=1, label="Turn",
        doc="Degrees by which the two strongest input directions are rotated in their own plane.")
    samples = param.Integer(
        10_000, bounds=(1, 100_000_000), softbounds=(1, 200_000), label="Run length",
        doc="How many samples the network sees.")
    seed = param.Integer(
        0, bounds=(0, 2**32 - 1), label="Seed",
        doc="Chooses the input and the starting weights.")
    memory = param.Integer(
        None, bounds=(10, 1_000_000_000), allow_None=True, label="Memory",
        doc="Forget over this many samples. Our extension: the paper has none.")
    jitter = param.Number(
        0.0, bounds=(0, 1), softbounds=(0, 0.1), step=0.005, label="Jitter",
        doc="Under a memory, noise keeps a dead synapse at about this size, which puts a floor "
        "under fading. Our extension: the paper has none.")
    covariance = param.Selector(
        default="average", objects={"All samples so far": "average", "Present weights": "present"},
        label="Output covariance",
        doc="The paper averages over the whole past; the present one is F C Fᵀ.")
    subspace = param.Selector(
        default="variance", objects={"Output variance": "variance", "Singular value": "literal"},
        label="Rank the learned subspace by",
        doc="The paper ranks by singular value, which fails for PCA with spare neurons.")
    forecast = param.Number(
        None, bounds=(1, 1e300), allow_None=True, label="Forecast",
        doc="Go on to this many samples by the rule's average, such as 1e30.")
    changes = param.Parameter(
        (), label="Changes in mid-run",
        doc="Timed changes, such as 5000:gamma=1;7000:k=12;8000:nudge=3x2;9000:lesion=3.")
    weight_seed = param.Integer(
        None, bounds=(0, 2**32 - 1), allow_None=True, label="Weight seed",
        doc="Chooses the starting weights apart from the input. With none, the seed does.")
    rate = param.Number(
        None, bounds=(1e-15, 10), allow_None=True, label="Starting learning rate",
        doc="1/D at the start. With none, it follows the other settings.")
    spread = param.Number(
        None, bounds=(1e-9, 10), allow_None=True, label="Starting weights' spread",
        doc="The standard deviation of the input weights at the start. With none, it follows the "
        "other settings.")
    step_limit = StepLimit(
        "auto", label="Step limit",
        doc="Caps what one sample can teach: off, a number such as 0.5, or auto, which uses it "
        "only where a table would go unstable. Our extension, and not strictly local.")
    # fmt: on

    def __init__(self, **values: Any) -> None:
        self._hold({name: checked(name, value) for name, value in values.items()})

    def _hold(self, values: dict[str, Any]) -> None:
        self._values = _DEFAULTS | values
        _check_together(self)

    def __getattribute__(self, name: str) -> Any:
        # A run makes and reads settings for each of its changes, which param does slowly. So the
        # values are kept in a plain dict, and param learns of them only if it is asked.
        own = object.__getattribute__(self, "__dict__")
        if name in _DEFAULTS:
            return own["_values"][name]
        if name == "param" and "_told_param" not in own:
            own["_told_param"] = True
            super().__init__(**self.differences())
        return object.__getattribute__(self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in NAMES and ("_told_param" not in vars(self) or self._param__private.initialized):
            raise AttributeError(f"settings never change: use settings.replace({name}=...)")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "_values": self._values}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A setting that an old pickle lacks gets its default. One with no version is version 1."""
        if (version := state.get("version", 1)) > PICKLE_VERSION:
            raise ValueError(f"these settings are of version {version}: upgrade Hebb Lab")
        self._hold(state["_values"])

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def replace(self, **values: Any) -> Settings:
        """A copy with some values replaced."""
        if not values:
            return self
        copy = Settings.__new__(Settings)
        copy._hold(self._values | {name: checked(name, value) for name, value in values.items()})
        return copy

    def differences(self, other: Settings | None = None) -> dict[str, Any]:
        """The values that differ from `other`'s, or else from the paper's."""
        base = _DEFAULTS if other is None else other._values
        return {name: value for name, value in self._values.items() if value != base[name]}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self._values == other._values

    def __hash__(self) -> int:
        return hash(tuple(self._values.values()))

    def __repr__(self) -> str:
        return f"Settings({', '.join(f'{k}={v!r}' for k, v in self.differences().items())})"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        """The main settings, and any other that differs from the paper's."""
        differing = self.differences()
        main = {"network", "gamma", "k", "samples", "seed", *KINDS[self.network].uses}
        rows = [
            (name, str(value) + f" (default: {_DEFAULTS[name]})" * (name in differing))
            for name, value in self._values.items()
            if name in main or name in differing
        ]
        return html_table("Settings. Those not shown are the paper's.", rows)


NAMES = tuple(name for name in Settings.param if name != "name")
_DEFAULTS = {name: getattr(Settings, name) for name in NAMES}


def checked(name: str, value: Any) -> Any:
    """`value` in the one form in which it is kept, or a ValueError that says what is allowed."""
    if name not in NAMES:
        raise ValueError(f"{brief(name)} is not a setting; they are {', '.join(NAMES)}")
    declared = Settings.param[name]
    if name == "changes":
        return _checked_changes(value)
    if isinstance(declared, param.Selector):
        if not isinstance(value, str) or value not in declared.objects:
            raise ValueError(
                f"{name} must be one of {', '.join(declared.objects)}, not {brief(value)}"
            )
        return value
    if isinstance(declared, Spectrum):
        listed = _listed(name, value, "numbers")
        if not listed:
            raise ValueError(f"{name} needs at least one number")
        return tuple(checked_number("each eigenvalue", each, declared.bounds) for each in listed)
    if isinstance(declared, StepLimit):
        return _checked_limit(name, value)
    if value is None and declared.allow_None:
        return None
    return checked_number(name, value, declared.bounds, whole=isinstance(declared, param.Integer))


def checked_number(name: str, value: Any, bounds: tuple[float, float], whole: bool = False) -> Any:
    low, high = bounds
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_number and low <= value <= high and not (whole and value != int(value)):
        return int(value) if whole else float(value) + 0.0  # + 0.0 turns -0.0 into 0.0
    kind = "a whole number" if whole else "a number"
    raise ValueError(f"{name} must be {kind} from {low:,.10g} to {high:,.10g}, not {brief(value)}")


def brief(value: Any) -> str:
    """A user's value, short enough for a one-line message."""
    text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


def _listed(name: str, value: Any, of: str) -> tuple[Any, ...]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise ValueError(f"{name} must be a sequence of {of}, not {brief(value)}")
    return tuple(value)


def _checked_limit(name: str, value: Any) -> str | float:
    if isinstance(value, str) and value in StepLimit.words:
        return value
    try:
        return float(checked_number(name, value, StepLimit.bounds))
    except ValueError as error:
        words = ", ".join(StepLimit.words)
        raise ValueError(str(error).replace("must be", f"must be {words} or", 1)) from None


def _checked_changes(value: Any) -> tuple[Change, ...]:
    if isinstance(value, str):
        from hebb_core.settings.notation import parse  # which needs these declarations

        return tuple(parse("changes", value))
    listed = _listed("changes", value, "Change(at, name, value)")
    if len(listed) > MAX_CHANGES:
        raise ValueError(f"changes: a run has at most {MAX_CHANGES}, not {len(listed)}")
    changes = []
    for change in listed:
        if not isinstance(change, Change):
            raise ValueError(f"changes: {brief(change)} is not a Change(at, name, value)")
        at = checked_number("a change's time", change.at, Settings.param.samples.bounds, True)
        if change.name == LESION:
            new = checked_number(LESION, change.value, (1, MAX_NEURONS), whole=True)
        elif change.name == NUDGE:
            new = _checked_nudge(change.value)
        elif change.name in CHANGEABLE:
            new = checked(change.name, change.value)
        else:
            raise ValueError(
                f"changes: {brief(change.name)} cannot change in mid-run; "
                f"{', '.join(CHANGEABLE)}, {NUDGE} and {LESION} can"
            )
        changes.append(Change(at, change.name, new))
    return tuple(sorted(changes, key=lambda change: change.at))


def _checked_nudge(value: Any) -> tuple[int, float]:
    is_sequence = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    pair = tuple(value) if is_sequence else ()
    if len(pair) != 2:
        raise ValueError(
            "changes: a nudge takes a neuron and a factor, as in 100:nudge=3x2 or "
            f"Change(100, 'nudge', (3, 2)), not {brief(value)}"
        )
    return (
        checked_number("a nudge's neuron", pair[0], (1, MAX_NEURONS), whole=True),
        checked_number("a nudge's factor", pair[1], FACTOR_BOUNDS),
    )


def _check_together(settings: Settings) -> None:
    later = [change.value for change in settings.changes if change.name == "eigenvalues"]
    longest = max(len(spectrum) for spectrum in [settings.eigenvalues, *later])
    if longest > settings.n:
        raise ValueError(
            f"{longest} eigenvalues do not fit in n = {settings.n} input dimensions: "
            "raise n or list fewer"
        )
    roster = Roster.full(settings.k, settings.l).after(settings.changes)
    if max(len(roster.principal), len(roster.interneurons)) > MAX_NEURONS:
        raise ValueError(f"changes: a population has at most {MAX_NEURONS} neurons over a run")
