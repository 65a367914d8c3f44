# The one source of problems.ipynb and solutions.ipynb. After an edit, write both anew with
#     python -m tests.lab.project.test_problem_set
# A cell tagged "starter" is in the problems only, and one tagged "solution" in the solutions only.
# A "check" is in both, folded away.
# ruff: noqa: B018, F811

# %% [markdown]
# # Hebbian/anti-Hebbian networks: a problem set
#
# Nine exercises on Pehlevan and Chklovskii, *Optimization theory of Hebbian/anti-Hebbian networks
# for PCA and whitening* (2015). Each takes about ten lines. Under each is a folded cell: run it,
# and it tells you whether you are right. The closing questions are for you to answer in words.
#
# Settings that are not named are the paper's: the adaptive network with α = γ = 1, k = l = 10
# neurons and 10,000 samples, on 64 inputs whose four strong components have variances 7, 6, 5
# and 4. Neurons are numbered from 0, as in the arrays. `docs/library.md` is the reference.

# %%
import numpy as np

from hebb_core import Network, Settings, State, simulate, simulate_many, sweep  # noqa: F401, RUF100
from hebb_core.paper import off  # noqa: F401, RUF100
from hebb_lab import plot
from hebb_lab.tables import built_in

trace = simulate()
plot(trace, "covariance", sample=10_000) + plot(trace, "errors")

# %% check
from copy import deepcopy
from functools import cache
from numbers import Real

from hebb_core import paper


def check(exercise):
    """Print whether an exercise's assertions hold, and its hint if they do not."""
    try:
        print("✓ Right.", exercise())
    except NotImplementedError:
        print("Not answered yet.")
    except AssertionError as hint:
        print("✗ Not yet.", hint)


def answered(answer):
    if answer is None:
        raise NotImplementedError
    return answer


def number(value, name):
    assert isinstance(value, Real), f"{name} should be one number, not {type(value).__name__}."
    assert np.isfinite(value), f"{name} is {value}."
    return value


def entry(table, key, name):
    """One number of a series or a dict."""
    has_it = hasattr(table, "keys") and key in table
    assert has_it, f"{name} should be a series or a dict, with an entry for {key}."
    return number(table[key], f"{name}[{key!r}]")


@cache
def mean_over_seeds(error, seeds, **values):
    runs = simulate_many(Settings(seed=seed, **values) for seed in range(seeds))
    return np.mean([getattr(run, error)[-1] for run in runs])


def survivors(run):
    return set(np.flatnonzero(run.states[-1] == State.ACTIVE).tolist())


# %% [markdown]
# ## 1. Write the update
#
# Write the adaptive network's learning rule, equation (24) of the paper. The two D are renewed
# first, and the weights are divided by the new ones.
#
# $$\begin{aligned}
# D^Y_i &\leftarrow D^Y_i + \alpha \\
# D^Z_i &\leftarrow D^Z_i + \alpha + z_i^2 \\
# W^{YX}_{ij} &\leftarrow W^{YX}_{ij} + (y_i x_j - \alpha W^{YX}_{ij}) / D^Y_i \\
# W^{YZ}_{ij} &\leftarrow W^{YZ}_{ij} + (y_i z_j - \alpha W^{YZ}_{ij}) / D^Y_i \\
# W^{YY}_{ij} &\leftarrow W^{YY}_{ij} + (\gamma y_i y_j - \alpha W^{YY}_{ij}) / D^Y_i,
#   \quad j \ne i \\
# W^{ZY}_{ij} &\leftarrow W^{ZY}_{ij} + (z_i y_j - (\alpha + z_i^2) W^{ZY}_{ij}) / D^Z_i \\
# W^{ZZ}_{ij} &\leftarrow W^{ZZ}_{ij} + (z_i z_j - (\alpha + z_i^2) W^{ZZ}_{ij}) / D^Z_i,
#   \quad j \ne i
# \end{aligned}$$
#
# `w` holds the matrices `w_yx`, `w_yz`, `w_yy`, `w_zy` and `w_zz`, with a row for each receiving
# neuron i, and the vectors `d_y` and `d_z`. `x`, `y` and `z` are one sample and the activity that
# it settled to, and `s` has `alpha` and `gamma`. Return `w.replace(...)` with all seven arrays
# renewed. The diagonals of `w_yy` and `w_zz` stay zero, and `off` sets a matrix's diagonal to zero.
#
# *What does each synapse need to know, and could a real one know it?*


