// Describes what lies on the map. A shape stays there for as long as a view has one with its key.
import { colour } from "../core/dom.js";
import { fingerprintOf, rounded } from "../core/geometry.js";
import * as L from "../leaflet.js";

/**
 * @typedef {object} Shape
 * @property {string} key Stands for all that `make` depends on, but for `place`.
 * @property {() => L.Layer} make
 * @property {LonLat} [place] Where a marker stands.
 */

/** @type {Record<string, L.PointTuple>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {Record<string, L.PolylineOptions & {casing?: number}>} By the name of the colour. */
const LINES = {
  corridor: { weight: 2.5, pane: "beneath" },
  alternative: { weight: 6, casing: 8, pane: "alternatives" },
  live: { weight: 3.5, dashArray: "7 6", lineCap: "butt", pane: "rivals" },
  better: { weight: 6, casing: 9, pane: "rivals" },

  route: { weight: 7, casing: 10, pane: "route" },
  muted: { weight: 3, dashArray: "0 6", pane: "encounters" },
  slow: { weight: 4.5, pane: "encounters" },
  closed: { weight: 4.5, pane: "encounters" },
  planned: { weight: 4.5, pane: "encounters" },
};

/**
 * @param {LonLat} place
 * @returns {L.LatLng}
 */
export function latLng([lon, lat]) {
  return L.latLng(lat, lon);
}

/**
 * @param {L.LatLng} place
 * @returns {LonLat} On the globe, however far the map was dragged.
 */
export function lonLat(place) {
  return [place.wrap().lng, place.lat];
}

/**
 * @param {string} look A key of LINES.
 * @param {LonLat[][]} lines
 * @param {{id: string, click: () => unknown}} [target] The same id must mean the same action.
 * @returns {Shape}
 */
export function stroke(look, lines, target) {
  const make = () => {
    const { casing, ...style } = LINES[look];
    const points = lines.map((line) => line.map(latLng));
    const options = { ...style, interactive: Boolean(target), bubblingMouseEvents: false };
    const line = L.polyline(points, { ...options, color: colour(look), className: look });
    if (target) line.on("click", target.click);
    if (!casing) return line;
    const edge = { pane: style.pane, weight: casing, color: colour("paper"), interactive: false };
    return L.layerGroup([L.polyline(points, edge), line]);
  };
  return { key: `${look} ${target?.id} ${lines.map(fingerprintOf)}`, make };
}

/**
 * Leaflet takes a string for HTML, so it is only ever given elements.
 * @param {string} look Its classes.
 * @param {string} text
 * @param {L.MarkerOptions} options
 * @returns {L.Marker}
 */
function marker(look, text, options) {
  const html = Object.assign(document.createElement("span"), {
    className: look,
    textContent: text,
  });
  const icon = L.divIcon({ className: "badge", iconSize: [28, 28], html });
  return L.marker([0, 0], { icon, ...options });
}

/**
 * It takes no keys: a list in the panel is the keyboard's way.
 * @param {LonLat} place
 * @param {object} badge
 * @param {string} badge.id The same id must mean the same action.
 * @param {string} badge.look Its classes.
 * @param {string} [badge.text]
 * @param {number} [badge.raised] Above its neighbours.
 * @param {() => unknown} [badge.click]
 * @returns {Shape}
 */
export function badge(place, { id, look, text = "", raised = 0, click }) {
  const options = { interactive: Boolean(click), keyboard: false, zIndexOffset: raised };
  const make = () => marker(look, text, options).on("click", () => click?.());
  return { key: `${look} ${id} ${text}`, make, place };
}

/**
 * A marker that a pointer drags and arrow keys move.
 * @param {L.Map} map
 * @param {LonLat} place
 * @param {{id: string, look: string, text: string, name: string}} pin
 * @param {(place: LonLat) => void} moved
 * @returns {Shape}
 */
export function pin(map, place, { id, look, text, name }, moved) {
  const make = () => {
    const title = `${name}: drag it, or use the arrow keys`;
    const made = marker(look, text, { title, draggable: true, zIndexOffset: 1000 });
    const settle = () => moved(rounded(lonLat(made.getLatLng())));
    made.on("dragend", settle);
    made.on("keyup", ({ originalEvent }) => originalEvent.key in ARROWS && settle());
    return made.on("keydown", ({ originalEvent }) => {
      if (!(originalEvent.key in ARROWS)) return;
      L.DomEvent.stop(originalEvent);
      const step = L.point(ARROWS[originalEvent.key]).multiplyBy(originalEvent.shiftKey ? 50 : 10);
      made.setLatLng(map.unproject(map.project(made.getLatLng(), map.getZoom()).add(step)));
      map.panInside(made.getLatLng(), { padding: [30, 30] });
    });
  };
  return { key: `pin ${id} ${text}`, make, place };
}

/**
 * @param {any} geometry A polygon or multipolygon of GeoJSON.
 * @returns {Shape}
 */
export function area(geometry) {
  const style = { color: colour("reach"), weight: 1, fillOpacity: 0.16, className: "reach" };
  const make = () => L.geoJSON(geometry, { style, interactive: false, pane: "beneath" });
  return { key: `area ${fingerprintOf(geometry.coordinates)}`, make };
}
