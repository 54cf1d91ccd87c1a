// A stop's window is two times of day. This says which day is meant.
import { minutesOf } from "../core/clock.js";

/** @typedef {{opens?: TimeOfDay, closes?: TimeOfDay}} Hours */

/** A window that passes midnight and lasts longer than this has more likely been mistyped. */
const LONGEST_NIGHT_H = 12;

/**
 * @param {Hours} hours
 * @param {Clock} clock
 * @returns {string} Empty if nothing is wrong.
 */
export function windowProblem({ opens, closes }, clock) {
  if (!opens || !closes || opens <= closes) return "";
  if (24 + (minutesOf(closes) - minutesOf(opens)) / 60 <= LONGEST_NIGHT_H) return "";
  return `This window ends at ${clock.spell(closes)}, before it starts at ${clock.spell(opens)}.`;
}

/**
 * A window is on the day of the trip, unless that is out of reach and the same hours of the
 * neighbouring day are nearer. So a round that leaves at 23:30 has its window of 00:30 next day.
 * @param {Hours} hours
 * @param {Pick<Trip, "mode" | "time">} trip
 * @param {Clock} clock
 * @returns {TimeWindow}
 */
export function windowOf({ opens = "", closes = "" }, { mode, time }, clock) {
  if (!opens && !closes) return [null, null];
  const when = mode === "now" ? clock.now : time;
  const nights = opens && closes && closes < opens ? 1 : 0;
  const start = (/** @type {number} */ day) => clock.on(when, opens || closes, day);
  const end = (/** @type {number} */ day) => clock.on(when, closes || opens, day + nights);
  // The later of two days has the window if the trip's time is nearer to that one's.
  const later = mode === "arrive" ? 0 : 1 - nights;
  const day = when - end(later - 1) > start(later) - when ? later : later - 1;
  return [opens ? start(day) : null, closes ? end(day) : null];
}
