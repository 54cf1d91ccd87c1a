// The form with a trip's ends and its time.
import { find } from "./dom.js";
import { latLng } from "./map.js";
import { readState } from "./state.js";

/** @typedef {import("./state.js").State} State */

const ENDS = /** @type {const} */ (["from", "to"]);
const mode = find("mode", HTMLSelectElement);
const time = find("time", HTMLInputElement);
const confidence = find("confidence", HTMLSelectElement);

/**
 * Reads two numbers, also with decimal commas. Latitude comes first, as on most maps, unless only
 * the other order lies near the dataset.
 * @param {string} text
 * @param {import("./leaflet.js").LatLngBounds} bounds
 * @returns {LonLat | undefined}
 */
function parsePlace(text, bounds) {
  const plain = text
    .replaceAll("−", "-")
    .replace(/[()[\]°]/g, "")
    .trim();
  const match =
    plain.match(/^([-+]?\d+(?:\.\d+)?)[\s,;]+([-+]?\d+(?:\.\d+)?)$/) ??
    plain.match(/^([-+]?\d+,\d+)[\s,;]+([-+]?\d+,\d+)$/);
  if (!match) return undefined;
  const [first, second] = match.slice(1).map((number) => Number(number.replace(",", ".")));
  /** @type {LonLat[]} */
  const orders = [
    [second, first],
    [first, second],
  ];
  const places = orders.filter(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90);
  return places.find((place) => bounds.pad(0.5).contains(latLng(place))) ?? places[0];
}

/**
 * @param {object} page
 * @param {import("./leaflet.js").LatLngBounds} page.bounds
 * @param {() => import("./clock.js").Clock} page.clock
 * @param {(change: Partial<State>) => void} page.change
 * @param {(message: string) => void} page.complain
 */
export function listenToForm({ bounds, clock, change, complain }) {
  for (const end of ENDS) {
    const input = find(end, HTMLInputElement);
    input.addEventListener("change", () => {
      const place = parsePlace(input.value, bounds);
      if (place || !input.value.trim()) return change({ [end]: place });
      const { lat, lng } = bounds.getCenter();
      return complain(
        `Type latitude and longitude, such as ${lat.toFixed(3)}, ${lng.toFixed(3)}. The map cannot look up addresses.`,
      );
    });
  }
  find("swap", HTMLElement).addEventListener("click", () =>
    change({ from: readState().to, to: readState().from }),
  );
  find("reset", HTMLElement).addEventListener("click", () =>
    change({ from: undefined, to: undefined }),
  );
  confidence.addEventListener("change", () => change({ confidence: Number(confidence.value) }));
  mode.addEventListener("change", () => {
    const QUARTER = 15 * 60_000;
    const soon = (Math.ceil(clock().now / QUARTER) + (mode.value === "arrive" ? 12 : 1)) * QUARTER;
    const chosen = readState().time;
    const kept = readState().mode === "arrive" && chosen > clock().now;
    change({
      mode: /** @type {State["mode"]} */ (mode.value),
      time: kept ? chosen : Math.max(soon, chosen || 0),
    });
  });
  time.addEventListener("change", () => {
    const instant = clock().instant(time.value);
    if (instant) change({ time: instant });
    else
      complain(
        time.value ? `Clocks in ${clock().zone} never show that time.` : "Give a date and a time.",
      );
  });
}

/**
 * @param {State} state
 * @param {import("./clock.js").Clock} clock
 */
export function showForm(state, clock) {
  for (const end of ENDS) {
    const place = state[end];
    find(end, HTMLInputElement).value = place ? `${place[1]}, ${place[0]}` : "";
  }
  const note = find("time-note", HTMLElement);
  note.textContent = `All times are local to the map: ${clock.zone}.`;
  mode.value = state.mode;
  time.hidden = note.hidden = state.mode === "now";
  // Setting it anew would interrupt somebody who is typing.
  if (!time.hidden && time.value !== clock.local(state.time)) time.value = clock.local(state.time);
  find("sureness", HTMLElement).hidden = state.mode !== "arrive";
  confidence.value = String(state.confidence);
}

/** @param {Waypoint[]} waypoints Empty while they are not known. */
export function showRoadNames(waypoints) {
  ENDS.forEach(
    (end, index) => (find(`${end}-name`, HTMLElement).textContent = waypoints[index]?.name ?? ""),
  );
}
