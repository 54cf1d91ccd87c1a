// A field that takes a street's name, with suggestions, or else two coordinates.
import { Latest, reasonOf, request } from "./api.js";
import { element } from "./dom.js";
import { latLng, lonLat } from "./map.js";
import { readState, rounded } from "./state.js";

/**
 * @typedef {object} Surroundings
 * @property {import("./leaflet.js").Map} map
 * @property {import("./leaflet.js").LatLngBounds} bounds Of the dataset.
 * @property {(message: string) => void} complain
 */

const TYPING_PAUSE_MS = 150;

/** @type {Map<string, string>} The names of the streets that were chosen, by their place. */
const chosenNames = new Map();
let fieldCount = 0;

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
 * @param {LonLat | undefined} place
 * @returns {string} What a field shows of it.
 */
function placeText(place) {
  return place ? (chosenNames.get(String(place)) ?? `${place[1]}, ${place[0]}`) : "";
}

export class PlaceInput {
  /** @type {Street[]} */
  #streets = [];
  #marked = -1;
  #timer = 0;
  /** Whether the text was typed since the field last showed a place. */
  #edited = false;
  #searching = new Latest();
  #list = element("ul", {
    id: `streets-${++fieldCount}`,
    role: "listbox",
    class: "streets",
    hidden: "",
  });

  /**
   * @param {HTMLInputElement} input
   * @param {Surroundings} page
   * @param {(place: LonLat | undefined) => void} choose It gets nothing if the field was emptied.
   */
  constructor(input, page, choose) {
    this.input = input;
    this.page = page;
    this.choose = choose;
    input.parentElement?.append(this.#list);
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-controls", this.#list.id);
    input.setAttribute("aria-expanded", "false");
    input.addEventListener("focus", () => input.select());
    input.addEventListener("input", () => {
      this.#edited = true;
      this.#marked = -1;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(
        () => this.#search((streets) => this.#suggest(streets)),
        TYPING_PAUSE_MS,
      );
    });
    input.addEventListener("keydown", (event) => this.#press(event));
    input.addEventListener("blur", () => this.#settle());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  /** @param {LonLat | undefined} place Does not interrupt somebody who is typing. */
  show(place) {
    if (!this.#edited) this.input.value = placeText(place);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const count = this.#streets.length;
    if (event.key === "Enter") {
      this.#settle();
    } else if (event.key === "Escape") {
      this.#suggest([]);
    } else if (count > 0 && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
      this.#marked =
        event.key === "ArrowDown"
          ? (this.#marked + 1) % count
          : (this.#marked > 0 ? this.#marked : count) - 1;
      this.#suggest(this.#streets);
    } else {
      return;
    }
    event.preventDefault();
  }

  /** Takes the marked street, or else whatever the text means best. */
  #settle() {
    clearTimeout(this.#timer);
    const marked = this.#streets[this.#marked];
    this.#suggest([]);
    if (!this.#edited) return;
    const text = this.input.value.trim();
    const place = parsePlace(text, this.page.bounds);
    if (marked || place || !text) return this.#take(marked?.location ?? place, marked?.name);
    this.#search(([first]) => {
      if (first) return this.#take(first.location, first.name);
      const { lat, lng } = this.page.bounds.getCenter();
      this.page.complain(
        `The map has no street called “${text}”. It knows no towns or house numbers. ` +
          `You can also type latitude and longitude, such as ${lat.toFixed(3)}, ${lng.toFixed(3)}.`,
      );
    });
  }

  /**
   * @param {LonLat | undefined} place
   * @param {string} [name]
   */
  #take(place, name) {
    clearTimeout(this.#timer);
    this.#searching.run(async () => {});
    this.#edited = false;
    this.#suggest([]);
    if (place && name) chosenNames.set(String(rounded(place)), name);
    this.choose(place);
  }

  /** @param {(streets: Street[]) => void} use Is not called if another search has begun. */
  #search(use) {
    this.#searching.run(async (signal) => {
      const name = this.input.value.trim().slice(0, 60);
      if (!name || parsePlace(name, this.page.bounds)) return use([]);
      const near = rounded(lonLat(this.page.map.getCenter()));
      const path = `search/v1/${readState().vehicle || "driving"}?name=${encodeURIComponent(name)}&near=${near}`;
      const answer = await request(path, { signal }).catch(reasonOf);
      if (typeof answer === "string") this.page.complain(answer);
      else use(answer.streets);
    });
  }

  /** @param {Street[]} streets */
  #suggest(streets) {
    this.#streets = streets;
    if (this.#marked >= streets.length) this.#marked = -1;
    const rows = streets.map(({ name, meets, location }, index) => {
      const row = element(
        "li",
        {
          id: `${this.#list.id}-${index}`,
          role: "option",
          "aria-selected": String(index === this.#marked),
        },
        name,
        meets && element("small", { class: "note" }, `by ${meets}`),
      );
      row.addEventListener("click", () => this.#take(location, name));
      return row;
    });
    this.#list.replaceChildren(...rows);
    this.#list.hidden = rows.length === 0;
    this.input.setAttribute("aria-expanded", String(rows.length > 0));
    this.input.setAttribute("aria-activedescendant", rows[this.#marked]?.id ?? "");
  }
}
