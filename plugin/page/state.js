// The page's state, which lives in the URL's fragment: so it is shared by a link, follows the back
// button, and stays out of every log. docs/map.md gives the format.

/**
 * @typedef {object} Stop
 * @property {LonLat} place
 * @property {number} minutes Spent there.
 * @property {string} opens Both as in "08:15", on the day of the trip; empty for any time.
 * @property {string} closes
 */

/**
 * @typedef {object} State
 * @property {LonLat | undefined} from
 * @property {LonLat | undefined} to
 * @property {Stop[]} stops Between the two. With no destination, the trip returns to its start.
 * @property {"now" | "depart" | "arrive"} mode
 * @property {Instant} time Unless the mode is "now".
 * @property {number} confidence In percent, for "arrive".
 * @property {string} vehicle The word for a dataset; empty for the server's usual one.
 * @property {number} height In metres; 0 for that of the dataset's vehicle.
 * @property {number} weight The same in tonnes.
 * @property {number} reach The minutes of the widest area round the start; 0 for none.
 * @property {boolean} reachSurely Whether the areas are for nine trips in ten.
 * @property {number | undefined} speeds The minutes from now for which speeds are shown, if they are.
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

/**
 * @param {string} text
 * @returns {Stop[]} Empty if it has no place.
 */
function readStop(text) {
  const [lon, lat, minutes, ...window] = text.split(",");
  const place = /** @type {LonLat | undefined} */ (readPlace(`${lon},${lat}`, 2));
  const [opens = "", closes = ""] = window.map((time) => time.match(/^\d\d:\d\d$/)?.[0]);
  return place ? [{ place, minutes: Math.max(0, Number(minutes) || 0), opens, closes }] : [];
}

/**
 * @param {number[]} numbers
 * @returns {number[]} As a link holds them, which is to a metre.
 */
export function rounded(numbers) {
  return numbers.map((number) => Number(number.toFixed(5)));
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
    stops: fields.getAll("stop").flatMap(readStop),
    mode: Number.isNaN(time) ? "now" : timed,
    time,
    confidence: [50, 80, 95].includes(confidence) ? confidence : 90,
    vehicle: fields.get("vehicle")?.match(/^[\w.-]+$/)?.[0] ?? "",
    height: Number(fields.get("height")) || 0,
    weight: Number(fields.get("weight")) || 0,
    reach: [15, 30, 60].find((minutes) => minutes === Number(fields.get("reach"))) ?? 0,
    reachSurely: fields.has("surely"),
    speeds: fields.has("speeds") ? Math.max(0, Number(fields.get("speeds")) || 0) : undefined,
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
  const fields = [
    state.from && `from=${rounded(state.from)}`,
    ...state.stops.map(
      ({ place, minutes, opens, closes }) => `stop=${rounded(place)},${minutes},${opens},${closes}`,
    ),
    state.to && `to=${rounded(state.to)}`,
    state.mode !== "now" &&
      `${state.mode}=${new Date(state.time).toISOString().replace(":00.000", "")}`,
    state.mode === "arrive" && state.confidence !== 90 && `confidence=${state.confidence}`,
    state.vehicle && `vehicle=${state.vehicle}`,
    state.height > 0 && `height=${state.height}`,
    state.weight > 0 && `weight=${state.weight}`,
    state.reach > 0 && `reach=${state.reach}`,
    state.reachSurely && "surely",
    state.speeds !== undefined && `speeds=${state.speeds}`,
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
export function tripOf({ from, stops, to, mode, time, confidence, vehicle, height, weight }) {
  return JSON.stringify([from, stops, to, mode, time, confidence, vehicle, height, weight]);
}

/**
 * @param {State} state
 * @returns {LonLat[]} In the order in which they are visited; empty if there is no trip yet.
 */
export function placesOf({ from, stops, to }) {
  return from && (to || stops.length > 0)
    ? [from, ...stops.map(({ place }) => place), to ?? from]
    : [];
}

/**
 * @param {State} state
 * @param {LonLat} place
 * @returns {Partial<State>} The change that adds a last stop there.
 */
export function withStop({ stops }, place) {
  return {
    stops: [...stops, { place, minutes: stops.at(-1)?.minutes ?? 5, opens: "", closes: "" }],
  };
}

/**
 * @param {State} state
 * @param {number} index
 * @param {Partial<Stop>} fields
 * @returns {Partial<State>} The change that gives one stop those fields.
 */
export function withStopChanged({ stops }, index, fields) {
  return { stops: stops.map((stop, at) => (at === index ? { ...stop, ...fields } : stop)) };
}
