// The routes that the server's operator has named, with their times.
import { Answer } from "../core/answer.js";
import { request } from "../core/api.js";
import { button, failure, fold, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state } from "../core/state.js";
import { distance, duration } from "../core/words.js";
import { stroke } from "../map/shapes.js";

const MOST_LISTED = 30;
/** A route stands out once it takes this much of its usual time. */
const SLOW = 1.2;
const VERY_SLOW = 1.5;

/** @type {Answer<NamedRoute[]>} */
const lists = new Answer();
/** @type {Answer<LonLat[]>} */
const lines = new Answer();
/** @type {Answer<Reliability>} */
const forecasts = new Answer();

/**
 * @param {NamedRoute} route
 * @returns {number} Its time now, over its usual time.
 */
function slownessOf({ closed, duration: now, usual }) {
  return closed || now === null ? Number.MAX_VALUE : now / (usual || now || 1);
}

/**
 * @param {NamedRoute} route
 * @param {LonLat[]} line
 * @param {Instant} at
 * @param {Clock} clock
 * @returns {Child} Its time for another departure than now.
 */
function forecastOf({ name, profile }, line, at, clock) {
  const known = forecasts.onlyTo([name, at], async (signal) => {
    const body = JSON.stringify({ geometry: { type: "LineString", coordinates: line } });
    const path = `evaluate/v1/${encodeURIComponent(profile)}?overview=false&depart_at=${at / 1000}`;
    return (await request(path, { method: "POST", body, signal })).routes[0].reliability;
  });
  const times =
    known.value && `${duration(known.value.mean)}, 9 in 10 within ${duration(known.value.p90)}`;
  return h("span.arrival", `Leaving at ${clock.tell(at)}: ${times || known.error?.message || "…"}`);
}

/**
 * @param {Clock} clock
 * @param {Instant} at The time that the map shows; 0 for now.
 * @returns {{section: Child, shapes: Shape[], line: LonLat[] | undefined,
 *   slow: number}} The line of the chosen one, once it is known, and how many are slow.
 */
export function namedRoutes(clock, at) {
  const known = lists.to("", async (signal) => {
    /** @type {{routes: NamedRoute[]}} */
    const { routes } = await request("routes/v1?overview=false", { signal });
    return routes.sort((one, other) => slownessOf(other) - slownessOf(one));
  });
  const routes = known.value ?? [];
  const chosen = state.namedRoute;
  const drawn = chosen
    ? lines.onlyTo(
        chosen,
        async (signal) =>
          (await request(`routes/v1/${chosen}`, { signal })).routes[0].geometry.coordinates,
      )
    : undefined;
  const line = drawn?.value;
  const row = (/** @type {NamedRoute} */ route) => {
    const { name, title, closed, usual, in_an_hour: later } = route;
    const slowness = slownessOf(route);
    const look = slowness >= VERY_SLOW ? "late" : slowness >= SLOW ? "tight" : "safe";
    return h(
      "li",
      { key: name },
      button(
        { class: "entry choice", "aria-pressed": name === chosen },
        () => change({ namedRoute: name === chosen ? "" : name }),
        h("b.what", title || name),
        h("span.figure", h("b.tag", { class: look }, closed ? "Closed" : duration(route.duration))),
        h(
          "span.note",
          `${distance(route.distance)}, usually ${duration(usual)}, in an hour ${duration(later)}`,
        ),
        name === chosen && line && at > 0 && forecastOf(route, line, at, clock),
      ),
    );
  };
  const content = () => [
    failure(known),
    drawn && failure(drawn),
    known.value &&
      routes.length === 0 &&
      note("None. The server's config file can name routes to watch."),
    h(
      "ul.entries",
      freshness(known),
      routes.filter((route, index) => index < MOST_LISTED || route.name === chosen).map(row),
    ),
    routes.length > MOST_LISTED &&
      note(`And ${routes.length - MOST_LISTED} more, which are less slow.`),
  ];
  return {
    section: fold("named-routes", "Named routes", content, routes.length > 0 ? "open" : "closed"),
    shapes: line ? [stroke("route", [line])] : [],
    line,
    slow: routes.filter((route) => slownessOf(route) >= SLOW).length,
  };
}