# %% starter
def update(w, x, y, z, s):
    raise NotImplementedError


# %% solution
def update(w, x, y, z, s):
    decay_z = s.alpha + z[:, None] ** 2
    d_y, d_z = w.d_y + s.alpha, w.d_z + decay_z[:, 0]
    w_yx = w.w_yx + (np.outer(y, x) - s.alpha * w.w_yx) / d_y[:, None]
    w_yz = w.w_yz + (np.outer(y, z) - s.alpha * w.w_yz) / d_y[:, None]
    w_yy = w.w_yy + (s.gamma * off(np.outer(y, y)) - s.alpha * w.w_yy) / d_y[:, None]
    w_zy = w.w_zy + (np.outer(z, y) - decay_z * w.w_zy) / d_z[:, None]
    w_zz = w.w_zz + (off(np.outer(z, z)) - decay_z * w.w_zz) / d_z[:, None]
    return w.replace(w_yx=w_yx, w_yz=w_yz, w_yy=w_yy, w_zy=w_zy, w_zz=w_zz, d_y=d_y, d_z=d_z)


# %% check
def exercise_1():
    s = Settings(alpha=1.5, gamma=0.7, k=6, l=5, samples=200)
    run = simulate(s)
    w, x = run.weights_at(50), run.inputs()[50]
    right = run.weights_at(51)
    yours = update(w, x, *paper.fixed_point(w, x), s)
    assert isinstance(yours, type(w)), "Return w.replace(...)."
    for name in ("d_y", "d_z", "w_yx", "w_yz", "w_yy", "w_zy", "w_zz"):
        a, b = getattr(yours, name), getattr(right, name)
        assert np.shape(a) == b.shape, f"{name} should have shape {b.shape}."
        hint = " Check each factor, the diagonal, and that D is the new one." * (name[0] == "w")
        assert np.allclose(a, b, rtol=0, atol=1e-9), f"{name} is wrong after one sample.{hint}"
    gap = np.abs(simulate(s, rule=update).weights.w_yx - run.weights.w_yx).max()
    assert gap < 1e-6, "One sample is right, but a whole run is not."
    return f"After 200 samples your weights are within {gap:.0e} of simulate's."


check(exercise_1)

# %% [markdown] solution
# A synapse needs the activities at its two ends, its own weight, and the D of the neuron that it
# ends on. That D is a running sum of what the neuron itself has done, so the rule is local.

# %% [markdown]
# ## 2. Errors against α, over seeds
#
# With `sweep`, run α = 1, 2, 3 and 3.5 on seeds 0 to 4. Make `by_alpha`, a data frame with α as its
# index, of the means of `eigenvalue_error_db` and `subspace_error_db`. Pass `same_start=True`, or
# the runs will differ in more than α, as exercise 9 shows.
#
# *All four α keep the same four components. Why does one error depend on α and not the other?*

# %% starter
by_alpha = None

# %% solution
runs = sweep(alpha=[1, 2, 3, 3.5], seed=range(5), same_start=True)
by_alpha = runs.groupby("alpha")[["eigenvalue_error_db", "subspace_error_db"]].mean()
by_alpha


# %% check
def exercise_2():
    index = list(by_alpha.index) if hasattr(answered(by_alpha), "columns") else []
    assert index == [1, 2, 3, 3.5], "by_alpha should be a frame whose index is the four α."
    for error in ("eigenvalue_error_db", "subspace_error_db"):
        assert error in by_alpha, f"by_alpha has no column {error}."
        for alpha in index:
            right = mean_over_seeds(error, 5, alpha=alpha, rate=0.01, spread=0.125)
            hint = f"At α = {alpha:g}, {error} is not the mean over seeds 0 to 4"
            hint += "." if alpha == 1 else ", from the same start as α = 1."
            assert abs(entry(by_alpha[error], alpha, error) - right) < 0.06, hint
    rise = by_alpha["eigenvalue_error_db"][3.5] - by_alpha["eigenvalue_error_db"][1]
    return f"From α = 1 to 3.5 the eigenvalue error rises by {rise:.0f} dB."


