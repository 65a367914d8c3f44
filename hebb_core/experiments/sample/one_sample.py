"""Inside one sample of a run: the input arrives, activity settles, and the synapses change."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hebb_core import paper
from hebb_core.arguments import setting_out
from hebb_core.arrays import Array
from hebb_core.data.table import Table
from hebb_core.engine.batch import Plan, Progress, learned, stages_of
from hebb_core.engine.stepping import Work, in_turns
from hebb_core.engine.workload import Workload
from hebb_core.experiments.sample.plasticity import PathwayUpdate, pathway_updates
from hebb_core.experiments.sample.settling import Settling, settle
from hebb_core.loops import choose_method
from hebb_core.model.dynamics import ETA, is_stable
from hebb_core.model.initialisation import rewire, starting_synapses
from hebb_core.model.jitter import kick, kicks_between
from hebb_core.network import UnstableError
from hebb_core.settings import Settings, checked_number
from hebb_core.settings.timeline import Epoch
from hebb_core.simulation import simulate_ends
from hebb_core.synapses import Synapses, Weights

ETA_BOUNDS = (1e-4, 2.0)


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """What one sample does to a network. As in a trace, k and l count absent neurons too.

    Attributes
    ----------
    number : int
        The paper's T, from 1. The network has seen ``number - 1`` samples before it.
    epoch : Epoch
        The settings in force, and which neurons are present.
    stable : bool
        If not, activity never reaches the fixed point, and the updates are only arithmetic.
    before, after : Weights
    x, y, z : (n,), (k,), (l,)
        The input, and the fixed point by direct solution, from which the synapses learn.
    updates : mapping of str to PathwayUpdate
        For "w_yx", "w_yy", "w_yz", "w_zy" and "w_zz".
    """

    number: int
    epoch: Epoch
    stable: bool
    before: Weights
    x: Array
    y: Array
    z: Array
    updates: Mapping[str, PathwayUpdate]
    after: Weights
    _stages: Plan = field(kw_only=True)

    def settle(self, eta: float = ETA, *, lower: bool = True) -> Settling:
        """The Jacobi iteration toward `y` and `z`. Without `lower`, too large an η diverges."""
        eta = checked_number("eta", eta, ETA_BOUNDS)
        drive = np.concatenate([self.before.w_yx @ self.x, np.zeros(len(self.z))])
        return settle(Synapses.of(self.before).dynamics, drive, len(self.y), eta, lower)

    def next(self) -> "Sample":
        """The following sample, without running again. The input goes on past the run's end."""
        if not self.stable:
            raise UnstableError(
                f"the network's activity no longer settles at sample {self.number:,}, "
                "so there is no later sample to look into"
            )
        synapses = Synapses.of(self.after)
        for kicks in kicks_between(self.epoch, len(self.x), self.number - 1, self.number):
            kick(synapses, kicks)
        for stage in self._stages:
            if stage.epoch.start == self.number:
                source = stage.source
                rewire(synapses, self.epoch, stage.epoch, source.eigenvalues, source.burst)
        return _sample(self._stages, self.number + 1, synapses)

    def __repr__(self) -> str:
        return f"<Sample {self.number:,} of {self.epoch.settings!r}>"


def inside_sample(
    settings: Settings | None = None,
    number: int = 1,
    *,
    data: Any = None,
    progress: Progress | None = None,
) -> Sample:
    """Run up to sample `number`, counted from 1, and lay open what it does.

    A player paused after T samples goes on with ``number = T + 1``, also at the run's end.
    Raises `UnstableError` if the run is lost before that sample.

    Examples
    --------
    >>> sample = inside_sample(Settings(), 101)
    >>> bool(np.allclose(sample.settle().y[-1], sample.y, atol=1e-3))
    True
    >>> synapse = sample.updates["w_yx"].synapse(0, 5)
    >>> synapse.big_d_before, synapse.d, synapse.big_d_after
    (200.0, 1.0, 201.0)
    """
    settings, table = setting_out(settings, data)
    number = checked_number("the sample's number", number, (1, settings.samples + 1), whole=True)
    if table is None or settings.step_limit != "auto":
        return sample_of(stages_of(settings, table), table, number, progress)
    # Only the whole run tells whether a step limit is needed, and from when.
    waiting = progress and (lambda _: progress(0.0))
    (end,) = simulate_ends([settings.replace(forecast=None)], table, waiting)
    return sample_of(end.stages, table, number, progress)


def sample_of(stages: Plan, table: Table | None, number: int, progress: Progress | None) -> Sample:
    """`inside_sample` for a run whose stages are known, such as a trace's."""
    epoch, source = stages[0].epoch, stages[0].source
    if number == 1:
        return _sample(stages, 1, starting_synapses(epoch, source.eigenvalues, source.burst))
    shortened = epoch.settings.replace(samples=number - 1)
    reached = tuple(stage for stage in stages if stage.epoch.start < number)
    workload = Workload.of(shortened, table, 1.0, choose_method().for_network(shortened))
    workload = replace(workload, k=len(epoch.principal), p=len(epoch.present), sparing=True)
    work = Work(learned([shortened], [reached], table, workload), 1)
    (trace,) = in_turns([work], 1, progress or (lambda _: None))
    sample = _sample(stages, int(trace.samples[-1]) + 1, Synapses.of(trace.weights))
    # An unstable run ends at its last sound frame, which may be some samples short.
    while sample.number < number:
        sample = sample.next()
        if progress is not None:
            progress(1.0)
    return sample


def _sample(stages: Plan, number: int, synapses: Synapses) -> Sample:
    stage = [stage for stage in stages if stage.epoch.start < number][-1]
    x = stage.source.samples(number - 1, number)[0]
    before = synapses.weights
    try:
        y, z = paper.fixed_point(before, x)
    except np.linalg.LinAlgError:
        raise UnstableError(f"the network has no fixed point at sample {number:,}") from None
    updates = pathway_updates(stage.epoch, before, x, y, z)
    after = Weights(
        **{name: update.w_after for name, update in updates.items()},
        d_y=updates["w_yx"].big_d_after,
        d_z=updates["w_zy"].big_d_after,
    )
    stable = bool(is_stable(synapses))
    return Sample(number, stage.epoch, stable, before, x, y, z, updates, after, _stages=stages)
