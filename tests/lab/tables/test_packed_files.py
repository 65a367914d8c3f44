"""MATLAB, NPZ and gzipped files, and the process that unpacks them."""

import gzip
import io
import os
import pickle
import struct
from pathlib import Path

import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from hebb_lab.tables import MAX_BYTES, ReadOptions, TableError, isolation, read_table

RNG = np.random.default_rng(0)
SPIKES, OTHER = RNG.poisson(2, (30, 4)), RNG.normal(size=(9, 3))
CSV = "\n".join(",".join(map(str, row)) for row in SPIKES.tolist()).encode()
WORKBOOK = Path(__file__).with_name("recordings") / "mean_and_sd.xlsx"


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def mat(**variables):
    return saved(savemat, variables, do_compression=True)


def matlab_object(name, kind):
    """A variable such as a table or a string, which SciPy can neither write nor read."""

    def element(code, content):
        return struct.pack("<II", code, len(content)) + content + bytes(-len(content) % 8)

    texts = b"".join(element(1, text.encode()) for text in (name, "MCOS", kind))
    numbers = saved(savemat, {"x": np.uint32([[0xDD000000, 2, 1, 1, 1, 1]])})[128:]
    return element(14, element(6, struct.pack("<II", 17, 0)) + texts + numbers)


def npz(**arrays):
    return saved(np.savez_compressed, **arrays)


def values(content, **options):
    table = read_table(content, "file", ReadOptions(**options)).table
    return table.restore(table.samples)


