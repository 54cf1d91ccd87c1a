// The reported incidents: as markers, as rows of a list and as a card.
import { Answer } from "../core/answer.js";
import { refusalOf, request } from "../core/api.js";
import { button, fold, note, guardedButton } from "../core/controls.js";
import { attempt, isUnderway } from "../core/deeds.js";
import { h } from "../core/dom.js";
import { tell } from "../core/notices.js";
import { change, state as page } from "../core/state.js";
import { write } from "../core/token.js";
import { capital, distance, duration, incidentName, percent } from "../core/words.js";
import { boxInView, isInView, spacedOut } from "../map/map.js";
import { badge, stroke } from "../map/shapes.js";
import { costliestFirst } from "../route/odds.js";
import { postIncidents } from "./report.js";

const MOST_LISTED = 20;

/** @type {Answer<Incident[]>} */
const answers = new Answer();

/** @returns {Known<Incident[]>} The slowest first, and planned ones last. */
export function allIncidents() {
  const rank = (/** @type {Incident} */ { state }) =>
    (state.probability === 0 ? 1000 : 0) + state.speed_kmh;
  // A driver's phone is spared those of the whole region.
  const path = `incidents/v1${page.follow && `?bbox=${boxInView()}`}`;
  return answers.to(path, async (signal) => {
    /** @type {{incidents: Incident[]}} */
    const { incidents } = await request(path, { signal });
    return incidents
      .filter(({ state }) => state.lines.length > 0)
      .sort((a, b) => rank(a) - rank(b));
  });
}

/**
 * @param {Incident} incident
 * @returns {LonLat} The head of its queue.
 */
export function placeOf({ state: { lines } }) {
  return lines[0][lines[0].length - 1];
}

/**
 * @param {Incident} incident
 * @returns {"planned" | "closed" | "slow"}
 */
export function lookOf({ state }) {
  if (state.probability === 0) return "planned";
  return state.speed_kmh === 0 ? "closed" : "slow";
}

/**
 * @param {Incident} incident
 * @param {Clock} clock
 * @returns {string}
 */
function effectOf({ start, end, state }, clock) {
  const speed = state.speed_kmh === 0 ? "Closed" : `${Math.round(state.speed_kmh)} km/h`;
  const from =
    start && Date.parse(start) > clock.now ? `, from ${clock.tell(Date.parse(start))}` : "";
  const effect = `${speed} for ${distance(state.length_m)}${from}`;
  if (end) return `${effect}, until ${clock.tell(Date.parse(end))}`;
  if (state.expected_remaining_s === null) return `${effect}, until it is cleared`;
  return `${effect}, about ${duration(state.expected_remaining_s)} ${from ? "long" : "to go"}`;
}

/**
 * @param {Encounter} encounter
 * @returns {string}
 */
function threatOf({
  probability_on_arrival: probability,
  expected_delay: delay,
  approach_only: isAside,
}) {
  const cost = delay === null ? "it blocks the trip" : `adds ${duration(delay)} on average`;
  const chance = probability === 1 ? "Certain" : capital(`${percent(probability)} likely`);
  const where = isAside ? "Only its approach is on this route. " : "";
  return `${where}${chance} to be there when you pass; ${cost}`;
}

/** @param {Incident} incident */
function clear({ id, kind, state: { road, source } }) {
  const name = incidentName(kind, road);
  change({ popup: undefined });
  attempt(`clear ${id}`, `${name} may still be there.`, async () => {
    try {
      const { undo } = await write("DELETE", `incidents/v1/${encodeURIComponent(id)}`);
      const restore = () => postIncidents(undo).then(() => tell(`${name} is back.`));
      const feed = source ? ` It returns if the feed “${source}” reports it again.` : "";
      tell(`${name} is cleared.${feed}`, () =>
        attempt(`restore ${id}`, "It is not back.", restore, "undoing"),
      );
    } catch (error) {
      if (refusalOf(error).code !== "NotFound") throw error;
      tell(`${name} had gone already.`);
    }
  });
}

/**
 * @param {Incident} incident
 * @param {Clock} clock
 * @param {Route} [route]
 * @returns {[Child, Child]} What it is, and the button that clears it.
 */
function partsOf(incident, clock, route) {
  const { id, kind, description, state } = incident;
  const name = incidentName(kind, state.road);
  const encounter = route?.incidents.find((met) => met.id === id);
  const busy = isUnderway(`clear ${id}`);
  return [
    [
      h("span.what", h("b", name), description && ` · ${description}`),
      h("span.note", effectOf(incident, clock)),
      encounter && h("span.threat", threatOf(encounter)),
    ],
    guardedButton(
      { class: "clear", "aria-label": `Clear ${name}`, disabled: busy },
      () => clear(incident),
      busy ? "Clearing…" : "Clear",
    ),
  ];
}

/** @param {Incident} incident */
function open(incident) {
  change({ popup: { place: placeOf(incident), incident: incident.id } });
}

/**
 * @param {Incident[]} incidents
 * @param {Clock} clock
 * @param {Route} [route]
 * @returns {Child}
 */
export function incidentList(incidents, clock, route) {
  const rows = incidents.slice(0, MOST_LISTED).map((incident) => {
    const [text, clearButton] = partsOf(incident, clock, route);
    return h(
      "li",
      { key: incident.id },
      button({ class: "entry" }, () => open(incident), text),
      clearButton,
    );
  });
  const more = incidents.length - rows.length;
  return [h("ul.entries", rows), more > 0 && note(`And ${more} more, which are less slow.`)];
}

/**
 * @param {Route | null | undefined} route
 * @returns {Incident[]} That it meets, the costliest first.
 */
function metBy(route) {
  const all = allIncidents().value ?? [];
  return costliestFirst(route).flatMap(
    ({ id }) => all.find((incident) => incident.id === id) ?? [],
  );
}

/**
 * @param {Route} route
 * @param {Clock} clock
 * @returns {Child}
 */
export function incidentsOnRoute(route, clock) {
  const met = metBy(route);
  return (
    met.length > 0 &&
    fold(
      "incidents",
      "Incidents that slow this route",
      () => incidentList(met, clock, route),
      "open",
    )
  );
}

/**
 * @param {string} id
 * @param {Clock} clock
 * @param {Route} [route]
 * @returns {Child} Nothing once the incident has gone.
 */
export function incidentCard(id, clock, route) {
  const incident = allIncidents().value?.find((one) => one.id === id);
  return incident && partsOf(incident, clock, route);
}

/**
 * One that the route does not meet has a small marker, unless there is no route.
 * @param {Route | null} [route]
 * @param {"inert"} [markers] Whether a click on them does nothing.
 * @returns {Shape[]}
 */
export function incidentShapes(route, markers) {
  const met = metBy(route);
  const others = (allIncidents().value ?? []).filter(
    (one) => isInView(placeOf(one)) && !met.includes(one),
  );
  const isOnIt = (/** @type {Incident} */ { id }) =>
    route?.incidents.some((one) => one.id === id && !one.approach_only);
  const badges = spacedOut([...met, ...others], placeOf).map((incident) =>
    badge(placeOf(incident), {
      id: `${incident.id} ${placeOf(incident)}`,
      look: `incident ${lookOf(incident)} ${route && !met.includes(incident) ? "aside" : ""}`,
      text: incident.state.speed_kmh === 0 ? "–" : "!",
      click: markers ? undefined : () => open(incident),
    }),
  );
  return [
    ...met.filter(isOnIt).map((incident) => stroke(lookOf(incident), incident.state.lines)),
    ...badges,
  ];
}
