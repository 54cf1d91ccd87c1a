// The view of all journeys, with the most endangered first.
import { Answer, askAgain } from "../core/answer.js";
import { request } from "../core/api.js";
import { button, failure, fold, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state } from "../core/state.js";
import { askForToken, credentials } from "../core/token.js";
import { count } from "../core/words.js";
import { incidentCard, incidentShapes } from "../traffic/incidents.js";
import { isEnding, journeyDetail, openJourney } from "./detail.js";
import { fleetShapes } from "./fleet-map.js";
import { acceptButton, oddsAt, timesAt, whereabouts } from "./parts.js";
import { fleetRecord } from "./record.js";
import { activityOf, byDanger, journeyPath, standingOf, stopName } from "./standing.js";

/** @typedef {import("./standing.js").Standing} Standing */
/** @typedef {{journeys: Journey[], promises: Promises}} Fleet */

const MOST = { rows: 100, withoutFilter: 8 };

/** @type {Answer<Fleet>} */
const answers = new Answer();

/**
 * @param {Standing} standing
 * @param {Clock} clock
 * @returns {Child}
 */
function row({ journey, next, weakest, isFlagged, reason }, clock) {
  const named = (/** @type {JourneyStop} */ stop) =>
    Object.values(stopName(journey, stop)).filter(Boolean).join(": ");
  const worry = isFlagged && weakest && weakest !== next ? `Least sure is ${named(weakest)}. ` : "";
  return h(
    "li.journey",
    { key: journey.id, class: isFlagged && "flagged" },
    button(
      { class: "entry" },
      () => openJourney(journey.id),
      h("span.what", h("b", journey.vehicle), h("span.note", ` ${activityOf(journey, clock)}`)),
      h("span.figure", weakest && oddsAt(journey, weakest)),
      next && [h("span.arrival", named(next)), h("span.note", timesAt(journey, next, clock))],
      isFlagged && h("span.threat", worry + reason),
    ),
    journey.better_route && acceptButton(journey, journeyPath(journey.id)),
  );
}

/**
 * @param {Standing[]} standings
 * @param {Clock} clock
 * @returns {Child}
 */
function list(standings, clock) {
  const wanted = state.filter.trim().toLowerCase();
  const textOf = (/** @type {Journey} */ { id, vehicle, stops }) =>
    [id, vehicle, ...stops.map(({ name }) => name)].join("\n");
  const found = standings.filter(({ journey }) => textOf(journey).toLowerCase().includes(wanted));
  return [
    h(
      "ul.entries",
      found.slice(0, MOST.rows).map((standing) => row(standing, clock)),
    ),
    found.length > MOST.rows &&
      note(`And ${found.length - MOST.rows} more. Type a name to find one.`),
    found.length === 0 && standings.length > 0 && note("None has that name."),
  ];
}

/**
 * @param {Standing[]} standings Of those that have not finished.
 * @returns {Child}
 */
function headline(standings) {
  if (standings.length === 0)
    return [h("p.headline", "No journeys"), h("p", "Plan a trip, and press Start journey.")];
  const flagged = standings.filter(({ isFlagged }) => isFlagged).length;
  const waiting = standings.filter(({ journey }) => journey.status === "planned").length;
  return [
    h(
      "p.headline",
      flagged > 0
        ? `${count(flagged, "journey")} need${flagged === 1 ? "s" : ""} a look`
        : "All is well",
    ),
    h(
      "p",
      `${standings.length - waiting} under way${waiting > 0 ? `, ${waiting} yet to leave` : ""}.`,
    ),
  ];
}

/**
 * @param {Known<Fleet>} known
 * @returns {Child}
 */
function obstacle(known) {
  if (known.error?.code === "Forbidden")
    return h(
      "p.problem",
      { role: "alert" },
      "This server shows journeys only on its own machine, until it is given a token.",
    );
  if (known.error?.code !== "Unauthorized")
    return failure(known) ?? (!known.value && h("p.hint", "Asking the server…"));
  const unlock = async () => (await askForToken()) && askAgain();
  return [
    h("p.hint", "Journeys are private."),
    button({ id: "unlock", class: "primary" }, unlock, "Enter the token"),
  ];
}

/**
 * @param {World} world
 * @returns {Scene}
 */
export function fleetScene({ clock }) {
  const ask = (/** @type {AbortSignal} */ signal) =>
    request("journeys/v1?geometries=geojson", { headers: credentials(), signal });
  const known = answers.to("", ask, state.happenings[0]?.id);
  const all = (known.value?.journeys ?? [])
    .filter(({ id }) => !isEnding(id))
    .map((one) => standingOf(one, clock))
    .sort(byDanger);
  const active = all.filter(({ journey }) => journey.status !== "finished");
  const finished = all.filter(({ journey }) => journey.status === "finished");
  const isLocked = /^(Unauthorized|Forbidden)$/.test(known.error?.code ?? "");
  const detail = state.journey && !isLocked ? journeyDetail(state.journey, clock) : undefined;
  const filter = h("input", {
    type: "search",
    "aria-label": "Find a vehicle or a stop",
    placeholder: "Find a vehicle or a stop",
    value: state.filter,
    oninput: ({ target }) => change({ filter: target.value }),
  });

  const overview = () => [
    h(
      "div",
      { id: "answer", role: "status" },
      obstacle(known),
      known.value && h("div", freshness(known), headline(active)),
    ),
    (all.length > MOST.withoutFilter || state.filter !== "") && filter,
    h("div", { id: "journeys", ...freshness(known) }, list(active, clock)),
    known.value && fleetRecord(known.value.promises, clock),
    finished.length > 0 &&
      fold("finished", `Finished: ${finished.length}`, () => list(finished, clock)),
  ];
  const places = active.flatMap(({ journey }) => [
    whereabouts(journey),
    ...journey.stops.map(({ location }) => location),
  ]);
  const incident = state.popup?.incident;
  return {
    panel: detail?.panel ?? overview(),
    shapes: [...fleetShapes(active), ...(detail?.shapes ?? []), ...incidentShapes(detail?.route)],
    extent: detail
      ? detail.extent
      : known.value && { subject: `fleet ${places.length > 0}`, places },
    legend: [
      ["alternative", "Journey"],
      ["route", "Journey that needs a look"],
      ["better", "Better route"],
    ],
    popup: incident && incidentCard(incident, clock),
    route: detail?.route,
  };
}