@pytest.mark.usefixtures("in_this_process")
class TestFormats:
    @pytest.mark.slow
    @settings(derandomize=True, deadline=None, max_examples=60)
    @given(
        seed=st.integers(0, 10**6),
        dtype=st.sampled_from(["f8", "f4", "i2", "u1"]),
        gzipped=st.booleans(),
        transpose=st.booleans(),
        write=st.sampled_from(
            [
                lambda x: mat(x=x, rate=30, time=np.arange(500), animal="m1"),
                lambda x: saved(savemat, {"x": x}),
                lambda x: saved(savemat, {"x": x}, format="4"),
                lambda x: mat(session={"name": "a", "cells": {"dff": x}}),
                lambda x: mat(trials=np.array(["text", x], dtype=object)),
                lambda x: mat(x=sparse.csc_matrix(x.astype(float))),
                lambda x: npz(time=np.arange(500), x=x, about=np.array({"a": 1})),
                lambda x: saved(np.savez, x),
                lambda x: saved(sparse.save_npz, sparse.csr_matrix(x)),
                lambda x: saved(np.save, x),
            ]
        ),
    )
    def test_the_one_matrix_in_a_file_reads_back_equal(
        self, seed, dtype, gzipped, transpose, write
    ):
        matrix = np.random.default_rng(seed).poisson(3, (25, 5)).astype(dtype)
        content = write(matrix.T if transpose else matrix)
        content = gzip.compress(content) if gzipped else content
        np.testing.assert_allclose(values(content, transpose=transpose), matrix, atol=1e-9)

    @pytest.mark.parametrize("write", [mat, npz])
    def test_of_several_matrices_the_largest_is_read_and_the_others_are_offered(self, write):
        content = write(other=OTHER, time=np.arange(30), spikes=SPIKES)
        reading = read_table(content, "file")
        assert (reading.rows_used, reading.sheets) == (30, ("other", "spikes"))
        assert "also has 'other'" in reading.notes[0]
        for sheet in ("other", "1"):
            np.testing.assert_allclose(values(content, sheet=sheet), OTHER)
        with pytest.raises(TableError, match=r"no array 'dff'.*'spikes'.*'other'.*'time'"):
            values(content, sheet="dff")

    @pytest.mark.filterwarnings("error")
    def test_matlabs_objects_are_named_with_their_class_and_the_way_to_save_them(self):
        objects = matlab_object("T", "table") + matlab_object("animal", "string")
        with pytest.raises(TableError) as error:
            values(mat() + objects)
        assert "'T' (a MATLAB table; save table2array(T)" in str(error.value)
        assert "'animal' (a MATLAB string; save str2double(animal)" in str(error.value)
        reading = read_table(mat(x=sparse.csc_array(OTHER)) + objects, "file")
        assert "the data could also be 'T'. " in reading.table.cautions[0]

    def test_a_dense_npz_may_have_the_keys_of_a_sparse_one(self):
        content = npz(data=SPIKES, shape=SPIKES.shape, format="counts")
        np.testing.assert_allclose(values(content), SPIKES, atol=1e-9)

    @pytest.mark.slow
    @pytest.mark.parametrize(
        "lost",
        [
            np.array([np.ones(n + 1) for n in range(30)], dtype=object),
            np.ones((30, 8)) * 1j,
            np.full((30, 8), "1.5"),
            np.broadcast_to(0.0, (30, MAX_BYTES // 200)),
        ],
        ids=["ragged", "complex", "text", "too large"],
    )
    def test_labels_or_a_clock_never_stand_in_for_an_array_that_cannot_be_read(self, lost):
        labels = np.arange(30) ** 2 % 7
        others = {"y": labels, "score": RNG.normal(size=30), "one_hot": np.eye(5)[labels]}
        for name, array in (others | {"time": np.arange(30) / 4}).items():
            with pytest.raises(TableError, match=r"cannot be read|is a clock") as error:
                values(content := npz(x=lost, **{name: array}))
            usable = {part.name: part.usable for part in error.value.parts}
            assert (usable, error.value.option) == ({"x": False, name: True}, "sheet")
            assert len(values(content, sheet=name, columns=["1"])) == 30

    @pytest.mark.parametrize("write", [mat, npz])
    def test_an_array_that_is_too_large_is_named_and_does_not_block_another(self, write):
        content = write(raw=np.zeros((MAX_BYTES // 800 + 1, 100)), small=OTHER)
        reading = read_table(content, "file")
        assert "could also be 'raw'" in reading.table.cautions[0]
        assert "'raw' (32769×100; unpacks to more than the limit" in reading.notes[0]
        np.testing.assert_allclose(values(content, sheet="small"), OTHER)

    @pytest.mark.slow
    @settings(derandomize=True, deadline=None, max_examples=40)
    @given(st.permutations([3, 4, 5, 6]), st.sets(st.integers(1, 4), min_size=1, max_size=3))
    def test_the_input_axes_make_up_one_sample_and_the_others_count(self, shape, axes):
        array = RNG.normal(size=shape)
        outer = [axis for axis in range(4) if axis + 1 not in axes]
        indices = np.ndindex(*(shape[axis] for axis in outer))
        at = (
            {**dict.fromkeys(range(4), slice(None)), **dict(zip(outer, i, strict=True))}
            for i in indices
        )
        samples = [np.sort(array[tuple(index.values())], axis=None) for index in at]
        for content in (mat(x=array), npz(x=array), saved(np.save, array)):
            np.testing.assert_allclose(
                np.sort(values(content, input_axes=axes)), samples, atol=1e-9
            )

    @pytest.mark.parametrize("axes", ["0", "4", "1-3", "2,9", "x"])
    def test_input_axes_that_the_array_lacks_or_that_leave_none_are_refused(self, axes):
        with pytest.raises(TableError, match="input_axes must") as error:
            values(npz(x=RNG.normal(size=(3, 4, 5))), input_axes=axes)
        assert error.value.option == "input_axes"

    @pytest.mark.slow
    def test_colour_pictures_are_found_whichever_axis_has_the_colours_and_are_shrunk(self):
        pictures = RNG.normal(size=(5, 28, 28, 3))
        halved = pictures.reshape(5, 14, 2, 14, 2, 3).mean(axis=(2, 4))
        expected = np.concatenate(list(np.moveaxis(halved, 3, 0)), axis=2).reshape(5, -1)
        first, matlab = np.moveaxis(pictures, 3, 1), np.moveaxis(pictures, 0, 3)
        for content in (
            npz(x=pictures),
            npz(x=first),
            mat(x=matlab),
            mat(x=pictures),
            mat(x=first),
        ):
            np.testing.assert_allclose(values(content), expected, atol=1e-9)

    def test_neurons_by_time_gets_the_advice_to_transpose(self):
        assert "transpose" in read_table(mat(x=SPIKES.T), "file").table.cautions[0]
        with pytest.raises(TableError, match=r"neurons by time, transpose.*also has 'b'") as error:
            values(mat(a=np.ones((3, 3000)), b=OTHER))
        assert (error.value.option, error.value.sheets) == ("transpose", ("a", "b"))

    def test_matlab_counts_pictures_along_the_last_axis_and_python_along_the_first(self):
        for shape, axis in (((9, 3, 4), 2), ((9, 4, 4), 2), ((9, 4, 4), 0)):
            pictures = RNG.normal(size=shape)
            read = values(mat(movie=np.moveaxis(pictures, 0, axis)))
            np.testing.assert_allclose(read, pictures.reshape(9, -1))

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("make", "cause"),
        [
            (lambda: gzip.compress(b"1\n" * (MAX_BYTES // 2 + 1), 1), "unpacks to more"),
            (lambda: npz(x=np.zeros((MAX_BYTES // 800 + 1, 100))), "unpacks to more"),
            (lambda: mat(x=np.zeros((MAX_BYTES // 800 + 1, 100))), "unpacks to more"),
            (lambda: mat(x=sparse.eye(10**5, format="csc")), "13,107,200 cells"),
            (lambda: gzip.compress(gzip.compress(CSV)), "gzipped twice"),
            (lambda: gzip.compress(pickle.dumps(SPIKES)), "never loaded"),
            (lambda: npz(x=np.array([[1, None]])), "never loaded"),
            (lambda: mat(name="mouse", rate=30), "no matrix"),
            (lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "'-v7'"),
        ],
    )
    def test_an_unusable_file_is_refused_with_the_cause(self, make, cause):
        with pytest.raises(TableError, match=cause):
            values(make())


@pytest.mark.slow
def test_files_and_refusals_come_back_whole_from_the_other_process():
    np.testing.assert_allclose(values(gzip.compress(CSV)), SPIKES, atol=1e-9)
    np.testing.assert_allclose(values(npz(a=SPIKES, größe=OTHER), sheet="größe"), OTHER)
    with pytest.raises(TableError, match="no array 'b'") as error:
        values(mat(a=SPIKES), sheet="b")
    assert error.value.option == "sheet"


@pytest.mark.slow
@pytest.mark.parametrize(
    "content", [gzip.compress(CSV), npz(x=SPIKES), mat(x=SPIKES), WORKBOOK.read_bytes()], ids=len
)
def test_a_file_cut_short_is_refused(content):
    with pytest.raises(TableError, match="damaged or cut short"):
        values(content[:-30])


@pytest.mark.slow
def test_a_mat_file_with_an_unknown_type_of_number_is_refused():
    """SciPy 1.17 looks the type up past the end of a table, and its process dies."""
    content = bytearray(saved(savemat, {"x": OTHER}))
    content[177] = 0xFF
    with pytest.raises(TableError, match="damaged"):
        values(bytes(content))


@pytest.fixture
def parser(monkeypatch):
    """Puts a program in the parser's place, and afterwards sees that its process is gone."""
    before = set(psutil.Process().children())
    yield lambda program: monkeypatch.setattr(isolation, "_PROGRAM", program)
    new = set(psutil.Process().children()) - before
    assert not psutil.wait_procs(new, timeout=10)[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "limits", "cause"),
    [
        ("import os; print('{', flush=True); os._exit(3)", {}, "damaged"),
        ("import time; time.sleep(60)", {"MOST_SECONDS": 0.2}, "more than 0.2 seconds"),
        ("import time; x = b'x' * 2**27; time.sleep(60)", {"MOST_MEMORY": 2**26}, "64 MB of"),
    ],
    ids=["crashes", "stalls", "swells"],
)
def test_a_parser_that_goes_wrong_is_ended_and_its_file_refused(
    parser, monkeypatch, program, limits, cause
):
    parser(program)
    for name, value in limits.items():
        monkeypatch.setattr(isolation, name, value)
    with pytest.raises(TableError, match=cause):
        values(gzip.compress(os.urandom(2**20)))  # more than a pipe holds


@pytest.mark.slow
def test_cancelling_ends_the_parser(parser):
    parser("import time; time.sleep(60)")

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        read_table(gzip.compress(CSV), "file", progress=cancel)
