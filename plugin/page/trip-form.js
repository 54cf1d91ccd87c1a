// The form with a trip's ends, its time and its vehicle.
import { element, find } from "./dom.js";
import { PlaceInput } from "./place-input.js";
import { readState } from "./state.js";

/** @typedef {import("./state.js").State} State */

/**
 * @typedef {import("./place-input.js").Surroundings & {
 *   clock: () => import("./clock.js").Clock,
 *   change: (change: Partial<State>) => void,
 * }} Host What a form needs of the page.
 */

const ENDS = /** @type {const} */ (["from", "to"]);
const SIZES = /** @type {const} */ (["height", "weight"]);
const mode = find("mode", HTMLSelectElement);
const time = find("time", HTMLInputElement);
const confidence = find("confidence", HTMLSelectElement);
const vehicle = find("vehicle", HTMLSelectElement);
const reach = find("reach", HTMLSelectElement);
const reachSurely = find("reach-sure", HTMLSelectElement);

export class TripForm {
  /**
   * @param {Host} page
   * @param {string[]} vehicles The server's words for its datasets.
   */
  constructor(page, vehicles) {
    const { change } = page;
    this.ends = ENDS.map(
      (end) =>
        new PlaceInput(find(end, HTMLInputElement), page, (place) => change({ [end]: place })),
    );
    find("swap", HTMLElement).addEventListener("click", () => {
      const { from, to, stops } = readState();
      change(
        to || stops.length === 0
          ? { from: to, to: from, stops: stops.reverse() }
          : { stops: stops.reverse() },
      );
    });
    find("reset", HTMLElement).addEventListener("click", () =>
      change({ from: undefined, to: undefined, stops: [] }),
    );
    listenToTime(page);

    vehicle.append(...vehicles.map((word) => element("option", {}, word)));
    find("vehicle-field", HTMLElement).hidden = vehicles.length < 2;
    this.usualVehicle = vehicles.find((word) => word === "car") ?? vehicles[0];
    vehicle.addEventListener("change", () => change({ vehicle: vehicle.value }));
    for (const size of SIZES) {
      const input = find(size, HTMLInputElement);
      input.addEventListener("change", () => change({ [size]: Number(input.value) }));
    }
    reach.addEventListener("change", () => change({ reach: Number(reach.value) }));
    reachSurely.addEventListener("change", () => change({ reachSurely: reachSurely.value !== "" }));
  }

  /**
   * @param {State} state
   * @param {import("./clock.js").Clock} clock
   */
  show(state, clock) {
    ENDS.forEach((end, index) => this.ends[index].show(state[end]));
    find("to", HTMLInputElement).placeholder =
      state.stops.length > 0 ? "Back to A, or a destination" : "Destination";
    const note = find("time-note", HTMLElement);
    note.textContent = `All times are local to the map: ${clock.zone}.`;
    mode.value = state.mode;
    time.hidden = note.hidden = state.mode === "now";
    // Setting it anew would interrupt somebody who is typing.
    if (!time.hidden && time.value !== clock.local(state.time))
      time.value = clock.local(state.time);
    find("sureness", HTMLElement).hidden = state.mode !== "arrive";
    confidence.value = String(state.confidence);

    vehicle.value = state.vehicle || this.usualVehicle;
    for (const size of SIZES) find(size, HTMLInputElement).value = String(state[size] || "");
    reach.value = String(state.reach);
    reachSurely.value = state.reachSurely ? "sure" : "";
    // A setting that changes the answer is never out of sight when a link is opened.
    if (state.vehicle || state.height || state.weight || state.reach)
      find("more", HTMLDetailsElement).open = true;
  }

  /**
   * @param {State} state
   * @param {Waypoint[]} waypoints Empty while they are not known.
   */
  showRoadNames(state, waypoints) {
    find("from-name", HTMLElement).textContent = waypoints[0]?.name ?? "";
    find("to-name", HTMLElement).textContent = (state.to && waypoints.at(-1)?.name) ?? "";
  }
}

/** @param {Host} page */
function listenToTime({ clock, change, complain }) {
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
