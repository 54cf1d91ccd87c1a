// The map: what part of the world it shows, and the shapes and the popup on it.
import { find, show } from "../core/dom.js";
import { rounded } from "../core/geometry.js";
import { change, state } from "../core/state.js";
import * as L from "../leaflet.js";
import { badge, latLng, lonLat } from "./shapes.js";

/**
 * From the bottom up. The route hides the traffic of the other carriageway, and the incidents that
 * it does meet are drawn on it again.
 */
const PANES = ["beneath", "alternatives", "rivals", "traffic", "route", "encounters", "labels"];
const CREDITS = {
  data: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  library: '<a href="page/leaflet-licence.txt">Leaflet</a>',
};
const RING_MS = 4000;
const MOST_MARKERS = 150;
const MARKER_GAP_PX = 20;

/** The same width at which the style sheet puts the map above the panel. */
const narrow = matchMedia("(max-width: 760px)");

export const map = L.map("map", {
  center: [0, 0],
  zoom: 3,
  minZoom: 3,
  maxZoom: 19,
  doubleClickZoom: false, // its first click has placed an end already
  keyboardPanDelta: 28, // fine enough to bring any road within reach of the centre
  fadeAnimation: false,
  tap: false, // browsers send a click for a tap by themselves
  zoomAnimation: !matchMedia("(prefers-reduced-motion)").matches,
});
map.attributionControl.setPrefix(CREDITS.library).addAttribution(CREDITS.data);
L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
PANES.forEach((name, index) =>
  Object.assign(map.createPane(name).style, { zIndex: 410 + index, pointerEvents: "none" }),
);
map.on("moveend", () => change({ camera: rounded([...lonLat(map.getCenter()), map.getZoom()]) }));

/** @type {Map<string, {layer: L.Layer, place?: string}>} */
let drawn = new Map();

/** @param {Shape[]} shapes */
export function showShapes(shapes) {
  const before = drawn;
  drawn = new Map();
  for (const { key, make, place } of shapes) {
    if (drawn.has(key)) continue;
    const known = before.get(key);
    const layer = known?.layer ?? make();
    // A marker that is being dragged is left where it is.
    if (place && String(place) !== known?.place)
      /** @type {L.Marker} */ (layer).setLatLng(latLng(place));
    drawn.set(key, { layer: layer.addTo(map), place: place && String(place) });
  }
  for (const [key, { layer }] of before) if (!drawn.has(key)) layer.remove();
}

const card = Object.assign(document.createElement("div"), { className: "card", tabIndex: -1 });
card.addEventListener("keydown", (event) => {
  event.stopPropagation(); // Leaflet fails on a key in an element that has left the page since
  if (event.key === "Escape") change({ popup: undefined });
});
const popup = L.popup({
  closeButton: false,
  closeOnClick: false,
  closeOnEscapeKey: false,
  maxWidth: 260,
  autoPanPadding: [10, 10],
}).setContent(card);
/** @type {{place: string, opener: Element | null} | undefined} */
let opened;

/**
 * The popup has the focus until it closes.
 * @param {LonLat | undefined} place
 * @param {Child} content
 */
export function showPopup(place, content) {
  if (place && content) {
    show(card, content);
    if (String(place) === opened?.place) return;
    opened = { place: String(place), opener: opened?.opener ?? document.activeElement };
    popup.setLatLng(latLng(place)).openOn(map).update();
    card.focus({ preventScroll: true });
  } else if (opened) {
    const { opener } = opened;
    const back = opener instanceof HTMLElement && opener.isConnected ? opener : find("map");
    if (card.contains(document.activeElement)) back.focus({ preventScroll: true });
    opened = undefined;
    popup.remove();
  }
}

/**
 * @param {LonLat} place
 * @returns {boolean}
 */
export function isInView(place) {
  return map.getBounds().contains(latLng(place));
}

