// The view in which a trip or a round is planned.
import { Answer } from "../core/answer.js";
import { after } from "../core/clock.js";
import { button, fold } from "../core/controls.js";
import { h } from "../core/dom.js";
import { writeLink } from "../core/link.js";
import { copyLink, tell } from "../core/notices.js";
import { change, state } from "../core/state.js";
import { directions } from "../route/directions.js";
import { saveGpx } from "../route/gpx.js";
import { incidentCard, incidentShapes, incidentsOnRoute } from "../traffic/incidents.js";
import { speedsAt, speedsSection } from "../traffic/speeds.js";
import { arrivalCurve, percentileTable } from "./curve.js";
import { decisionsOf } from "./decisions.js";
import { tripForm } from "./form.js";
import { pinsOf, PLAN_LEGEND, planMenu, pointInPlan, routeShapes } from "./layers.js";
import { nameOf, snapsOf } from "./names.js";
import { pasteDialog } from "./paste.js";
import { planTrip } from "./plan.js";
import { reachOf } from "./reach.js";
import { pinRoads } from "./roads.js";
import { asRival, comparison, liveRouteOf, routeList } from "./routes.js";
import { openStart, startDialog } from "./start.js";
import { summary } from "./summary.js";
import { callsOf, placesOf, problemsOf } from "./trip.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */

/**
 * What is known of the trip at this moment.
 * @typedef {object} Planning
 * @property {World} world
 * @property {import("./names.js").Snaps} snaps
 * @property {Record<string, string>} problems By the id of their field.
 * @property {boolean} isWhole Whether the trip has all that it takes to be planned.
 * @property {Known<Plan>} known
 * @property {Plan | undefined} plan The last good one.
 * @property {Planned | undefined} route The chosen one of its routes.
 * @property {boolean} isFresh Whether these are for the trip as the form shows it.
 * @property {boolean} isBusy Whether fresh ones are on their way.
 */

/** @type {Answer<Plan>} */
const plans = new Answer();

/**
 * @param {World} world
 * @returns {Planning}
 */
function planningOf(world) {
  const { trip, roads, drafts } = state;
  const problems = problemsOf(trip, world.clock);
  const isWhole = callsOf(trip).length > 0;
  if (!isWhole) plans.forget();
  const canAsk = isWhole && Object.keys(problems).length === 0;
  const known = canAsk
    ? plans.to([trip, roads], (signal) => planTrip(trip, roads, signal))
    : plans.stale();
  if (known.error?.field) problems[known.error.field] = known.error.message;
  const plan = known.value;
  const chosen = plan?.routes.find(({ fingerprint }) => fingerprint === roads?.fingerprint);
  // A choice among the routes that are known needs no new answer.
  const isChoice = !known.fits && !known.error && plan?.trip === trip && Boolean(chosen || !roads);
  const isTyping = Object.keys(drafts).some((id) => id !== "new-stop");
  const isFresh = canAsk && (known.fresh || isChoice) && !isTyping;
  const isBusy = canAsk && !known.fresh && !known.error;
  const route = chosen ?? plan?.routes[0];
  return { world, snaps: snapsOf(trip), problems, isWhole, known, plan, route, isFresh, isBusy };
}

/** @param {Plan} plan Pins the route that an older link names by its position. */
function adoptAlternative({ routes }) {
  const route = routes[state.alternative];
  if (!route) tell("The alternative in this link is no longer offered. This is the best route.");
  change({ alternative: 0, roads: route && { fingerprint: route.fingerprint } });
}

/**
 * @param {Planning} planning
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {import("../route/directions.js").Itinerary}
 */
function itineraryOf({ snaps }, { clock, calls, waypoints }, route) {
  const halts = calls.map((call, index) => {
    const seconds = index === 0 ? 0 : (route.legs[index - 1].arrival ?? route.reliability).mean;
    const time = index === 0 ? route.departure : seconds && after(route.departure, seconds);
    return {
      title: call.title,
      name: nameOf(call, snaps),
      place: waypoints[index].location,
      time,
      window: call.window,
    };
  });
  return { clock, route, halts };
}

