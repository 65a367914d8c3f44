"""Takes the one table out of a gzipped, NPZ or MATLAB file.

A damaged file can crash SciPy's compiled reader, so only `isolation` calls `unpack`.
"""

import gzip
import io
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hebb_core.phrases import listing
from hebb_lab.tables.limits import MAX_BYTES, MAX_CELLS, check_unpacked
from hebb_lab.tables.npy import read_header
from hebb_lab.tables.options import TableError, sheet_index

MOST_ARRAYS = 200  # to choose from
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "NPZ": rb"PK\x03\x04.{26}[^\0]{1,300}?\.npy",  # a ZIP archive, and the first name in it
    # The oldest version has no mark but five integers, of which the fourth is 0 or 1, and a name.
    "MATLAB": rb".{124}(\0[\1\2]IM|[\1\2]\0MI)|MATLAB \d\.\d MAT-file|"
    rb"(?!\0{12})(.\0\0\0|\0\0[\3\4].).{8}[\0\1]\0\0[\0\1].{4}[A-Za-z]",
}
_COMPRESSED = 15  # the type of a MAT file's element


@dataclass(frozen=True)
class Unpacked:
    """`content` is a file in its turn. `sheets` names the arrays that could have been chosen."""

    content: bytes
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


def packing_of(content: bytes) -> str | None:
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, content, re.S)), None)


def unpack(content: bytes, sheet: str | None) -> Unpacked:
    packing = packing_of(content)
    if packing != "gzip":
        return (_from_npz if packing == "NPZ" else _from_matlab)(content, sheet)
    with gzip.open(io.BytesIO(content)) as file:
        content = file.read(MAX_BYTES + 1)
    check_unpacked(len(content))
    return Unpacked(content)


def _from_npz(content: bytes, sheet: str | None) -> Unpacked:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {part.filename.removesuffix(".npy"): part for part in archive.infolist()}
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        if {"format", "shape", "data"} <= parts.keys():
            from scipy.sparse import load_npz  # which does not unpickle either

            return Unpacked(_as_npy(load_npz(io.BytesIO(content))))
        shapes, faults = {}, []
        for name, part in parts.items():
            try:
                with archive.open(part) as file:
                    shape, dtype = read_header(file)
                shapes[name] = (*shape, len(dtype.names)) if dtype.names else shape
            except TableError as error:
                faults.append(f"{listing([name])}: {error}")
        name, note, names = _choose(shapes, sheet, " ".join(faults[:2]))
        return Unpacked(archive.read(parts[name]), (note,), names)


def _from_matlab(content: bytes, sheet: str | None) -> Unpacked:
    from scipy.io.matlab import loadmat, matfile_version

    version = matfile_version(io.BytesIO(content))[0]
    if version == 2:
        raise TableError(
            "The file is in MATLAB's v7.3 format, which cannot be read. In MATLAB, save the matrix "
            "again with save('data.mat', 'X', '-v7'), where X is its name."
        )
    if version == 1:
        _check_matlab_size(content)
    variables = loadmat(io.BytesIO(content))
    arrays = {
        path: array
        for name, value in variables.items()
        if not name.startswith("__")
        for path, array in _numeric(name, value)
    }
    advice = "A MATLAB table must be saved as table2array(T), or as CSV with writetable."
    name, note, names = _choose({path: each.shape for path, each in arrays.items()}, sheet, advice)
    array = arrays[name]
    # MATLAB counts pictures along the last axis. Square ones show where another program did not.
    if array.ndim == 3 and not array.shape[0] != array.shape[1] == array.shape[2]:
        array = np.moveaxis(array, 2, 0)
    return Unpacked(_as_npy(array), (note,), names)


def _check_matlab_size(content: bytes) -> None:
    """SciPy has no limit of its own. After the header, each variable has a type and a length."""
    tag = struct.Struct("<II" if content[126:128] == b"IM" else ">II")
    start, total = 128, 0
    while start + tag.size <= len(content):
        kind, length = tag.unpack_from(content, start)
        start += tag.size + length
        if kind == _COMPRESSED:
            packed = content[start - length : start]
            length = len(zlib.decompressobj().decompress(packed, MAX_BYTES + 1))
        if start > len(content):
            raise EOFError
        total += length
        check_unpacked(total)


def _numeric(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The real arrays in a variable, its fields and its cells, named as MATLAB would index them."""
    from scipy.io.matlab import MatlabFunction, MatlabOpaque
    from scipy.sparse import issparse

    if isinstance(value, MatlabFunction | MatlabOpaque) or not hasattr(value, "dtype"):
        return
    if value.dtype.kind in "biuf":
        value = value if issparse(value) else value.squeeze()
        if 1 <= value.ndim <= 3 and min(value.shape) > 0:
            yield path, value
    elif value.dtype.hasobject:
        for number, item in enumerate(value.ravel(order="F"), start=1):
            if not value.dtype.names:
                yield from _numeric(f"{path}{{{number}}}", item)
            for name in value.dtype.names or ():
                yield from _numeric(f"{path}{f'({number})' * (value.size > 1)}.{name}", item[name])


def _choose(
    shapes: dict[str, tuple[int, ...]], wanted: str | None, advice: str
) -> tuple[str, str, tuple[str, ...]]:
    """The array asked for or else the largest, a note on that, and the names to choose from.

    Vectors beside a matrix are mostly its times or labels, so they are read only if asked for.
    """
    matrices = [name for name, shape in shapes.items() if sum(side > 1 for side in shape) > 1]
    names = matrices or [name for name, shape in shapes.items() if max(shape) > 1]
    if not names:
        raise TableError(f"The file holds no matrix of real numbers. {advice}")
    if wanted is None:
        name = max(names, key=lambda name: math.prod(shapes[name]))
    else:
        name = wanted if wanted in shapes else names[sheet_index(names, wanted, "matrix")]
    note = f"Read the array {listing([name])} ({'×'.join(map(str, shapes[name]))})."
    if others := [each for each in names if each != name]:
        note += f" The file also has {listing(others)}; set sheet to read another."
    return name, note, tuple(names[:MOST_ARRAYS])


def _as_npy(array: Any) -> bytes:
    if not isinstance(array, np.ndarray):  # a sparse matrix
        if math.prod(array.shape) > MAX_CELLS:
            raise TableError(f"The matrix has more than the limit of {MAX_CELLS:,} cells.")
        array = array.tocsc()
        array.check_format()
        array = array.toarray()
    file = io.BytesIO()
    np.save(file, array, allow_pickle=False)
    return file.getvalue()
