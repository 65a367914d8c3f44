"""tests/browser/test_site.py plays what is packed here."""

import json
import zlib
from base64 import b64decode, b64encode

import numpy as np

from hebb_lab.site import parts
from hebb_lab.site.packing import shrunk, widened
from hebb_lab.views.machinery.scene import pack
from hebb_lab.views.machinery.view import Drawing, Fixed, Framed, Growing


def unpacked(packed):
    whole = zlib.decompress(b64decode(packed))
    start = 4 + int.from_bytes(whole[:4], "little")
    return json.loads(whole[4:start]), whole[start:]


def floats(packed, name):
    head, arrays = unpacked(packed)
    column = head["cards"]["plot"]["sources"]["source"][name]
    planes = np.frombuffer(arrays, np.uint8, 4 * np.prod(column["shape"]), column["offset"])
    return planes.reshape(4, -1).T.copy().view("<f4").ravel()


def scene(**columns):
    return pack({"plot": Drawing({"source": columns})}, words=["γ"])


def test_only_moving_fractions_are_rounded_and_by_less_than_one_part_in_8000():
    random = np.random.default_rng(0)
    values = random.normal(size=5000) * 10.0 ** random.integers(-30, 6, 5000)
    exact = np.array([199_999, 1e30, 0, np.nan, np.inf, -np.inf])
    before = scene(curve=Growing(values), axis=Fixed(values + 1), samples=Growing(exact))
    after = shrunk(before)
    assert unpacked(after)[0] == unpacked(before)[0] and len(after) < 0.9 * len(before)
    np.testing.assert_allclose(floats(after, "curve"), values, rtol=1 / 8000)
    for name in ("axis", "samples"):
        np.testing.assert_array_equal(floats(after, name), floats(before, name))


def test_columns_in_steps_are_not_changed():
    walk = np.random.default_rng(0).normal(size=(200, 30)).cumsum(axis=0)
    before = scene(fine=Framed(walk, step=0.001), coarse=Framed(walk, step=1))
    assert unpacked(shrunk(before)) == unpacked(before)


def test_wide_text_holds_any_bytes_and_no_line_break():
    random = np.random.default_rng(0)
    for content in (b"\xff" * 15, bytes(15), *(random.bytes(size) for size in range(40))):
        padding, *letters = widened(b64encode(content).decode())
        pairs = [divmod(ord(letter) - 0x2121, 256) for letter in letters]
        bits = "".join(f"{high * 182 + low:015b}" for high, low in pairs)
        read = bytes(int(bits[at : at + 8], 2) for at in range(0, len(bits), 8))
        assert read == content + bytes(int(padding, 16))
        assert min("".join(letters).encode("utf-16-le"), default=33) > 32


def test_however_many_parts_a_site_has_they_fit_the_files_that_a_host_takes():
    many = parts.Parts()
    many.scenes = dict.fromkeys(map(str, range(2500)), "x" * 25_000)
    many.others = dict.fromkeys(map(hex, range(500)), "y" * 3000)
    files = many.in_files()
    assert 800 < len(files) <= parts.MOST_FILES < 998
    assert [name for file in files for name in file] == [*many.scenes, *many.others]
