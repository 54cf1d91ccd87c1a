// Asks the server for the routes of one trip.
import { MINUTE } from "../core/clock.js";
import { fingerprintOf } from "../core/geometry.js";
import { askWorld } from "../core/world.js";
import { ask, leaving, reword, stays } from "./query.js";
import { recover } from "./roads.js";
import { betterSides } from "./sides.js";
import { callsOf } from "./trip.js";
import { windowOf } from "./windows.js";

/** @typedef {import("./trip.js").Call & {window: TimeWindow}} Call */
/** @typedef {Route & {departure: Instant, fingerprint: string, recovered?: boolean}} Planned */

/**
 * An answer with its question, so that nothing of it is read against a trip that has changed since.
 * @typedef {object} Plan
 * @property {Trip} trip
 * @property {Clock} clock As it stood then.
 * @property {Call[]} calls
 * @property {Waypoint[]} waypoints For each call.
 * @property {LonLat[]} places For each call, as the server was asked.
 * @property {boolean} passed Whether the trip's time has passed, so that it leaves now.
 * @property {Instant | undefined} deadline
 * @property {Planned[]} routes The best first. A chosen one that is no longer offered comes last.
 */

export const ROUTE_STYLE = "geometries=geojson&overview=full&steps=true&distribution=true";

/**
 * @param {Trip} trip
 * @param {Clock} clock
 * @returns {Call[]}
 */
function timedCalls(trip, clock) {
  return callsOf(trip).map((call) => ({ ...call, window: windowOf(call, trip, clock) }));
}

/**
 * @param {Trip} trip It has calls.
 * @param {Roads | undefined} roads That were chosen.
 * @param {AbortSignal} signal
 * @returns {Promise<Plan>}
 */
export async function planTrip(trip, roads, signal) {
  const wanted = callsOf(trip).map(({ place }) => place);
  const isDirect = wanted.length === 2;
  const [{ clock }, sides] = await Promise.all([
    askWorld(signal),
    isDirect ? betterSides(trip, wanted, signal) : undefined,
  ]);
  const calls = timedCalls(trip, clock);
  const places = sides?.map(({ location }) => location) ?? wanted;
  const { mode, time, confidence } = trip;
  // The server refuses a deadline that passes before the request has reached it.
  const deadline = mode === "arrive" && time > clock.now + MINUTE ? time : undefined;
  const departure = mode === "depart" ? Math.max(time, clock.now) : clock.now;
  const when = deadline
    ? `arrive_by=${deadline / 1000}&confidence=${confidence / 100}`
    : leaving(departure, clock);

  /** @type {{routes: Route[], waypoints: Waypoint[]}} */
  const { routes: offered, waypoints } = await ask(
    "route",
    trip,
    places,
    [ROUTE_STYLE, stays(calls), isDirect && "alternatives=2", when],
    signal,
  ).catch((error) => reword(error, calls));
  const planned = (/** @type {Route} */ route) => ({
    ...route,
    departure: deadline && route.depart_at ? Date.parse(route.depart_at) : departure,
    fingerprint: fingerprintOf(route.geometry.coordinates),
  });
  /** @type {Planned[]} */
  const routes = offered.map(planned);
  if (roads && isDirect && routes.every(({ fingerprint }) => fingerprint !== roads.fingerprint)) {
    for (const route of await recover(trip, places, roads, [ROUTE_STYLE, when], signal))
      routes.push({ ...planned(route), recovered: true });
  }
  const passed = mode === "arrive" ? !deadline : mode === "depart" && time + MINUTE <= clock.now;
  return { trip, clock, calls, waypoints: sides ?? waypoints, places, passed, deadline, routes };
}

/**
 * @param {Plan} plan
 * @returns {Promise<string[]>} The ids of its stops, in the order that most probably meets their
 *   windows, or else the quickest.
 */
export async function bestOrder({ trip, clock, calls, places, routes }) {
  const ends = "roundtrip=false&source=first&destination=last&overview=false";
  const options = [ends, stays(calls), leaving(routes[0].departure, clock)];
  /** @type {{waypoints: {waypoint_index: number}[]}} */
  const { waypoints } = await ask("trip", trip, places, options).catch((error) =>
    reword(error, calls),
  );
  const ids = calls.map(({ id }) => id);
  waypoints.forEach(({ waypoint_index: position }, index) => (ids[position] = calls[index].id));
  return ids.slice(1, -1);
}
