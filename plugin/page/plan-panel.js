// A plan in words, beside the map.
import { after, by } from "./clock.js";
import { arrivalCurve, percentileTable } from "./curve.js";
import { decisionList } from "./decisions.js";
import { button, element, find, note, section, show } from "./dom.js";
import { sameWay } from "./plan.js";
import { placeName } from "./query.js";
import { distance, duration, percent, via } from "./words.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./dom.js").Child} Child */

/**
 * @typedef {object} Actions
 * @property {(route: number) => void} choose
 * @property {(places: LonLat[]) => void} reveal
 * @property {(id: string) => string} kindOf Names an incident.
 */

const answer = find("answer", HTMLElement);
const details = find("details", HTMLElement);
const decisions = find("decisions", HTMLElement);

/**
 * @param {Plan} plan
 * @param {Route} route
 * @returns {[string, string]} The one thing to know, and how sure it is.
 */
function headline({ clock, departure, deadline, routes, waypoints }, { reliability }) {
  const { mean, p90, on_time_probability: onTime = 0 } = reliability;
  if (deadline !== undefined) {
    const chance = `The chance of being there by ${clock.tell(deadline, departure)} is ${percent(onTime)}.`;
    return routes[0].confidence_met
      ? [`Leave by ${clock.tell(departure)}`, chance]
      : ["Leave now: time is short", chance];
  }
  if (mean === null) return ["Arrival unknown", "The route may meet a closure with no end."];
  const arrival = after(departure, mean);
  const sure =
    p90 === null
      ? ""
      : `9 trips out of 10 are there by ${clock.tell(by(departure, p90), arrival)}.`;
  const returns = String(waypoints[0].location) === String(waypoints.at(-1)?.location);
  return [`${returns ? "Back" : "Arrive"} about ${clock.tell(arrival)}`, sure];
}

/**
 * @param {number} share Of a route's time, that rests on measurements.
 * @returns {string}
 */
function grounds(share) {
  if (share > 0.9) return "These times rest on speeds that were measured on these roads.";
  if (share < 0.05)
    return "These times rest on assumed speeds: nothing was measured on these roads.";
  return `${percent(share)} of this time rests on measured speeds, and the rest on assumed ones.`;
}

/**
 * @param {Plan} plan
 * @param {Route} route
 * @returns {Child[]}
 */
function summary(plan, route) {
  const [title, sureness] = headline(plan, route);
  const { mean, free_flow: freeFlow, all_on_time_probability: windows } = route.reliability;
  const clear = duration(freeFlow) === duration(mean) ? "" : `, ${duration(freeFlow)} if clear`;
  const far = plan.waypoints.map(
    ({ distance: metres }, index) =>
      metres > 500 &&
      element(
        "p",
        { class: "warning" },
        `${placeName(index, plan.waypoints.length).split(",")[0]} is ${distance(metres)} from the nearest road. That part is not counted.`,
      ),
  );
  return [
    element("p", { class: "headline" }, title),
    element("p", {}, sureness),
    windows !== undefined &&
      element(
        "p",
        { class: windows < 0.8 ? "warning" : "" },
        "The chance of meeting every window is ",
        element("b", {}, percent(windows)),
        ".",
      ),
    note(`${distance(route.distance)}. ${duration(mean ?? route.duration)} on average${clear}.`),
    note(grounds(route.reliability.fitted_share)),
    ...far,
  ];
}

/**
 * @param {Plan} plan
 * @param {Route} chosen
 * @param {Actions} actions
 * @returns {HTMLElement}
 */
function routeList({ routes }, chosen, actions) {
  const rows = routes.map((route, index) =>
    element(
      "li",
      {},
      button(
        {
          class: "entry choice",
          "aria-pressed": String(route === chosen),
          "data-key": `route ${index}`,
        },
        () => actions.choose(index),
        element(
          "span",
          { class: "what" },
          element("b", {}, index === 0 ? "Best" : "Alternative"),
          ` ${via(route, routes.slice(0, index))}`,
        ),
        element("b", { class: "figure" }, duration(route.reliability.mean)),
        element(
          "span",
          { class: "note" },
          `${distance(route.distance)}, 90% within ${duration(route.reliability.p90)}`,
        ),
      ),
    ),
  );
  return section("Routes, by average time", element("ul", { class: "entries" }, ...rows));
}

/**
 * @param {Plan} plan
 * @returns {HTMLElement} What a router would do that takes today's queues to stay as they are.
 */
function comparison({ routes: [best], live }) {
  const title = "If routed on live speeds";
  if (typeof live === "string") return section(title, note(`It would find no route. ${live}`));
  const { mean } = live.reliability;
  if (sameWay(live, best)) {
    const promise =
      duration(live.duration) === duration(mean)
        ? ""
        : `, but promised as ${duration(live.duration)}`;
    return section(title, element("p", {}, `The same way as the best route${promise}.`));
  }
  const loss = (mean ?? Infinity) - (best.reliability.mean ?? best.duration);
  const verdict =
    Math.abs(loss) < 1
      ? "the same as"
      : `${duration(Math.abs(loss))} ${loss > 0 ? "more" : "less"} than`;
  return section(
    title,
    element(
      "p",
      {},
      element("i", { class: "key live" }),
      `Another route ${via(live, [best])}`.trim(),
      ...(mean === null
        ? [", which meets a closure with no end."]
        : [`: ${duration(mean)} on average, `, element("b", {}, verdict), " the best."]),
    ),
    note(
      `Such a router expects every queue to stay, and would promise ${duration(live.duration)}.`,
    ),
  );
}

/**
 * @param {Plan} plan
 * @param {Route} route The chosen one.
 * @param {Actions} actions
 */
export function showPlan(plan, route, actions) {
  const live = typeof plan.live === "string" || sameWay(plan.live, route) ? undefined : plan.live;
  const rival = live && !sameWay(live, plan.routes[0]) ? live.reliability : undefined;
  show(answer, ...summary(plan, route));
  show(
    details,
    section(
      "Chance of having arrived",
      arrivalCurve(plan, route.reliability, rival),
      percentileTable(plan, route.reliability),
    ),
    route.legs.length === 1 && routeList(plan, route, actions),
    plan.live && comparison(plan),
  );
  show(decisions, plan.policy && decisionList(plan, actions));
}

/** @param {string} hint Takes the place of a plan. */
export function showNoPlan(hint) {
  show(answer, hint && element("p", { class: "hint" }, hint));
  show(details);
  show(decisions);
}
