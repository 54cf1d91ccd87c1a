// Asks the server all that the page shows about one trip.
import { reasonOf, request } from "./api.js";
import { Clock } from "./clock.js";
import { pathFor, reworded, stopOptions, timeOptions } from "./query.js";
import { betterSides } from "./sides.js";
import { placesOf } from "./state.js";

/**
 * @typedef {object} Plan
 * @property {Clock} clock
 * @property {Instant} departure
 * @property {Instant | undefined} deadline
 * @property {Route[]} routes The best first.
 * @property {Waypoint[]} waypoints
 * @property {Route | string} live What a router on live speeds takes, or why that is not known.
 * @property {Policy | string} policy Or why there is none. Both are empty if they were not asked for.
 */

/**
 * @param {import("./state.js").State} state It has a trip.
 * @param {AbortSignal} signal
 * @returns {Promise<Plan>}
 */
export async function planTrip(state, signal) {
  const { mode, time } = state;
  const direct = state.stops.length === 0;
  const [region, sides] = await Promise.all([
    request("page/region.json", { signal }),
    direct ? betterSides(state, signal) : undefined,
  ]);
  const clock = new Clock(region);
  const places = sides?.map(({ location }) => location) ?? placesOf(state);
  const ask = (/** @type {string} */ service, /** @type {string} */ options) =>
    request(pathFor(service, state, places, options), { signal });
  const style = `geometries=geojson&overview=full&steps=true&distribution=true${stopOptions(state, clock)}`;

  /** @type {{routes: Route[], waypoints: Waypoint[]}} */
  const { routes, waypoints } = await ask(
    "route",
    `${style}&alternatives=2${timeOptions(state)}`,
  ).catch((error) => {
    throw reworded(error, clock, places.length);
  });
  const asked = mode === "depart" ? time : clock.now;
  const departure = routes[0].depart_at ? Date.parse(routes[0].depart_at) : asked;
  const leaving = departure > clock.now ? `&depart_at=${departure / 1000}` : "";
  const [live, policy] = await Promise.all([
    direct
      ? ask("route", `${style}&algorithm=live${leaving}`).then(
          (answer) => answer.routes[0],
          reasonOf,
        )
      : "",
    direct && !state.height && !state.weight
      ? ask("policy", `overview=false${leaving}`).catch(reasonOf)
      : "",
  ]);
  signal.throwIfAborted();
  const deadline = mode === "arrive" ? time : undefined;
  return { clock, departure, deadline, routes, waypoints: sides ?? waypoints, live, policy };
}

/**
 * @param {import("./state.js").State} state It has stops.
 * @param {Clock} clock
 * @param {Instant} departure
 * @returns {Promise<import("./state.js").Stop[]>} In the order that most probably meets their
 *   windows, or else the quickest.
 */
export async function bestOrder(state, clock, departure) {
  const places = placesOf(state);
  const ends = "roundtrip=false&source=first&destination=last&overview=false";
  const leaving = departure > clock.now ? `&depart_at=${departure / 1000}` : "";
  /** @type {{waypoints: {waypoint_index: number}[]}} */
  const { waypoints } = await request(
    pathFor("trip", state, places, ends + leaving + stopOptions(state, clock)),
  ).catch((error) => {
    throw reworded(error, clock, places.length);
  });
  const ordered = [...state.stops];
  state.stops.forEach((stop, index) => (ordered[waypoints[index + 1].waypoint_index - 1] = stop));
  return ordered;
}

/**
 * @param {Route} one
 * @param {Route} other
 * @returns {boolean}
 */
export function sameWay(one, other) {
  return String(one.geometry.coordinates) === String(other.geometry.coordinates);
}
