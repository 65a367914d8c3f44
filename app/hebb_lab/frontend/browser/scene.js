// Unpacks a scene (see scene.py). Each column becomes a function from a frame to its values.

import { inflate } from "./inflate.js";

function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function unpack(packed) {
  const buffer = await inflate(bytesOf(packed));
  const length = new DataView(buffer).getUint32(0, true);
  const scene = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  const read = (column) => reader(column, column.values ?? numbers(column, buffer, 4 + length));
  for (const drawing of Object.values(scene.cards)) {
    for (const columns of Object.values(drawing.sources)) {
      for (const column of Object.values(columns)) column.at = read(column);
    }
    drawing.readoutAt = readoutReader(drawing.readouts, read);
  }
  return scene;
}

// A list of texts, or `Numbers` (see view.py).
function readoutReader(readouts, read) {
  if (Array.isArray(readouts)) return (frame) => readouts[Math.min(frame, readouts.length - 1)];
  const { template, values, digits, instead } = readouts;
  const rowAt = read(values);
  return (frame) => {
    const row = Array.from(rowAt(frame), (value) => value.toFixed(digits).replace("-", "−"));
    return instead[frame] ?? template.replaceAll("{}", () => row.shift());
  };
}

function numbers({ kind, shape, offset, step, bytes = 4 }, buffer, start) {
  const count = shape.reduce((a, b) => a * b, 1);
  const planes = new Uint8Array(buffer, start + offset, count * bytes);
  const width = kind === "framed" ? shape[1] : 1;
  const values = step ? new Float64Array(count) : new Uint32Array(count);
  for (let course = 0, from = 0; course < width; course++) {
    for (let i = course, sum = 0; i < count; i += width, from++) {
      const low = bytes === 1 ? planes[from] : planes[from] | (planes[from + count] << 8);
      if (step) values[i] = (sum += (low >> 1) ^ -(low & 1)) * step;
      else values[i] = low | (planes[from + 2 * count] << 16) | (planes[from + 3 * count] << 24);
    }
  }
  return step ? values : new Float32Array(values.buffer);
}

function reader({ kind, shape, labels }, values) {
  const width = shape.at(-1);
  const row = (index, length = width) => values.slice(index * width, index * width + length);
  const lines = (length) =>
    shape.length === 1 ? row(0, length) : Array.from({ length: shape[0] }, (_, i) => row(i, length));
  if (kind === "growing") return (frame) => lines(frame + 1);
  if (kind === "framed") return labels ? (frame) => Array.from(row(frame), (i) => labels[i]) : row;
  const fixed = lines(width);
  return () => fixed;
}
