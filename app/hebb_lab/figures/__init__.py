"""The paper's figures drawn with HoloViews, and written as HTML and CSV.

`hebb_core.figure_1` to `figure_3` give the numbers, and `draw` makes a `Plate` of any of them.
`plotting.py` has `hebb_lab.plot`, and both are put together from what is in `pieces.py`.
"""

from hebb_lab.figures.drawing import draw
from hebb_lab.figures.files import write_figures
from hebb_lab.figures.page import as_html
from hebb_lab.figures.plate import Picture, Plate
from hebb_lab.figures.spreadsheets import as_csv

__all__ = ["Picture", "Plate", "as_csv", "as_html", "draw", "write_figures"]
