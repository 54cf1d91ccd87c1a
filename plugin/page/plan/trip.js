// The trip that is being planned: its places in order, its faults, and the ways to change it.
import { DAY } from "../core/clock.js";
import { newStop } from "../core/link.js";
import { tell } from "../core/notices.js";
import { state, step } from "../core/state.js";
import { windowProblem } from "./windows.js";

/**
 * A place of a trip as it is driven.
 * @typedef {Spot & Partial<Stop> & {place: LonLat, id: string, title: string}} Call
 */

/** The server's limits. */
export const MOST_DAYS_AHEAD = 31;
const MOST_STOPS = 198;

/**
 * @param {LonLat} place
 * @returns {Spot}
 */
export function spotAt(place) {
  return { place, name: "", label: "" };
}

/**
 * @param {Trip} trip It need not be whole.
 * @returns {LonLat[]}
 */
export function placesOf({ from, stops, to }) {
  return [from, ...stops, to].flatMap((spot) => (spot?.place ? [spot.place] : []));
}

/**
 * @param {Trip} trip
 * @returns {Call[]} Each with the id of its field. It is empty if there is nothing to plan yet.
 */
export function callsOf({ from, stops, to }) {
  const last = to ? { ...to, id: "to", title: "B" } : { ...from, id: "back", title: "Back at A" };
  const calls = [
    { ...from, id: "from", title: "A" },
    ...stops.map((stop, index) => ({ ...stop, title: `Stop ${index + 1}` })),
    last,
  ].filter(({ place }) => place);
  const isWhole = from?.place && last.place && (to || calls.length > 2);
  return isWhole ? /** @type {Call[]} */ (calls) : [];
}

/**
 * @param {Trip} trip
 * @param {Clock} clock
 * @returns {Record<string, string>} Why it cannot be planned, by the id of the field.
 */
export function problemsOf({ stops, mode, time, height, weight }, clock) {
  const tooLate = mode !== "now" && time > clock.now + MOST_DAYS_AHEAD * DAY;
  const problems = [
    ...stops.flatMap((stop, index) => [
      [stop.id, index >= MOST_STOPS && `A round has at most ${MOST_STOPS} stops.`],
      [`${stop.id}-closes`, windowProblem(stop, clock)],
      [`${stop.id}-minutes`, stop.minutes > 24 * 60 && "A stay can last a day: 1440 minutes."],
    ]),
    ["time", tooLate && `Choose a time within the next ${MOST_DAYS_AHEAD} days.`],
    ["height", height > 10 && "Give the height in metres, up to 10."],
    ["weight", weight > 1000 && "Give the weight in tonnes, up to 1000."],
  ];
  return Object.fromEntries(problems.filter(([, problem]) => problem));
}

/**
 * A chosen route outlasts only a change of the time.
 * @param {Partial<Trip>} fields
 * @param {"fit"} [map] Whether the map should then be fitted to the trip.
 */
export function editTrip(fields, map) {
  const sameRoads = Object.keys(fields).every((key) => /^(mode|time|confidence)$/.test(key));
  const trip = { ...state.trip, ...fields };
  // A field that goes takes its draft along.
  const hasField = (/** @type {string} */ id) => {
    const stop = id.match(/^stop-\d+/)?.[0];
    return stop ? trip.stops.some((one) => one.id === stop) : id !== "time" || trip.mode !== "now";
  };
  step({
    trip,
    drafts: Object.fromEntries(Object.entries(state.drafts).filter(([id]) => hasField(id))),
    roads: sameRoads ? state.roads : undefined,
    alternative: 0,
    fits: state.fits + (map ? 1 : 0),
  });
}

/**
 * The same for a change that removes something.
 * @param {Partial<Trip>} fields
 * @param {string} account Of what has happened.
 */
export function replaceInTrip(fields, account) {
  const { trip, roads } = state;
  const before = Object.fromEntries(Object.entries(trip).filter(([key]) => key in fields));
  editTrip(fields, "stops" in fields ? "fit" : undefined);
  const after = state.trip;
  tell(account, () => {
    const isUntouched = state.trip === after;
    step({ trip: { ...state.trip, ...before }, roads: isUntouched ? roads : undefined });
  });
}

/**
 * @param {Spot} spot
 * @param {"fit"} [map]
 */
export function addStop(spot, map) {
  const { stops } = state.trip;
  editTrip({ stops: [...stops, newStop({ ...spot, minutes: stops.at(-1)?.minutes ?? 5 })] }, map);
}

/**
 * @param {string} id
 * @param {Partial<Stop>} fields
 * @param {"fit"} [map]
 */
export function editStop(id, fields, map) {
  const stops = state.trip.stops.map((stop) => (stop.id === id ? { ...stop, ...fields } : stop));
  editTrip({ stops }, map);
}

/**
 * @param {Stop} stop It need not be one of the trip's.
 * @param {number} index
 */
export function putStopAt(stop, index) {
  const stops = state.trip.stops.filter(({ id }) => id !== stop.id);
  stops.splice(index, 0, stop);
  editTrip({ stops });
}

/**
 * @param {Stop} stop
 * @param {string} name
 */
export function removeStop(stop, name) {
  const index = state.trip.stops.indexOf(stop);
  editTrip({ stops: state.trip.stops.filter(({ id }) => id !== stop.id) });
  tell(`Stop ${index + 1} is removed: ${name}`, () => putStopAt(stop, index));
}

export function reverseTrip() {
  const { from, to } = state.trip;
  const stops = [...state.trip.stops].reverse();
  editTrip(to || stops.length === 0 ? { from: to, to: from, stops } : { stops });
}
