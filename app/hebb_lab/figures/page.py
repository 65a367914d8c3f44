"""A figure as one HTML page that needs no server and no network."""

from html import escape

from bokeh.embed import components

from hebb_core import Table
from hebb_core.experiments.figures import Figure3
from hebb_core.settings.notation import spell
from hebb_lab.figures.drawing import Figure, draw
from hebb_lab.frontend.palette import THEORY
from hebb_lab.views.machinery.scene import bokeh_script

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
body {{ font: 16px/1.45 system-ui, sans-serif; color: {ink}; background: white; margin: 0; }}
main {{ max-width: {width}px; margin: auto; padding: 12px 16px; overflow-wrap: anywhere; }}
h1 {{ font-size: 24px; line-height: 1.2; margin: 8px 0; }}
p {{ margin: 6px 0; }}
.panels {{ display: grid; gap: 12px 20px; margin: 16px 0; grid-template-columns: minmax(0, 1fr); }}
@media (min-width: {narrow}px) {{
  .panels {{ grid-template-columns: repeat({columns}, minmax(0, 1fr)); }}
}}
.source {{ font-size: 14px; }}
</style>
<script>{bokeh}</script>
</head>
<body>
<main>
<h1>{title}</h1>
<p>{caption}</p>
<div class="panels">{panels}</div>
{notes}
<p class="source">{settings} Computed by Hebb Lab, after Pehlevan and Chklovskii,
“Optimization theory of Hebbian/anti-Hebbian networks for PCA and whitening” (2015).</p>
</main>
{script}
</body>
</html>
"""


def as_html(figure: Figure, data: Table | None = None) -> str:
    """The page of a figure. `data` is what it was computed from, so that the page can name it."""
    plate = draw(figure)
    script, plots = components([picture.bokeh() for picture in plate.pictures])
    panels = (
        f'<div role="img" aria-label="{escape(f"{picture.title}. {picture.summary}")}">{plot}</div>'
        for picture, plot in zip(plate.pictures, plots, strict=True)
    )
    notes = "".join(f"<li>{escape(note)}</li>" for note in plate.notes)
    return PAGE.format(
        title=escape(plate.title),
        caption=escape(plate.caption),
        panels="\n".join(panels),
        notes=notes and f"<ul>{notes}</ul>",
        settings=escape(_provenance(figure, data)),
        columns=plate.columns,
        width=480 * plate.columns,
        narrow=350 * plate.columns,
        ink=THEORY,
        bokeh=bokeh_script(),
        script=script,
    )


def _provenance(figure: Figure, data: Table | None) -> str:
    set_by_figure = ("gamma",) if isinstance(figure, Figure3) else ("gamma", "network")
    changed = [
        f"{name} = {spell(value)}"
        for name, value in figure.settings.differences().items()
        if name not in set_by_figure
    ]
    text = "The paper's settings" + f", but {'; '.join(changed)}" * bool(changed) + "."
    return text if data is None else f"Data: {data.name}. {text}"
