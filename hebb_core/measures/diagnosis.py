"""What is happening in a run, in plain words."""

from collections.abc import Iterator

import numpy as np

from hebb_core.arrays import Array
from hebb_core.model.jitter import kick_size
from hebb_core.model.rule import ignored, step_limit_of
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import counted, sample_count
from hebb_core.settings.changes import NUDGE
from hebb_core.theory.states import State
from hebb_core.trace import Stage, Trace

NEAR_THRESHOLD = 0.2
"""An eigenvalue within this fraction of α is near it."""
FAR_FROM_OPTIMUM = 0.25
"""Output eigenvalues that miss the optimum by this fraction of its size are still on their way."""
FAR_IN_A_FORECAST = 0.05
"""A forecast has no sampling noise, so it is held to this smaller fraction."""
RUNAWAY = 100
"""Outputs have run away at this many times the largest variance in the input or the optimum."""
STILL_LEARNING = "Still learning."
BEFORE_LEARNING = "before any learning"
LIMIT_FAILED = "It was learned again with a step limit, but was unstable with that too."


def headlines(trace: Trace) -> list[str]:
    """One sentence for each frame, such as "4 of 10 neurons active; theory predicts 4"."""
    pairs = zip(trace.stage_of_frame.tolist(), _counts(trace.states), strict=True)
    frames = [(index, *count) for index, count in pairs]
    worded = {frame: _headline(trace, *frame) for frame in set(frames)}
    lines = [worded[frame] for frame in frames]
    if trace.samples[0] == 0:
        lines[0] = f"{counted(sum(frames[0][1:]), 'neuron')}, {BEFORE_LEARNING}."
    real = trace.real_frames
    lines[real:] = [f"Forecast: {line}" for line in lines[real:]]
    if trace.status == "unstable":
        cause = "this is the last sound frame"
        if lacks_interneurons(trace.stages[-1]) and not trace.rule:
            cause = "too few interneurons to hold the activity"
        if trace.forecast_from is None:
            lines[-1] = f"Unstable after sample {trace.samples[-1]:,}: {cause}."
        else:
            lines[-1] = f"Forecast: unstable after {sample_count(trace.samples[-1])}; {cause}."
    return lines


def interneuron_counts(trace: Trace) -> list[str]:
    """A phrase for each frame, such as "4 of 10 interneurons active, 6 dropped out"."""
    counts = _counts(trace.interneuron_states)
    lines = [_count_in_words("interneuron", *count) for count in counts]
    if trace.samples[0] == 0:
        lines[0] = f"{counted(sum(counts[0]), 'interneuron')}, {BEFORE_LEARNING}"
    return lines


def _counts(states: Array) -> list[list[int]]:
    """For each frame, how many neurons are active, silent and dropped out."""
    present = [State.ACTIVE, State.SILENT, State.DROPPED]
    counts: list[list[int]] = np.sum(states[..., None] == present, axis=1).tolist()
    return counts


def _count_in_words(noun: str, active: int, silent: int, dropped: int) -> str:
    line = f"{active} of {counted(active + silent + dropped, noun)} active"
    return line + f", {silent} silent" * bool(silent) + f", {dropped} dropped out" * bool(dropped)


def is_still_learning(trace: Trace) -> bool:
    """Whether the last frame falls short of an optimum that the network should reach."""
    if trace.status == "unstable" or trace.rule or lacks_interneurons(trace.stages[-1]):
        return False
    return _has_wrong_count(trace) or _is_far_from_optimum(trace)


def warnings_for(trace: Trace, lost_at: int | None, solver: str) -> tuple[str, ...]:
    """Whatever makes the run differ from what the paper would expect, the gravest first."""
    found = [] if lost_at is None else [_instability(trace, lost_at, solver)]
    if trace.step_limit is not None:
        found.append(_about_the_limit(trace))
    if trace.data is not None:
        found.extend(trace.data.cautions)
    # What we know of slow learning and its causes is true of the paper's rule alone.
    if trace.rule:
        found.append(f"This run learns by {trace.rule}. The optimum shown is the paper's.")
    by_stage = [
        [*(() if trace.rule else _assumptions(stage)), *_undefined(stage).values()]
        for stage in trace.stages
    ]
    for text in dict.fromkeys(text for texts in by_stage for text in texts):
        found.append(_period(trace, [text in texts for texts in by_stage]) + text)
    if lost_at is None and not trace.rule:
        found.extend(unfinished(trace))
    return (*found, *_gaps(trace), *_about_changes(trace))


def limit_may_help(trace: Trace) -> bool:
    """Whether the run is unstable under the paper's rule, though it has enough interneurons."""
    is_papers = trace.rule is None and trace.step_limit is None
    return trace.status == "unstable" and is_papers and not lacks_interneurons(trace.stages[-1])


