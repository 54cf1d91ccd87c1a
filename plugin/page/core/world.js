// What the page must know of the server before it can show anything.
import { request } from "./api.js";
import { Clock } from "./clock.js";

/**
 * @typedef {object} World
 * @property {Clock} clock
 * @property {string[]} vehicles The server's words for its datasets.
 * @property {[LonLat, LonLat]} corners
 */

/**
 * @param {AbortSignal} [signal]
 * @returns {Promise<World>}
 */
export async function askWorld(signal) {
  /** @type {Region} */
  const region = await request("page/region.json", { signal });
  const { vehicles, corners } = region;
  return { clock: new Clock(region), vehicles: vehicles.split(", "), corners };
}
