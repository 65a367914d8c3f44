"""Pehlevan and Chklovskii's Hebbian/anti-Hebbian networks for PCA and whitening, in NumPy.

The names listed here are the library. The modules behind them may change between releases.
"""

from hebb_core.data.table import Table, prepare
from hebb_core.experiments.figures import figure_1, figure_2, figure_3
from hebb_core.experiments.sample.one_sample import inside_sample
from hebb_core.experiments.sweep.dropout_map import dropout_map
from hebb_core.experiments.sweep.grid import sweep
from hebb_core.network import Network, UnstableError
from hebb_core.old_pickles import answer_to_old_names
from hebb_core.settings import Settings
from hebb_core.settings.changes import Change
from hebb_core.simulation import simulate, simulate_many
from hebb_core.synapses import Weights
from hebb_core.theory.states import State
from hebb_core.trace import Trace

__all__ = [
    "Change",
    "Network",
    "Settings",
    "State",
    "Table",
    "Trace",
    "UnstableError",
    "Weights",
    "dropout_map",
    "figure_1",
    "figure_2",
    "figure_3",
    "inside_sample",
    "prepare",
    "simulate",
    "simulate_many",
    "sweep",
]

answer_to_old_names()