def _about_the_limit(trace: Trace) -> str:
    first = next(each.epoch for each in trace.stages if step_limit_of(each.epoch.settings))
    sizes = dict.fromkeys(f"{size:g}" for size in (first.settings.step_limit, trace.step_limit))
    limit = f"a step limit of {' to '.join(sizes)}"
    if trace.settings.step_limit != "auto":
        what = f"{limit}, which damps very large samples"
        return f"Learned with {what}. That is not in the paper, and not strictly local."
    again = f"The paper's rule went unstable, so this was learned again with {limit}"
    if first.start:
        return f"{again} from sample {first.start:,}, which is not strictly local."
    return f"{again}, which damps very large samples but is not strictly local."


def _headline(trace: Trace, index: int, active: int, silent: int, dropped: int) -> str:
    stage = trace.stages[index]
    line = _count_in_words("neuron", active, silent, dropped)
    predicted = stage.optimum.active
    if trace.rule:
        return f"{line} under {trace.rule}; the paper's optimum has {predicted}."
    if lacks_interneurons(stage):
        return f"{line}; theory predicts {predicted}, given enough interneurons."
    if active == predicted:
        return f"{line}; theory predicts {predicted}."
    if _is_another_optimum(stage, active):
        return f"{line}; with γ = 0 theory allows {_components(stage)} to {predicted}."
    return f"{line}; theory predicts {predicted}. {STILL_LEARNING}"


def _components(stage: Stage) -> int:
    return int(np.count_nonzero(stage.optimum.eigenvalues))


def lacks_interneurons(stage: Stage) -> bool:
    settings = stage.epoch.settings
    return kind_of(settings).has_interneurons and settings.l < _components(stage)


def runaway_variance(stage: Stage) -> float:
    """With too few interneurons, outputs can grow for ever about a stable fixed point."""
    usual = max(stage.source.eigenvalues[0], stage.optimum.eigenvalues[0])
    return RUNAWAY * float(usual) if lacks_interneurons(stage) else np.inf


def _has_silent_spares(stage: Stage) -> bool:
    settings = stage.epoch.settings
    return not kind_of(settings).has_threshold and _components(stage) < settings.k


def _forgets_silent_neurons(stage: Stage) -> bool:
    """Whether a memory erodes the starting D and weights, which steady a silent PCA neuron."""
    return _has_silent_spares(stage) and stage.epoch.settings.memory is not None


def _is_another_optimum(stage: Stage, active: int) -> bool:
    """With γ = 0 every component can be carried while some neurons get almost no share."""
    return stage.epoch.settings.gamma == 0 and 0 < _components(stage) <= active


def _period(trace: Trace, holds: list[bool]) -> str:
    """The words that begin a warning which holds in some of the stages only."""
    if all(holds):
        return ""
    spans, start = [], None
    for stage, now in zip(trace.stages, holds, strict=True):
        if now and start is None:
            start = stage.epoch.start
        elif not now and start is not None:
            spans.append(f"{start:,} to {stage.epoch.start:,}")
            start = None
    if start is not None:
        spans.append(f"{start:,} onward")
    return f"Samples {' and '.join(spans)}: " if len(spans) <= 2 else "At times: "


def _instability(trace: Trace, lost_at: int, solver: str) -> str:
    stage = trace.stages[-1]
    settings = stage.epoch.settings
    if trace.rule:
        return f"Unstable by sample {lost_at:,}: under {trace.rule} weights or outputs run away."
    what = f"Unstable by sample {lost_at:,}: the activity no longer settles, so the run stops."
    if lacks_interneurons(stage):
        runs_away = f"Unstable by sample {lost_at:,}: the activity runs away, so the run stops."
        return f"{runs_away} Try l = {_components(stage)} or more."
    if any(change.at == lost_at for change in trace.settings.changes):
        return f"{what} Try without the change at that sample."
    remedies = {
        "the direct solver": solver == "jacobi",
        "a step limit": trace.data is not None and trace.settings.step_limit == "off",
        "a smaller step limit": trace.data is not None
        and step_limit_of(trace.settings) is not None,
        "a smaller starting rate": settings.rate is not None,
        "no memory": _forgets_silent_neurons(stage),
        "a longer memory": settings.memory is not None and not _forgets_silent_neurons(stage),
        "a smaller change": len(trace.stages) > 1,
        "a smaller ρ": settings.rho > 0 and "rho" in kind_of(settings).uses,
        "a larger α": kind_of(settings).has_threshold,
        "a smaller γ": settings.gamma > 0,
        "another seed": True,
    }
    helpful = [remedy for remedy, helps in remedies.items() if helps]
    return f"{what} Try {' or '.join(helpful[:2])}."


