"""What the browser reads from a packed scene is what the views drew, in any order of frames."""

import numpy as np
import pytest

from hebb_core import simulate
from hebb_core.trace import joined
from hebb_lab.frontend import scripts
from hebb_lab.views import LIVE
from hebb_lab.views.machinery.scene import pack
from hebb_lab.views.machinery.view import Drawing, Framed, Numbers

READ = """async ([packed, frames]) => {
  const { cards } = await unpack(packed);
  const each = (items, read) => Object.fromEntries(
    Object.entries(items).map(([name, item]) => [name, read(item)]));
  return frames.map((frame) => each(cards, ({ sources, readoutAt }) => ({
    readout: readoutAt(frame),
    sources: each(sources, (columns) => each(columns, ({ kind, at }) => (
      kind === "framed" ? Array.from(at(frame)) : null))),
  })));
}"""


def read(lab, drawings, frames):
    lab.page.add_script_tag(content=scripts.joined("plots/scene"))
    return lab.page.evaluate(READ, [pack(drawings), frames])


@pytest.mark.parametrize("settings", [{}, {"network": "pca", "forecast": 1e30, "k": 3}])
def test_every_frame_of_live_arrives_as_it_was_drawn(new_lab, settings):
    trace = joined(simulate(samples=300, **settings))
    drawings = {view.name: view.draw(trace, None) for view in LIVE}
    last = len(trace.samples) - 1
    frames = [last, last, 0, *np.random.default_rng(0).integers(0, last, 12).tolist()]
    for frame, cards in zip(frames, read(new_lab(), drawings, frames), strict=True):
        for name, drawing in drawings.items():
            assert cards[name]["readout"] == drawing.readouts[frame % len(drawing.readouts)]
            for source, columns in drawing.sources.items():
                for key, column in columns.items():
                    if isinstance(column, Framed):
                        check_row(cards[name]["sources"][source][key], column, frame)


def check_row(shown, column, frame):
    row = column.values[frame]
    if column.labels:
        assert shown == [column.labels[int(index)] for index in row]
    else:
        np.testing.assert_allclose(shown, row, rtol=1e-6, atol=0.501 * (column.step or 1e-30))


@pytest.mark.parametrize("last", [2, 123_456], ids=["in steps", "too far apart for steps"])
def test_a_readout_has_a_true_minus_sign_but_none_before_zero(new_lab, last):
    said = Numbers("{} dB", np.array([[-1.26], [-0.04], [np.nan], [last]]), 1, {2: "undefined"})
    shown = read(new_lab(), {"card": Drawing(readouts=said)}, [0, 1, 2, 3])
    expected = ["−1.3 dB", "0.0 dB", "undefined", f"{last}.0 dB"]
    assert [cards["card"]["readout"] for cards in shown] == list(said) == expected
