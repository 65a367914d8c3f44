"""The plots that follow the playhead. A view draws a trace and knows no other view."""

from hebb_lab.views.against_theory.errors import (
    DECORRELATION_ERROR,
    EIGENVALUE_ERROR,
    INTERNEURON_ERROR,
    SUBSPACE_ERROR,
)
from hebb_lab.views.in_and_out.cloud import CLOUD
from hebb_lab.views.in_and_out.covariance import COVARIANCE, INTERNEURON_COVARIANCE
from hebb_lab.views.in_and_out.output_cloud import OUTPUT_CLOUD
from hebb_lab.views.in_and_out.spectrum import SPECTRUM
from hebb_lab.views.machinery.pinned import pinned_twin
from hebb_lab.views.machinery.view import View
from hebb_lab.views.objective.cost import COST
from hebb_lab.views.objective.information import CHANNELS, INFORMATION
from hebb_lab.views.objective.similarities import SIMILARITIES
from hebb_lab.views.pictures.fields import COMPONENTS, FIELDS
from hebb_lab.views.pictures.reconstruction import RECONSTRUCTION
from hebb_lab.views.sandbox.plane import PLANE
from hebb_lab.views.survival.budget import BUDGET
from hebb_lab.views.survival.race import RACE
from hebb_lab.views.survival.shares import SHARES
from hebb_lab.views.synapses.circuit import CIRCUIT
from hebb_lab.views.synapses.histories import NORM_HISTORY, VARIANCE_HISTORY
from hebb_lab.views.synapses.lateral import LATERAL
from hebb_lab.views.synapses.loadings import LOADINGS, WEIGHTS
from hebb_lab.views.synapses.norms import INTERNEURON_NORMS, NORMS

CURVES = (EIGENVALUE_ERROR, SUBSPACE_ERROR, DECORRELATION_ERROR)
CLOUDS = (CLOUD, OUTPUT_CLOUD)
PICTURES = (FIELDS, COMPONENTS, RECONSTRUCTION)
INTERNEURONS = (INTERNEURON_COVARIANCE, INTERNEURON_ERROR)
LIVE = (SPECTRUM, CIRCUIT, COVARIANCE, NORMS, *CURVES, NORM_HISTORY)

GROUPS = {
    "What goes in and comes out": (SPECTRUM, COVARIANCE, VARIANCE_HISTORY, *CLOUDS),
    "Who survives": (RACE, SHARES, BUDGET),
    "Why it works": (SIMILARITIES, COST, CHANNELS, INFORMATION),
    "The synapses": (CIRCUIT, NORMS, NORM_HISTORY, WEIGHTS, LATERAL),
    "Against theory": (*CURVES, LOADINGS),
    "Interneurons": (*INTERNEURONS, INTERNEURON_NORMS),
    "As pictures": PICTURES,
}
"""The views, under the headings of the menu from which Live's plots are swapped."""
VIEWS = {view.name: view for group in (*GROUPS.values(), [PLANE]) for view in group}
TWINS = {
    view: pinned_twin(view)
    for view in (
        *(COVARIANCE, NORMS, INTERNEURON_COVARIANCE, INTERNEURON_NORMS, *CLOUDS),
        *(SIMILARITIES, CHANNELS, SHARES, BUDGET, LATERAL),
    )
}


def with_twins(views: tuple[View, ...]) -> tuple[View, ...]:
    """The same board, with a pinned twin beside each view that cannot draw both runs itself.

    The pairs come first, so that in an even number of columns none is split between two rows.
    """
    pairs = (shown for view in views if view in TWINS for shown in (view, TWINS[view]))
    return (*pairs, *(view for view in views if view not in TWINS))


def usual_plots(comparing: bool, interneurons: bool, clouds: bool) -> tuple[View, ...]:
    """What Live shows until a visitor chooses. Plots that show the pinned run come first."""
    eight = (COVARIANCE, NORMS, *CURVES, NORM_HISTORY, SPECTRUM, CIRCUIT) if comparing else LIVE
    return CLOUDS * clouds + eight + INTERNEURONS * interneurons


def live_board(comparing: bool, interneurons: bool = False) -> tuple[View, ...]:
    plots = usual_plots(comparing, interneurons, clouds=False)
    return with_twins(plots) if comparing else plots
