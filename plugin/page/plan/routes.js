// The routes to choose from, and the one that a router on live speeds would take.
import { Answer } from "../core/answer.js";
import { button, failure, fold, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { fingerprintOf } from "../core/geometry.js";
import { step } from "../core/state.js";
import { distance, duration, via } from "../core/words.js";
import { ROUTE_STYLE } from "./plan.js";
import { ask, leaving, reword } from "./query.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */
/** @typedef {Known<Route>} Live */

/** @type {Answer<Route>} */
const liveRoutes = new Answer();

/**
 * @param {Planned} route
 * @param {boolean} isBest The best is not pinned to its roads, but follows the traffic.
 */
export function choose(route, isBest) {
  step({ roads: isBest ? undefined : { fingerprint: route.fingerprint } });
}

/**
 * @param {Plan} plan
 * @param {Planned} chosen
 * @returns {Child}
 */
export function routeList({ routes, clock, deadline }, chosen) {
  const rows = routes.map((route, index) => {
    const { mean, p90 } = route.reliability;
    const rank = route.recovered ? "Your choice" : index === 0 ? "Best" : "Alternative";
    const sure =
      deadline && route.confidence_met
        ? `leave by ${clock.time(route.departure)}`
        : `9 in 10 within ${duration(p90)}`;
    return h(
      "li",
      { key: route.fingerprint },
      button(
        { class: "entry choice", "aria-pressed": route === chosen },
        () => choose(route, index === 0),
        h("span.what", h("b", rank), ` ${via(route, routes.slice(0, index))}`),
        h("b.figure", duration(mean)),
        h("span.note", `${distance(route.distance)}, ${sure}`),
      ),
    );
  });
  return fold("routes", "Routes, by average time", () => h("ul.entries", rows), "open");
}

/**
 * @param {Plan} plan
 * @returns {Live} Its value is only ever that for this trip.
 */
export function liveRouteOf({ trip, clock, calls, places, routes }) {
  const options = [ROUTE_STYLE, "algorithm=live", leaving(routes[0].departure, clock)];
  return liveRoutes.onlyTo(trip, (signal) =>
    ask("route", trip, places, options, signal).then(
      (answer) => answer.routes[0],
      (error) => reword(error, calls),
    ),
  );
}

/**
 * @param {Plan} plan
 * @param {Route | undefined} live
 * @returns {Route | undefined} The same, unless it takes the best route's roads.
 */
export function asRival({ routes: [best] }, live) {
  return live && fingerprintOf(live.geometry.coordinates) !== best.fingerprint ? live : undefined;
}

/**
 * @param {Plan} plan
 * @param {Route} live
 * @returns {Child}
 */
function verdict(plan, live) {
  const [best] = plan.routes;
  const { mean } = live.reliability;
  const promise = note(
    `Such a router expects every queue to stay, and would promise ${duration(live.duration)}.`,
  );
  if (!asRival(plan, live))
    return [
      h("p", "The same way as the best route."),
      duration(live.duration) !== duration(mean) && promise,
    ];
  const loss = (mean ?? Infinity) - (best.reliability.mean ?? best.duration);
  const than =
    Math.abs(loss) < 1
      ? "the same as"
      : `${duration(Math.abs(loss))} ${loss > 0 ? "more" : "less"} than`;
  const cost =
    mean === null
      ? ", which meets a closure with no end."
      : [`: ${duration(mean)} on average, `, h("b", than), " the best."];
  return [h("p", h("i.key.live"), `Another route ${via(live, [best])}`.trim(), cost), promise];
}

/**
 * @param {Plan} plan
 * @param {Live} live
 * @returns {Child} What a router would do that takes today's queues to stay as they are.
 */
export function comparison(plan, live) {
  const content = () => {
    if (live.error?.code === "NoRoute") return note("It would find no route.");
    return [failure(live), live.value && verdict(plan, live.value)];
  };
  return fold(
    "comparison",
    "If routed on live speeds",
    content,
    asRival(plan, live.value) ? "open" : "closed",
  );
}
