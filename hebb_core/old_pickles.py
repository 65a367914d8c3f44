"""A pickle names the module of each class in it. These names keep the first release's opening."""

import sys
from importlib import import_module

MOVED = {
    "boundaries": "experiments.sweep.boundaries",
    "changes": "settings.changes",
    "figures": "experiments.figures",
    "inputs": "data.inputs",
    "neurons": "measures.states",
    "offline": "model.offline",
    "one_sample": "experiments.sample.one_sample",
    "plasticity": "experiments.sample.plasticity",
    "settling": "experiments.sample.settling",
    "sweep": "experiments.sweep.dropout_map",
    "sweep_axes": "experiments.sweep.axes",
    "synapses": "model.synapses",
    "table": "data.table",
    "timeline": "settings.timeline",
}


def answer_to_old_names() -> None:
    for old, new in MOVED.items():
        sys.modules[f"hebb_core.{old}"] = import_module(f"hebb_core.{new}")
