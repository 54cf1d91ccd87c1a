// A point beside a motorway is about as near to one carriageway as to the other, and the wrong one
// can add an hour. So of the roads that are about equally near, the page takes the quickest.
import { Refusal, refusalOf } from "../core/api.js";
import { ask } from "./query.js";

/** The nearest road, and then the nearest that runs north, east, south and west. */
const BEARINGS = ["", "0,45", "90,45", "180,45", "270,45"];
export const WIDEST_MEDIAN_M = 60;
const LEAST_GAIN_S = 120;

/**
 * @param {Waypoint[]} snaps For each of the bearings.
 * @returns {number[]} The positions of those that are about as near as the first. A point that lies
 *   on a road means that road.
 */
function aboutAsNear(snaps) {
  const most = snaps[0].distance + Math.min(WIDEST_MEDIAN_M, snaps[0].distance / 2);
  return [...snaps.keys()].filter((index) => snaps[index].distance <= most);
}

/**
 * @param {Trip} trip
 * @param {LonLat[]} ends
 * @param {AbortSignal} signal
 * @returns {Promise<Waypoint[] | undefined>} Better places for the two, if there are any.
 */
export async function betterSides(trip, ends, signal) {
  const places = ends.flatMap((end) => BEARINGS.map(() => end));
  const indices = [...places.keys()];
  const options = [
    `bearings=${[...BEARINGS, ...BEARINGS].join(";")}`,
    `sources=${indices.slice(0, BEARINGS.length).join(";")}`,
    `destinations=${indices.slice(BEARINGS.length).join(";")}`,
    "algorithm=static", // so that the ends stay put as traffic changes
  ];
  /** @type {{durations: (number | null)[][], sources: Waypoint[], destinations: Waypoint[]} | Refusal} */
  const table = await ask("table", trip, places, options, signal).catch(refusalOf);
  // The request for the route will say what is wrong with the trip.
  if (table instanceof Refusal && /^(Invalid|No)/.test(table.code)) return undefined;
  if (table instanceof Refusal) throw table;

  let least = (table.durations[0][0] ?? Infinity) - LEAST_GAIN_S;
  let better;
  for (const from of aboutAsNear(table.sources)) {
    for (const to of aboutAsNear(table.destinations)) {
      const time = table.durations[from][to] ?? Infinity;
      if (time < least) [least, better] = [time, [table.sources[from], table.destinations[to]]];
    }
  }
  return better;
}
