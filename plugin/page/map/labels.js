// Road numbers and street names. Each lies wholly inside its tile, so none is cut at a seam.
import * as L from "../leaflet.js";
import { TILE_SIZE } from "./tiles.js";

/** @typedef {import("./mvt.js").Feature} Feature */

const LEAST_ZOOM_OF_NAMES = 15;
/** How far a name lies from its road, in pixels, so that it hides no route. */
const BESIDE = 10;

/**
 * @param {Feature} feature
 * @returns {{centre: L.Point, length: number, angle: number}[]} Its nearly straight runs in pixels,
 *   the longest first.
 */
function straightRuns(feature) {
  const BEND = 3;
  const runs = feature.lines.flatMap((line) => {
    const corners = L.LineUtil.simplify(
      line.map(({ x, y }) => L.point(x * TILE_SIZE, y * TILE_SIZE)),
      BEND,
    );
    return corners.slice(1).map((end, index) => {
      const { x, y } = end.subtract(corners[index]);
      return {
        centre: end.add(corners[index]).divideBy(2),
        length: Math.hypot(x, y),
        angle: Math.atan(y / x),
      };
    });
  });
  return runs.sort((a, b) => b.length - a.length);
}

/** The room that labels have taken in one tile. */
class Room {
  /** @type {L.Bounds[]} */
  #taken = [];

  /**
   * @param {L.Point} centre
   * @param {number} width
   * @param {number} angle In radians.
   * @param {number} gap In pixels, to other labels.
   * @returns {boolean} Whether there was room.
   */
  take(centre, width, angle, gap) {
    const half = L.point(Math.cos(angle), Math.abs(Math.sin(angle)))
      .multiplyBy(width / 2)
      .add([8 + BESIDE, 8 + BESIDE]);
    const box = L.bounds(centre.subtract(half), centre.add(half));
    const padded = L.bounds(
      centre.subtract(half).subtract([gap, gap]),
      centre.add(half).add([gap, gap]),
    );
    const inside = L.bounds([0, 0], [TILE_SIZE, TILE_SIZE]).contains(box);
    if (!inside || this.#taken.some((other) => other.intersects(padded))) return false;
    this.#taken.push(box);
    return true;
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Room} room
 * @param {Feature} feature
 * @param {string} ref
 * @returns {boolean} Whether it found a place.
 */
function paintNumber(context, room, feature, ref) {
  context.font = "bold 10px system-ui, sans-serif";
  const width = context.measureText(ref).width + 8;
  const run = straightRuns(feature).find(
    ({ centre, length }) => length > 18 && room.take(centre, width, 0, 6),
  );
  if (!run) return false;
  const [x, y] = [Math.round(run.centre.x - width / 2) + 0.5, Math.round(run.centre.y) - 7.5];
  context.fillStyle = "#fff";
  context.fillRect(x, y, width, 15);
  context.lineWidth = 1;
  context.strokeStyle = "#a59a7e";
  context.strokeRect(x, y, Math.round(width), 15);
  context.fillStyle = "#5b5544";
  context.fillText(ref, x + width / 2, y + 8);
  return true;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Room} room
 * @param {Feature} feature
 * @param {string} name
 * @returns {boolean} Whether it found a place.
 */
function paintName(context, room, feature, name) {
  context.font = "11px system-ui, sans-serif";
  const { width } = context.measureText(name);
  const run = straightRuns(feature).find(
    ({ centre, length, angle }) => length > 0.8 * width && room.take(centre, width, angle, 0),
  );
  if (!run) return false;
  context.save();
  context.translate(run.centre.x, run.centre.y);
  context.rotate(run.angle);
  context.translate(0, -BESIDE);
  context.lineWidth = 3;
  context.strokeStyle = "#f7f7f4";
  context.strokeText(name, 0, 0);
  context.fillStyle = "#555a60";
  context.fillText(name, 0, 0);
  context.restore();
  return true;
}

/** @type {import("./tiles.js").Paint} */
export function paintLabels(context, features, zoom) {
  context.textAlign = "center";
  context.textBaseline = "middle";
  const numbered = zoom < 12 ? /^(motorway|trunk)$/ : /^(motorway|trunk|primary)$/;
  const room = new Room();
  const done = new Set([""]);
  for (const feature of [...features].reverse()) {
    // major roads first
    const { class: roadClass, ref, name } = feature.properties;
    const number = numbered.test(roadClass) ? ref.split(";")[0] : "";
    if (!done.has(number) && paintNumber(context, room, feature, number)) done.add(number);
    if (zoom >= LEAST_ZOOM_OF_NAMES && !done.has(name) && paintName(context, room, feature, name))
      done.add(name);
  }
}
