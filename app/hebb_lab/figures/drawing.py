"""From a figure's numbers to its plate."""

from hebb_core.experiments.figures import Figure1, Figure2, Figure3
from hebb_lab.figures import dropout, error_curves, input_output
from hebb_lab.figures.plate import Plate
from hebb_lab.figures.style import STYLING

Figure = Figure1 | Figure2 | Figure3


def draw(figure: Figure) -> Plate:
    """The panels and words of a result of `figure_1`, `figure_2` or `figure_3`, in any thread."""
    with STYLING:
        match figure:
            case Figure1():
                return input_output.plate(figure)
            case Figure2():
                return error_curves.plate(figure)
            case Figure3():
                return dropout.plate(figure)
    raise TypeError(f"expected what figure_1, 2 or 3 returns, not {type(figure).__name__}")
