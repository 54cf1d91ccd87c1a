// A chosen route is known by its roads. A link is too short for its whole line, so it holds a
// fingerprint of that, and a few points that lead a router along it.
import { Answer } from "../core/answer.js";
import { refusalOf } from "../core/api.js";
import { fingerprintOf, halfWay, metresBetween } from "../core/geometry.js";
import { change, state } from "../core/state.js";
import { ask } from "./query.js";

const MOST_POINTS = 30;

/** @type {Answer<Heading[]>} */
const answers = new Answer();

/**
 * @param {Trip} trip
 * @param {LonLat[]} ends
 * @param {Heading[]} through
 * @param {(string | false)[]} options
 * @param {AbortSignal} signal
 * @returns {Promise<Route | undefined>} The same whatever the queues, but priced with them. There is
 *   none if a closure bars it.
 */
async function routeThrough(trip, [from, to], through, options, signal) {
  const places = [from, ...through.map(([lon, lat]) => /** @type {LonLat} */ ([lon, lat])), to];
  const shaping = [
    `algorithm=static&continue_straight=true&waypoints=0;${places.length - 1}`,
    `bearings=${["", ...through.map(([, , bearing]) => `${bearing},20`), ""].join(";")}`,
  ];
  try {
    return (await ask("route", trip, places, [...shaping, ...options], signal)).routes[0];
  } catch (error) {
    if (/^(No|Invalid)/.test(refusalOf(error).code)) return undefined;
    throw error;
  }
}

/**
 * @param {LonLat[]} line
 * @param {LonLat[]} other
 * @returns {number | undefined} Where the longest segment begins in the first stretch of the line
 *   that the other leaves out. The middle of that is clear of junctions.
 */
function firstMiss(line, other) {
  const segment = (/** @type {LonLat[]} */ points, /** @type {number} */ index) =>
    String(points.slice(index, index + 2));
  const length = (/** @type {number} */ index) => metresBetween(line[index], line[index + 1]);
  const taken = new Set(other.map((_, index) => segment(other, index)));
  let longest;
  for (let index = 0; index + 1 < line.length; ++index) {
    if (!taken.has(segment(line, index)))
      longest = length(index) > length(longest ?? index) ? index : (longest ?? index);
    else if (longest !== undefined) break;
  }
  return longest;
}

/**
 * Adds a point wherever the router still goes another way.
 * @param {import("./plan.js").Plan} plan
 * @param {LonLat[]} line
 * @param {AbortSignal} signal
 * @returns {Promise<Heading[]>}
 */
async function pointsAlong({ trip, places }, line, signal) {
  /** @type {number[]} */
  const segments = [];
  const points = () => segments.map((index) => halfWay(line[index], line[index + 1]));
  while (segments.length < MOST_POINTS) {
    const route = await routeThrough(
      trip,
      places,
      points(),
      ["geometries=geojson&overview=full"],
      signal,
    );
    const miss = route && firstMiss(line, route.geometry.coordinates);
    if (miss === undefined || segments.includes(miss)) break;
    segments.push(miss);
    segments.sort((one, other) => one - other);
  }
  return points();
}

/**
 * Gives the choice its points, once they are known.
 * @param {import("./plan.js").Plan} plan
 * @param {import("./plan.js").Planned} route The chosen one.
 */
export function pinRoads(plan, { fingerprint, geometry }) {
  if (state.roads?.fingerprint !== fingerprint || state.roads.through) return;
  const { value: through } = answers.onlyTo([plan.trip, fingerprint], (signal) =>
    pointsAlong(plan, geometry.coordinates, signal),
  );
  if (through) change({ roads: { fingerprint, through } });
}

/**
 * @param {Trip} trip
 * @param {LonLat[]} ends
 * @param {Roads} roads
 * @param {(string | false)[]} options
 * @param {AbortSignal} signal
 * @returns {Promise<Route[]>} The route along those roads, or none if it cannot be found.
 */
export async function recover(trip, ends, { fingerprint, through = [] }, options, signal) {
  const route = await routeThrough(trip, ends, through, options, signal);
  return route && fingerprintOf(route.geometry.coordinates) === fingerprint ? [route] : [];
}