check(exercise_2)

# %% [markdown] solution
# The output of a component grows at a rate of λ/α − 1 in ln T. For λ = 4 that is 3 at α = 1, but
# only 0.14 at α = 3.5, where the run ends long before the variance has arrived. The subspace error
# asks only which directions are the strongest, and not how strong they have become.

# %% [markdown]
# ## 3. The network against batch PCA
#
# Batch PCA keeps every sample, and takes the top eigenvectors of XᵀX. Write `batch_error(X, U)` for
# samples `X` (T, n) and the true components `U` (n, m). It is 10 log₁₀ ‖P − Q‖², where P projects
# onto batch PCA's top m components, Q projects onto `U`, and the norm is Frobenius's. Then set
# `lag` to the network's last subspace error in `trace`, less batch PCA's on `trace.inputs()`.
# `trace.input_eigenvectors` has the true components as its columns, strongest first.
#
# *How much memory does each method need, and how many dB does the saving cost?*


# %% starter
def batch_error(X, U):
    raise NotImplementedError


lag = None


# %% solution
def batch_error(X, U):
    V = np.linalg.eigh(X.T @ X)[1][:, -U.shape[1] :]
    return 10 * np.log10(np.sum((V @ V.T - U @ U.T) ** 2))


lag = trace.subspace_error_db[-1] - batch_error(trace.inputs(), trace.input_eigenvectors[:, :4])
plot(trace, "subspace_error")


# %% check
@cache
def yardstick(**values):
    run = simulate(**values)
    return run, run.batch_subspace_error_db[-1]


def exercise_3():
    for eigenvalues in ((7, 6, 5, 4), (5, 3)):
        (run, right), m = yardstick(eigenvalues=eigenvalues, n=16, samples=2000), len(eigenvalues)
        yours = number(batch_error(run.inputs(), run.input_eigenvectors[:, :m]), "Your result")
        assert abs(yours - right) < 0.1, f"With m = {m} you get {yours:.1f} dB, not {right:.1f}."
    run, right = yardstick()
    gap = abs(number(answered(lag), "lag") - (run.subspace_error_db[-1] - right))
    assert gap < 0.06, "batch_error is right, but lag is not: take batch PCA's from the network's."
    return f"After one pass the network is {lag:.1f} dB behind batch PCA."


check(exercise_3)

# %% [markdown] solution
# Batch PCA keeps 640,000 numbers, or a covariance matrix of 4,096 that it must then decompose. The
# network keeps about 1,000 weights, sees each sample once, and ends a fraction of a dB behind.

# %% [markdown]
# ## 4. Predict the survivors
#
# Six of the ten neurons drop out. Write `predict(w, U)`, which gets the starting weights and the
# four strong components, and returns the numbers of the four neurons that it expects to survive.
# Over 30 seeds, guessing gets 1.6 of four right. Get at least 2.5. To try your ideas,
# `trace.weights_at(0)` gives the start, and `trace.states[-1] == State.ACTIVE` the survivors.
#
# *Is the head start in the size of a neuron's weights, or in something else?*


# %% starter
def predict(w, U):
    raise NotImplementedError


# %% solution
def predict(w, U):
    overlap = np.sum((w.w_yx @ U) ** 2, axis=1)
    return np.argsort(overlap)[-4:]


# %% check
@cache
def race(seed):
    run = simulate(seed=seed)
    return run.weights_at(0), run.input_eigenvectors[:, :4], survivors(run)


def exercise_4():
    hits = []
    for w, U, winners in map(race, range(30)):
        answer = predict(w, U)
        chosen = np.ravel(list(answer) if np.iterable(answer) else answer).tolist()
        yours = f"You return {chosen}."
        assert not any(isinstance(each, bool) for each in chosen), (
            "You return a mask. np.flatnonzero turns it into the neurons' numbers."
        )
        assert set(chosen) <= set(range(10)), f"{yours} Neurons have the numbers 0 to 9."
        assert len(chosen) == 4, f"{yours} That should be four neurons."
        assert len(set(chosen)) == 4, (
            f"{yours} One is repeated, and they must all differ: a neuron can be the best for two "
            "components."
        )
        hits.append(len(winners.intersection(chosen)))
    score = f"You get {np.mean(hits):.1f} of four right."
    assert np.mean(hits) >= 2.5, f"{score} Which neurons respond most to the strong components?"
    return score


