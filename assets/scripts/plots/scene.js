// Unpacks a scene (see scene.py). Each column gets `at`, a function from a frame to its values.

/**
 * @typedef {object} PackedColumn  It has either `values`, or an `offset` among the scene's arrays.
 * @property {"fixed" | "framed" | "growing"} kind
 * @property {number[]} shape
 * @property {any[]} [values]
 * @property {any[]} [labels]
 * @property {number} [offset]
 * @property {number} [step]  If there is one, the array holds changes from frame to frame.
 * @property {number} [bytes]  Of each number.
 */

/** @param {string} base64 */
export function bytesOf(base64) {
  /** @type {((text: string) => Uint8Array<ArrayBuffer>) | undefined} */
  const builtIn = Reflect.get(Uint8Array, "fromBase64");
  if (builtIn) return builtIn(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @param {string} packed */
export async function unpack(packed) {
  // A Blob would make a round trip through another of the browser's processes.
  const deflated = new ReadableStream({ start: (bytes) => (bytes.enqueue(bytesOf(packed)), bytes.close()) });
  const buffer = await new Response(deflated.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const scene = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  const arrays = new Uint8Array(buffer, 4 + length);
  for (const drawing of Object.values(scene.cards)) {
    for (const columns of Object.values(drawing.sources)) {
      for (const column of Object.values(columns)) column.at = columnReader(column, arrays);
    }
    drawing.readoutAt = readoutReader(drawing.readouts, arrays);
  }
  return scene;
}

/**
 * @param {string[] | {template: string, values: PackedColumn, digits: number, instead: Record<number, string>}} readouts
 *   A list of texts, or `Numbers` (see view.py).
 * @param {Uint8Array} arrays
 * @returns {(frame: number) => string}
 */
function readoutReader(readouts, arrays) {
  if (Array.isArray(readouts)) return (frame) => readouts[Math.min(frame, readouts.length - 1)];
  const { template, values, digits, instead } = readouts;
  const rowAt = columnReader(values, arrays);
  return (frame) => {
    const row = Array.from(rowAt(frame), (value) => value.toFixed(digits).replace("-", "−"));
    return instead[frame] ?? template.replaceAll("{}", () => row.shift());
  };
}

/**
 * @param {PackedColumn} column
 * @param {Uint8Array} arrays
 * @returns {(frame: number) => ArrayLike<any>}
 */
function columnReader(column, arrays) {
  const { kind, shape, labels, offset, step } = column;
  if (kind === "framed") {
    const rowAt = (step ? summedRows : wholeRows)(column, arrays.subarray(offset));
    return labels ? (frame) => Array.from(rowAt(frame), (index) => labels[index]) : rowAt;
  }
  const values = column.values ?? floatsOf(shape, arrays.subarray(offset));
  const width = shape.at(-1);
  /** @param {number} length */
  const lines = (length) =>
    shape.length === 1
      ? values.slice(0, length)
      : Array.from({ length: shape[0] }, (_, line) => values.slice(line * width, line * width + length));
  if (kind === "growing") return (frame) => lines(frame + 1);
  const fixed = lines(width);
  return () => fixed;
}

/**
 * @param {number[]} shape
 * @param {Uint8Array} planes  The lowest byte of every number, then the next of each, and so on.
 */
function floatsOf(shape, planes) {
  const count = shape.reduce((a, b) => a * b);
  const bits = new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    bits[i] = planes[i] | (planes[i + count] << 8) | (planes[i + 2 * count] << 16) | (planes[i + 3 * count] << 24);
  }
  return new Float32Array(bits.buffer);
}

/**
 * @param {PackedColumn} column
 * @param {Uint8Array} planes
 * @returns {(frame: number) => Float32Array}
 */
function wholeRows({ shape: [frames, width] }, planes) {
  const courses = floatsOf([frames, width], planes);
  return (frame) => new Float32Array(width).map((_, item) => courses[item * frames + frame]);
}

/**
 * A row is reached from the one that was read last, so that no table of all frames is needed.
 * @param {PackedColumn} column
 * @param {Uint8Array} planes
 * @returns {(frame: number) => Float64Array}
 */
function summedRows({ shape: [frames, width], step, bytes }, planes) {
  const sums = new Int32Array(width);
  const highBytes = bytes > 1 ? frames * width : 0;
  let reached = -1;
  return (frame) => {
    const [first, last, sign] = frame > reached ? [reached + 1, frame, 1] : [frame + 1, reached, -1];
    const row = new Float64Array(width);
    for (let item = 0; item < width; item++) {
      let change = 0;
      for (let i = item * frames + first, end = item * frames + last; i <= end; i++) {
        const code = highBytes ? planes[i] | (planes[i + highBytes] << 8) : planes[i];
        change += (code >> 1) ^ -(code & 1);
      }
      row[item] = (sums[item] += sign * change) * step;
    }
    reached = frame;
    return row;
  };
}
