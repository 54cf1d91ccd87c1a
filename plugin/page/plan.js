// Asks the server all that the page shows about one trip.
import { reasonOf, Refusal, request } from "./api.js";
import { Clock } from "./clock.js";
import { betterSides } from "./sides.js";

/**
 * @typedef {object} Plan
 * @property {Clock} clock
 * @property {Instant} departure
 * @property {Instant | undefined} deadline
 * @property {Route[]} routes The best first.
 * @property {Waypoint[]} waypoints
 * @property {Route | string} live What a router on live speeds takes, or why that is not known.
 * @property {Policy | string} policy Or why there is none.
 */

/**
 * @param {unknown} error
 * @param {Clock} clock
 * @returns {unknown} The same in the page's words, where the server's are for a programmer.
 */
function reworded(error, clock) {
  if (!(error instanceof Refusal)) return error;
  if (error.code === "NoSegment") {
    const end = error.message.includes("coordinate 0:") ? "A, the start," : "B, the destination,";
    return new Refusal(error.code, `${end} is off the map: no road is near it. Move it to a road.`);
  }
  if (error.code === "NoRoute")
    return new Refusal(error.code, `There is no route. ${error.message}`);
  if (/^'(depart_at|arrive_by)'/.test(error.message)) {
    const now = `${clock.time(clock.now)} on ${clock.day(clock.now)}`;
    return new Refusal(error.code, `Choose a time within the next 31 days. It is now ${now}.`);
  }
  return error;
}

/**
 * @param {LonLat[]} ends
 * @param {import("./state.js").State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Plan>}
 */
export async function planTrip(ends, { mode, time, confidence }, signal) {
  const [region, sides] = await Promise.all([
    request("page/region.json", { signal }),
    betterSides(ends, signal),
  ]);
  const clock = new Clock(region);
  const places = (sides?.map(({ location }) => location) ?? ends).join(";");
  const ask = (/** @type {string} */ service, /** @type {string} */ options) =>
    request(`${service}/v1/driving/${places}?${options}`, { signal });
  const style = "geometries=geojson&overview=full&steps=true&distribution=true";
  const when = {
    now: "",
    depart: `&depart_at=${time / 1000}`,
    arrive: `&arrive_by=${time / 1000}&confidence=${confidence / 100}`,
  }[mode];

  /** @type {{routes: Route[], waypoints: Waypoint[]}} */
  const { routes, waypoints } = await ask("route", `${style}&alternatives=2${when}`).catch(
    (error) => {
      throw reworded(error, clock);
    },
  );
  const asked = mode === "depart" ? time : clock.now;
  const departure = routes[0].depart_at ? Date.parse(routes[0].depart_at) : asked;
  const leaving = departure > clock.now ? `&depart_at=${departure / 1000}` : "";
  const [live, policy] = await Promise.all([
    ask("route", `${style}&algorithm=live${leaving}`).then((answer) => answer.routes[0], reasonOf),
    ask("policy", `overview=false${leaving}`).catch(reasonOf),
  ]);
  signal.throwIfAborted();
  const deadline = mode === "arrive" ? time : undefined;
  return { clock, departure, deadline, routes, waypoints: sides ?? waypoints, live, policy };
}

/**
 * @param {Route} one
 * @param {Route} other
 * @returns {boolean}
 */
export function sameWay(one, other) {
  return String(one.geometry.coordinates) === String(other.geometry.coordinates);
}