check(exercise_4)

# %% [markdown] solution
# It is in their direction. The four largest norms do little better than a guess. A filter that
# happens to overlap the strong components gives more output, so it learns faster and inhibits the
# others sooner. Chance in the first samples decides much of the rest.

# %% [markdown]
# ## 5. Rig the race
#
# Write `rig(w, U, chosen)`, which returns starting weights with which exactly the four neurons in
# `chosen` survive. You may change only `w_yx`, and each of its rows must keep its length. Try it
# with `simulate(weights=...)`.
#
# *Could a neuron that is given the advantage late still win?*


# %% starter
def rig(w, U, chosen):
    raise NotImplementedError


# %% solution
def rig(w, U, chosen):
    rows = w.w_yx - w.w_yx @ U @ U.T  # no neuron responds to the strong components,
    rows[chosen] = U.T  # but for the chosen, which get one each
    stretch = np.linalg.norm(w.w_yx, axis=1) / np.linalg.norm(rows, axis=1)
    return w.replace(w_yx=rows * stretch[:, None])


rigged = rig(trace.weights_at(0), trace.input_eigenvectors[:, :4], [6, 7, 8, 9])
plot(simulate(weights=rigged), "norms", sample=10_000)


# %% check
def exercise_5():
    for seed, chosen in enumerate([[6, 7, 8, 9], [0, 1, 2, 3], [0, 3, 5, 8]]):
        w, U, _ = race(seed)
        start = rig(deepcopy(w), U, chosen)
        assert isinstance(start, type(w)), "Return w.replace(w_yx=...)."
        for name in ("d_y", "d_z", "w_yz", "w_yy", "w_zy", "w_zz"):
            assert np.array_equal(getattr(start, name), getattr(w, name)), f"Leave {name} as it is."
        assert np.shape(start.w_yx) == w.w_yx.shape, f"w_yx should have shape {w.w_yx.shape}."
        lengths = [np.linalg.norm(each.w_yx, axis=1) for each in (start, w)]
        assert np.allclose(*lengths), "Each row of w_yx must keep its length."
        winners = sorted(survivors(simulate(seed=seed, weights=start)))
        assert winners == chosen, f"With seed {seed} you chose {chosen}, but {winners} survived."
    return "Your neurons won all three races."


check(exercise_5)

# %% [markdown] solution
# Only with a far larger one. Learning rates fall as 1/T, and the winners' lateral synapses inhibit
# it by then. `Change(at, "nudge", (neuron, factor))` tries this; there, neurons count from 1.

# %% [markdown]
# ## 6. The exponent of fading
#
# Late in a run, the variance of a neuron that has dropped out falls as a power of time, T^(−2p).
# Write `measure_p(run)`, which fits p to the summed `present_variances` of the dropped neurons,
# from a tenth of the run's samples to its end. Try it on `simulate(samples=200_000)`, and with
# `noise=0.2`. The check also tries a run that is still far from theory.
#
# *Compare p with 1 − λ₅/α, where λ₅ is the largest discarded eigenvalue. Why should that matter?*


# %% starter
def measure_p(run):
    raise NotImplementedError


# %% solution
def measure_p(run):
    late, dropped = run.samples >= run.samples[-1] / 10, run.states[-1] == State.DROPPED
    variance = run.present_variances[late][:, dropped].sum(axis=1)
    slope, _ = np.polyfit(np.log(run.samples[late]), np.log(variance), 1)
    return -slope / 2


# %% check
@cache
def long_run(noise, samples=200_000, **values):
    return simulate(samples=samples, noise=noise, **values)


def fitted_p(run, first):
    kept = np.ix_(run.samples >= first, run.states[-1] == State.DROPPED)
    logs = np.log([run.samples[kept[0].ravel()], run.present_variances[kept].sum(1)])
    return -np.cov(logs)[0, 1] / np.cov(logs)[0, 0] / 2


