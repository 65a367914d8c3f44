"""The data sets that come with the app. Their sources are in assets/data/README.md."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hebb_core.data.table import Table, prepare
from hebb_lab.locations import ASSETS
from hebb_lab.tables.options import TableError


@dataclass(frozen=True)
class DataSet:
    title: str
    credit: str


BUILT_IN = {
    "digits": DataSet(
        "Handwritten digits",
        "E. Alpaydin and C. Kaynak (1998), UCI Machine Learning Repository, CC BY 4.0.",
    ),
    "patches": DataSet(
        "Patches of a photograph",
        "Gravel, from CC0Textures (Gravel04) by way of scikit-image, CC0.",
    ),
}


def built_in(name: str, standardise: bool = False) -> Table:
    """One of `BUILT_IN`. Every caller gets the same read-only table."""
    if name not in BUILT_IN:
        raise TableError(f"There is no built-in data {name!r}, only {' and '.join(BUILT_IN)}.")
    return _load(name, bool(standardise))


@cache
def _load(name: str, standardise: bool) -> Table:
    with np.load(ASSETS / "data" / f"{name}.npz", allow_pickle=False) as archive:
        pictures = archive["pictures"].astype(np.float64)
    count, height, width = pictures.shape
    notes = []
    if name == "patches":
        pictures -= pictures.mean(axis=(1, 2), keepdims=True)
        notes.append(
            "Each patch's own mean brightness is removed, "
            "so that the components are edges and gratings, not overall brightness."
        )
    names = [f"pixel {y + 1},{x + 1}" for y in range(height) for x in range(width)]
    rows, shape = pictures.reshape(count, -1), (height, width)
    table = prepare(rows, standardise=standardise, name=name, columns=names, image_shape=shape)
    return replace(table, notes=(*notes, *table.notes))
