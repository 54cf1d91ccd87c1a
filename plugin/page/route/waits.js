// Where a route stands still until a road opens.
import { count, duration } from "../core/words.js";

/** A shorter wait is lost in the other delays of a trip. */
const NOTABLE_S = 60;

/**
 * @param {Route | null | undefined} route
 * @param {Clock} clock
 * @returns {string} Its longest wait in words, or nothing.
 */
export function waitWarning(route, clock) {
  const length = (/** @type {Wait} */ wait) => wait.duration ?? Number.MAX_VALUE;
  const [longest, ...others] = (route?.waits ?? [])
    .filter((wait) => length(wait) >= NOTABLE_S)
    .sort((a, b) => length(b) - length(a));
  if (!longest) return "";
  const { road, incident, end } = longest;
  const name = road || "a road";
  const until = end
    ? `until ${name} reopens at ${clock.tell(Date.parse(end))}`
    : `for ${name} to ${incident === undefined ? "open" : "reopen"}`;
  const wait =
    longest.duration === null
      ? `The route may meet a closure of ${name} that has no known end.`
      : `The route waits about ${duration(longest.duration)} ${until}. The times include that.`;
  return others.length > 0 ? `${wait} It has ${count(others.length, "shorter wait")} too.` : wait;
}
