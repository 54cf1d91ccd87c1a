// Reads the line layers of the server's vector tiles. Debian has no library for that.

/**
 * @typedef {object} Feature
 * @property {Record<string, any>} properties
 * @property {{x: number, y: number}[][]} lines From 0 to 1 across the tile, east and south.
 */

const EXTENT = 4096;
const utf8 = new TextDecoder();
const signed = (/** @type {number} */ zigzag) => (zigzag % 2 === 0 ? zigzag : -zigzag - 1) / 2;

/** A protocol buffer. */
class Reader {
  #at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  get done() {
    return this.#at >= this.bytes.length;
  }

  /** @returns {number} */
  varint() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.#at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  /**
   * @param {number} length
   * @returns {Uint8Array}
   */
  #take(length) {
    return this.bytes.subarray(this.#at, (this.#at += length));
  }

  /** @returns {any[][]} The values of each field, by its number: a number or bytes. */
  fields() {
    /** @type {any[][]} */
    const fields = [];
    while (!this.done) {
      const key = this.varint();
      const type = key % 8;
      const value =
        type === 0 ? this.varint() : this.#take(type === 2 ? this.varint() : type === 1 ? 8 : 4);
      (fields[key >> 3] ??= []).push(value);
    }
    return fields;
  }
}

/**
 * @param {Uint8Array} bytes
 * @returns {string | number | boolean}
 */
function readValue(bytes) {
  const { 1: text, 3: real, 6: integer, 7: flag } = new Reader(bytes).fields();
  if (text) return utf8.decode(text[0]);
  if (real) return new DataView(real[0].buffer, real[0].byteOffset).getFloat64(0, true);
  return integer ? signed(integer[0]) : flag[0] !== 0;
}

/**
 * @param {Reader} geometry
 * @returns {Feature["lines"]}
 */
function readLines(geometry) {
  const MOVE_TO = 1;
  /** @type {Feature["lines"]} */
  const lines = [];
  for (let x = 0, y = 0; !geometry.done; ) {
    const command = geometry.varint();
    if (command % 8 === MOVE_TO) lines.push([]);
    for (let count = command >> 3; count > 0 && !geometry.done; --count) {
      x += signed(geometry.varint()) / EXTENT;
      y += signed(geometry.varint()) / EXTENT;
      lines[lines.length - 1].push({ x, y });
    }
  }
  return lines;
}

/**
 * @param {ArrayBuffer} tile It has one layer, or none.
 * @returns {Feature[]}
 */
export function readLayer(tile) {
  const { 3: layers } = new Reader(new Uint8Array(tile)).fields();
  if (!layers) return [];
  const layer = new Reader(layers[0]).fields();
  const keys = layer[3].map((key) => utf8.decode(key));
  const values = layer[4].map(readValue);
  return layer[2].map((bytes) => {
    const feature = new Reader(bytes).fields();
    /** @type {Feature["properties"]} */
    const properties = {};
    for (const tags = new Reader(feature[2][0]); !tags.done; ) {
      const key = keys[tags.varint()];
      properties[key] = values[tags.varint()];
    }
    return { properties, lines: readLines(new Reader(feature[4][0])) };
  });
}
