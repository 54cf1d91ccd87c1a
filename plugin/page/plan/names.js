// What the places of a trip are called. That does not depend on whether the trip can be planned.
import { Answer } from "../core/answer.js";
import { metresBetween } from "../core/geometry.js";
import { distance, roadName } from "../core/words.js";
import { ask } from "./query.js";
import { WIDEST_MEDIAN_M } from "./sides.js";
import { placesOf } from "./trip.js";

/** @typedef {Map<string, Waypoint>} Snaps The usual vehicle's nearest road, by place. */

const USUAL_VEHICLE = { vehicle: "", height: 0, weight: 0 };
/** A place that is further from its road is not called after it, and has a warning. */
const FAR_M = 500;
const LEAST_MOVE_M = 20;

/** @type {Answer<Snaps>} */
const answers = new Answer();

/**
 * @param {Trip} trip
 * @returns {Snaps} It may lack the newest places.
 */
export function snapsOf(trip) {
  const places = placesOf(trip);
  if (places.length === 0) return new Map();
  const { value } = answers.to(places.map(String).sort(), async (signal) => {
    const options = ["sources=0&algorithm=static"];
    const { destinations } = await ask(
      "table",
      USUAL_VEHICLE,
      [...places, places[0]],
      options,
      signal,
    );
    return new Map(places.map((place, index) => [String(place), destinations[index]]));
  });
  return value ?? new Map();
}

/**
 * @param {Spot} spot
 * @param {Snaps} snaps
 * @returns {string} Its address, or else its road, or else its latitude and longitude.
 */
export function addressOf({ place, name }, snaps) {
  const snap = snaps.get(String(place));
  const road = snap && snap.distance < FAR_M && roadName(snap.name);
  return name || road || (place ? `${place[1]}, ${place[0]}` : "");
}

/**
 * @param {Spot} spot
 * @param {Snaps} snaps
 * @returns {string} With its label, if it has one.
 */
export function nameOf(spot, snaps) {
  return [...new Set([spot.label, addressOf(spot, snaps)])].filter(Boolean).join(", ");
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {number} index Of a call.
 * @param {Snaps} snaps
 * @returns {string} A warning if the vehicle does not get to where the user will expect it.
 */
export function shortfallAt({ calls, waypoints, places }, index, snaps) {
  const [{ id, title, place }, own] = [calls[index], waypoints[index]];
  const usual = snaps.get(String(place));
  const isOnOtherSide = places[index] !== place;
  const slack = isOnOtherSide ? WIDEST_MEDIAN_M : LEAST_MOVE_M;
  if (id === "back") return "";
  if (usual && own.distance > usual.distance + slack) {
    const moved = distance(metresBetween(usual.location, own.location));
    const road = roadName(own.name);
    return `This vehicle cannot get to ${title.replace("Stop", "stop")}. It stops ${moved} away${road && `, on ${road}`}.`;
  }
  if (own.distance < FAR_M) return "";
  return `${title} is ${distance(own.distance)} from the nearest road. That part is not counted.`;
}
