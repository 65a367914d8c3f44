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
  for (const drawing of Object.values(scene.cards)) {
    for (const columns of Object.values(drawing.sources)) {
      for (const column of Object.values(columns)) {
        column.at = reader(column, column.values ?? numbers(column, buffer, 4 + length));
      }
    }
  }
  return scene;
}

function numbers({ kind, shape, offset, step }, buffer, start) {
  const count = shape.reduce((a, b) => a * b, 1);
  const size = step ? 2 : 4;
  const planes = new Uint8Array(buffer, start + offset, count * size);
  const bytes = new Uint8Array(count * size);
  const width = kind === "framed" ? shape[1] : 1;
  for (let byte = 0, from = 0; byte < size; byte++) {
    for (let course = 0; course < width; course++) {
      for (let i = course; i < count; i += width) bytes[i * size + byte] = planes[from++];
    }
  }
  if (!step) return new Float32Array(bytes.buffer);
  const codes = new Uint16Array(bytes.buffer);
  const sums = new Float64Array(count);
  for (let i = 0; i < count; i++) sums[i] = ((codes[i] >> 1) ^ -(codes[i] & 1)) + (i < width ? 0 : sums[i - width]);
  for (let i = 0; i < count; i++) sums[i] *= step;
  return sums;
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
