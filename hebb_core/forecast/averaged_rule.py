"""The learning rule on average, in logarithmic time.

Replace each sample's products by their expectations, and write s = ln T. Every synapse from j
onto i then follows

    dW_ij/ds     = (c E[post_i pre_j] - E[d_i] W_ij) / (D_i / T)
    d(D_i/T)/ds  = E[d_i] - D_i / T

which is the rule of model/rule.py. The expectations need only the input's covariance. What this
leaves out is the noise of single samples, which shrinks as T grows.
"""

import numpy as np

from hebb_core.arrays import Array, rows_times
from hebb_core.loops.numpy_loop import solve
from hebb_core.model.dynamics import is_stable
from hebb_core.model.rule import Rule
from hebb_core.synapses import Synapses
from hebb_core.trace import Trace

BRAKE = 0.005
"""With more PCA neurons than the input has directions, D / T tends to 0 in the spare directions.

Learning there would become infinitely fast, though all that is left to learn is to stay silent.
So this fraction of a middling variance (the geometric mean of the strongest and the weakest) is
added to D / T where it divides. That changes how fast the weights move, not where they end.
"""


class AveragedRule:
    """The rule in force at the end of a run, acting on one vector that holds the whole state.

    Its parts are G (p, n), with (y, z) = G x along the input's eigenvectors; J (p, p), as in
    `Synapses.dynamics`; D / T (p,); and the activity's covariance over the whole past (p, p).
    W^YX is the first k rows of J G. The state holds G in its place, because J can be nearly
    singular, and small errors in W^YX would then make large ones in the output.

    Attributes
    ----------
    start : the state at the end of the run
    small : for each number in the state, the size below which the solver need not resolve it
    """

    def __init__(self, trace: Trace) -> None:
        stage, weights, seen = trace.stages[-1], trace.weights, trace.samples[-1]
        self._source = source = stage.source
        self.k, self.n = k, n = weights.w_yx.shape
        self.p = p = k + len(weights.d_z)
        rule = Rule.of([stage.epoch.settings], k, p - k, stage.epoch.present)
        self._hebbian, self._decay = rule.hebbian[0], np.diag(rule.decay[0])
        self._identity = np.eye(p)[None]
        variances = source.eigenvalues[: stage.epoch.settings.k]
        weakest = variances[variances > 0].min() if variances.any() else 1.0
        has_spares = np.count_nonzero(variances) < stage.epoch.settings.k
        middling = np.sqrt(max(variances[0], weakest) * weakest)
        self._brake = BRAKE * middling * has_spares * (rule.decay[0] == 0)
        self._brakes = np.diag(self._brake)
        self._last_d = np.concatenate([weights.d_y, weights.d_z])

        self.start = np.zeros(p * n + 2 * p * p + p)
        response, dynamics, d, past = self._parts(self.start)
        lateral = np.block([[weights.w_yy, weights.w_yz], [-weights.w_zy, weights.w_zz]])
        dynamics[:] = np.eye(p) + lateral
        response[:] = Synapses(weights.w_yx @ source.eigenvectors, dynamics).response
        d[:] = self._last_d / seen
        past[:k, :k], past[k:, k:] = trace.output_covariance[-1], trace.interneuron_covariance[-1]

        self.small = np.full_like(self.start, 0.1)
        _, _, d, past = self._parts(self.small)
        d *= np.where(rule.decay[0] > 0, rule.decay[0], 0.1 * weakest)
        past *= weakest

    @property
    def microseconds(self) -> float:
        """Roughly how long one `slope` takes. It is estimated, not timed, so that runs repeat."""
        n, p = self.n, self.p
        return 25 + p * (n + p) / 100 + p * p * (n + p) / 5000

    def _parts(self, state: Array) -> tuple[Array, Array, Array, Array]:
        n, p, stacked = self.n, self.p, state.shape[:-1]
        a, b = p * n, p * n + p * p
        return (
            state[..., :a].reshape(*stacked, p, n),
            state[..., a:b].reshape(*stacked, p, p),
            state[..., b : b + p],
            state[..., b + p :].reshape(*stacked, p, p),
        )

    def slope(self, state: Array) -> Array:
        """The state's derivative in s."""
        response, dynamics, d, past = self._parts(state)
        with_input = response * self._source.eigenvalues  # E[u xᵀ]
        covariance = with_input.dot(response.T)  # E[u uᵀ]
        growth = self._hebbian * covariance + self._decay  # c E[post pre], and E[d] on the diagonal
        mean_d = growth.diagonal()
        with_input[self.k :] = 0  # the input reaches no interneuron
        # J G = W^YX, so J dG = dW^YX - dJ G, in which the terms with E[d] W cancel.
        inverse = solve((d[:, None] * dynamics + self._brakes)[None], self._identity, self.k)[0]
        changes = (
            inverse.dot(with_input - growth.dot(response)),
            (growth - mean_d[:, None] * dynamics) / (d + self._brake)[:, None],
            mean_d - d,
            covariance - past,
        )
        return np.concatenate(changes, axis=None)

    def largest_variance(self, state: Array) -> float:
        """The largest present variance of any principal neuron."""
        return float((self._parts(state)[0][: self.k] ** 2 @ self._source.eigenvalues).max())

    def is_stable(self, states: Array) -> Array:
        response, dynamics, d, _ = self._parts(states)
        return is_stable(Synapses(response, d[..., None] * dynamics + self._brakes))

    def frames(self, times: Array, states: Array) -> tuple[Synapses, Array]:
        """The synapses and Σ u uᵀ of a run at `times`, which must ascend from call to call."""
        response, dynamics, d, past = self._parts(states)
        # A silent PCA neuron's D stops growing, so its D / T gets too small for the solver.
        # Such values are ignored, and since D never falls, it keeps its last trustworthy value.
        resolved = np.where(d > 0.01 * self._brake, d * times[:, None], 0)
        big_d = np.maximum(self._last_d, np.maximum.accumulate(resolved))
        self._last_d = big_d[-1]
        # Measuring a frame solves J G = W^YX for G again. J may be singular to within rounding,
        # so a tiny amount is added to its diagonal.
        recurrent = (dynamics + 1e-8 * self._identity) * big_d[..., None]
        feedforward = rows_times(recurrent[:, : self.k] @ response, self._source.eigenvectors.T)
        return Synapses(feedforward, recurrent), past * times[:, None, None]