/**
 * @param {Planning} planning
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {{actions: Child, panel: Child, shapes: Shape[]}}
 */
function detailsOf(planning, plan, route) {
  const isDirect = plan.calls.length === 2;
  const live = isDirect ? liveRouteOf(plan) : undefined;
  const rival = asRival(plan, live?.value);
  const decisions = isDirect ? decisionsOf(plan, route) : { shapes: [] };
  const itinerary = itineraryOf(planning, plan, route);
  const disabled = !planning.isFresh;
  const isPlaced = state.trip.stops.every(({ place }) => place);
  const link = () => writeLink({ ...state, camera: undefined });
  const curve = () => [
    arrivalCurve(
      plan,
      route,
      route.departure === plan.routes[0].departure ? rival?.reliability : undefined,
    ),
    percentileTable(plan, route),
  ];
  const actions = h(
    "div.buttons",
    button(
      { id: "start", class: "primary", disabled: disabled || !isPlaced },
      openStart,
      "Start journey",
    ),
    button({ id: "copy-link" }, () => copyLink(link(), "The link"), "Copy link"),
    button({ id: "gpx", disabled }, () => saveGpx(itinerary), "Save GPX"),
  );
  const panel = h(
    "div",
    { id: "details", class: disabled && "stale" },
    isDirect && routeList(plan, route),
    incidentsOnRoute(route, plan.clock),
    fold("curve", "Chance of having arrived", curve, isDirect ? "open" : "closed"),
    fold("directions", "Directions", () => directions(itinerary)),
    decisions.section,
    live && comparison(plan, live),
  );
  const corridor = state.hidden.includes("corridor") ? [] : decisions.shapes;
  return { actions, panel, shapes: [...corridor, ...routeShapes(plan, route, rival)] };
}

/**
 * @param {Planning} planning
 * @param {LonLat[] | undefined} outline Of the reach.
 * @returns {Scene["extent"]}
 */
function extentOf({ plan, isWhole, isBusy, known }, outline) {
  const { from } = state.trip;
  if (isBusy || (state.reach && from?.place && !isWhole && !outline)) return undefined;
  const lines = known.fits
    ? (plan?.routes.flatMap(({ geometry }) => geometry.coordinates) ?? [])
    : [];

  const subject = `plan ${state.fits} ${!isWhole && state.reach}`;
  return {
    subject: outline && !isWhole ? subject : `plan ${state.fits}`,
    places: [...placesOf(state.trip), ...lines, ...((!isWhole && outline) || [])],
  };
}

/**
 * @param {World} world
 * @returns {Scene}
 */
export function planScene(world) {
  const planning = planningOf(world);
  const { plan, route, known } = planning;
  if (plan && known.fresh && state.alternative) adoptAlternative(plan);
  if (plan && route) pinRoads(plan, route);
  const details = plan && route && detailsOf(planning, plan, route);
  const reach = reachOf(planning);
  const { popup, speeds } = state;
  return {
    panel: [
      speeds && speedsSection(world.clock),
      tripForm(planning),
      summary(planning, details?.actions),
      reach.key,
      details?.panel,
    ],
    shapes: [
      ...reach.shapes,
      ...(details?.shapes ?? []),
      ...incidentShapes(route),
      ...pinsOf(state.trip),
    ],
    isStale: plan && !planning.isFresh,
    extent: extentOf(planning, reach.places),
    legend: PLAN_LEGEND,
    speedsAt: speeds && speedsAt(world.clock),
    popup:
      popup &&
      (popup.incident
        ? incidentCard(popup.incident, world.clock, route)
        : planMenu(popup.place, route)),
    dialog: [pasteDialog(), startDialog(planning)],
    route,
    point: pointInPlan,
  };
}
