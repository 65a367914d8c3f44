"""The experiments that Sections V and VI suggest, as runs to start from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hebb_core import Change, Settings, simulate
from hebb_core.settings.changes import LESION
from hebb_lab.visit.controls import SUGGESTED_MEMORY


@dataclass(frozen=True)
class Setup:
    """A run, the one to pin beside it, and the sample from which it is worth watching."""

    settings: Settings
    pinned: Settings | None = None
    start: int = 0


@dataclass(frozen=True)
class Experiment:
    """`set_up` takes a seed. `views` are names in `VIEWS`. The text is in its template."""

    title: str
    question: str
    set_up: Callable[[int], Setup]
    views: tuple[str, ...]


def _forgetful(seed: int, **values: object) -> Settings:
    return Settings(seed=seed, memory=SUGGESTED_MEMORY, covariance="present", **values)


def _neurogenesis(seed: int) -> Setup:
    return Setup(_forgetful(seed, k=2, changes=[Change(3000, "k", 4)]), start=300)


def _lesion(seed: int) -> Setup:
    intact, at = _forgetful(seed, k=6), 5000
    variances = np.diag(simulate(intact, samples=at).present_covariance[-1])
    strongest = int(np.argmax(variances)) + 1
    return Setup(intact.replace(changes=[Change(at, LESION, strongest)]), start=2000)


def _new_input(seed: int) -> Setup:
    fifth = Change(5000, "eigenvalues", (7, 6, 5, 4, 3))
    adaptive = Settings(seed=seed, noise=0, covariance="present", changes=[fifth])
    return Setup(adaptive.replace(network="pca"), pinned=adaptive, start=2000)


def _interneurons(seed: int) -> Setup:
    return Setup(Settings(seed=seed, rho=1), pinned=Settings(seed=seed))


EXPERIMENTS = {
    "neurogenesis": Experiment(
        "Neurogenesis",
        "Do new neurons take up what the old ones miss?",
        _neurogenesis,
        ("circuit", "spectrum", "variance_history", "covariance"),
    ),
    "lesion": Experiment(
        "Lesion",
        "When a neuron is lost, does a spare one take over?",
        _lesion,
        ("circuit", "spectrum", "variance_history", "norm_history"),
    ),
    "new-input": Experiment(
        "A new input",
        "Can silent neurons wake? Can dropped ones?",
        _new_input,
        ("covariance", "variance_history", "norms", "spectrum"),
    ),
    "interneurons": Experiment(
        "Interneurons",
        "Can the interneurons decorrelate too?",
        _interneurons,
        (
            "interneuron_covariance",
            "interneuron_norms",
            "interneuron_decorrelation_error",
            "circuit",
        ),
    ),
}
