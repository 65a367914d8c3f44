"""MATLAB, NPZ and gzipped files, and the process that unpacks them."""

import gzip
import io
import os
import pickle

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


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def mat(**variables):
    return saved(savemat, variables, do_compression=True)


def npz(**arrays):
    return saved(np.savez_compressed, **arrays)


def values(content, **options):
    table = read_table(content, "file", ReadOptions(**options)).table
    return table.restore(table.samples)


@pytest.mark.usefixtures("in_this_process")
class TestFormats:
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
        with pytest.raises(TableError, match=r"no array 'dff'.*'other'.*'spikes'.*'time'"):
            values(content, sheet="dff")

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


def test_files_and_refusals_come_back_whole_from_the_other_process():
    np.testing.assert_allclose(values(gzip.compress(CSV)), SPIKES, atol=1e-9)
    np.testing.assert_allclose(values(npz(a=SPIKES, größe=OTHER), sheet="größe"), OTHER)
    with pytest.raises(TableError, match="no array 'b'") as error:
        values(mat(a=SPIKES), sheet="b")
    assert error.value.option == "sheet"


@pytest.mark.parametrize("content", [gzip.compress(CSV), npz(x=SPIKES), mat(x=SPIKES)], ids=len)
def test_a_file_cut_short_is_refused(content):
    with pytest.raises(TableError, match="damaged or cut short"):
        values(content[:-30])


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


def test_cancelling_ends_the_parser(parser):
    parser("import time; time.sleep(60)")

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        read_table(gzip.compress(CSV), "file", progress=cancel)