def exercise_6():
    found = []
    for run in (long_run(0.5), long_run(0.2), long_run(1.5, 50_000, alpha=2, gamma=0.5)):
        p, right = number(measure_p(run), "Your p"), fitted_p(run, run.samples[-1] / 10)
        yours = f"With {run.settings} you find p = {p:.2f}"
        slips = {
            "That is the fit to the whole run, whose beginning is no power law.": fitted_p(run, 1),
            "That is theory's value, or near it. Measure it.": run.fade_exponent,
            "The slope on log-log axes is −2p.": 2 * right,
            "The variance falls, so its slope is negative and p is positive.": -right,
        }
        hint = min(slips, key=lambda words: abs(p - slips[words]))
        if abs(p - slips[hint]) > 0.021:
            hint = "Fit the logarithm of the summed variance against that of run.samples, late on."
        assert abs(p - right) < 0.02, f"{yours}. {hint}"
        found.append(f"{yours}, and theory has {run.fade_exponent:.2f}.")
    return "\n".join(found)


check(exercise_6)

# %% [markdown] solution
# The survivors inhibit a spare neuron's response to the components that they carry, but not to the
# discarded ones. Its response to λ₅ decays at a rate of 1 and grows at λ₅/α, so it is the last to
# go. The fit is a little steeper than that, because weaker components have not quite gone either.
# In the check's third run they are far from gone, and the law does not hold yet.

# %% [markdown]
# ## 7. What γ costs, with and without spare neurons
#
# Take the PCA network, with k = 4 and with k = 10, at γ = 0 and γ = 0.5, on seeds 0 to 9. Make
# `cost`, a series or a dict that gives, for each k, by how many dB γ raises the mean subspace
# error.
#
# *Look at the other two errors as well. What does γ buy, and what does it cost even with k = 4?*

# %% starter
cost = None

# %% solution
runs = sweep(network="pca", k=[4, 10], gamma=[0, 0.5], seed=range(10))
errors = ["eigenvalue_error_db", "subspace_error_db", "decorrelation_error_db"]
means = runs.groupby(["gamma", "k"])[errors].mean()
rise = means.loc[0.5] - means.loc[0]
cost = rise["subspace_error_db"]
rise


# %% check
def exercise_7():
    for k in (4, 10):
        yours = entry(answered(cost), k, "cost")
        without, with_gamma = (
            mean_over_seeds("subspace_error_db", 10, network="pca", k=k, gamma=gamma)
            for gamma in (0, 0.5)
        )
        hint = "Take the PCA network's mean at γ = 0 from its mean at γ = 0.5."
        assert abs(yours - (with_gamma - without)) < 0.06, f"cost[{k}] is wrong. {hint}"
    return f"γ costs {cost[4]:.1f} dB with k = 4, and {cost[10]:.1f} dB with six neurons to spare."


check(exercise_7)

# %% [markdown] solution
# γ buys decorrelated outputs. With k = 4 it leaves the subspace as accurate as it was, but the
# eigenvalue error rises with either k, because the outputs turn toward the components only slowly
# and are inhibited until they arrive. The PCA network has no threshold, so its spare neurons stay
# active. With γ > 0 they go on competing for the strong components, and the subspace suffers too.

# %% [markdown]
# ## 8. Whiten a real table
#
# `digits` holds 1,797 handwritten digits of 64 pixels (Alpaydin and Kaynak, 1998, CC BY 4.0),
# centred and scaled. Look at `digits.eigenvalues`. Make `network`, a whitening `Network` whose four
# outputs carry the four strongest components and have the identity as their covariance. The table
# is short, so give it to `partial_fit` many times.
#
# *Are the four outputs the principal components themselves? Does the objective ask them to be?*

# %%
digits = built_in("digits")
digits.eigenvalues[:8].round(2)

# %% starter
network = None

# %% solution
network = Network(network="whitening", k=4, l=4, beta=1)
for _ in range(20):
    network.partial_fit(digits)
np.cov(network.transform(digits).T).round(2)


