"""`hebb_lab.plot`: one run, or the mean of several, as an ordinary HoloViews object."""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from operator import attrgetter
from typing import Any

import holoviews as hv
import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array, diagonal
from hebb_core.experiments.figures import mean_and_spread
from hebb_core.network_kinds import kind_of
from hebb_core.phrases import sample_count
from hebb_core.settings import brief
from hebb_core.theory.batch_pca import batch_curve
from hebb_core.trace import chosen_covariance
from hebb_lab.figures import pieces
from hebb_lab.figures.pieces import ERROR, NORM, SAMPLES
from hebb_lab.figures.runs import Runs
from hebb_lab.figures.style import AXES, STYLING, styled
from hebb_lab.frontend import palette
from hebb_lab.views.in_and_out.spectrum import MOST_SHOWN

SIZE = {"width": 480, "height": 380}
ERRORS = ("eigenvalue_error", "subspace_error", "decorrelation_error")
RANKED = hv.Dimension("rank", label="Principal neuron, strongest first")
COMPONENT = hv.Dimension("component", label="Component, strongest first")
VARIANCE = hv.Dimension("variance", label="Variance")

Frames = tuple[str, Callable[[int], list[Any]], dict[str, Any]]
"""A plot of one moment: what it shows in words, its layers at a frame, and its axes' options."""


def plot(
    trace: Trace | Iterable[Trace],
    name: str,
    *,
    sample: float | None = None,
    label: str | None = None,
    color: str | None = None,
) -> Any:
    """Plot a run with HoloViews, for Bokeh and, if it is installed, for Matplotlib.

    Parameters
    ----------
    trace : Trace, or several
        Several give their mean, in a band of one standard deviation. Unstable ones are left out.
    name : str
        "covariance", "norms" or "spectrum" give a HoloMap, with a slider over samples.
        "errors" gives an Overlay of three curves. "eigenvalue_error", "subspace_error" and
        "decorrelation_error" give one of them, beside batch PCA or a random projection.
    sample : float, optional
        Show this moment alone, with no slider, or end the curves there.
    label, color : str, optional
        For the curves, to tell runs apart when their plots are overlaid with ``*``.
    """
    if not isinstance(name, str) or name not in (*_MOMENTS, "errors", *ERRORS):
        names = ", ".join([*_MOMENTS, "errors", *ERRORS])
        raise ValueError(f"name must be one of {names}, not {brief(name)}")
    for argument, value in (("label", label), ("color", color)):
        if value is not None and (not isinstance(value, str) or name in _MOMENTS):
            raise ValueError(f"{argument} must be text, and is for the plots of errors only")
    runs = Runs.of(trace)
    frame = None if sample is None else runs.frame_at(sample)
    with STYLING:
        _load_backends()
        if name not in _MOMENTS:
            return _errors(runs, ERRORS if name == "errors" else (name,), frame, label, color)
        frames = runs.slider_frames() if frame is None else [frame]
        what, layers, axes = _MOMENTS[name](runs, frames)
        shown = {
            runs.samples[at].item(): _framed(
                layers(at), f"{what}, {runs.moment(at)}", runs.remarks(at), **axes
            )
            for at in frames
        }
        if frame is not None:
            return shown.popitem()[1]
        words = partial(_slider_words, runs.samples[runs.first.real_frames - 1])
        slider = hv.Dimension("sample", label="Samples", default=max(shown), value_format=words)
        return hv.HoloMap(shown, kdims=[slider])


def _slider_words(last_real: float, samples: float) -> str:
    return sample_count(samples) + " (forecast)" * bool(samples > last_real)


def _load_backends() -> None:
    """Options can be set only for a backend that is loaded, so load both before any is set."""
    with suppress(ImportError):
        import holoviews.plotting.mpl  # noqa: F401
    if "ipykernel" in sys.modules and not hv.extension._loaded:
        hv.extension("bokeh", logo=False)


