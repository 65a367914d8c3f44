"""What scikit-learn expects of a transformer's output, done without needing scikit-learn."""

import sys
from importlib import import_module
from typing import Any

import numpy as np

from hebb_core.arrays import Array

CONTAINERS = ("default", "pandas", "polars")


def not_fitted_error(message: str) -> ValueError:
    """scikit-learn's NotFittedError, which is a ValueError, or without scikit-learn a plain one."""
    try:
        from sklearn.exceptions import NotFittedError
    except ImportError:
        return ValueError(message)
    return NotFittedError(message)


def output_names(k: int) -> Array:
    """scikit-learn names new features after the class that made them, and counts from 0."""
    return np.array([f"network{neuron}" for neuron in range(k)], dtype=object)


def require_input_features(given: Any, learned: Array | None, width: int) -> None:
    if learned is not None and not np.array_equal(np.asarray(given, dtype=object), learned):
        raise ValueError("input_features is not equal to feature_names_in_")
    if len(given) != width:
        raise ValueError(
            f"input_features should have length equal to the {width} columns that the network "
            f"learned from, not {len(given)}"
        )


def in_container(outputs: Array, rows: Any, chosen: str | None) -> Any:
    """`outputs` as `set_output` has chosen, or else as scikit-learn's `set_config` has."""
    if chosen is None and (sklearn := sys.modules.get("sklearn")):
        chosen = sklearn.get_config()["transform_output"]
    if chosen in (None, "default"):
        return outputs
    library, names = import_module(str(chosen)), output_names(outputs.shape[1])
    if chosen == "polars":
        return library.DataFrame(outputs, schema=names.tolist(), orient="row")
    index = rows.index if isinstance(rows, library.DataFrame) else None
    return library.DataFrame(outputs, index=index, columns=names)