def _assumptions(stage: Stage) -> Iterator[str]:
    settings, m = stage.epoch.settings, stage.optimum.m
    if kick_size(settings):
        yield "Jitter is not in the paper, and puts a floor under the law of fading."
    elif settings.jitter:
        yield "Jitter does nothing without a memory."
    if not kind_of(settings).has_threshold:
        if settings.subspace == "literal" and _components(stage) > m:
            yield "PCA's singular values all tend to 1, so ranking by them misses the subspace."
        if _forgets_silent_neurons(stage):
            yield "With a memory, PCA's spare neurons can fade, flicker or turn unstable."
        return
    for name, count in (("k", settings.k), ("l", settings.l)):
        if count < m and name not in ignored(settings):
            effect = f" The optimum shown keeps the top {count}." * (name == "k")
            effect += " Outputs can run away." * (name == "l" and lacks_interneurons(stage))
            yield (
                f"Theory assumes {name} ≥ m, but m = {m} eigenvalues reach α and {name} = {count}."
                + effect
            )
    nearest = nearest_to_threshold(stage)
    alpha = f"α = {settings.alpha:.3g}"
    if nearest == settings.alpha:
        yield f"An eigenvalue equals {alpha}, so its component may never be learned."
    elif abs(nearest - settings.alpha) <= NEAR_THRESHOLD * settings.alpha:
        yield f"The eigenvalue {nearest:.3g} is near {alpha}, where learning is very slow."


def nearest_to_threshold(stage: Stage) -> float:
    settings = stage.epoch.settings
    top = stage.source.eigenvalues[: settings.k]
    return float(top[np.argmin(np.abs(top - settings.alpha))])


def _undefined(stage: Stage) -> dict[str, str]:
    """The errors that these settings leave without a value, each with a sentence to say why."""
    reasons = {}
    if stage.optimum.no_subspace:
        reasons["subspace"] = stage.optimum.no_subspace
    if stage.epoch.settings.k == 1:
        reasons["decorrelation"] = "one neuron has nothing to correlate with"
    return {name: f"The {name} error is undefined: {why}." for name, why in reasons.items()}


def _gaps(trace: Trace) -> Iterator[str]:
    """Why a curve breaks off where the settings alone would give it a value."""
    # Every curve starts with a gap, until there are as many samples as output directions.
    late = trace.samples >= min(trace.samples[-1], trace.states.shape[1])
    undefined = [_undefined(stage) for stage in trace.stages]
    broken = []
    for name in ("eigenvalue", "decorrelation", "subspace"):
        due = np.array([name not in each for each in undefined])[trace.stage_of_frame]
        if np.isnan(getattr(trace, f"{name}_error_db")[late & due]).any():
            broken.append(name)
    if broken and trace.samples[-1] == 0:
        yield "The errors have no value before the first sample."
        return
    for name in broken:
        also = ", or the output has too few directions" * (name == "subspace")
        yield f"The {name} error has no value in dB where it is zero{also}."


def unfinished(trace: Trace) -> Iterator[str]:
    """The warning, if any, that a run's samples have ended short of the optimum."""
    stage, active = trace.stages[-1], int(trace.active_neurons[-1])
    if lacks_interneurons(stage):
        return
    predicted = stage.optimum.active
    if _has_wrong_count(trace):
        yield f"Still learning at the end: {active} active, not {predicted}. {_why_slow(trace)}"
    elif _is_far_from_optimum(trace):
        yield f"The output variances are still far from the optimum. {_why_slow(trace)}"
    elif active != predicted:
        quiet = counted(predicted - active, "quiet neuron")
        yield f"With γ = 0 any mix of the components is optimal, so nothing wakes the {quiet}."


def _has_wrong_count(trace: Trace) -> bool:
    stage, active = trace.stages[-1], int(trace.active_neurons[-1])
    return active != stage.optimum.active and not _is_another_optimum(stage, active)


def _is_far_from_optimum(trace: Trace) -> bool:
    optimal = trace.optimal_eigenvalues[-1]
    miss = np.linalg.eigvalsh(trace.present_covariance[-1])[::-1] - optimal
    far = FAR_FROM_OPTIMUM if trace.forecast_from is None else FAR_IN_A_FORECAST
    return bool(optimal.any() and np.linalg.norm(miss) > far * np.linalg.norm(optimal))


def _why_slow(trace: Trace) -> str:
    stage = trace.stages[-1]
    settings, since = stage.epoch.settings, int(trace.samples[-1]) - stage.epoch.start
    # After fewer than ten memories, or with no memory 1,000 samples, the run is simply too short.
    if since < (10 * settings.memory if settings.memory else 1000):
        return "Run it longer."
    if trace.active_neurons[-1] > stage.optimum.active > 0 and 0 < settings.gamma < 0.5:
        return "A small γ silences spare neurons slowly."
    if settings.memory is not None:
        return "With a memory the weights may never settle."
    if _has_changed_course(trace) and not _has_silent_spares(stage):
        return "Learning rates fall as 1/T: set a memory."
    return "Learning rates fall as 1/T, so the rest is slow."


def _has_changed_course(trace: Trace) -> bool:
    """Whether the run reached a change. A nudge in its first tenth counts as part of its start."""
    early, end = trace.settings.samples / 10, trace.samples[-1]
    reached = (change for change in trace.settings.changes if change.at <= end)
    return any(change.name != NUDGE or change.at > early for change in reached)


def _about_changes(trace: Trace) -> Iterator[str]:
    settings = trace.settings
    late = [change for change in settings.changes if change.at > settings.samples]
    if late:
        yield f"The run ends before {counted(len(late), 'change')}: run it longer."
    if _has_changed_course(trace) and settings.covariance == "average":
        yield "This covariance averages the whole past; the present one shows changes sooner."
