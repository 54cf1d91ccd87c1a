// A plan on the map.
import { labelDecisions } from "./decisions.js";
import { badge, stroke } from "./map.js";
import { sameWay } from "./plan.js";
import { placesOf } from "./state.js";

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Route} chosen
 * @param {import("./state.js").State} state
 * @param {(route: number) => void} choose
 * @returns {import("./leaflet.js").Layer[]} From the bottom up.
 */
export function planLayers({ routes, waypoints, live, policy }, chosen, state, choose) {
  const { hidden } = state;
  const layers = [];
  if (typeof policy !== "string" && !hidden.includes("corridor")) {
    layers.push(
      stroke(
        policy.corridor.features.map(({ geometry }) => geometry),
        "corridor",
        { weight: 2.5 },
      ),
    );
    for (const { location, label } of labelDecisions(policy)) {
      layers.push(badge(location, "decision", label).setZIndexOffset(label ? 200 : -200));
    }
  }
  routes.forEach((route, index) => {
    if (route === chosen || hidden.includes("alternatives")) return;
    const line = stroke([route.geometry], "alternative", {
      weight: 6,
      interactive: true,
      bubblingMouseEvents: false,
    });
    layers.push(
      stroke([route.geometry], "paper", { weight: 8 }),
      line.on("click", () => choose(index)),
    );
  });
  if (typeof live !== "string" && !sameWay(live, routes[0]) && !hidden.includes("live")) {
    layers.push(
      stroke([live.geometry], "live", { weight: 3.5, dashArray: "7 6", lineCap: "butt" }),
    );
  }
  layers.push(
    stroke([chosen.geometry], "paper", { weight: 10, pane: "route" }),
    stroke([chosen.geometry], "route", { weight: 7, pane: "route" }),
  );
  const walks = placesOf(state).map((place, index) => ({
    coordinates: [place, waypoints[index].location],
  }));
  layers.push(stroke(walks, "muted", { weight: 3, dashArray: "0 6" }));
  return layers;
}
