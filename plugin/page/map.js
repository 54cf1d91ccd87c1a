// The map itself: roads, traffic, credits and the optional base map.
import { colour, element, find } from "./dom.js";
import { paintLabels } from "./labels.js";
import * as L from "./leaflet.js";
import { tell } from "./messages.js";
import { paintRoads, paintTraffic } from "./paint.js";
import { VectorLayer } from "./tiles.js";

/**
 * From the bottom up, all above the alternatives. The route hides the traffic of the other
 * carriageway, and the incidents that it does meet are drawn on it again.
 */
const PANES = ["traffic", "route", "encounters", "labels"];

const CREDITS = {
  data: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  library: '<a href="page/leaflet-licence.txt">Leaflet</a>',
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
 * Leaflet takes a string for HTML, so it is only ever given elements.
 * @param {LonLat} place
 * @param {string} className
 * @param {string} text
 * @param {L.MarkerOptions} [options] By default it takes neither clicks nor keys.
 * @returns {L.Marker}
 */
export function badge(place, className, text, options = { interactive: false, keyboard: false }) {
  const icon = L.divIcon({
    className: "badge",
    iconSize: [28, 28],
    html: element("span", { class: className }, text),
  });
  return L.marker(latLng(place), { icon, ...options });
}

/**
 * @param {LineString[]} lines
 * @param {string} name Of its colour, and its class.
 * @param {L.PolylineOptions} options
 * @returns {L.Polyline}
 */
export function stroke(lines, name, options) {
  const points = lines.map(({ coordinates }) => coordinates.map(latLng));
  return L.polyline(points, {
    color: colour(name),
    className: name,
    interactive: false,
    ...options,
  });
}

/**
 * Opens a popup that has the focus until it closes.
 * @param {L.Map} map
 * @param {L.LatLng} place
 * @param {HTMLElement} content
 */
export function openPopup(map, place, content) {
  const opener = document.activeElement;
  content.addEventListener("keydown", ({ key }) => key === "Escape" && map.closePopup());
  const popup = L.popup({
    closeButton: false,
    closeOnClick: false,
    maxWidth: 260,
    autoPanPadding: [10, 56],
  });
  popup.setLatLng(place).setContent(content).openOn(map);
  popup.on("remove", () => {
    if (!content.contains(document.activeElement)) return;
    (opener instanceof HTMLElement && opener.isConnected ? opener : map.getContainer()).focus({
      preventScroll: true,
    });
  });
  content.tabIndex = -1;
  content.focus({ preventScroll: true });
}

/**
 * @param {Region} region
 * @returns {{map: L.Map, bounds: L.LatLngBounds, refreshTiles: () => void}} With no view yet.
 */
export function createMap(region) {
  const bounds = L.latLngBounds(region.corners.map(latLng));
  const still = matchMedia("(prefers-reduced-motion)").matches;
  const map = L.map("map", {
    minZoom: 3,
    maxZoom: 19,
    doubleClickZoom: false, // its first click has placed an end already
    keyboardPanDelta: 28, // fine enough to bring any road within reach of the centre
    tap: false, // browsers send a click for a tap by themselves
    zoomAnimation: !still,
  });
  map.attributionControl.setPrefix(CREDITS.library).addAttribution(CREDITS.data);
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);

  PANES.forEach((name, index) =>
    Object.assign(map.createPane(name).style, { zIndex: 410 + index, pointerEvents: "none" }),
  );
  const roads = new VectorLayer("roads", paintRoads, { bounds, zIndex: 2 }).addTo(map);
  const labels = new VectorLayer("roads", paintLabels, { bounds, pane: "labels" }).addTo(map);
  const traffic = new VectorLayer("traffic", paintTraffic, { bounds, pane: "traffic" }).addTo(map);
  roads.on("refusal", (/** @type {any} */ { reason }) => tell(`Some roads are missing. ${reason}`));
  const refreshTiles = () => {
    for (const layer of [roads, labels, traffic])
      if (layer === traffic || layer.incomplete) layer.refresh();
  };

  // It is not part of the URL: no link can make a browser call on another host.
  const base = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    maxZoom: 19,
    opacity: 0.6,
  });
  const choice = find("base-map", HTMLInputElement);
  choice.checked = false;
  choice.addEventListener("change", () => (choice.checked ? base.addTo(map) : base.remove()));
  return { map, bounds, refreshTiles };
}

/**
 * @param {L.Map} map
 * @param {L.LatLngBounds} bounds Comes into view, clear of the controls.
 */
export function fit(map, bounds) {
  const legend = find("legend", HTMLDetailsElement);
  const left = legend.open && map.getSize().x > 3 * legend.offsetWidth ? legend.offsetWidth : 0;
  map.fitBounds(bounds, {
    paddingTopLeft: [left + 24, 24],
    paddingBottomRight: [24, 24],
    maxZoom: 16,
    animate: false,
  });
}

/**
 * Brings some places into view, and rings them for a moment.
 * @param {L.Map} map
 * @param {LonLat[]} places
 */
export function reveal(map, places) {
  const bounds = L.latLngBounds(places.map(latLng));
  if (!map.getBounds().pad(-0.05).contains(bounds)) {
    map.fitBounds(bounds, { padding: [40, 40], maxZoom: map.getZoom() });
  }
  const rings = L.layerGroup(places.map((place) => badge(place, "ring", ""))).addTo(map);
  setTimeout(() => rings.remove(), 4000);
}
