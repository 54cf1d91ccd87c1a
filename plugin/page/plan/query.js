// A trip in the words of the HTTP API, and the API's refusals in a dispatcher's.
import { Refusal, refusalOf, request } from "../core/api.js";

/** @typedef {import("./trip.js").Call} Call */

/**
 * @param {string} service
 * @param {Pick<Trip, "vehicle" | "height" | "weight">} trip
 * @param {LonLat[]} places
 * @param {(string | false)[]} options
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export function ask(service, { vehicle, height, weight }, places, options, signal) {
  const all = [...options, height > 0 && `height=${height}`, weight > 0 && `weight=${weight}`];
  const path = `${service}/v1/${vehicle || "driving"}/${places.join(";")}`;
  return request(`${path}?${all.filter(Boolean).join("&")}`, { signal });
}

/**
 * @param {Instant} departure
 * @param {Clock} clock
 * @returns {string | false} The option for it, unless it is now.
 */
export function leaving(departure, clock) {
  return departure > clock.now && `depart_at=${Math.round(departure / 1000)}`;
}

/**
 * @param {(Call & {window: TimeWindow})[]} calls
 * @returns {string | false} The options for their stays and windows, if there are stops.
 */
export function stays(calls) {
  const services = calls.map(({ minutes = 0 }) => Math.round(60 * minutes));
  const windows = calls.map(({ window }) => window.map((end) => end && end / 1000));
  return (
    calls.length > 2 && `service_times=${services.join(";")}&time_windows=${windows.join(";")}`
  );
}

/**
 * @param {unknown} error
 * @param {Call[]} calls That were asked about.
 * @returns {never} It throws the same, at the field that it is about.
 */
export function reword(error, calls) {
  const { code, message } = refusalOf(error);
  const call = calls[Number(message.match(/coordinate (\d+)/i)?.[1])];
  const field = call?.id === "back" ? "from" : call?.id;
  const sizes = message.match(/^'(height|weight)'/)?.[1];
  if (code === "NoSegment" && call)
    throw new Refusal(code, `${call.title} is off the map: no road is near it.`, field);
  if (code === "NoTrips" && call)
    throw new Refusal(code, `${call.title} has no open road to or from the others.`, field);
  if (code === "NoRoute")
    throw new Refusal(code, "No open road joins these places for this vehicle.", field);
  if (/^'(depart_at|arrive_by)'|time window/.test(message))
    throw new Refusal(code, "That is too far ahead to plan.", "time");
  if (sizes) throw new Refusal(code, "This map is too old to know the roads' limits.", sizes);
  if (/^Invalid/.test(code) && /profile/.test(message))
    throw new Refusal(code, "The server has no such vehicle. Choose another.", "vehicle");
  throw error;
}