# %% check
def exercise_8():
    assert isinstance(answered(network), Network), "network should be a Network."
    assert network.samples_seen, "The network has not learned yet."
    outputs = np.asarray(network.transform(digits))
    assert outputs.shape[1] == 4, f"It has {outputs.shape[1]} outputs, and should have four."
    variances = np.linalg.eigvalsh(np.cov(outputs.T))
    hint = "Is it the whitening network? Is β right, and α well below the fourth eigenvalue?"
    found = f"The outputs' covariance has eigenvalues {variances.round(2)}."
    assert np.abs(variances - 1).max() < 0.1, f"{found} {hint}"
    basis = np.linalg.qr(network.filters.T)[0]
    overlap = np.linalg.svd(digits.eigenvectors[:, :4].T @ basis, compute_uv=False).min()
    hint = "Make more passes."
    assert overlap > 0.9, f"The outputs are white, but not the four strongest components. {hint}"
    return found


check(exercise_8)

# %% [markdown] solution
# No, they are mixtures. White outputs stay white under any rotation, so once k equals the number of
# kept components every rotation is optimal, whatever γ is. The starting weights choose one.

# %% [markdown]
# ## 9. A project: does more γ make dropout faster?
#
# A sweep's column `dropout_time` is the sample by which all six spare neurons had gone for good.
# Sweep γ = 0.25, 0.5, 1, 2 and 3 on seeds 0 to 5, and make `usual`, a series or a dict of the
# median time for each γ. There seems to be a best γ. Set `best` to it, and run the check.
#
# Before you publish, look at the sweep's other columns. Set `causes` to the names of the two
# settings that changed with γ although you did not ask them to. Then make `fair`, which is like
# `usual`, but with those two held at the values that they have at γ = 1.
#
# *Is there a best γ? Why might Hebb Lab let those settings follow γ?*

# %% starter
usual = best = causes = fair = None

# %% solution
grid = {"gamma": [0.25, 0.5, 1, 2, 3], "seed": range(6)}
runs = sweep(**grid)
usual = runs.groupby("gamma").dropout_time.median()
best, causes = usual.idxmin(), ["rate", "spread"]
start = runs.groupby("gamma")[causes].first()
fair = sweep(**grid, **start.loc[1]).groupby("gamma").dropout_time.median()
start.assign(usual=usual, fair=fair)


# %% check
@cache
def median_times(**start):
    return {
        gamma: np.median([simulate(gamma=gamma, seed=s, **start).dropout_time for s in range(6)])
        for gamma in (0.25, 0.5, 1, 2, 3)
    }


def exercise_9():
    for gamma, right in median_times().items():
        yours = entry(answered(usual), gamma, "usual")
        hint = f"usual[{gamma}] is not the median over seeds 0 to 5, with nothing else set."
        assert abs(yours - right) < 1, hint
    assert best is not None and np.array_equal(best, 1), "usual is right. Which γ is soonest?"
    so_far = "γ = 1 does seem best."
    assert causes is not None, f"{so_far} Now, what else differs between the runs?"
    is_named = np.iterable(causes) and set(causes) == {"rate", "spread"}
    assert is_named, f"{so_far} causes should list the two columns that say how a run began."
    assert fair is not None, "Those are the causes. Now hold them still."
    for gamma, right in median_times(rate=0.01, spread=0.125).items():
        hint = "Give every run both the rate and the spread of γ = 1."
        has_it = hasattr(fair, "keys") and gamma in fair
        assert has_it and not np.isnan(fair[gamma]).all(), f"fair has no time for {gamma}. {hint}"
        assert abs(entry(fair, gamma, "fair") - right) < 1, f"fair[{gamma}] is wrong. {hint}"
    return f"From one start, γ = 3 takes {fair[3]:,.0f} samples and not {usual[3]:,.0f}."


check(exercise_9)

# %% [markdown] solution
# No: from one start, each step up in γ is faster, because rivals inhibit the losers harder. Large
# lateral updates can make the activity unstable, so above γ = 1 Hebb Lab starts with a lower
# learning rate and smaller weights unless you set them. That caution made the false optimum.
# `same_start=True` gives all runs the start of γ = 3. The order is the same, but γ = 0.25 then
# needs a longer run: its `dropout_time` is NaN, and a median silently leaves such runs out.
