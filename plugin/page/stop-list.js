// The stops of a round: a row for each, with its window, its stay and how sure its arrival is.
import { after, by } from "./clock.js";
import { button, element, find, show } from "./dom.js";
import { PlaceInput } from "./place-input.js";
import { readState, withStop, withStopChanged } from "./state.js";
import { duration, percent } from "./words.js";

/** @typedef {import("./state.js").State} State */
/** @typedef {import("./trip-form.js").Host} Host */
/** @typedef {import("./plan.js").Plan} Plan */

class StopRow {
  /**
   * @param {number} index
   * @param {Host} page
   */
  constructor(index, page) {
    const label = `stop ${index + 1}`;
    const edit = (/** @type {Partial<import("./state.js").Stop>} */ fields) =>
      page.change(withStopChanged(readState(), index, fields));
    const remove = () => page.change({ stops: readState().stops.filter((_, at) => at !== index) });
    const moveUp = () => {
      const { stops } = readState();
      stops.splice(index - 1, 2, stops[index], stops[index - 1]);
      page.change({ stops });
    };
    const where = element("input", { "aria-label": `Place of ${label}`, autocomplete: "off" });
    this.name = element("span");
    this.opens = element("input", {
      type: "time",
      class: "opens",
      "aria-label": `Earliest time at ${label}`,
    });
    this.closes = element("input", {
      type: "time",
      class: "closes",
      "aria-label": `Latest time at ${label}`,
    });
    this.minutes = element("input", {
      type: "number",
      min: 0,
      max: 1440,
      "aria-label": `Minutes at ${label}`,
    });
    this.arrival = element("p", { class: "arrival" });
    this.node = element(
      "li",
      { class: "stop" },
      element("b", { class: "end stop-number" }, String(index + 1)),
      element("div", { class: "place" }, where, this.name),
      button({ "aria-label": `Remove ${label}`, title: "Remove" }, remove, "×"),
      element(
        "div",
        { class: "terms" },
        element("label", {}, "Not before", this.opens),
        element("label", {}, "Not after", this.closes),
        element("label", {}, "Stay, min", this.minutes),
      ),
      index > 0 &&
        button(
          { class: "up", "aria-label": `Visit ${label} sooner`, title: "Visit sooner" },
          moveUp,
          "↑",
        ),
      this.arrival,
    );
    this.place = new PlaceInput(where, page, (place) => (place ? edit({ place }) : remove()));
    this.opens.addEventListener("change", () => edit({ opens: this.opens.value }));
    this.closes.addEventListener("change", () => edit({ closes: this.closes.value }));
    this.minutes.addEventListener("change", () => edit({ minutes: Number(this.minutes.value) }));
  }

  /** @param {import("./state.js").Stop} stop */
  show({ place, minutes, opens, closes }) {
    this.place.show(place);
    // Setting one anew would interrupt somebody who is typing.
    if (this.opens.value !== opens) this.opens.value = opens;
    if (this.closes.value !== closes) this.closes.value = closes;
    this.minutes.value = String(minutes);
  }
}

/**
 * @param {Plan} plan
 * @param {Arrival} arrival
 * @param {boolean} closes Whether the stop has a latest time.
 * @returns {import("./dom.js").Child[]}
 */
function arrivalInWords(
  { clock, departure },
  { mean, p90, wait = 0, on_time_probability: onTime = 1 },
  closes,
) {
  if (mean === null || p90 === null) return ["Arrival unknown."];
  const verdict = onTime >= 0.9 ? "safe" : onTime >= 0.5 ? "tight" : "late";
  return [
    closes &&
      element("b", { class: verdict }, onTime > 0 ? `On time: ${percent(onTime)}` : "Too late"),
    `About ${clock.tell(after(departure, mean), departure)}`,
    wait >= 60
      ? `, waits ${duration(wait)}`
      : `, 9 in 10 by ${clock.tell(by(departure, p90), departure)}`,
  ];
}

export class StopList {
  /** @type {StopRow[]} */
  #rows = [];
  #newStop = find("new-stop", HTMLElement);
  #add = find("add-stop", HTMLButtonElement);

  /**
   * @param {Host} page
   * @param {() => unknown} reorder
   */
  constructor(page, reorder) {
    this.page = page;
    const input = find("stop", HTMLInputElement);
    this.next = new PlaceInput(
      input,
      page,
      (place) => place && page.change(withStop(readState(), place)),
    );
    const setAdding = (/** @type {boolean} */ on) => {
      this.#newStop.hidden = !on;
      this.#add.hidden = on;
      (on ? input : this.#add).focus();
    };
    this.#add.addEventListener("click", () => setAdding(true));
    find("no-stop", HTMLElement).addEventListener("click", () => setAdding(false));
    find("best-order", HTMLElement).addEventListener("click", reorder);
  }

  /** Whether a click on the map adds a stop. */
  get adding() {
    return !this.#newStop.hidden;
  }

  /** @param {State} state */
  show({ stops }) {
    for (const row of this.#rows.splice(stops.length)) row.node.remove();
    while (this.#rows.length < stops.length) {
      const row = new StopRow(this.#rows.length, this.page);
      find("stops", HTMLElement).append(row.node);
      this.#rows.push(row);
    }
    stops.forEach((stop, index) => this.#rows[index].show(stop));
    this.next.show(undefined);
    find("best-order", HTMLElement).hidden = stops.length < 2;
  }

  /**
   * @param {State} state
   * @param {Plan | undefined} plan For that state.
   */
  showArrivals({ stops }, plan) {
    this.#rows.forEach((row, index) => {
      const arrival = plan?.routes[0].legs[index].arrival;
      row.name.textContent = plan?.waypoints[index + 1].name ?? "";
      show(
        row.arrival,
        ...(plan && arrival ? arrivalInWords(plan, arrival, stops[index].closes !== "") : []),
      );
    });
  }
}
