// The reported incidents, as markers and as a list.
import { button, element, find, note, section, show } from "./dom.js";
import * as L from "./leaflet.js";
import { badge, latLng, openPopup, stroke } from "./map.js";
import { distance, duration, incidentKind, percent } from "./words.js";

const MOST_MARKERS = 150;
const MOST_LISTED = 5;
/** In pixels. Of two incidents that are closer, only the worse has a marker. */
const MARKER_GAP = 20;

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
  if (state.probability === 0) return "planned";
  return state.speed_kmh === 0 ? "closed" : "slow";
}

/**
 * @param {Incident} incident
 * @param {import("./clock.js").Clock} clock
 * @returns {string}
 */
function effectOf({ start, end, state }, clock) {
  const effect = `${state.speed_kmh === 0 ? "Closed" : `${Math.round(state.speed_kmh)} km/h`} for ${distance(state.length_m)}`;
  const from =
    start && Date.parse(start) > clock.now ? `, from ${clock.tell(Date.parse(start))}` : "";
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
  #hasRoute = false;
  /** @type {Map<string, L.Marker>} */
  #markers = new Map();
  #onRouteLines = L.layerGroup();
  #list = find("incidents", HTMLElement);

  /**
   * @param {L.Map} map
   * @param {import("./clock.js").Clock} clock
   * @param {(incident: Incident) => unknown} clear
   */
  constructor(map, clock, clear) {
    this.map = map;
    this.clock = clock;
    this.clear = clear;
    this.#onRouteLines.addTo(map);
    map.on("moveend", () => this.#draw());
  }

  /**
   * @param {Incident[]} incidents
   * @param {import("./clock.js").Clock} clock
   */
  setIncidents(incidents, clock) {
    const rank = (/** @type {Incident} */ { state }) =>
      (state.probability === 0 ? 1000 : 0) + state.speed_kmh;
    this.#incidents = incidents
      .filter(({ state }) => state.lines.length > 0)
      .sort((a, b) => rank(a) - rank(b));
    this.clock = clock;
    this.#draw();
  }

  /** @param {Route | undefined} route The chosen one. */
  setRoute(route) {
    this.#hasRoute = route !== undefined;
    const delay = (/** @type {Encounter} */ encounter) =>
      encounter.expected_delay ?? Number.MAX_VALUE;
    this.#encounters = [...(route?.incidents ?? [])].sort((a, b) => delay(b) - delay(a));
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
    const listed = onRoute.slice(0, MOST_LISTED);
    const inView = this.#incidents.filter(
      (incident) => view.contains(latLng(placeOf(incident))) && !listed.includes(incident),
    );
    this.#mark(onRoute, inView);
    this.#onRouteLines.clearLayers();
    for (const incident of [...onRoute].reverse()) {
      const lines = incident.state.lines.map((coordinates) => ({ coordinates }));
      stroke(lines, lookOf(incident), { weight: 4.5, pane: "encounters" }).addTo(
        this.#onRouteLines,
      );
    }
    const worst =
      onRoute.length > listed.length ? `: the worst ${listed.length} of ${onRoute.length}` : "";
    const more = inView.length - MOST_LISTED;
    show(
      this.#list,
      this.#section(`Incidents on this route${worst}`, listed),
      this.#section(
        listed.length > 0 ? "Other incidents in view" : "Incidents in view",
        inView.slice(0, MOST_LISTED),
      ),
      more > 0 && note(`And ${more} more. Zoom in to list them.`),
    );
  }

  /**
   * An incident that has not changed keeps its marker. One that the route does not meet has a
   * small one, unless there is no route.
   * @param {Incident[]} onRoute
   * @param {Incident[]} inView
   */
  #mark(onRoute, inView) {
    const old = this.#markers;
    this.#markers = new Map();
    /** @type {L.Point[]} */
    const taken = [];
    for (const incident of [...onRoute, ...inView]) {
      const point = this.map.latLngToLayerPoint(latLng(placeOf(incident)));
      if (taken.some((other) => other.distanceTo(point) < MARKER_GAP)) continue;
      if (taken.push(point) > MOST_MARKERS) break;
      const look = `incident ${lookOf(incident)} ${this.#hasRoute && !onRoute.includes(incident) ? "aside" : ""}`;
      const key = [incident.id, incident.kind, placeOf(incident), look].join();
      this.#markers.set(key, old.get(key) ?? this.#markerFor(incident, look).addTo(this.map));
    }
    for (const [key, marker] of old) if (!this.#markers.has(key)) marker.remove();
  }

  /**
   * @param {Incident} incident
   * @param {string} look
   * @returns {L.Marker} It takes no keys: the list is the keyboard's way.
   */
  #markerFor(incident, look) {
    const options = { keyboard: false, title: incidentKind(incident.kind) };
    const marker = badge(
      placeOf(incident),
      look,
      incident.state.speed_kmh === 0 ? "–" : "!",
      options,
    );
    return marker.on("click", () => this.#open(incident.id));
  }

  /**
   * @param {string} title
   * @param {Incident[]} incidents
   * @returns {HTMLElement | false}
   */
  #section(title, incidents) {
    const rows = incidents.map((incident) =>
      element(
        "li",
        {},
        button(
          { class: "entry", "data-key": `open ${incident.id}` },
          () => this.#open(incident.id),
          ...this.#describe(incident),
        ),
        this.#clearButton(incident),
      ),
    );
    return rows.length > 0 && section(title, element("ul", { class: "entries" }, ...rows));
  }

  /**
   * @param {Incident} incident
   * @returns {import("./dom.js").Child[]}
   */
  #describe(incident) {
    const encounter = this.#encounters.find(({ id }) => id === incident.id);
    return [
      element(
        "span",
        { class: "what" },
        element("b", {}, incidentKind(incident.kind)),
        ` ${incident.description || incident.id}`,
      ),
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
    return button(
      { class: "clear", "aria-label": label, "data-key": `clear ${incident.id}` },
      () => {
        this.map.closePopup();
        this.clear(incident);
      },
      "Clear",
    );
  }

  /** @param {string} id */
  #open(id) {
    const incident = this.#byId(id);
    if (!incident) return;
    const content = element(
      "div",
      { class: "card" },
      ...this.#describe(incident),
      this.#clearButton(incident),
    );
    openPopup(this.map, latLng(placeOf(incident)), content);
  }
}
