// Places and lines, close enough for a region.

const METRES_PER_DEGREE = 111_195;

/**
 * @template {number[] | [number]} Numbers
 * @param {Numbers} numbers
 * @returns {Numbers} As a link holds them, which is to a metre.
 */
export function rounded(numbers) {
  return /** @type {Numbers} */ (numbers.map((number) => Number(number.toFixed(5))));
}

/**
 * @param {LonLat} from
 * @param {LonLat} to
 * @returns {[number, number]} In metres, east and north.
 */
function offset(from, to) {
  const east = (to[0] - from[0]) * Math.cos((from[1] * Math.PI) / 180);
  return [east * METRES_PER_DEGREE, (to[1] - from[1]) * METRES_PER_DEGREE];
}

/**
 * @param {LonLat} from
 * @param {LonLat} to
 * @returns {number}
 */
export function metresBetween(from, to) {
  return Math.hypot(...offset(from, to));
}

/**
 * @param {LonLat} from
 * @param {LonLat} to
 * @returns {Heading} Half way from one to the other, and facing the other.
 */
export function halfWay(from, to) {
  const bearing = Math.round((Math.atan2(...offset(from, to)) * 180) / Math.PI + 360) % 360;
  return rounded([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, bearing]);
}

/** @type {WeakMap<LonLat[], string>} */
const fingerprints = new WeakMap();

/**
 * @param {LonLat[]} line
 * @returns {string} Short, and the same for two lines along the same roads. It is FNV-1a.
 */
export function fingerprintOf(line) {
  let known = fingerprints.get(line);
  if (known === undefined) {
    let hash = 0x811c9dc5;
    for (const letter of line.join()) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x1000193);
    fingerprints.set(line, (known = (hash >>> 0).toString(36)));
  }
  return known;
}
