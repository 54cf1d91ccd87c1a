// The page's state, which lives in the URL's fragment: so it is shared by a link, follows the back
// button, and stays out of every log. docs/map.md gives the format.

/**
 * @typedef {object} State
 * @property {LonLat | undefined} from
 * @property {LonLat | undefined} to
 * @property {"now" | "depart" | "arrive"} mode
 * @property {Instant} time Unless the mode is "now".
 * @property {number} confidence In percent, for "arrive".
 * @property {number} route The position of the chosen one among the alternatives.
 * @property {string[]} hidden Layers that are turned off.
 * @property {[number, number, number] | undefined} view Longitude, latitude and zoom.
 */

/**
 * @param {string | null} text
 * @param {number} count
 * @returns {number[] | undefined} That many numbers, of which the first two are a place.
 */
function readPlace(text, count) {
  const numbers = (text ?? "").split(",").map((part) => (part.trim() ? Number(part) : NaN));
  const fits = numbers.length === count && numbers.every(Number.isFinite);
  return fits && Math.abs(numbers[0]) <= 180 && Math.abs(numbers[1]) <= 90 ? numbers : undefined;
}

/** @returns {State} A field that cannot be read has its default. */
export function readState() {
  const fields = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
  const time = Date.parse(fields.get("arrive") ?? fields.get("depart") ?? "");
  const confidence = Number(fields.get("confidence"));
  const timed = fields.has("arrive") ? "arrive" : "depart";
  return {
    from: /** @type {LonLat | undefined} */ (readPlace(fields.get("from"), 2)),
    to: /** @type {LonLat | undefined} */ (readPlace(fields.get("to"), 2)),
    mode: Number.isNaN(time) ? "now" : timed,
    time,
    confidence: [50, 80, 95].includes(confidence) ? confidence : 90,
    route: Number(fields.get("route")) || 0,
    hidden: fields.get("hide")?.match(/[a-z]+/g) ?? [],
    view: /** @type {State["view"]} */ (readPlace(fields.get("view"), 3)),
  };
}

/**
 * @param {Partial<State>} change
 * @param {"step" | "quietly"} how Whether the back button undoes it.
 */
export function writeState(change, how) {
  const state = { ...readState(), ...change };
  const rounded = (/** @type {number[]} */ numbers) =>
    numbers.map((number) => Number(number.toFixed(5)));
  const fields = [
    state.from && `from=${rounded(state.from)}`,
    state.to && `to=${rounded(state.to)}`,
    state.mode !== "now" &&
      `${state.mode}=${new Date(state.time).toISOString().replace(":00.000", "")}`,
    state.mode === "arrive" && state.confidence !== 90 && `confidence=${state.confidence}`,
    state.route > 0 && `route=${state.route}`,
    state.hidden.length > 0 && `hide=${state.hidden}`,
    state.view && `view=${rounded(state.view)}`,
  ];
  const fragment = `#${fields.filter(Boolean).join("&")}`;
  if (fragment === location.hash) return;
  history[how === "step" ? "pushState" : "replaceState"](null, "", fragment);
}

/**
 * @param {State} state
 * @returns {string} The same for two states that ask the server the same.
 */
export function tripOf({ from, to, mode, time, confidence }) {
  return JSON.stringify([from, to, mode, time, confidence]);
}
