// A plan on the map.
import { labelDecisions } from "./decisions.js";
import { colour } from "./dom.js";
import * as L from "./leaflet.js";
import { badge, latLng } from "./map.js";
import { sameWay } from "./plan.js";

/**
 * @param {LineString[]} lines
 * @param {string} name Of its colour, and its class.
 * @param {L.PolylineOptions} options
 * @returns {L.Polyline}
 */
function stroke(lines, name, options) {
  const points = lines.map(({ coordinates }) => coordinates.map(latLng));
  return L.polyline(points, { color: colour(name), className: name, interactive: false, ...options });
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Route} chosen
 * @param {import("./state.js").State} state
 * @param {(route: number) => void} choose
 * @returns {L.Layer[]} From the bottom up.
 */
export function planLayers({ routes, waypoints, live, policy }, chosen, { from, to, hidden }, choose) {
  const layers = [];
  if (typeof policy !== "string" && !hidden.includes("corridor")) {
    layers.push(stroke(policy.corridor.features.map(({ geometry }) => geometry), "corridor", { weight: 2.5 }));
    for (const { location, label } of labelDecisions(policy)) {
      layers.push(badge(location, "decision", label).setZIndexOffset(label ? 200 : -200));
    }
  }
  routes.forEach((route, index) => {
    if (route === chosen || hidden.includes("alternatives")) return;
    const line = stroke([route.geometry], "alternative", { weight: 6, interactive: true, bubblingMouseEvents: false });
    layers.push(stroke([route.geometry], "paper", { weight: 8 }), line.on("click", () => choose(index)));
  });
  if (typeof live !== "string" && !sameWay(live, routes[0]) && !hidden.includes("live")) {
    layers.push(stroke([live.geometry], "live", { weight: 3.5, dashArray: "7 6", lineCap: "butt" }));
  }
  layers.push(stroke([chosen.geometry], "paper", { weight: 10 }), stroke([chosen.geometry], "route", { weight: 7 }));
  const walks = [from, to].map((end, index) => ({ coordinates: end ? [end, waypoints[index].location] : [] }));
  layers.push(stroke(walks, "muted", { weight: 3, dashArray: "0 6" }));
  return layers;
}
