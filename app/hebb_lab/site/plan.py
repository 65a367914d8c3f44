"""Which links a site has.

They come in batches. A batch is one task of the build, and one file for the browser. Where a link
leaves something unsaid, the first recording that fits is shown, so the usual one comes first.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hebb_core import Settings
from hebb_core.model.dynamics import ETA
from hebb_core.settings import NETWORKS
from hebb_lab.dashboard.actions import Action
from hebb_lab.lessons import Lesson, Step, all_lessons
from hebb_lab.pages.experiments.catalogue import EXPERIMENTS
from hebb_lab.pages.figures.page import FIGURES
from hebb_lab.pages.map.moments import STOPS
from hebb_lab.pages.map.spans import Span
from hebb_lab.pages.sample.animation import animation
from hebb_lab.pages.sample.choice import Cell, Synapse, receivers, senders
from hebb_lab.pages.sample.inspection import Question, inspect
from hebb_lab.site.recorder import Route
from hebb_lab.site.stops import settings_of
from hebb_lab.tables import BUILT_IN, built_in
from hebb_lab.visit.links import HOME, Link
from hebb_lab.visit.run import Run

Batch = list[Route]

PAPER = Settings()
EACH_NETWORK = (PAPER.network, *(name for name in NETWORKS.values() if name != PAPER.network))
ALPHAS = tuple(dict.fromkeys((PAPER.alpha, 0.3, *Span("alpha").values(Run()), 10)))
GAMMAS = tuple(dict.fromkeys((PAPER.gamma, *Span("gamma").values(Run()), 3)))
"""These include the map's, so that each of its cells opens a run that Live has anyway."""
ONE_AT_A_TIME: Mapping[str, Sequence[float]] = {
    "beta": (0.5, 1, 3, 5, 8),
    "k": (1, 2, 3, 4, 5, 7, 14, 20),
    "l": (1, 2, 3, 4, 5, 7, 16),
    "noise": (0, 1, 2),
}
EIGENVALUES = (0.5, 1.5, 3, 10, 20)
SAMPLES = (1, 2, 3, 1001, 10001)
ETAS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1)
PHASES = ("", "try", "explain")
FEW_SYNAPSES = 100
ROUNDS = 5
"""How many seeds of each bet are recorded."""


def whole_course() -> list[Batch]:
    return [
        *maps(),
        *figures(),
        *live(),
        *data(),
        *samples(),
        *experiments(),
        *lessons(all_lessons()),
    ]


def live(
    networks: Sequence[str] = EACH_NETWORK,
    alphas: Sequence[float] = ALPHAS,
    gammas: Sequence[float] = GAMMAS,
    alone: Iterable[dict[str, Any]] | None = None,
) -> Iterator[Batch]:
    """Every combination of network, α and γ, and in each network the changes that come `alone`."""
    for network in networks:
        for gamma in gammas:
            yield [_route(_run(network, alpha=alpha, gamma=gamma)) for alpha in alphas]
    for values in _single_changes() if alone is None else alone:
        yield [_route(_run(network, **values)) for network in networks]


def lessons(chosen: Sequence[Lesson]) -> Iterator[Batch]:
    yield [_route(Run(), "lessons")]
    for lesson in chosen:
        for number in range(1, len(lesson.steps) + 1):
            yield from step(lesson, number)


def step(lesson: Lesson, number: int) -> Iterator[Batch]:
    """A step's phases with all their runs, and the samples near any that it looks inside."""
    taught = lesson.steps[number - 1]
    result = taught.result.run
    yield [
        _route(run, "lessons", lesson=lesson.name, step=number, phase=phase)
        for phase in PHASES
        for run in _runs_of(taught, phase)
    ]
    if inside := taught.inside:
        first = inside.sample
        detour = {"from": f"{lesson.name}/{number}", "synapse": inside.synapse}
        near = dict.fromkeys([first, *range(max(1, first - 3), first + 6)])
        yield [
            _inside(result, each, **detour) for each in near if each <= result.settings.samples + 1
        ]


