"""The samples as two neurons pass them on: a cloud that learning turns and stretches."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array, diagonal, transposed
from hebb_core.trace import Stage
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import number
from hebb_lab.views.in_and_out.cloud import sample_reach
from hebb_lab.views.machinery.view import Column, Drawing, Framed, Key, Sizes, View
from hebb_lab.views.parts import plots

POINTS = 200
OVERTAKES = 1.1
DEVIATIONS = 2
"""How far out an ellipse lies, in standard deviations."""
AXES = {
    1: ("Neuron 1", "No second neuron"),
    2: ("Neuron 1", "Neuron 2"),
    3: ("One neuron", "Another"),
}
"""The axes' labels for one, two or more neurons. With more, the readout says which are shown."""


def _build() -> Any:
    plot = plots.new_plane("Output")
    plot.hspan(y=[0], color=palette.DROPPED, alpha=0.4)
    plot.vspan(x=[0], color=palette.DROPPED, alpha=0.4)
    dots = {"color": palette.PRINCIPAL, "line_color": None, "size": 5, "alpha": 0.35}
    plot.scatter("x", "y", source=plots.source("cloud", "x", "y"), **dots, **plots.MOVING)
    outlines: dict[str, dict[str, Any]] = {
        "learned": {"line_color": palette.PRINCIPAL, "line_width": 2},
        "optimal": {"line_color": palette.THEORY, "line_width": 1.5, "line_dash": [5, 4]},
    }
    for name, style in outlines.items():
        shape = ("width", "height", "angle")
        source = plots.source(name, *shape)
        plot.ellipse(0, 0, *shape, source=source, fill_color=None, **style, **plots.MOVING)
    return plot


def _largest_variance(trace: Trace) -> float:
    """The input's variance is included, so that the two clouds share a scale where they can."""
    usual = plots.usual_top(diagonal(trace.present_covariance), trace.samples)
    expected = plots.largest(trace.input_eigenvalues, trace.optimal_eigenvalues)
    # An output that strays above what is expected gets room for its ellipse, not for every dot.
    return max(expected, usual / 1.5)


def _draw(
    trace: Trace, other: Trace | None, sizes: Sizes | None = None, count: int = POINTS
) -> Drawing:
    sizes = sizes or {"variance": max(map(_largest_variance, (trace, other or trace)))}
    reach = sample_reach(sizes["variance"])
    k = trace.states.shape[1]
    pairs = _strongest_pairs(diagonal(trace.present_covariance))
    # A lone neuron gets a partner that never responds.
    choice = np.eye(max(k, 2))[pairs, :k]
    filters = choice @ trace.filters
    covariance = choice @ trace.present_covariance @ transposed(choice)
    points = np.empty((len(filters), 2, count))
    for index, stage in enumerate(trace.stages):
        frames = trace.stage_of_frame == index
        points[frames] = filters[frames] @ transposed(stage.source.samples(0, count))
    optimal = np.array([_optimal(stage) for stage in trace.stages])[trace.stage_of_frame]
    # Theory leaves open which neuron takes the stronger component, so the present leader gets it.
    is_swapped = covariance[:, 0, 0] < covariance[:, 1, 1]
    optimal[is_swapped] = optimal[is_swapped, ::-1]
    names = AXES[min(k, 3)]
    legend = [Key("ring", palette.PRINCIPAL, f"{DEVIATIONS} standard deviations")]
    if optimal.any():
        legend.append(Key("dashed", palette.THEORY, "optimal"))
    x, y = (Framed(points[:, axis], step=reach / 250) for axis in (0, 1))
    return Drawing(
        sources={
            **plots.bounds(-reach, reach, -reach, reach),
            "cloud": {"x": x, "y": y},
            "learned": _ellipse(covariance),
            "optimal": _ellipse(optimal[:, None] * np.eye(2)),
        },
        properties={"across": {"axis_label": names[0]}, "up": {"axis_label": names[1]}},
        readouts=[
            _in_words(each, pair, k)
            for each, pair in zip(covariance, (pairs + 1).tolist(), strict=True)
        ],
        legend=legend,
        sizes=sizes,
    )


def _strongest_pairs(variances: Array) -> Array:
    """(frames, 2): two neurons that are among the strongest in each frame.

    Those that end strongest would give the winners away. A neuron keeps its axis until another
    has `OVERTAKES` times its variance, so that near ties do not make the cloud jump.
    """
    pair, pairs = [0, 1], []
    for row in variances.tolist():
        for neuron in range(len(row)) if len(row) > 2 else ():
            weaker = int(row[pair[1]] < row[pair[0]])
            if neuron not in pair and row[neuron] > OVERTAKES * row[pair[weaker]]:
                pair[weaker] = neuron
        pairs.append(tuple(pair))
    return np.array(pairs)


def _optimal(stage: Stage) -> Array:
    """(2,): the two largest optimal variances, or zeros where theory leaves the ellipse open.

    With γ = 0 any rotation is as good, which matters unless all variances are to be equal.
    """
    optimal = stage.optimum.eigenvalues
    if stage.epoch.settings.gamma == 0 and np.ptp(optimal) > 0:
        return np.zeros(2)
    return np.append(optimal, 0)[:2]


def _ellipse(covariance: Array) -> dict[str, Column]:
    variances, directions = np.linalg.eigh(covariance)
    short, long = 2 * DEVIATIONS * np.sqrt(np.maximum(variances, 0)).T[..., None]
    angle = np.arctan2(directions[:, 1, 1], directions[:, 0, 1])[:, None]
    return {"width": Framed(long), "height": Framed(short), "angle": Framed(angle)}


def _in_words(covariance: Array, pair: list[int], k: int) -> str:
    (first, shared), (_, second) = covariance.tolist()
    if k == 1:
        return f"variance {first:.1f}"
    words = (
        f"variances {first:.1f} and {second:.1f}" if k == 2 else "neurons {} and {}".format(*pair)
    )
    # The faintest remnant of a signal can be perfectly correlated with it.
    if min(first, second) < 0.05:
        return words
    return f"{words}; correlation {number(shared / np.sqrt(first * second), 2)}"


OUTPUT_CLOUD = View(
    "output_cloud",
    "The output cloud",
    "Each dot is a sample, placed by the outputs of the two strongest neurons just now. A tilted "
    "ellipse means that they are correlated. γ turns it onto the axes, and whitening makes it "
    "a circle.",
    _build,
    _draw,
)
