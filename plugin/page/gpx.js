// A route as GPX 1.1: its stops as waypoints, its manoeuvres as a route and its line as a track.

const GPX = "http://www.topografix.com/GPX/1/1";

/**
 * @param {Route} route
 * @param {Waypoint[]} waypoints
 * @returns {string}
 */
export function gpxOf(route, waypoints) {
  const file = document.implementation.createDocument(GPX, "gpx");
  /** @type {(parent: Element, tag: string, text?: string) => Element} */
  const add = (parent, tag, text = "") =>
    Object.assign(parent.appendChild(file.createElementNS(GPX, tag)), { textContent: text });
  /** @type {(parent: Element, tag: string, place: LonLat, name?: string) => void} */
  const addPoint = (parent, tag, [lon, lat], name) => {
    const point = add(parent, tag);
    point.setAttribute("lat", lat.toFixed(6));
    point.setAttribute("lon", lon.toFixed(6));
    if (name) add(point, "name", name);
  };

  const root = file.documentElement;
  root.setAttribute("version", "1.1");
  root.setAttribute("creator", "Edsger");
  const copyright = add(add(root, "metadata"), "copyright");
  copyright.setAttribute("author", "OpenStreetMap contributors");
  add(copyright, "license", "https://www.openstreetmap.org/copyright");
  for (const { location, name } of waypoints) addPoint(root, "wpt", location, name);
  const manoeuvres = add(root, "rte");
  for (const { maneuver } of route.legs.flatMap(({ steps }) => steps))
    addPoint(manoeuvres, "rtept", maneuver.location, maneuver.instruction);
  const line = add(add(root, "trk"), "trkseg");
  for (const place of route.geometry.coordinates) addPoint(line, "trkpt", place);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(file)}\n`;
}
