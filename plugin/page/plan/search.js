// Finds the place that a text means: by its coordinates, or by the server's search.
import { request } from "../core/api.js";
import { rounded } from "../core/geometry.js";
import { state } from "../core/state.js";
import { clipped } from "../core/words.js";

/**
 * Reads two numbers, also with decimal commas. Latitude comes first, as on most maps, unless only
 * the other order lies near the dataset.
 * @param {string} text
 * @param {[LonLat, LonLat]} corners Of the dataset.
 * @returns {LonLat | undefined}
 */
export function readCoordinates(text, [low, high]) {
  const plain = text
    .replaceAll("−", "-")
    .replace(/[()[\]°]/g, "")
    .trim();
  const match =
    plain.match(/^([-+]?\d+(?:\.\d+)?)[\s,;]+([-+]?\d+(?:\.\d+)?)$/) ??
    plain.match(/^([-+]?\d+,\d+)[\s,;]+([-+]?\d+,\d+)$/);
  if (!match) return undefined;
  const [first, second] = match.slice(1).map((number) => Number(number.replace(",", ".")));
  /** @type {LonLat[]} */
  const orders = [rounded([second, first]), rounded([first, second])];
  const places = orders.filter(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90);
  const isNear = (/** @type {LonLat} */ place) =>
    [0, 1].every(
      (axis) => Math.abs(place[axis] - (low[axis] + high[axis]) / 2) <= high[axis] - low[axis],
    );
  return places.find(isNear) ?? places[0];
}

/**
 * @param {string} text
 * @param {AbortSignal} [signal]
 * @returns {Promise<Search>} What is near the middle of the map comes first.
 */
export function search(text, signal) {
  const near = state.camera ? `&near=${state.camera.slice(0, 2)}` : "";
  const name = encodeURIComponent(clipped(text));
  return request(`search/v1/driving?name=${name}${near}`, { signal });
}

/**
 * @param {Found} found
 * @returns {Pick<Spot, "place" | "name">}
 */
export function spotOf({ name, kind, town, location, ignored }) {
  // The driver needs the house number, also where the map lacks it.
  const numbers = ignored.filter((part) => /\d/.test(part));
  const what = kind === "exit" ? `${name} (exit)` : [name, ...numbers].join(" ");
  return { place: rounded(location), name: town && kind !== "place" ? `${what}, ${town}` : what };
}

/**
 * @param {Found} found
 * @returns {string} What was passed over in finding it; empty if nothing was.
 */
export function caveatOf({ name, kind, ignored }) {
  if (ignored.length === 0) return "";
  const used = kind === "street" ? `the middle of ${name}` : name;
  return `The map does not know ${ignored.map((part) => `“${part}”`).join(" or ")}, so this is ${used}.`;
}
