"""The arrays of an NPZ or MATLAB file. A damaged one can crash SciPy: see `isolation`."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np

from hebb_core.data.clocks import find_clocks
from hebb_core.phrases import listing
from hebb_lab.tables.grid import Grid
from hebb_lab.tables.npy import array_grid, fault_of, outline
from hebb_lab.tables.options import Part, Progress, ReadOptions, TableError
from hebb_lab.tables.parts import read_part

_SPARSE_INDICES = {"indptr", "row", "coords", "offsets"}
_CLOCK = "a clock or a counter"
_TO_SAVE = {
    **dict.fromkeys(("table", "timetable"), "table2array({}), or a CSV with writetable"),
    "string": "str2double({}) if it spells numbers",
}
_LABELS = ("string", "datetime", "duration", "categorical")  # MATLAB classes, unlikely to be data


def read_npz(content: bytes, options: ReadOptions, _: Progress) -> Grid:
    arrays: dict[str, Any] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name.removesuffix(".npy"): name for name in archive.namelist()}
        if {"format", "shape", "data"} <= files.keys() and _SPARSE_INDICES & files.keys():
            from scipy.sparse import load_npz  # which does not unpickle either

            return _read_array({"matrix": load_npz(io.BytesIO(content))}, options)
        for name, file in files.items():
            arrays[name] = Part(name, (), "damaged", usable=False)
            with suppress(Exception):  # the other arrays may be sound
                found = outline(archive.open(file))
                arrays[name] = found if fault_of(found) else np.load(archive.open(file))
    return _read_array(arrays, options)


def read_matlab(content: bytes, options: ReadOptions, _: Progress) -> Grid:
    from scipy.io.matlab import MatlabOpaque, loadmat, matfile_version, varmats_from_mat

    if (version := matfile_version(file := io.BytesIO(content))[0]) == 2:
        raise TableError(
            "The file is in MATLAB's v7.3 format, which cannot be read. In MATLAB, save the matrix "
            "again with save('data.mat', 'X', '-v7'), where X is its name."
        )
    sparse = {"spmatrix": False} if "spmatrix" in signature(loadmat).parameters else {}
    # Before 1.18 SciPy calls every object 'None', so each is read alone and asked for its name.
    files = [each for _, each in varmats_from_mat(file)] if version else [file]
    arrays: dict[str, Any] = {}
    for name, value in (each for one in files for each in loadmat(one, **sparse).items()):
        if name == "None" and isinstance(value, MatlabOpaque):
            name = value["s0"][0].decode()
        arrays |= _within(name, value) if name[:2] != "__" else ()
    return _read_array(arrays, options, True)


def _within(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The arrays in a variable, its fields and its cells, named as MATLAB would index them."""
    from scipy.io.matlab import MatlabFunction, MatlabOpaque

    if isinstance(value, MatlabOpaque):
        kind = np.asarray(value.item(0)[-2]).astype(str).item()
        advice = _TO_SAVE.get(kind, "its numbers as a matrix").format(path)
        yield path, Part(path, (), f"a MATLAB {kind}; save {advice}", False, kind not in _LABELS)
    elif hasattr(value, "dtype") and not value.dtype.hasobject:
        yield path, value.squeeze() if isinstance(value, np.ndarray) else value
    elif isinstance(value, np.ndarray) and not isinstance(value, MatlabFunction):
        for number, item in enumerate(value.ravel(order="F"), start=1):
            if not value.dtype.names:
                yield from _within(f"{path}{{{number}}}", item)
            for name in value.dtype.names or ():
                yield from _within(f"{path}{f'({number})' * (value.size > 1)}.{name}", item[name])


def _read_array(arrays: dict[str, Any], options: ReadOptions, is_matlab: bool = False) -> Grid:
    """The array asked for, or else the largest. A `Part` stands for one that is lost."""
    parts = [_described(name, array) for name, array in arrays.items()]
    usable = [part for part in parts if part.usable]
    choices = [part for part in usable if not _is_vector(part)] or usable
    # A vector beside a matrix is usually its times or its labels.
    parts = [replace(p, may_be_data=False) if p.usable and p not in choices else p for p in parts]

    def load(part: Part | None) -> tuple[Part, Grid]:
        if not choices:
            raise TableError("Found no matrix of real numbers that can be read.")
        chosen = part or max(choices, key=lambda each: math.prod(each.shape))
        if not isinstance(array := arrays[chosen.name], np.ndarray):
            (array := array.tocsc()).check_format()
            array = array.toarray()
        if part is None:
            _check_is_data(chosen, array, [p for p in parts if p.may_be_data and not p.usable])
        # MATLAB counts pictures along the last axis. Square ones show where a program did not.
        shape = array.shape
        counts_last = is_matlab and len(shape) > 2
        if counts_last and shape[0] != shape[1]:
            counts_last = shape[1] != shape[2] and shape[-2] != shape[-1]
        return chosen, array_grid(array, options, counts_last)

    numbered = [part.name for part in sorted(choices, key=lambda part: len(part.shape) > 3)]
    return read_part("array", parts, numbered, options.sheet, load)


def _described(name: str, array: Any) -> Part:
    if isinstance(array, Part):
        return array
    shape = (*array.shape, len(array.dtype.names)) if array.dtype.names else array.shape
    if fault := fault_of(array):
        is_slight = math.prod(shape) < 2 or (fault == "text" and len(shape) < 2)
        return Part(name, shape, fault, False, may_be_data=array.dtype.hasobject or not is_slight)
    part = Part(name, shape)
    if _is_vector(part) and isinstance(array, np.ndarray) and not array.dtype.names:
        # Among other columns it would be left out, so it is judged beside one.
        is_clock = find_clocks([array.ravel().astype(np.float64), np.zeros(2)])
        return Part(name, shape, _CLOCK if is_clock else "one column", may_be_data=not is_clock)
    return part


def _is_vector(part: Part) -> bool:
    return sum(side > 1 for side in part.shape) < 2


def _check_is_data(part: Part, array: np.ndarray, lost: list[Part]) -> None:
    """Refuses to learn, unasked, from a clock or from the labels of an array that is `lost`."""
    if part.reason == _CLOCK:
        raise TableError(f"The longest array, {listing([part.name])}, is {_CLOCK}, not data.")
    if lost and not array.dtype.names:
        is_smaller = any(math.prod(each.shape) > array.size for each in lost)
        is_one_hot = (array.sum(axis=-1) == 1).all()
        if _is_vector(part) or ((is_smaller or is_one_hot) and (array == array.round()).all()):
            names, labels = listing([each.name for each in lost]), listing([part.name])
            raise TableError(f"The data seems to be {names}, which cannot be read, not {labels}.")
