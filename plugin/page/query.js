// The page's state in the words of the HTTP API.
import { Refusal } from "./api.js";

/** @typedef {import("./state.js").State} State */
/** @typedef {import("./clock.js").Clock} Clock */

/**
 * @param {string} service
 * @param {State} state Gives the vehicle.
 * @param {LonLat[]} places
 * @param {string} options
 * @returns {string}
 */
export function pathFor(service, { vehicle, height, weight }, places, options) {
  const size = (height ? `&height=${height}` : "") + (weight ? `&weight=${weight}` : "");
  return `${service}/v1/${vehicle || "driving"}/${places.join(";")}?${options}${size}`;
}

/**
 * @param {State} state
 * @returns {string} Options to append.
 */
export function timeOptions({ mode, time, confidence }) {
  return {
    now: "",
    depart: `&depart_at=${time / 1000}`,
    arrive: `&arrive_by=${time / 1000}&confidence=${confidence / 100}`,
  }[mode];
}

/**
 * @param {State} state
 * @param {Clock} clock
 * @returns {string} Options to append, for the start, the stops and the destination.
 */
export function stopOptions({ stops, mode, time }, clock) {
  if (stops.length === 0) return "";
  const day = clock.local(mode === "now" ? clock.now : time).slice(0, 10);
  const windows = stops.map(({ opens, closes }, index) => {
    if (opens && closes && closes < opens)
      throw new Refusal("InvalidValue", `The window of stop ${index + 1} ends before it starts.`);
    return [opens, closes].map((local) => {
      const instant = local && clock.instant(`${day}T${local}`);
      if (instant === undefined)
        throw new Refusal("InvalidValue", `Clocks in ${clock.zone} skip ${local} on that day.`);
      return instant && instant / 1000;
    });
  });
  const services = stops.map(({ minutes }) => 60 * minutes);
  return `&service_times=0;${services.join(";")};0&time_windows=;${windows.join(";")};`;
}

/**
 * @param {number} index Among the places of a trip.
 * @param {number} count Of those.
 * @returns {string} As on the map.
 */
export function placeName(index, count) {
  if (index === 0) return "A, the start,";
  return index === count - 1 ? "B, the destination," : `Stop ${index}`;
}

/**
 * @param {unknown} error
 * @param {Clock} clock
 * @param {number} count Of the places that were asked about.
 * @returns {unknown} The same in the page's words, where the server's are for a programmer.
 */
export function reworded(error, clock, count) {
  if (!(error instanceof Refusal)) return error;
  const place = placeName(Number(error.message.match(/coordinate (\d+)/i)?.[1]), count);
  if (error.code === "NoSegment")
    return new Refusal(
      error.code,
      `${place} is off the map: no road is near it. Move it to a road.`,
    );
  if (error.code === "NoTrips")
    return new Refusal(error.code, `${place} has no open road to or from the others.`);
  if (error.code === "NoRoute")
    return new Refusal(error.code, `There is no route. ${error.message}`);
  if (/^'(depart_at|arrive_by)'/.test(error.message)) {
    const now = `${clock.time(clock.now)} on ${clock.day(clock.now)}`;
    return new Refusal(error.code, `Choose a time within the next 31 days. It is now ${now}.`);
  }
  return error;
}
