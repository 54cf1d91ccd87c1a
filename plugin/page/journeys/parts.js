// The parts of a journey that both the dispatcher and the driver see.
import { after } from "../core/clock.js";
import { guardedButton } from "../core/controls.js";
import { attempt, isUnderway } from "../core/deeds.js";
import { h } from "../core/dom.js";
import { tell } from "../core/notices.js";
import { write } from "../core/token.js";
import { Refusal, refusalOf } from "../core/api.js";
import { distance, duration, percent, via } from "../core/words.js";
import { badge, stroke } from "../map/shapes.js";
import { lateness, oddsTag } from "../route/odds.js";
import { stopName, windowAt } from "./standing.js";

export const FULL_ROUTES = "geometries=geojson&overview=full&steps=true";

/**
 * @param {Journey} journey
 * @param {JourneyStop} stop
 * @returns {Child}
 */
export function oddsAt({ as_of: now }, stop) {
  if (stop.arrival) return oddsTag(stop.arrival, now * 1000, windowAt(stop));
  const [, closes] = windowAt(stop);
  const late = stop.arrived_at && closes ? stop.arrived_at - closes / 1000 : 0;
  if (stop.skipped) return h("b.tag.tight", "Skipped");
  if (!stop.arrived_at) return h("b.tag.late", "No road");
  return late > 0 ? h("b.tag.late", `Was ${lateness(late)}`) : h("b.tag.done", "Done");
}

/**
 * @param {Journey} journey
 * @param {JourneyStop} stop
 * @param {Clock} clock
 * @returns {string} Such as "About 08:41, window 08:00–09:00".
 */
export function timesAt({ as_of: now }, stop, clock) {
  const mean = stop.arrival?.mean;
  const expected = typeof mean === "number" && `About ${clock.tell(after(now * 1000, mean))}`;
  const hours = clock.span(windowAt(stop));
  const time = stop.arrived_at ? `Arrived at ${clock.tell(stop.arrived_at * 1000)}` : expected;
  return [time, hours && `${time ? "window" : "Window"} ${hours}`].filter(Boolean).join(", ");
}

/**
 * @param {Journey} journey
 * @param {Clock} clock
 * @param {(stop: JourneyStop, title: string) => Child} [control] Stands beside each.
 * @returns {Child}
 */
export function visitList(journey, clock, control) {
  const rows = journey.stops.map((stop) => {
    const { title, name } = stopName(journey, stop);
    return h(
      "li",
      h(
        "div.entry",
        h("span.what", h("b", title), name && `: ${name}`),
        h("span.figure", oddsAt(journey, stop)),
        h("span.note", timesAt(journey, stop, clock)),
      ),
      control?.(stop, title),
    );
  });
  return h("ol.entries.visits", rows);
}

/**
 * @param {Journey} journey It has a better route.
 * @param {string} path Of the journey, or of its driver's link.
 * @returns {Child} It takes only the route that is shown, and not one that has replaced it.
 */
export function acceptButton({ id, vehicle, better_route: better }, path) {
  const accept = async () => {
    const outcome = await write(
      "POST",
      `${path}/accept?overview=false&offer=${better?.offer}`,
    ).catch(refusalOf);
    if (outcome instanceof Refusal && outcome.code !== "NoAdvice") throw outcome;
    tell(
      outcome instanceof Refusal
        ? "That route is no longer offered."
        : `${vehicle} now has the better route.`,
    );
  };
  const saves = better?.saving ? `, save ${duration(better.saving)}` : "";
  const deed = `accept ${id}`;
  return guardedButton(
    { class: "primary accept", disabled: isUnderway(deed) },
    () => attempt(deed, "The route may not have changed.", accept),
    `Take the better route${saves}`,
  );
}

/**
 * @param {Journey} journey
 * @returns {string} Where the better route parts from the present one.
 */
export function forkAdvice({ better_route: better }) {
  if (!better?.fork) return "";
  const { distance: metres, instruction } = better.fork;
  return `${metres >= 50 ? `In ${distance(metres)}: ` : ""}${instruction}.`;
}

/**
 * @param {Journey} journey With its steps.
 * @returns {Child} The present route and the better one, side by side.
 */
export function routeComparison({ route, better_route: better }) {
  if (!route || !better) return undefined;
  /** @type {(title: string, look: string, one: Route, other: Route) => Child} */
  const column = (title, look, one, other) => {
    const { mean, all_on_time_probability: chance } = one.reliability;
    return h(
      "div",
      h("p", h("i.key", { class: look }), title),
      h(
        "p",
        h("b", mean === null ? "Blocked" : duration(mean)),
        chance !== undefined && `, ${percent(chance)} on time`,
      ),
      h("p.note", `${distance(one.distance)} ${via(one, [other])}`),
    );
  };
  return h(
    "div.beside-each-other",
    column("Present", "route", route, better),
    column("Better", "better", better, route),
  );
}

/**
 * @param {Journey} journey
 * @returns {LonLat}
 */
export function whereabouts({ position, origin }) {
  return (position ?? origin).location;
}

/**
 * @param {Journey} journey
 * @returns {Shape[]} Its routes and its stops.
 */
export function journeyShapes({ id, route, better_route: better, stops }) {
  const pins = stops.map((stop, index) => {
    const isLast = index + 1 === stops.length;
    const look = `pin ${"arrival" in stop ? (isLast ? "to" : "between") : "visited"}`;
    return badge(stop.location, {
      id: `${id} ${index}`,
      look,
      text: isLast ? "B" : String(index + 1),
      raised: 300,
    });
  });
  return [
    ...(better ? [stroke("better", [better.geometry.coordinates])] : []),
    ...(route ? [stroke("route", [route.geometry.coordinates])] : []),
    ...pins,
  ];
}
