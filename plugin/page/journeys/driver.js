// A journey as its driver sees it, on a phone.
import { after } from "../core/clock.js";
import { button, failure, fold, freshness } from "../core/controls.js";
import { h } from "../core/dom.js";
import { distance } from "../core/words.js";
import { badge } from "../map/shapes.js";
import { directions } from "../route/directions.js";
import { saveGpx } from "../route/gpx.js";
import { waitWarning } from "../route/waits.js";
import { incidentShapes } from "../traffic/incidents.js";
import {
  acceptButton,
  forkAdvice,
  journeyShapes,
  oddsAt,
  timesAt,
  visitList,
  whereabouts,
} from "./parts.js";
import { sharingControl } from "./sharing.js";
import { incidentAhead, stopName, windowAt } from "./standing.js";

/**
 * @param {Journey} journey
 * @returns {Instant} When it drives on, or `as_of` if it should be driving.
 */
function departureOf({ status, as_of: now, depart_at: due, leaves_in: stays = 0 }) {
  return 1000 * (status === "planned" ? Math.max(now, due) : now + stays);
}

/**
 * @param {Journey} journey
 * @param {Clock} clock
 * @returns {string} The one thing to do.
 */
function headline(journey, clock) {
  const { status, as_of: now, route } = journey;
  const departure = departureOf(journey);
  const waits = departure - 1000 * now >= 60_000;
  if (status === "finished") return "The round is done";
  if (status === "planned") return waits ? `Leave at ${clock.tell(departure)}` : "Leave now";
  if (status === "at_stop") return waits ? `Drive on at ${clock.tell(departure)}` : "Drive on now";
  if (journey.silent) return "Your position is not known";
  const [here, next] = route?.legs[0]?.steps ?? [];
  if (!next) return "No open road leads on";
  const then = next.maneuver.type === "arrive" ? "Your stop" : next.maneuver.instruction;
  return `In ${distance(here.distance)}: ${then}`;
}

/**
 * @param {Journey} journey
 * @param {Route} route What remains of it.
 * @param {Clock} clock
 * @returns {import("../route/directions.js").Itinerary}
 */
function itineraryOf(journey, route, clock) {
  const hasLeft = journey.status !== "planned";
  const start = {
    title: hasLeft ? "From here" : "Start",
    name: hasLeft ? "" : journey.origin.name || journey.origin.road,
  };
  const halts = journey.stops
    .filter(({ arrival }) => arrival)
    .map((stop) => {
      const mean = stop.arrival?.mean ?? null;
      const time = mean === null ? null : after(1000 * journey.as_of, mean);
      return { ...stopName(journey, stop), place: stop.location, time, window: windowAt(stop) };
    });
  return {
    clock,
    route,
    halts: [
      { ...start, place: whereabouts(journey), time: departureOf(journey), window: [null, null] },
      ...halts,
    ],
  };
}

/**
 * @param {Journey} journey
 * @param {string} path Of its link.
 * @returns {Child}
 */
function advice(journey, path) {
  const { better_route: better, decision } = journey;
  const news = incidentAhead(journey);
  if (!better && !decision && !news) return undefined;
  return h(
    "div.advice",
    { id: "advice", role: "alert" },
    h(
      "p",
      news && h("b", `${news} `),
      better ? `There is a better way. ${forkAdvice(journey)}` : decision?.instruction,
    ),
    better && acceptButton(journey, path),
  );
}

/**
 * @param {Journey} journey
 * @param {Known<unknown>} known
 * @param {string} path Of its link.
 * @param {Clock} clock
 * @returns {Scene}
 */
export function driverScene(journey, known, path, clock) {
  const { route, better_route: better, stops, status } = journey;
  const next = stops.find((stop) => "arrival" in stop);
  const isOverdue = status === "planned" && journey.as_of - journey.depart_at >= 60;
  const itinerary = route && itineraryOf(journey, route, clock);
  const firstLegs = [route, better].flatMap(
    (one) => one?.legs[0]?.steps.flatMap(({ geometry }) => geometry.coordinates) ?? [],
  );
  const wait = waitWarning(route, clock);
  const { title, name } = next ? stopName(journey, next) : {};
  return {
    panel: [
      failure(known),
      h(
        "div",
        { id: "next", ...freshness(known) },
        h("p.headline", { role: "status" }, headline(journey, clock)),
        next &&
          h(
            "div.entry",
            h("span.what", h("b", title), name && `: ${name}`),
            h("span.figure", oddsAt(journey, next)),
            h("span.arrival", timesAt(journey, next, clock)),
          ),
      ),
      isOverdue &&
        h(
          "p.warning",
          `The departure, ${clock.tell(1000 * journey.depart_at)}, has passed. These times are for leaving now.`,
        ),
      wait && h("p.warning", wait),
      advice(journey, path),
      status !== "finished" && sharingControl(),
      itinerary && fold("directions", "Directions", () => directions(itinerary), "open"),
      fold(
        "all-stops",
        "All stops",
        () => visitList(journey, clock),
        status === "finished" ? "open" : "closed",
      ),
      itinerary &&
        button({ id: "gpx", disabled: !known.fresh }, () => saveGpx(itinerary), "Save GPX"),
    ],
    shapes: [
      ...journeyShapes(journey),
      ...incidentShapes(route, "inert"),
      badge(whereabouts(journey), { id: "own", look: "vehicle own", raised: 1000 }),
    ],
    extent: {
      subject: `driver ${stops.indexOf(next ?? stops[0])} ${better?.offer}`,
      places: [whereabouts(journey), ...firstLegs],
    },
  };
}