/** @returns {number[]} West, south, east and north. */
export function boxInView() {
  const box = map.getBounds();
  const within = (/** @type {number} */ most, /** @type {number} */ degrees) =>
    Math.max(-most, Math.min(most, degrees));
  return rounded([
    within(180, box.getWest()),
    within(90, box.getSouth()),
    within(180, box.getEast()),
    within(90, box.getNorth()),
  ]);
}

/**
 * @template T
 * @param {T[]} things The most important first.
 * @param {(thing: T) => LonLat} placeOf
 * @returns {T[]} Those whose markers do not overlap an earlier one, up to a number that stays quick.
 */
export function spacedOut(things, placeOf) {
  /** @type {L.Point[]} */
  const taken = [];
  return things.filter((thing) => {
    const point = map.project(latLng(placeOf(thing)), map.getZoom());
    const hasRoom =
      taken.length < MOST_MARKERS &&
      taken.every((other) => other.distanceTo(point) >= MARKER_GAP_PX);
    return hasRoom && taken.push(point);
  });
}

/** @param {LonLat[]} places Fill the map, clear of its controls. */
function fit(places) {
  const [before, after] = narrow.matches
    ? [L.point(18, 18), L.point(64, 30)]
    : [L.point(70, 60), L.point(60, 60)];
  const options = {
    paddingTopLeft: before,
    paddingBottomRight: after,
    maxZoom: 16,
    animate: false,
  };
  map.fitBounds(L.latLngBounds(places.map(latLng)), options);
}

/** What the map was last fitted to; undefined since a link was opened. */
let subject = /** @type {string | undefined} */ ("");
/** @type {"own" | "foreign" | undefined} Where the view in that link came from, if it has one. */
let cameraOrigin;

/**
 * @param {[LonLat, LonLat]} corners Of the dataset, for a link that does not say what to show.
 * @param {"own" | "foreign"} origin Of the link.
 */
export function lookAsLinked(corners, origin) {
  const { camera } = state;
  [subject, cameraOrigin] = [undefined, camera && origin];
  map.invalidateSize();
  if (camera) map.setView([camera[1], camera[0]], camera[2], { animate: false });
  else fit(corners);
}

/**
 * Fits the map to each new subject once. A link's own view holds, unless it was made on a larger
 * screen and would hide part of the subject on this one.
 * @param {{subject: string, places: LonLat[]}} extent
 */
export function showExtent({ subject: wanted, places }) {
  if (wanted === subject) return;
  const suits = () => !narrow.matches || cameraOrigin === "own" || places.every(isInView);
  const stays = places.length === 0 || (subject === undefined && cameraOrigin && suits());
  subject = wanted;
  if (!stays) fit(places);
}

/**
 * Brings some places into view, and rings them for a moment.
 * @param {LonLat[]} places
 */
export function reveal(places) {
  const bounds = L.latLngBounds(places.map(latLng));
  if (!map.getBounds().pad(-0.05).contains(bounds))
    map.fitBounds(bounds, { padding: [40, 40], maxZoom: map.getZoom() });
  for (const place of places) {
    const ring = /** @type {L.Marker} */ (badge(place, { id: "", look: "ring" }).make());
    ring.setLatLng(latLng(place)).addTo(map);
    setTimeout(() => ring.remove(), RING_MS);
  }
}

/**
 * @param {(place: LonLat, how: "click" | "menu") => void} point Is called for a click on the map,
 *   or Enter on its centre.
 */
export function listenToMap(point) {
  const at = (/** @type {L.LatLng} */ place) => rounded(lonLat(place));
  map.on("click", (/** @type {L.LeafletMouseEvent} */ event) => point(at(event.latlng), "click"));
  map.on("contextmenu", (event) => point(at(event.latlng), "menu"));
  find("map").addEventListener("keydown", (event) => {
    if (event.key === "Escape") change({ pointing: "", popup: undefined });
    if (event.key !== "Enter" || event.target !== event.currentTarget) return;
    event.preventDefault();
    point(at(map.getCenter()), "click");
  });
}
