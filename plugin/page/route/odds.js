// What threatens a route, and how sure it is that a stop is reached within its window.
import { h } from "../core/dom.js";
import { duration, percent } from "../core/words.js";

/** Below this chance the server, too, says that a window is at risk. */
export const RISKY = 0.8;

/**
 * @param {number} chance
 * @returns {"safe" | "tight" | "late"}
 */
function verdictOf(chance) {
  if (chance >= RISKY) return "safe";
  return chance >= 0.5 ? "tight" : "late";
}

/**
 * @param {number} seconds
 * @returns {string} In whole minutes, and at least one.
 */
export function lateness(seconds) {
  return `${duration(Math.max(60, seconds))} late`;
}

/**
 * @param {Arrival} arrival
 * @param {Instant} start From which its seconds count.
 * @param {TimeWindow} window
 * @returns {Child} Nothing if the window never closes.
 */
export function oddsTag({ mean, on_time_probability: chance = 1 }, start, [, closes]) {
  if (closes === null) return undefined;
  const isLate = chance < 0.5 && mean !== null;
  const text = isLate ? lateness((start - closes) / 1000 + mean) : `${percent(chance)} on time`;
  return h("b.tag", { class: verdictOf(chance) }, text);
}

/**
 * @param {Route | null | undefined} route
 * @returns {Encounter[]} Its incidents, the costliest first.
 */
export function costliestFirst(route) {
  const delay = (/** @type {Encounter} */ met) => met.expected_delay ?? Number.MAX_VALUE;
  return [...(route?.incidents ?? [])].sort((a, b) => delay(b) - delay(a));
}
