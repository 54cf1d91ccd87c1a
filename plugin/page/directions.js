// The list of directions, and the button that saves the route.
import { button, element, find, show } from "./dom.js";
import { gpxOf } from "./gpx.js";
import { distance } from "./words.js";

const driving = find("driving", HTMLElement);
const list = find("directions", HTMLElement);
const save = find("gpx", HTMLButtonElement);

/**
 * @param {{route: Route, waypoints: Waypoint[]} | undefined} trip
 * @param {(places: LonLat[]) => void} reveal
 */
export function showDirections(trip, reveal) {
  driving.hidden = !trip;
  const legs = trip?.route.legs ?? [];
  const rows = legs.flatMap(({ steps }, leg) =>
    steps.map(({ maneuver, distance: metres }, index) => {
      const atStop = maneuver.type === "arrive" && leg + 1 < legs.length;
      const text = atStop
        ? element("b", {}, `Arrive at stop ${leg + 1}`)
        : element("span", {}, maneuver.instruction);
      const row = button(
        {
          class: "entry",
          "data-key": `step ${leg} ${index}`,
          "data-place": String(maneuver.location),
        },
        () => reveal([maneuver.location]),
        text,
        metres > 0 && element("span", { class: "note" }, distance(metres)),
      );
      return element("li", {}, row);
    }),
  );
  show(list, ...rows);
  save.onclick = () => {
    if (!trip) return;
    const file = new Blob([gpxOf(trip.route, trip.waypoints)], { type: "application/gpx+xml" });
    const link = element("a", { href: URL.createObjectURL(file), download: "route.gpx" });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };
}
