// Joins the parts. Every action changes the URL, and the page then shows what the URL says.
import { Latest, reasonOf, request } from "./api.js";
import { Clock } from "./clock.js";
import { find } from "./dom.js";
import { endMarker } from "./ends.js";
import { IncidentView } from "./incidents.js";
import * as L from "./leaflet.js";
import { createMap, fit, latLng, lonLat, reveal } from "./map.js";
import { prompt, setProblem, tell } from "./messages.js";
import { pickRoad } from "./pick.js";
import { planLayers } from "./plan-layer.js";
import { showNoPlan, showPlan } from "./plan-panel.js";
import { planTrip } from "./plan.js";
import { listenToMap } from "./pointing.js";
import { reportIncident } from "./report.js";
import { readState, tripOf, writeState } from "./state.js";
import { listenToForm, showForm, showRoadNames } from "./trip-form.js";
import { deleteIncident } from "./writes.js";

/** @typedef {import("./state.js").State} State */

const switches = /** @type {HTMLInputElement[]} */ ([...document.getElementsByName("show")]);

export class Page {
  /** @type {import("./plan.js").Plan | undefined} */
  #plan;
  /** The trip that was last asked for. */
  #trip = "";
  /** Whether the next plan is to be brought into view. */
  #fitPlan = false;
  #planning = new Latest();
  #listing = new Latest();
  #planLayer = L.layerGroup();

  /** @param {Region} region */
  constructor(region) {
    const { map, bounds, refreshTiles } = createMap(region);
    this.map = map;
    this.bounds = bounds;
    this.refreshTiles = refreshTiles;
    this.clock = new Clock(region);
    this.incidents = new IncidentView(map, this.clock, (incident) => this.#clear(incident));
    this.markStart = endMarker(map, "from", (from) => this.#change({ from }));
    this.markDestination = endMarker(map, "to", (to) => this.#change({ to }));
    this.#planLayer.addTo(map);
    this.#listen();
    this.#followUrl();
  }

  /**
   * Catches up with the server's clock and traffic.
   * @returns {Promise<void>}
   */
  refresh() {
    return this.#listing.run(async (signal) => {
      try {
        const [region, { incidents }] = await Promise.all(
          ["page/region.json", "incidents/v1"].map((path) => request(path, { signal })),
        );
        this.clock = new Clock(region);
        this.incidents.setIncidents(incidents, this.clock);
      } catch (error) {
        setProblem(
          "server",
          `${reasonOf(error)} What you see may be out of date. The page keeps trying.`,
        );
        return;
      }
      setProblem("server", "");
      find("now", HTMLElement).textContent =
        `${this.clock.day(this.clock.now)}, ${this.clock.time(this.clock.now)}`;
      find("zone", HTMLElement).textContent = this.clock.zone;
      this.refreshTiles();
      if (readState().from && readState().to) await this.#replan();
    });
  }

  #listen() {
    const { map, bounds } = this;
    const change = (/** @type {Partial<State>} */ fields) => this.#change(fields);
    listenToMap(map, { change, prompt, report: (place) => this.#report(place) });
    listenToForm({
      bounds,
      clock: () => this.clock,
      complain: (message) => setProblem("trip", message),
      change: (fields) => {
        this.#fitPlan = "from" in fields || "to" in fields;
        change(fields);
      },
    });
    for (const input of switches) {
      input.addEventListener("change", () =>
        change({ hidden: switches.filter((box) => !box.checked).map((box) => box.value) }),
      );
    }
    map.on("moveend", () =>
      writeState({ view: [...lonLat(map.getCenter()), map.getZoom()] }, "quietly"),
    );
    addEventListener("popstate", () => this.#followUrl());
  }

  #followUrl() {
    const { view } = readState();
    this.#fitPlan = !view;
    if (view) this.map.setView([view[1], view[0]], view[2], { animate: false });
    else fit(this.map, this.bounds);
    this.#show();
  }

  /** @param {Partial<State>} fields */
  #change(fields) {
    const sameTrip = tripOf({ ...readState(), ...fields }) === this.#trip;
    writeState(sameTrip ? fields : { ...fields, route: 0 }, "step");
    this.#show();
  }

  #show() {
    const state = readState();
    showForm(state, this.clock);
    this.markStart(state.from);
    this.markDestination(state.to);
    for (const input of switches) input.checked = !state.hidden.includes(input.value);
    if (this.#plan && tripOf(state) === this.#trip) {
      setProblem("trip", "");
      this.#draw();
      return;
    }
    this.#trip = tripOf(state);
    document.body.setAttribute("aria-busy", "true");
    this.#replan();
  }

  /** @returns {Promise<void>} */
  #replan() {
    return this.#planning.run(async (signal) => {
      const state = readState();
      let plan;
      let problem = "";
      try {
        if (state.from && state.to) plan = await planTrip([state.from, state.to], state, signal);
      } catch (error) {
        problem = reasonOf(error);
      }
      this.#plan = plan;
      setProblem("trip", problem);
      document.body.removeAttribute("aria-busy");
      this.#draw();
      const places = [
        ...(plan?.routes.flatMap(({ geometry }) => geometry.coordinates) ?? []),
        state.from,
        state.to,
      ];
      if (plan && this.#fitPlan)
        fit(this.map, L.latLngBounds(places.flatMap((place) => (place ? [latLng(place)] : []))));
      this.#fitPlan = false;
    });
  }

  /** @returns {Route | undefined} The chosen one. */
  #route() {
    return this.#plan?.routes[readState().route] ?? this.#plan?.routes[0];
  }

  #draw() {
    const [state, plan, route] = [readState(), this.#plan, this.#route()];
    this.#planLayer.clearLayers();
    this.incidents.setRoute(route);
    showRoadNames(plan?.waypoints ?? []);
    if (!plan || !route) {
      const missing = state.from ? "the destination, B" : "the start, A";
      showNoPlan(state.from && state.to ? "" : `Click the map to place ${missing}.`);
      return;
    }
    const choose = (/** @type {number} */ index) => this.#change({ route: index });
    for (const layer of planLayers(plan, route, state, choose)) this.#planLayer.addLayer(layer);
    showPlan(plan, route, {
      choose,
      reveal: (places) => reveal(this.map, places),
      kindOf: (id) => this.incidents.kindOf(id),
    });
  }

  /** @param {L.LatLng} place */
  async #report(place) {
    try {
      const spot = await pickRoad(this.map, place, this.#route(), this.bounds);
      if (!spot) return tell("There is no road there. Zoom in, and click on one.");
      if (await reportIncident(this.map, spot)) tell("The incident is reported.");
    } catch (error) {
      return tell(reasonOf(error));
    }
    return this.refresh();
  }

  /** @param {Incident} incident */
  async #clear(incident) {
    try {
      await deleteIncident(incident.id);
      tell("The incident is cleared.");
    } catch (error) {
      tell(`Not cleared. ${reasonOf(error)}`);
    }
    await this.refresh();
  }
}
