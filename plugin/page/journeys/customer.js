// One arrival as its customer sees it: a span of time, and nothing of the rest of the round.
import { MINUTE } from "../core/clock.js";
import { failure, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { windowAt } from "./standing.js";

/** @typedef {Visit & {as_of: number}} Stop */

/** A span is widened to whole steps, so that it does not change at every look. */
const STEP = 5 * MINUTE;

/**
 * @param {Stop} stop
 * @param {Clock} clock
 * @returns {[string, string, string]} A lead, the time, and how sure it is.
 */
function forecast(stop, clock) {
  const { as_of: now, arrival, arrived_at: arrived, skipped } = stop;
  const [opens, closes] = windowAt(stop);
  if (arrived) return ["The driver arrived at", clock.tell(arrived * 1000), ""];
  if (skipped)
    return ["", "Not visited", "The driver has passed over this stop. Please ask the sender."];
  if (!arrival || arrival.p10 === null || arrival.p90 === null)
    return ["", "Delayed", "The road is closed, and the arrival is not known yet."];
  // A driver who is early waits for the window.
  const [early, late] = [arrival.p10, arrival.p90].map((seconds) =>
    Math.max(opens ?? 0, 1000 * (now + seconds)),
  );
  const from = Math.max(opens ?? 0, Math.floor(early / STEP) * STEP);
  const to = Math.max(from + STEP, Math.ceil(late / STEP) * STEP);
  const isLate = closes !== null && (arrival.on_time_probability ?? 1) < 0.5;
  const day = clock.day(from) === clock.day(clock.now) ? "today" : `on ${clock.day(from)}`;
  return [
    `Expect the driver ${day}`,
    clock.span([from, to], from),
    `${isLate ? "That is probably later than was agreed. " : ""}The span is meant to hold for 8 arrivals in 10.`,
  ];
}

/**
 * @param {Stop} stop
 * @param {Known<unknown>} known
 * @param {Clock} clock
 * @returns {Scene}
 */
export function customerScene(stop, known, clock) {
  const [lead, time, sureness] = forecast(stop, clock);
  const hours = clock.span(windowAt(stop));
  return {
    panel: [
      failure(known),
      h(
        "div",
        { id: "arrival", role: "status", ...freshness(known) },
        h("p", lead),
        h("p.headline", time),
        h("p", sureness),
      ),
      hours && h("p", `Agreed: ${hours}`),
      note(
        `As of ${clock.tell(stop.as_of * 1000)}, in the time of ${clock.zone.replaceAll("_", " ")}. This page keeps itself up to date.`,
      ),
    ],
  };
}