def _framed(layers: list[Any], title: str, remarks: list[str], **options: Any) -> Any:
    """An overlay made by ``*`` has no options of its own, so the first layer carries them too."""
    title = "\n".join([title, "; ".join(remarks).capitalize()]).strip()
    options = AXES | SIZE | {"title": title} | options
    shared = {name: value for name, value in options.items() if not name.startswith("legend")}
    if len(layers) == 1:
        return styled(layers[0], **shared)
    return styled(hv.Overlay([styled(layers[0], **shared), *layers[1:]]), **options)


def _covariance(runs: Runs, frames: list[int]) -> Frames:
    def ranked(trace: Trace) -> Array:
        """Which neurons survive differs from run to run, so a mean goes by rank, not by number."""
        covariance = chosen_covariance(trace)
        order = np.argsort(-diagonal(covariance), axis=1, kind="stable")
        frame = np.arange(len(order))[:, None, None]
        return covariance[frame, order[:, :, None], order[:, None, :]]

    mean = runs.statistics(ranked if runs.are_many else chosen_covariance)[0]
    # As on the page, an early overshoot must not wash out the colours of the rest of the run.
    optimal = runs.first.optimal_eigenvalues[frames].max()
    strongest = float(max(np.abs(mean[frames[-1]]).max(), optimal)) or 1.0
    neuron = RANKED if runs.are_many else pieces.NEURON
    is_present = runs.first.settings.covariance == "present"
    return (
        "Present covariance" if is_present else "Output covariance",
        lambda frame: [pieces.covariance_cells(mean[frame], strongest, neuron)],
        pieces.covariance_axes(mean.shape[1]),
    )


def _norms(runs: Runs, frames: list[int]) -> Frames:
    mean, spread, _ = runs.statistics(lambda trace: -np.sort(-trace.weight_norms))
    trace, ranks, axes = runs.first, np.arange(1, mean.shape[1] + 1), (RANKED, NORM)
    states = [state for state in pieces.STATES if np.any(trace.states[frames] == state)]

    def layers(frame: int) -> list[Any]:
        if not runs.are_many:
            return pieces.norm_bars(trace.weight_norms[frame], trace.states[frame], states)
        return [
            pieces.bars(ranks, mean[frame], axes, palette.PRINCIPAL),
            *_stepped_band(ranks, mean[frame], spread[frame], axes),
            pieces.marks(ranks, mean[frame], axes, "mean", palette.PRINCIPAL, "circle"),
        ]

    return "Weight norms", layers, {"xticks": pieces.numbered(len(ranks)), "padding": 0.05}


def _spectrum(runs: Runs, frames: list[int]) -> Frames:
    first, axes = runs.first, (COMPONENT, VARIANCE)
    learned, spread, _ = runs.statistics(attrgetter("output_eigenvalues"))
    optimal = runs.statistics(attrgetter("optimal_eigenvalues"))[0]
    signal = max(max(stage.optimum.m, stage.source.signal) for stage in first.stages)
    n = min(trace.input_eigenvalues.shape[1] for trace in runs.traces)
    count = min(n, max(learned.shape[1], min(signal + 2, MOST_SHOWN)))
    inputs = runs.statistics(lambda trace: trace.input_eigenvalues[:, :count])[0]
    ranks, outputs = np.arange(1, count + 1), np.arange(1, learned.shape[1] + 1)
    widest = max(count, len(outputs))
    alphas = runs.statistics(_thresholds)[0]

    def layers(frame: int) -> list[Any]:
        shown = [
            pieces.bars(ranks, inputs[frame], axes, palette.INPUT),
            pieces.marks(ranks, inputs[frame], axes, "input", palette.INPUT, "dash"),
            pieces.reference(*_steps(outputs, optimal[frame]), axes, "optimal"),
            *_stepped_band(outputs, learned[frame], spread[frame], axes),
            pieces.marks(outputs, learned[frame], axes, "learned", palette.PRINCIPAL, "circle"),
        ]
        if np.isfinite(alphas[frame]):
            ends = np.array([0.5, widest + 0.5])
            shown.append(pieces.reference(ends, alphas[[frame, frame]], axes, "α", palette.DROPPED))
        return shown

    return "Variance in and out", layers, {"xticks": pieces.numbered(widest), "padding": 0.05}


