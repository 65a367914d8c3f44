"""What the output would carry through noisy channels: over time, and channel by channel."""

from typing import Any

import numpy as np

from hebb_core import Trace
from hebb_core.arrays import Array
from hebb_core.measures.information import POWER, channel_bits, information
from hebb_core.phrases import counted
from hebb_lab.frontend import palette
from hebb_lab.frontend.wording import pinned_label
from hebb_lab.views.machinery.view import Column, Drawing, Fixed, Framed, Growing, Key, Sizes, View
from hebb_lab.views.parts import plots
from hebb_lab.views.parts.time_axis import DOTTED, TimeAxis, time_plot

NOTHING_KEPT = Drawing(message="No input component is to be kept, so there is nothing to send.")
EQUAL_TERMS = (
    "Each code gets one channel for every component that theory keeps, and is scaled to a mean "
    f"power of {POWER:g} times the noise's. The bits are those of a Gaussian signal."
)


def _build_history() -> Any:
    plot = time_plot("Bits per sample")
    lines: dict[str, tuple[str, dict[str, Any]]] = {
        "white": ("White", {"color": palette.THEORY, "line_dash": [5, 4]}),
        "pca": ("Plain PCA", {"color": palette.INPUT, "line_dash": [1, 4], "line_width": 2}),
        "pinned": ("Pinned", {"color": palette.PINNED, "line_width": 4, "alpha": 0.6}),
        "curve": ("This run", {"color": palette.PRINCIPAL, "line_width": 2, **plots.MOVING}),
        "forecast": ("Forecast", {"color": palette.PRINCIPAL, "line_width": 2, **DOTTED}),
    }
    for name, (label, style) in lines.items():
        line = plot.line("x", "y", source=plots.source(name, "x", "y"), **style)
        plots.hover(plot, line, [(label, "@y{0.00} bits")], line_policy="nearest")
    head = plots.source("head", "x", "y")
    plot.scatter("x", "y", source=head, size=7, color=palette.PRINCIPAL, **plots.MOVING)
    return plot


def _draw_history(trace: Trace, pinned: Trace | None) -> Drawing:
    sent, axis = information(trace), TimeAxis(trace)
    if not sent.channels.any():
        return NOTHING_KEPT
    x = axis.position(trace.samples)
    legend = [
        Key("line", palette.PRINCIPAL, "this run"),
        Key("dashed", palette.THEORY, "white"),
        Key("dotted", palette.INPUT, "plain PCA"),
    ]
    places = before = ahead = np.zeros(0)
    if pinned is not None:
        its = information(pinned)
        label = pinned_label(trace, pinned)
        if its.channels[-1] != sent.channels[-1]:
            label += f" ({counted(int(its.channels[-1]), 'channel')})"
        places = axis.position(pinned.samples)
        before, ahead = axis.of_pinned(pinned, its.bits)
        legend.append(Key("line", palette.PINNED, label))
    shown = np.concatenate([sent.bits, sent.white_bits, sent.pca_bits, before, ahead])
    low, high = np.floor(2 * np.nanmin(shown)) / 2, np.ceil(2 * np.nanmax(shown) + 0.1) / 2
    return Drawing(
        sources={
            "white": {"x": Fixed(x), "y": Fixed(sent.white_bits)},
            "pca": {"x": Fixed(x), "y": Fixed(sent.pca_bits)},
            "pinned": {"x": Fixed(places), "y": Fixed(before)},
            "curve": {"x": Growing(x), "y": Growing(axis.real(sent.bits))},
            "forecast": axis.forecast(x=x, y=axis.ahead(sent.bits)),
            "head": {"x": Framed(x[:, None]), "y": Framed(sent.bits[:, None])},
            **axis.sources,
            **axis.pinned_forecast(pinned, ahead),
        },
        properties=axis.properties | plots.span("y", low - 0.05, high),
        readouts=[
            f"{bits:.2f} bits in {counted(channels, 'channel')}; theory's best {white:.2f}"
            for bits, channels, white in zip(
                sent.bits, sent.channels.tolist(), sent.white_bits, strict=True
            )
        ],
        legend=legend + axis.legend,
    )


def _build_channels() -> Any:
    plot = plots.new_plot("Power (noise = 1)", "Bits")
    plot.line("x", "y", source=plots.source("law", "x", "y"), color=palette.DROPPED, line_width=2)
    plot.vspan(x=[POWER], color=palette.THEORY, line_dash=[5, 4])
    channels = plots.source("channels", "power", "bits")
    moving = {"source": channels, "color": palette.PRINCIPAL, **plots.MOVING}
    plot.segment("power", 0, "power", "bits", line_width=2, alpha=0.5, **moving)
    dots = plot.scatter("power", "bits", size=10, fill_alpha=0.6, **moving)
    plots.hover(plot, dots, [("Power", "@power{0.0}"), ("Bits", "@bits{0.00}")])
    return plot


def _draw_channels(trace: Trace, other: Trace | None, sizes: Sizes | None = None) -> Drawing:
    sent = information(trace)
    if not sent.channels.any():
        return NOTHING_KEPT
    powers = (sent.powers, information(other).powers if other else sent.powers)
    sizes = sizes or {"power": max(2 * POWER, plots.largest(*powers))}
    end = 1.04 * plots.round_up(sizes["power"])
    law = end * np.linspace(0, 1, 60) ** 2
    is_used = np.arange(sent.channels.max()) < sent.channels[:, None]
    shown = np.where(is_used, sent.powers[:, : sent.channels.max()], np.nan)
    channels: dict[str, Column] = {"power": Framed(shown), "bits": Framed(channel_bits(shown))}
    return Drawing(
        sources={"law": {"x": Fixed(law), "y": Fixed(channel_bits(law))}, "channels": channels},
        properties=plots.span("x", -0.02 * end, end)
        | plots.span("y", 0, 1.08 * channel_bits(law)[-1]),
        readouts=[_as_a_sum(row[np.isfinite(row)]) for row in channel_bits(shown)],
        legend=[
            Key("dot", palette.PRINCIPAL, "direction"),
            Key("line", palette.DROPPED, "½ log₂(1 + power)"),
            Key("dashed", palette.THEORY, "equal shares"),
        ],
        sizes=sizes,
    )


def _as_a_sum(bits: Array) -> str:
    if not 2 <= len(bits) <= 4:
        return f"{bits.sum():.2f} bits in {counted(len(bits), 'channel')}"
    return f"{' + '.join(f'{each:.2f}' for each in bits)} = {bits.sum():.2f} bits"


INFORMATION = View(
    "information",
    "Bits through noise",
    "How much of each sample would get through channels that add noise. No code beats white "
    f"outputs. Plain PCA sends the strongest components at their own sizes. {EQUAL_TERMS}",
    _build_history,
    _draw_history,
)
CHANNELS = View(
    "channels",
    "Bits for power",
    "Each dot is one of the output's uncorrelated directions. The curve flattens, so power moved "
    f"from a loud one to a quiet one gains more bits than it loses. {EQUAL_TERMS}",
    _build_channels,
    _draw_channels,
)
