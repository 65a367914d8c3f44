"""How fast a spare neuron fades. This is Hebb Lab's own result, derived in docs/science.md.

Once the survivors are settled, a spare neuron's present variance falls as T^(−2p), with

    p = min(γ v / α, 1 − λ_(m+1) / α)

The first is the rate at which the survivors inhibit its response to the kept component with the
least output variance v. The second is the rate at which its response to the strongest discarded
component decays, against that component's Hebbian growth.
"""

from dataclasses import dataclass

import numpy as np

from hebb_core.arrays import Array
from hebb_core.data.inputs import Input
from hebb_core.network_kinds import kind_of
from hebb_core.settings import Settings
from hebb_core.theory.offline import output_variance


@dataclass(frozen=True)
class Fading:
    """The law of fading for one set of settings and one input.

    Attributes
    ----------
    by_gamma : float
        γ v / α, or infinity if no component is kept.
    by_discarded : float
        1 − λ_(m+1) / α.
    discarded : float
        λ_(m+1), the variance of the strongest discarded component. If that is 0, or there is
        none, a p of 1 is only a bound: the synapses fall as 1/T, and the variance can fall faster.
    memory : int or None
        With a memory τ the variance falls as exp(−2p t / τ), and not as a power of T.
    jitter : float
        If it is not 0, spare neurons fade only until their synapses are of about this size.
    """

    by_gamma: float
    by_discarded: float
    discarded: float
    memory: int | None
    jitter: float = 0.0

    @property
    def exponent(self) -> float:
        """p, which is the slower of the two rates."""
        return min(self.by_gamma, self.by_discarded)

    @property
    def limited_by(self) -> str:
        """Which of the two rates is the slower: "gamma" or "discarded"."""
        return "gamma" if self.by_gamma < self.by_discarded else "discarded"

    @property
    def formula(self) -> str:
        """What the variance is proportional to, such as "T^−1.04" or "exp(−1.04 t/τ)"."""
        slope = f"−{2 * self.exponent:.3g}"
        return f"exp({slope} t/τ)" if self.memory else f"T^{slope}"

    @property
    def words(self) -> str:
        """One sentence on what limits the speed, or with jitter the fall."""
        if self.jitter:
            return f"Jitter puts a floor under it: spare synapses stay near {self.jitter:g}."
        if self.limited_by == "gamma":
            return "γ limits the speed: with a larger γ spare neurons would fade faster."
        if self.discarded == 0:
            return "No variance is discarded, so spare neurons fade at least this fast."
        return (
            f"The strongest discarded component (λ = {self.discarded:.2g}) limits the speed: "
            "a larger γ would be no faster."
        )

    def fall(self, samples: Array, since: float) -> Array:
        """The variance after each of `samples`, as a multiple of what it is after `since`."""
        samples = np.asarray(samples, dtype=float)
        with np.errstate(divide="ignore", over="ignore"):
            elapsed = (samples - since) / self.memory if self.memory else np.log(samples / since)
            return np.exp(-2 * self.exponent * elapsed)


def fading(settings: Settings, source: Input) -> Fading | None:
    """The law for these settings, or None where there is none and `why_no_fading` says why."""
    if why_no_fading(settings, source):
        return None
    outputs = output_variance(settings, source.eigenvalues)
    kept, discarded = outputs[outputs > 0], source.eigenvalues[outputs == 0]
    strongest = float(discarded.max(initial=0))
    return Fading(
        by_gamma=float(settings.gamma * kept.min(initial=np.inf) / settings.alpha),
        by_discarded=1 - strongest / settings.alpha,
        discarded=strongest,
        memory=settings.memory,
        jitter=settings.jitter if settings.memory else 0.0,
    )


def why_no_fading(settings: Settings, source: Input) -> str:
    """A sentence on why the law does not hold for these settings, or "" if it does."""
    kind = kind_of(settings)
    if not kind.has_threshold:
        return f"The {kind.title} network has no threshold, so no neuron is spare."
    m = int(np.count_nonzero(output_variance(settings, source.eigenvalues)))
    if settings.k <= m:
        return "Every neuron has a component to carry, so none is spare."
    if settings.gamma == 0:
        return "With γ = 0 the neurons do not compete, so there is no law of fading."
    if settings.l < m:
        return "With too few interneurons the survivors never settle, so there is no law of fading."
    if settings.alpha in source.eigenvalues:
        return "An eigenvalue equals α, and its component neither grows nor fades."
    return ""
