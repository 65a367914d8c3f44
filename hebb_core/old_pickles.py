"""Old pickles name modules that have since moved. These aliases let them load."""

import sys
from importlib import import_module

MOVED = {
    "boundaries": "experiments.sweep.boundaries",
    "changes": "settings.changes",
    "figures": "experiments.figures",
    "inputs": "data.inputs",
    "measures.states": "theory.states",
    "model.networks": "network_kinds",
    "model.offline": "theory.offline",
    "model.synapses": "synapses",
    "neurons": "theory.states",
    "offline": "theory.offline",
    "one_sample": "experiments.sample.one_sample",
    "plasticity": "experiments.sample.plasticity",
    "settling": "experiments.sample.settling",
    "sweep": "experiments.sweep.dropout_map",
    "sweep_axes": "experiments.sweep.axes",
    "table": "data.table",
    "timeline": "settings.timeline",
}


def answer_to_old_names() -> None:
    for old, new in MOVED.items():
        sys.modules[f"hebb_core.{old}"] = import_module(f"hebb_core.{new}")
