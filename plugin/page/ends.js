// The markers of a trip's ends and stops, which a pointer drags and arrow keys move.
import * as L from "./leaflet.js";
import { badge, latLng, lonLat } from "./map.js";

/** @type {Record<string, L.PointTuple>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {L.Map} map
 * @param {{name: string, text: string, look: string}} kind `look` is a class of the style sheet.
 * @param {(place: LonLat) => void} moved
 * @returns {(place: LonLat | undefined) => void} Puts the marker there, or takes it away.
 */
export function endMarker(map, { name, text, look }, moved) {
  const title = `${name}: drag it, or use the arrow keys`;
  const marker = badge([0, 0], `end ${look}`, text, {
    title,
    draggable: true,
    zIndexOffset: 1000,
  });
  const settle = () => moved(lonLat(marker.getLatLng()));
  marker.on("dragend", settle);
  marker.on("keyup", ({ originalEvent }) => originalEvent.key in ARROWS && settle());
  marker.on("keydown", ({ originalEvent }) => {
    if (!(originalEvent.key in ARROWS)) return;
    L.DomEvent.stop(originalEvent);
    const step = L.point(ARROWS[originalEvent.key]).multiplyBy(originalEvent.shiftKey ? 50 : 10);
    marker.setLatLng(map.unproject(map.project(marker.getLatLng(), map.getZoom()).add(step)));
    map.panInside(marker.getLatLng(), { padding: [30, 30] });
  });
  return (place) => (place ? marker.setLatLng(latLng(place)).addTo(map) : marker.remove());
}
