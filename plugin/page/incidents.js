// The reported incidents, as markers and as a list.
import { button, element, find, note, section, show } from "./dom.js";
import { badge, latLng, openPopup } from "./map.js";
import { distance, duration, incidentKind, percent } from "./words.js";

const MOST_MARKERS = 150;
const MOST_LISTED = 5;

/**
 * @param {Incident} incident
 * @returns {LonLat} The head of its queue.
 */
function placeOf({ state: { lines } }) {
  return lines[0][lines[0].length - 1];
}

/**
 * @param {Incident} incident
 * @returns {string}
 */
function lookOf({ state }) {
  if (state.probability === 0) return "incident planned";
  return state.speed_kmh === 0 ? "incident closed" : "incident slow";
}

/**
 * @param {Incident} incident
 * @param {import("./clock.js").Clock} clock
 * @returns {string}
 */
function effectOf({ start, end, state }, clock) {
  const effect = `${state.speed_kmh === 0 ? "Closed" : `${Math.round(state.speed_kmh)} km/h`} for ${distance(state.length_m)}`;
  const from = start && Date.parse(start) > clock.now ? `, from ${clock.tell(Date.parse(start))}` : "";
  if (end) return `${effect}${from}, until ${clock.tell(Date.parse(end))}`;
  if (state.expected_remaining_s === null) return `${effect}${from}, until it is cleared`;
  return `${effect}${from}, about ${duration(state.expected_remaining_s)} ${from ? "long" : "to go"}`;
}

/**
 * @param {Encounter} encounter
 * @returns {string}
 */
function threatOf({ probability_on_arrival: probability, expected_delay: delay }) {
  const cost = delay === null ? "it blocks the trip" : `adds ${duration(delay)} on average`;
  const chance = probability === 1 ? "Certain" : `${percent(probability)} likely`;
  return `${chance[0].toUpperCase()}${chance.slice(1)} to be there when you pass; ${cost}`;
}

export class IncidentView {
  /** @type {Incident[]} */
  #incidents = [];
  /** @type {Encounter[]} */
  #encounters = [];
  /** @type {Map<string, import("./leaflet.js").Marker>} */
  #markers = new Map();
  #list = find("incidents", HTMLElement);

  /**
   * @param {import("./leaflet.js").Map} map
   * @param {import("./clock.js").Clock} clock
   * @param {(incident: Incident) => unknown} clear
   */
  constructor(map, clock, clear) {
    this.map = map;
    this.clock = clock;
    this.clear = clear;
    map.on("moveend", () => this.#draw());
  }

  /**
   * @param {Incident[]} incidents
   * @param {import("./clock.js").Clock} clock
   */
  setIncidents(incidents, clock) {
    const rank = (/** @type {Incident} */ { state }) => (state.probability === 0 ? 1000 : 0) + state.speed_kmh;
    this.#incidents = incidents.filter(({ state }) => state.lines.length > 0).sort((a, b) => rank(a) - rank(b));
    this.clock = clock;
    this.#draw();
  }

  /** @param {Encounter[]} encounters Those of the chosen route. */
  setEncounters(encounters) {
    this.#encounters = encounters;
    this.#draw();
  }

  /**
   * @param {string} id
   * @returns {string} As in "accident".
   */
  kindOf(id) {
    return incidentKind(this.#byId(id)?.kind ?? "").toLowerCase();
  }

  /**
   * @param {string} id
   * @returns {Incident | undefined}
   */
  #byId(id) {
    return this.#incidents.find((incident) => incident.id === id);
  }

  #draw() {
    const view = this.map.getBounds();
    const onRoute = this.#encounters.flatMap(({ id }) => this.#byId(id) ?? []);
    const inView = this.#incidents.filter(
      (incident) => view.contains(latLng(placeOf(incident))) && !onRoute.includes(incident),
    );
    this.#mark([...onRoute, ...inView].slice(0, MOST_MARKERS));
    const more = inView.length - MOST_LISTED;
    show(
      this.#list,
      this.#section("Incidents on this route", onRoute),
      this.#section(onRoute.length > 0 ? "Other incidents in view" : "Incidents in view", inView.slice(0, MOST_LISTED)),
      more > 0 && note(`And ${more} more. Zoom in to list them.`),
    );
  }

  /** @param {Incident[]} incidents Those that have not changed keep their markers. */
  #mark(incidents) {
    const old = this.#markers;
    this.#markers = new Map(incidents.map((incident) => {
      const key = [incident.id, incident.kind, placeOf(incident), lookOf(incident)].join();
      return [key, old.get(key) ?? this.#markerFor(incident).addTo(this.map)];
    }));
    for (const [key, marker] of old) if (!this.#markers.has(key)) marker.remove();
  }

  /**
   * @param {Incident} incident
   * @returns {import("./leaflet.js").Marker} It takes no keys: the list is the keyboard's way.
   */
  #markerFor(incident) {
    const options = { keyboard: false, title: incidentKind(incident.kind) };
    const marker = badge(placeOf(incident), lookOf(incident), incident.state.speed_kmh === 0 ? "–" : "!", options);
    return marker.on("click", () => this.#open(incident.id));
  }

  /**
   * @param {string} title
   * @param {Incident[]} incidents
   * @returns {HTMLElement | false}
   */
  #section(title, incidents) {
    const rows = incidents.map((incident) => element("li", {},
      button({ class: "entry", "data-key": `open ${incident.id}` }, () => this.#open(incident.id), ...this.#describe(incident)),
      this.#clearButton(incident)));
    return rows.length > 0 && section(title, element("ul", { class: "entries" }, ...rows));
  }

  /**
   * @param {Incident} incident
   * @returns {import("./dom.js").Child[]}
   */
  #describe(incident) {
    const encounter = this.#encounters.find(({ id }) => id === incident.id);
    return [
      element("span", { class: "what" }, element("b", {}, incidentKind(incident.kind)), ` ${incident.description || incident.id}`),
      element("span", { class: "note" }, effectOf(incident, this.clock)),
      encounter && element("span", { class: "threat" }, threatOf(encounter)),
    ];
  }

  /**
   * @param {Incident} incident
   * @returns {HTMLElement}
   */
  #clearButton(incident) {
    const label = `Clear ${incidentKind(incident.kind)} ${incident.description || incident.id}`;
    return button({ class: "clear", "aria-label": label, "data-key": `clear ${incident.id}` }, () => {
      this.map.closePopup();
      this.clear(incident);
    }, "Clear");
  }

  /** @param {string} id */
  #open(id) {
    const incident = this.#byId(id);
    if (!incident) return;
    const content = element("div", { class: "card" }, ...this.#describe(incident), this.#clearButton(incident));
    openPopup(this.map, latLng(placeOf(incident)), content);
  }
}