def maps() -> Iterator[Batch]:
    for network in ("adaptive", "whitening"):  # the PCA network has no α to sweep
        counts = [_route(_run(network), "map", time=time) for time in range(len(STOPS))]
        yield [*counts, _route(_run(network), "map", measure="dropout_time")]


def figures(numbers: Iterable[int] = FIGURES) -> Iterator[Batch]:
    for number in numbers:
        networks = EACH_NETWORK if number == 3 else EACH_NETWORK[:1]  # the others show all three
        yield [_route(_run(network), "figures", figure=number) for network in networks]


def data(names: Iterable[str] = BUILT_IN) -> Iterator[Batch]:
    """Each data set in each network, as it is proposed and with one change at a time."""
    yield [_route(_run(network), "data") for network in EACH_NETWORK]
    for table in map(built_in, names):
        usual = [Run(Settings(network=each, alpha=table.alpha), table) for each in EACH_NETWORK]
        alphas = ({"alpha": round(table.alpha * factor, 1)} for factor in (0.5, 2))
        changes: list[dict[str, Any]] = [{}, *alphas, {"gamma": 0}, {"k": 2}, {"k": 5}, {"k": 16}]
        runs = [run.with_settings(**values) for values in changes for run in usual]
        yield [_route(run, view) for run in runs for view in ("data", HOME)]


def samples() -> Iterator[Batch]:
    for network in EACH_NETWORK:
        for number in SAMPLES:
            yield [_inside(_run(network), number)]


def experiments() -> Iterator[Batch]:
    yield [_route(Run(), "experiments"), *(Route(f"experiment={name}") for name in EXPERIMENTS)]


def _runs_of(taught: Step, phase: str) -> list[Run]:
    """The runs that a phase of a step can show, beginning with the one that it opens with."""
    result = taught.result.run
    if taught.bet:
        first = result if phase else taught.setup.run
        last = min(first.settings.seed + ROUNDS - 1, Settings.param.seed.bounds[1])
        return [first.with_settings(seed=seed) for seed in range(first.settings.seed, last + 1)]
    runs = [Run(settings, result.table) for settings in settings_of(taught)]
    if any(map(taught.how_start_differs, runs)):
        runs += [run.with_settings(**taught.common_start) for run in runs]
    return list(dict.fromkeys([result] * (phase == "explain") + runs))


def _single_changes() -> Iterator[dict[str, Any]]:
    for name, values in ONE_AT_A_TIME.items():
        yield from ({name: value} for value in values)
    usual = PAPER.eigenvalues
    for index in range(len(usual)):
        for middle in (*((value,) for value in EIGENVALUES), ()):
            yield {"eigenvalues": usual[:index] + middle + usual[index + 1 :]}
    yield {"eigenvalues": (*usual, 3)}  # what Add gives


def _inside(run: Run, number: int, **extras: object) -> Route:
    """One sample: each step size, and each synapse that can be picked from the circuit."""
    shown = inspect(Question(run, number, ETA), None, lambda _: None)
    cells = receivers(shown.sample)
    synapses = [Synapse(pre, post) for post in cells for pre in senders(shown.sample, post)]
    if len(synapses) > FEW_SYNAPSES:
        drawn = json.loads(animation(shown))
        synapses = [
            Synapse(Cell(pathway[-1], j), Cell(pathway[-2], i))
            for pathway, lines in (*drawn["weights"].items(), *drawn["changes"].items())
            for i, j, _ in lines
        ]
    then = [Action("eta", str(eta)) for eta in (*ETAS, ETA)]
    then += [Action("synapse", str(each)) for each in dict.fromkeys(synapses)]
    return Route(_route(run, "sample", sample=number, **extras).query, tuple(then))


def _run(network: str, **values: Any) -> Run:
    return Run(Settings(network=network, **values))


def _route(run: Run, view: str = HOME, **extras: object) -> Route:
    texts = {key: str(value) for key, value in extras.items() if value}
    return Route(Link(run, view=view, extras=texts).query())
