// Undoes zlib's compression. Safari before 16.4 and Firefox before 113 cannot do that themselves.

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<ArrayBuffer>}
 */
export async function inflate(bytes) {
  if (!globalThis.DecompressionStream) return inflateSlowly(bytes);
  // Through a Response this would be one line, but would wait for several turns of the event loop.
  const { readable, writable } = new DecompressionStream("deflate");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  writer.write(bytes).then(() => writer.close()).catch(() => {}); // the reader gets the same error
  const parts = [];
  for (let read; !(read = await reader.read()).done; ) parts.push(read.value);
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole.buffer;
}

/** The order in which a block gives the lengths of the code that describes its other two codes. */
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/**
 * Follows RFC 1951, section 3.2.
 * @param {Uint8Array} bytes
 */
function inflateSlowly(bytes) {
  let position = 16; // in bits, past zlib's header
  /** @param {number} count */
  const bits = (count) => {
    if (position + count > 8 * bytes.length) throw new Error("The compressed data ends too soon.");
    let value = 0;
    for (let i = 0; i < count; i++, position++) value |= ((bytes[position >> 3] >> (position & 7)) & 1) << i;
    return value;
  };
  /** @param {Map<number, number>} code */
  const next = (code) => {
    let word = 1;
    while (!code.has(word)) word = 2 * word + bits(1);
    return code.get(word);
  };
  const codesOfBlock = () => {
    const [literals, distances, given] = [bits(5) + 257, bits(5) + 1, bits(4) + 4];
    const ofLengths = Array(19).fill(0);
    for (const symbol of LENGTH_ORDER.slice(0, given)) ofLengths[symbol] = bits(3);
    const code = huffmanCode(ofLengths);
    /** @type {number[]} */
    const lengths = [];
    while (lengths.length < literals + distances) {
      const symbol = next(code);
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...Array(3 + bits(2)).fill(lengths.at(-1)));
      else lengths.push(...Array(symbol === 17 ? 3 + bits(3) : 11 + bits(7)).fill(0));
    }
    return [lengths.slice(0, literals), lengths.slice(literals)].map(huffmanCode);
  };
  /**
   * Lengths and distances come in groups of symbols, each group with one more bit than the last.
   * @param {number} symbol
   * @param {number} group
   */
  const amount = (symbol, group) => {
    const extra = Math.floor(symbol / group) - 1;
    return extra < 1 ? symbol : ((group + (symbol % group)) << extra) + bits(extra);
  };

  /** @type {number[]} */
  const out = [];
  for (let isLast = 0; !isLast; ) {
    isLast = bits(1);
    const kind = bits(2);
    if (kind === 0) {
      bits(-position & 7);
      const length = bits(16);
      bits(16);
      for (let i = 0; i < length; i++) out.push(bits(8));
      continue;
    }
    const [literals, distances] = kind === 1 ? fixedCodes() : codesOfBlock();
    for (let symbol = next(literals); symbol !== 256; symbol = next(literals)) {
      if (symbol < 256) {
        out.push(symbol);
        continue;
      }
      const length = symbol === 285 ? 258 : 3 + amount(symbol - 257, 4);
      const distance = 1 + amount(next(distances), 2);
      for (let i = 0; i < length; i++) out.push(out[out.length - distance]);
    }
  }
  return Uint8Array.from(out).buffer;
}

function fixedCodes() {
  const literals = Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return [literals, Array(30).fill(5)].map(huffmanCode);
}

/**
 * The symbol for each word, given each symbol's length. A word is kept with a 1 before its bits.
 * @param {number[]} lengths
 */
function huffmanCode(lengths) {
  /** @type {Map<number, number>} */
  const code = new Map();
  for (let length = 1, word = 2; length <= 15; length++, word *= 2) {
    lengths.forEach((each, symbol) => each === length && code.set(word++, symbol));
  }
  return code;
}
