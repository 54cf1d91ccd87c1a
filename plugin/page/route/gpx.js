// A route as GPX 1.1: its stops as waypoints, its manoeuvres as a route and its line as a track.
import { describeHalt, entriesOf } from "./directions.js";

/** @typedef {import("./directions.js").Itinerary} Itinerary */

const GPX = "http://www.topografix.com/GPX/1/1";

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {string} [text]
 * @returns {Element}
 */
function add(parent, tag, text = "") {
  const element = parent.appendChild(parent.ownerDocument.createElementNS(GPX, tag));
  element.textContent = text.replace(/[\p{Cc}\p{Cs}\u00a0\ufffe\uffff]/gu, " "); // XML cannot hold all of these
  return element;
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {LonLat} place
 * @param {{time?: string, name?: string, desc?: string}} [fields] In the order of the schema.
 */
function addPoint(parent, tag, [lon, lat], fields = {}) {
  const point = add(parent, tag);
  point.setAttribute("lat", lat.toFixed(6));
  point.setAttribute("lon", lon.toFixed(6));
  for (const [name, text] of Object.entries(fields)) if (text) add(point, name, text);
}

/**
 * @param {Itinerary} itinerary
 * @returns {string}
 */
function gpxOf(itinerary) {
  const { clock, route, halts } = itinerary;
  const file = document.implementation.createDocument(GPX, "gpx");
  const root = file.documentElement;
  /** @type {(parent: Element, tag: string, index: number) => void} */
  const addHalt = (parent, tag, index) => {
    const [which, desc] = describeHalt(itinerary, index);
    const { place, time } = halts[index];
    // Many devices show only the name.
    const name = time === null ? which : `${which} (${clock.time(time)})`;
    addPoint(parent, tag, place, {
      time: time === null ? "" : new Date(time).toISOString(),
      name,
      desc,
    });
  };
  const title = `${halts[0].name || halts[0].title} to ${halts[halts.length - 1].name}`;

  root.setAttribute("version", "1.1");
  root.setAttribute("creator", "Edsger");
  const copyright = add(add(root, "metadata"), "copyright");
  copyright.setAttribute("author", "OpenStreetMap contributors");
  add(copyright, "license", "https://www.openstreetmap.org/copyright");
  halts.forEach((_, index) => addHalt(root, "wpt", index));
  const [manoeuvres, track] = [add(root, "rte"), add(root, "trk")];
  for (const part of [manoeuvres, track]) add(part, "name", title);
  for (const entry of entriesOf(itinerary)) {
    if ("halt" in entry) addHalt(manoeuvres, "rtept", entry.halt);
    else
      addPoint(manoeuvres, "rtept", entry.step.maneuver.location, {
        name: entry.step.maneuver.instruction,
      });
  }
  const line = add(track, "trkseg");
  for (const place of route.geometry.coordinates) addPoint(line, "trkpt", place);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(file)}\n`;
}

/** @param {Itinerary} itinerary */
export function saveGpx(itinerary) {
  const href = URL.createObjectURL(new Blob([gpxOf(itinerary)], { type: "application/gpx+xml" }));
  Object.assign(document.createElement("a"), { href, download: "route.gpx" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