def _thresholds(trace: Trace) -> Array:
    """(frames,): the α in force, or NaN for a network that has none."""
    alphas = np.array([stage.epoch.settings.alpha for stage in trace.stages])[trace.stage_of_frame]
    return alphas if kind_of(trace.settings).has_threshold else alphas * np.nan


def _steps(x: Array, y: Array) -> tuple[Array, Array]:
    return np.add.outer(x, [-0.5, 0.5]).ravel(), np.repeat(y, 2)


def _stepped_band(x: Array, mean: Array, spread: Array, axes: pieces.Axes) -> list[Any]:
    """Level across each of `x`, because there is nothing between one neuron and the next."""
    return pieces.band(*_steps(x, mean), np.repeat(spread, 2), axes, palette.PRINCIPAL, alpha=0.3)


_MOMENTS = {"covariance": _covariance, "norms": _norms, "spectrum": _spectrum}


def _errors(
    runs: Runs, names: tuple[str, ...], frame: int | None, label: str | None, color: str | None
) -> Any:
    last = len(runs.samples) - 1 if frame is None else frame
    samples, real = runs.samples[: last + 1], min(runs.first.real_frames, last + 1)
    # Sample 0 has no place on a logarithmic axis. The dotted forecast starts at the last real one.
    solid, dotted = slice(int(samples[0] == 0), real), slice(real - 1, None)
    drawn, is_alone = slice(solid.start, None), len(names) == 1
    lines, bands, remarks = [], [], runs.remarks(last)
    for index, name in enumerate(names):
        mean, spread, count = (
            each[: last + 1] for each in runs.statistics(attrgetter(f"{name}_db"))
        )
        colour = color or (palette.PRINCIPAL if is_alone else palette.SERIES[index])
        kind = name.removesuffix("_error")
        text = (label or "network") if is_alone else f"{label}: {kind}" if label else kind
        if np.isnan(mean[drawn]).all():
            remarks.append(f"the {kind} error is undefined")
        parts = {"solid": (solid, text)}
        if len(samples) > real:
            parts["dotted"] = dotted, f"{text}, forecast" if is_alone else "forecast"
        for dash, (at, key) in parts.items():
            lines.append(
                pieces.error_line(samples[at], mean[at], spread[at], count[at], key, colour, dash)
            )
        if not is_alone and len(samples[solid]):
            lines.append(pieces.error_marks(samples[solid], mean[solid], text, colour, index))
        bands += pieces.band(samples[drawn], mean[drawn], spread[drawn], (SAMPLES, ERROR), colour)
    title = names[0].replace("_", " ").capitalize() if is_alone else "Errors"
    if len(samples) > real:
        title += f", forecast after {sample_count(samples[real - 1])} samples (dotted)"
    layers = [*lines, *bands, *_yardstick(runs, names, drawn, last)]
    options = {"logx": True, "padding": (0, 0.05), "legend_cols": 3 if is_alone else 4}
    if not np.isfinite(np.concatenate([each.dimension_values(1) for each in layers])).any():
        options |= {"xlim": (1, max(10, samples[-1])), "ylim": (-30, 10)}
    return _framed(layers, title, remarks, **options)


def _yardstick(runs: Runs, names: tuple[str, ...], drawn: slice, last: int) -> list[Any]:
    """What an error that is shown alone is measured against."""
    if names == ("decorrelation_error",):
        label, times = "random projection", runs.samples[: last + 1][drawn]
        values = runs.statistics(attrgetter("random_projection_db"))[0][: last + 1][drawn]
    elif names == ("subspace_error",):
        end = int(runs.samples[min(last, runs.first.real_frames - 1)])
        curves = [batch_curve(trace.stages, trace.data, end) for trace in runs.traces]
        label, times = "batch PCA", curves[0][0]
        # Inputs of different widths are measured at different times.
        curves = [curve for curve in curves if np.array_equal(curve[0], times)]
        if len(curves) < len(runs.traces):
            return []
        values = mean_and_spread(np.array([errors for _, errors in curves]))[0]
    else:
        return []
    is_defined = np.isfinite(values).any()
    return [pieces.reference(times, values, (SAMPLES, ERROR), label)] if is_defined else []
