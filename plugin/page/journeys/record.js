// What the fleet has done so far: how well its promises have held, and its latest events.
import { fold, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { count, duration } from "../core/words.js";
import { describeEvent } from "./events.js";

/**
 * @param {Promises} promises
 * @returns {Child}
 */
function promisesKept({ legs, within, error }) {
  if (!within) return note("No leg has been finished since the server started.");
  const cells = (
    /** @type {string} */ tag,
    /** @type {(level: string, share: number) => string} */ text,
  ) => Object.entries(within).map(([level, share]) => h(tag, text(level.slice(1), share)));
  return [
    h(
      "table.percentiles",
      h(
        "tr",
        h("th", { scope: "row" }, "Promised for"),
        cells("th", (level) => `${level}%`),
      ),
      h(
        "tr",
        h("th", { scope: "row" }, "Held for"),
        cells("td", (_, share) => `${Math.round(100 * share)}%`),
      ),
    ),
    note(
      `Of ${count(legs, "leg")} since the server started. The expected arrival was off by ${duration(error)} on average.`,
    ),
  ];
}

/**
 * @param {Clock} clock
 * @returns {Child}
 */
function latest(clock) {
  const rows = state.happenings
    .filter(describeEvent)
    .map((event) =>
      h(
        "li",
        { key: event.id },
        h("span.note", `${clock.time(event.time * 1000)} `),
        h("b", event.vehicle),
        ` ${describeEvent(event)}.`,
      ),
    );
  return rows.length > 0
    ? h("ul.log", rows)
    : note("Nothing has happened since this page was opened.");
}

/**
 * @param {Promises} promises
 * @param {Clock} clock
 * @returns {Child}
 */
export function fleetRecord(promises, clock) {
  const start = promises.legs > 0 ? "open" : "closed";
  return [
    fold("promises", "How well promises have held", () => promisesKept(promises), start),
    fold("latest", "Latest events", () => latest(clock)),
  ];
}
