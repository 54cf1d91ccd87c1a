// The tiles beneath every view: roads, traffic, speeds and the optional base map.
import { redraw, state } from "../core/state.js";
import * as L from "../leaflet.js";
import { paintLabels } from "./labels.js";
import { map } from "./map.js";
import { paintFlow, paintRoads, paintTraffic } from "./paint.js";
import { latLng } from "./shapes.js";
import { VectorLayer } from "./tiles.js";

const roads = new VectorLayer("roads", paintRoads, { zIndex: 2 });
const labels = new VectorLayer("roads", paintLabels, { pane: "labels" });
const traffic = new VectorLayer("traffic", paintTraffic, { pane: "traffic" });
const flow = new VectorLayer("flow", paintFlow, { zIndex: 3 });
const base = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
  maxZoom: 19,
  opacity: 0.6,
});
for (const layer of [roads, flow]) layer.on("settled", redraw);

/** @type {World | undefined} */
let paintedFor;

/**
 * @param {Instant | undefined} instant None or 0 for now.
 * @returns {string} The options for its tiles.
 */
function queryFor(instant) {
  return instant ? `&depart_at=${instant / 1000}` : "";
}

/**
 * @param {World} world Each new one has the traffic painted again.
 * @param {Instant | undefined} speedsAt The time whose speeds are shown, if any are; 0 for now.
 */
export function showBackdrop(world, speedsAt) {
  const bounds = L.latLngBounds(world.corners.map(latLng));

  for (const layer of [roads, labels, traffic, flow]) {
    const changes = layer === traffic || layer === flow;
    const wanted = changes ? queryFor(speedsAt) : "";
    const isDue = world !== paintedFor && (changes || layer.incomplete);
    L.Util.setOptions(layer, { bounds });
    if (isDue || wanted !== layer.query) Object.assign(layer, { query: wanted }).refresh();
    if (layer === flow && speedsAt === undefined) layer.remove();
    else layer.addTo(map);
  }
  paintedFor = world;
  // It is no part of a link: no link can make a browser call on another host.
  if (state.baseMap) base.addTo(map);
  else base.remove();
}

/** @returns {boolean} */
export function roadsAreMissing() {
  return roads.incomplete;
}

/**
 * @param {Instant} instant 0 for now.
 * @returns {boolean} Whether the map shows the speeds of that time.
 */
export function showsSpeedsAt(instant) {
  return flow.isCurrent && flow.query === queryFor(instant);
}
