// The forks of the chosen route at which news of the traffic should change a driver's way.
import { Answer } from "../core/answer.js";
import { after } from "../core/clock.js";
import { button, failure, fold, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { halfWay, metresBetween } from "../core/geometry.js";
import { duration, percent } from "../core/words.js";
import { reveal } from "../map/map.js";
import { badge, stroke } from "../map/shapes.js";
import { ask, leaving, reword } from "./query.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */
/** @typedef {Decision & {time: Instant, label: string}} Fork Only the weightiest have a label. */
/** @typedef {{forks: Fork[], corridor: LonLat[][]}} Advice */

const MOST_NUMBERED = 3;
/** A fork is a point of the route's line, but for rounding. */
const SAME_POINT_M = 1;

/** @type {Answer<Advice>} */
const answers = new Answer();

/**
 * @param {Rule[]} rules
 * @returns {number} The seconds that they save on the average trip.
 */
function worthOf(rules) {
  return rules.reduce((sum, { probability, saving }) => sum + probability * saving, 0);
}

/**
 * @param {Planned} route
 * @param {LonLat} point
 * @returns {Instant | undefined} About when the route is there; undefined if it never is.
 */
function timeAt({ legs, departure, duration: total, reliability }, point) {
  const scale = (reliability.mean ?? total) / total || 1;
  let seconds = 0;
  for (const { geometry, distance, duration: own } of legs[0].steps) {
    for (const [index, corner] of geometry.coordinates.entries()) {
      const metres = metresBetween(geometry.coordinates[index - 1] ?? corner, corner);
      seconds += (own * metres) / distance || 0;
      if (metresBetween(corner, point) < SAME_POINT_M) return after(departure, scale * seconds);
    }
  }
  return undefined;
}

/**
 * The server's policy for a trip follows the best route. So for another route, it is also asked
 * from where the two have parted.
 * @param {Plan} plan
 * @param {Planned} route
 * @param {AbortSignal} signal
 * @returns {Promise<Advice>}
 */
async function askAdvice({ trip, clock, calls, places, routes: [best] }, route, signal) {
  const line = route.geometry.coordinates;
  const parts = line.findIndex(
    (point, index) => String(point) !== String(best.geometry.coordinates[index]),
  );
  const starts = [{ place: places[0], time: route.departure, facing: "" }];
  if (parts > 0) {
    const [lon, lat, bearing] = halfWay(line[parts], line[parts + 1] ?? line[parts]);
    const time = timeAt(route, line[parts]) ?? route.departure;
    starts.push({ place: [lon, lat], time, facing: `bearings=${bearing},20;` });
  }
  /** @type {Policy[]} */
  const policies = await Promise.all(
    starts.map(({ place, time, facing }) =>
      ask(
        "policy",
        trip,
        [place, places[1]],
        ["overview=false", facing, leaving(time, clock)],
        signal,
      ),
    ),
  ).catch((error) => reword(error, calls));
  const all = policies.flatMap(({ policy }) => policy.decisions);
  const met = [...new Map(all.map((one) => [String(one.location), one])).values()]
    .flatMap((decision) => {
      const time = timeAt(route, decision.location);
      return time === undefined ? [] : [{ ...decision, time }];
    })
    .sort((one, other) => one.time - other.time);
  const major = [...met]
    .sort((a, b) => worthOf(b.rules) - worthOf(a.rules))
    .slice(0, MOST_NUMBERED);
  const numbered = met.filter((fork) => major.includes(fork));
  return {
    forks: met.map((fork) => ({ ...fork, label: String(numbered.indexOf(fork) + 1 || "") })),
    corridor: policies[policies.length - 1].corridor.features.map(
      ({ geometry }) => geometry.coordinates,
    ),
  };
}

/**
 * @param {Fork} fork
 * @returns {Child} Rules that read the same, such as for two stretches of one road, are one.
 */
function rulesOf({ rules }) {
  return [...new Set(rules.map(({ instruction }) => instruction))].map((text) => {
    const alike = rules.filter(({ instruction }) => instruction === text);
    const chance = alike.reduce((sum, { probability }) => sum + probability, 0);
    const saving = chance > 0 ? worthOf(alike) / chance : alike[0].saving;
    return [
      h("p", `${text}.`),
      note(`That saves ${duration(saving)}, on ${percent(chance)} of trips.`),
    ];
  });
}

/**
 * @param {Clock} clock
 * @param {Fork[]} forks
 * @returns {Child}
 */
function forkList(clock, forks) {
  const row = (/** @type {Fork} */ fork) => {
    const { location, label, rules, otherwise, time } = fork;
    const places = [location, ...rules.flatMap((rule) => rule.if.map((one) => one.location))];
    return h(
      "li",
      { key: String(location) },
      button(
        { class: "entry fork" },
        () => reveal(places),
        h("b.decision", label),
        h("div", rulesOf(fork), note(`${otherwise.instruction}. Decide at ${clock.time(time)}.`)),
      ),
    );
  };
  return h("ul.entries", forks.map(row));
}

/**
 * @param {Plan} plan It has no stops.
 * @param {Planned} route
 * @returns {{section?: Child, shapes: Shape[]}}
 */
export function decisionsOf(plan, route) {
  // The server has no policy for a vehicle of its own size.
  if (plan.trip.height || plan.trip.weight) return { shapes: [] };
  const known = answers.onlyTo([plan.trip, route.fingerprint], (signal) =>
    askAdvice(plan, route, signal),
  );
  const { forks = [], corridor = [] } = known.value ?? {};
  const minor = forks.filter(({ label }) => !label);
  const content = () => [
    failure(known),
    known.fits &&
      forks.length === 0 &&
      note("None: no news on the way is likely to make a detour pay."),
    forkList(
      plan.clock,
      forks.filter(({ label }) => label),
    ),
    minor.length > 0 &&
      fold("minor-decisions", `${minor.length} more, of less weight`, () =>
        forkList(plan.clock, minor),
      ),
  ];
  const marks = forks.map(({ location, label }) =>
    badge(location, {
      id: String(location),
      look: "decision",
      text: label,
      raised: label ? 200 : -200,
    }),
  );
  return {
    section: fold("decisions", "Decision points", content, forks.length > 0 ? "open" : "closed"),
    shapes: [stroke("corridor", corridor), ...marks],
  };
}
