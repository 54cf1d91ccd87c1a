// The answer in a few lines, which stay in sight, and what the user must know beside it.
import { after, by } from "../core/clock.js";
import { button, failure, note } from "../core/controls.js";
import { find, h } from "../core/dom.js";
import { state, step } from "../core/state.js";
import { count, distance, duration, percent } from "../core/words.js";
import { lateness, RISKY } from "../route/odds.js";
import { waitWarning } from "../route/waits.js";
import { nameOf, shortfallAt } from "./names.js";
import { editTrip } from "./trip.js";

/** @typedef {import("./scene.js").Planning} Planning */
/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */

/**
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {[string, string]} The one thing to know, and how sure it is.
 */
function headline({ clock, deadline, calls }, { departure, reliability, confidence_met: isSure }) {
  const { mean, p90, on_time_probability: onTime = 0, all_on_time_probability: all } = reliability;
  const windows = all === undefined ? "" : `Every window met: ${percent(all)}.`;
  if (deadline !== undefined) {
    const chance = `There by ${clock.tell(deadline, departure)}: ${percent(onTime)}. ${windows}`;
    if (isSure) return [`Leave by ${clock.tell(departure)}`, chance];
    const isNow = clock.local(departure) === clock.local(clock.now);
    return [`Leave ${isNow ? "now" : `at ${clock.tell(departure)}`}: time is short`, chance];
  }
  if (mean === null) return ["Arrival unknown", "The route may meet a closure with no end."];
  const arrival = after(departure, mean);
  const sure = p90 === null ? "" : `9 trips in 10 by ${clock.tell(by(departure, p90), arrival)}.`;
  const leaves = departure > clock.now ? `Leave at ${clock.tell(departure)}. ` : "";
  const verb = calls.at(-1)?.id === "back" ? "Back" : "Arrive";
  return [`${verb} about ${clock.tell(arrival, departure)}`, `${leaves}${sure} ${windows}`];
}

/**
 * @param {Plan} plan
 * @returns {Child}
 */
function passedTime({ clock, trip }) {
  const time = clock.timeOfDay(trip.time);
  const next = [0, 1].map((day) => clock.on(clock.now, time, day)).find((at) => at > clock.now);
  const what = trip.mode === "arrive" ? "The deadline" : "The departure";
  return [
    `${what}, ${clock.tell(trip.time)}, has passed. These times are for leaving now. `,
    next !== undefined &&
      button({ class: "link" }, () => editTrip({ time: next }), `Move it to ${clock.day(next)}`),
  ];
}

/**
 * @param {Planning} planning
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {Child} The window that is missed by most, or else the least sure if it is at risk.
 */
function worstWindow({ snaps }, { calls }, { missed_windows: missed = [], legs, departure }) {
  const named = (/** @type {number} */ index) =>
    `${calls[index].title}, ${nameOf(calls[index], snaps)},`;
  const lateBy = (/** @type {number} */ index) =>
    (legs[index - 1].arrival?.mean ?? Infinity) -
    ((calls[index].window[1] ?? 0) - departure) / 1000;
  const [worst] = missed
    .map(({ coordinate }) => coordinate)
    .sort((a, b) => lateBy(b) - lateBy(a) || 0);
  if (worst) {
    const how =
      lateBy(worst) === Infinity
        ? "may not be reached"
        : `will be about ${lateness(lateBy(worst))}`;
    const others =
      missed.length > 1 ? ` ${count(missed.length - 1, "other stop")} will be late too.` : "";
    return `${named(worst)} ${how}.${others}`;
  }
  const chances = legs.map(({ arrival }) => arrival?.on_time_probability ?? 1);
  const least = Math.min(...chances);
  return (
    least < RISKY &&
    `${named(chances.indexOf(least) + 1)} is on time in only ${percent(least)} of trips.`
  );
}

/**
 * @param {Planning} planning
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {Child} Unless the user has the best route, or has chosen one that is still offered.
 */
