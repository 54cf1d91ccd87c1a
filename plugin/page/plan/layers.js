// A trip and its plan on the map, and what a click there does.
import { button } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state, step } from "../core/state.js";
import { map } from "../map/map.js";
import { pin, stroke } from "../map/shapes.js";
import { beginReport } from "../traffic/report.js";
import { choose } from "./routes.js";
import { addStop, editStop, editTrip, spotAt } from "./trip.js";

/** @typedef {import("./plan.js").Planned} Planned */

/** @type {import("../map/legend.js").Entry[]} */
export const PLAN_LEGEND = [
  ["route", "Route"],
  ["alternative", "Alternatives", "alternatives"],
  ["live", "Live-speed route", "live"],
  ["corridor", "Detours, decision points", "corridor"],
  ["aside", "Incident not on the route"],
];

/**
 * @param {Trip} trip
 * @returns {Shape[]}
 */
export function pinsOf({ from, stops, to }) {
  const spots = [
    { id: "from", spot: from, look: "from", text: "A", name: "Start" },
    { id: "to", spot: to, look: "to", text: "B", name: "Destination" },
    ...stops.map((spot, index) => ({
      id: spot.id,
      spot,
      look: "between",
      text: String(index + 1),
      name: `Stop ${index + 1}`,
    })),
  ];
  return spots.flatMap(({ id, spot, look, text, name }) => {
    const moved = (/** @type {LonLat} */ place) =>
      look === "between" ? editStop(id, { place, name: "" }) : editTrip({ [id]: spotAt(place) });
    return spot?.place
      ? [pin(map, spot.place, { id, look: `pin ${look}`, text, name }, moved)]
      : [];
  });
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Planned} chosen
 * @param {Route | undefined} rival The route on live speeds, if it is another than the best.
 * @returns {Shape[]}
 */
export function routeShapes({ routes, calls, waypoints }, chosen, rival) {
  const others = state.hidden.includes("alternatives")
    ? []
    : routes.filter((route) => route !== chosen);
  const alternatives = others.map((route) => {
    const isBest = route === routes[0];
    const target = { id: String(isBest), click: () => choose(route, isBest) };
    return stroke("alternative", [route.geometry.coordinates], target);
  });
  return [
    ...alternatives,
    ...(rival && !state.hidden.includes("live")
      ? [stroke("live", [rival.geometry.coordinates])]
      : []),
    stroke("route", [chosen.geometry.coordinates]),
    stroke(
      "muted",
      calls.map(({ place }, index) => [place, waypoints[index].location]),
    ),
  ];
}

/**
 * @param {LonLat} place
 * @param {"click" | "menu"} how
 */
export function pointInPlan(place, how) {
  const { from, to, stops } = state.trip;
  if (how === "menu") change({ popup: { place } });
  else if (!from) editTrip({ from: spotAt(place) });
  else if (state.pointing === "stop") addStop(spotAt(place));
  else if (to || stops.length > 0) change({ popup: { place } });
  else editTrip({ to: spotAt(place) });
}

/**
 * @param {LonLat} place
 * @param {Route | undefined} route
 * @returns {Child}
 */
export function planMenu(place, route) {
  /** @type {[string, () => unknown][]} */
  const items = [
    ["Start here", () => editTrip({ from: spotAt(place) })],
    ["Stop here", () => addStop(spotAt(place))],
    ["End here", () => editTrip({ to: spotAt(place) })],
    [
      "Reach from here",
      () =>
        step({
          reach: state.reach || 15,
          roads: undefined,
          trip: { ...state.trip, from: spotAt(place) },
        }),
    ],
    ["Report an incident here", () => beginReport(place, route)],
  ];
  const item = (/** @type {[string, () => unknown]} */ [text, action]) => {
    const run = () => {
      change({ popup: undefined });
      action();
    };
    return button({}, run, text);
  };
  return h("div.menu", items.map(item));
}
