// The body of a Bokeh callback (see views/parts/tiles.py): cuts one frame's pixels into pictures.

const { x, y, dw, dh, rows } = places.data;
const { value } = pixels.data;
const size = value.length / x.length;
// The two sources are filled one after the other, so for a moment they may not match.
if (size > 0 && size === rows[0] * places.data.columns[0]) {
  const { Float32NDArray } = Bokeh.require("core/util/ndarray");
  const picture = (_, i) => new Float32NDArray(value.slice(i * size, (i + 1) * size), [rows[0], size / rows[0]]);
  pictures.data = { x, y, dw, dh, image: Array.from(x, picture) };
}