function fateOfChoice({ isFresh }, { routes: [best] }, route) {
  const drop = button(
    { class: "link" },
    () => step({ roads: undefined }),
    route.recovered ? "Take the best" : "OK",
  );
  if (route.recovered) {
    const loss = (route.reliability.mean ?? Infinity) - (best.reliability.mean ?? best.duration);
    if (loss === Infinity) return ["The route that you chose is closed. ", drop];
    return (
      loss >= 60 && [
        `The route that you chose now takes ${duration(loss)} more than the best. `,
        drop,
      ]
    );
  }
  const isLost = isFresh && state.roads && state.roads.fingerprint !== route.fingerprint;
  return isLost && ["The route that you chose cannot be taken now. This is the best one.  ", drop];
}

/**
 * @param {Planning} planning
 * @returns {Child} Why the figures are not for the trip as it stands, with a way to the cause.
 */
function staleness({ known, problems, isFresh, plan }) {
  const drafts = Object.entries(state.drafts).filter(([id]) => id !== "new-stop");
  const [field] = [
    ...Object.keys(problems),
    ...drafts.flatMap(([id, { problem }]) => (problem ? id : [])),
  ];
  const old = plan ? "This is the last good plan. " : "";
  if (field)
    return h(
      "p.problem",
      old,
      button({ class: "link" }, () => find(field).focus(), "Correct the marked field"),
    );
  if (known.error) return failure(known);
  return !isFresh && h("p.pending", drafts.length > 0 ? "Before this change:" : "Working it out…");
}

/**
 * @param {number} share Of a route's time, that rests on measurements.
 * @returns {string}
 */
function grounds(share) {
  if (share > 0.9) return "These times rest on speeds that were measured on these roads.";
  if (share < 0.05) return "These times rest on assumed speeds: nothing was measured here.";
  return `${percent(share)} of this time rests on measured speeds, and the rest on assumed ones.`;
}

/**
 * @param {Planning} planning
 * @param {Child} actions What can be done with the plan.
 * @returns {Child}
 */
export function summary(planning, actions) {
  const { plan, route, isFresh, isWhole, snaps } = planning;
  const marks = { id: "answer", role: "status", "aria-busy": planning.isBusy };
  const outcome = (/** @type {Child[]} */ ...lines) =>
    h("div", { id: "outcome" }, h("div", marks, lines), actions);
  if (!isWhole) {
    const missing = state.trip.from?.place ? "the destination, B" : "the start, A";
    return [outcome(h("p.hint", `Type an address, or click the map to place ${missing}.`))];
  }
  if (!plan || !route) return [outcome(staleness(planning))];
  const [title, sureness] = headline(plan, route);
  const unplaced = state.trip.stops.filter(({ place }) => !place).length;
  const shortfalls = plan.calls.map((_, index) => shortfallAt(plan, index, snaps));
  const [warning, ...further] = [
    plan.passed && passedTime(plan),
    unplaced > 0 && `Left out, with no place yet: ${count(unplaced, "stop")}.`,
    fateOfChoice(planning, plan, route),
    waitWarning(route, plan.clock),
    worstWindow(planning, plan, route),
    ...shortfalls,
  ].filter(Boolean);
  const { mean, free_flow: freeFlow, fitted_share: share } = route.reliability;
  const clear = duration(freeFlow) === duration(mean) ? "" : `, ${duration(freeFlow)} if clear`;

  const look = { class: !isFresh && "stale" };
  return [
    outcome(
      staleness(planning),
      h(
        "div",
        look,
        h("p.headline", title),
        h("p", sureness),
        isFresh && warning && h("p.warning", warning),
      ),
    ),
    h(
      "div",
      { id: "grounds", ...look },
      isFresh && further.map((text) => h("p.warning", text)),
      note(
        `${distance(route.distance)}, ${duration(mean ?? route.duration)} on average${clear}. ${grounds(share)}`,
      ),
    ),
  ];
}
