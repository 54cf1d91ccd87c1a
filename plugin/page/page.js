// Joins the parts. Every action changes the URL, and the page then shows what the URL says.
import { Latest, reasonOf, request } from "./api.js";
import { Clock } from "./clock.js";
import { showDirections } from "./directions.js";
import { find } from "./dom.js";
import { endMarker } from "./ends.js";
import { IncidentView } from "./incidents.js";
import * as L from "./leaflet.js";
import { createMap, fit, latLng, lonLat, reveal } from "./map.js";
import { prompt, setProblem, tell } from "./messages.js";
import { pickRoad } from "./pick.js";
import { planLayers } from "./plan-layer.js";
import { showNoPlan, showPlan } from "./plan-panel.js";
import { bestOrder, planTrip } from "./plan.js";
import { listenToMap } from "./pointing.js";
import { ReachView } from "./reach.js";
import { reportIncident } from "./report.js";
import { SpeedView } from "./speeds.js";
import { placesOf, readState, tripOf, withStopChanged, writeState } from "./state.js";
import { StopList } from "./stop-list.js";
import { TripForm } from "./trip-form.js";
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
  /** @type {ReturnType<typeof endMarker>[]} */
  #stopMarkers = [];

  /** @param {Region} region */
  constructor(region) {
    const { map, bounds, refreshTiles } = createMap(region);
    this.map = map;
    this.bounds = bounds;
    this.refreshTiles = refreshTiles;
    this.clock = new Clock(region);
    this.incidents = new IncidentView(map, this.clock, (incident) => this.#clear(incident));
    this.markStart = endMarker(map, { name: "Start", text: "A", look: "from" }, (from) =>
      this.#change({ from }),
    );
    this.markDestination = endMarker(map, { name: "Destination", text: "B", look: "to" }, (to) =>
      this.#change({ to }),
    );
    /** @type {import("./trip-form.js").Host} */
    const host = {
      map,
      bounds,
      clock: () => this.clock,
      complain: (message) => setProblem("trip", message),
      change: (fields) => this.#type(fields),
    };
    this.form = new TripForm(host, region.vehicles.split(", "));
    this.stops = new StopList(host, () => this.#reorder());
    this.reach = new ReachView(map);
    this.speeds = new SpeedView(host);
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
      this.speeds.show(readState(), "anew");
      await Promise.all([
        this.reach.show(readState(), this.clock, "anew"),
        placesOf(readState()).length > 0 && this.#replan(),
      ]);
    });
  }

  #listen() {
    const { map } = this;
    const change = (/** @type {Partial<State>} */ fields) => this.#change(fields);
    listenToMap(map, {
      change,
      prompt,
      addingStops: () => this.stops.adding,
      report: (place) => this.#report(place),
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

  /** @param {Partial<State>} fields From the form, so that a new place may be out of view. */
  #type(fields) {
    const [before, next] = [readState(), { ...readState(), ...fields }];
    this.#fitPlan = "from" in fields || "to" in fields || next.stops.length > before.stops.length;
    const alone = fields.from ?? fields.to;
    if (alone && placesOf(next).length === 0) reveal(this.map, [alone]);
    this.#change(fields);
  }

  async #reorder() {
    const state = readState();
    if (!state.from) return setProblem("trip", "Place the start, A, first.");
    try {
      const departure = this.#plan?.departure ?? (state.mode === "depart" ? state.time : 0);
      const stops = await bestOrder(state, this.clock, departure);
      if (tripOf(state) !== this.#trip) return undefined; // it was changed meanwhile
      const same = stops.every((stop, index) => stop === state.stops[index]);
      tell(same ? "This is the best order already." : "The stops are now in the best order.");
      return this.#change({ stops });
    } catch (error) {
      return setProblem("trip", reasonOf(error));
    }
  }

  /** @param {State} state */
  #markStops({ stops }) {
    for (let index = this.#stopMarkers.length; index < stops.length; ++index) {
      const kind = { name: `Stop ${index + 1}`, text: String(index + 1), look: "stop-number" };
      this.#stopMarkers.push(
        endMarker(this.map, kind, (place) =>
          this.#change(withStopChanged(readState(), index, { place })),
        ),
      );
    }
    this.#stopMarkers.forEach((mark, index) => mark(stops[index]?.place));
  }

  /** @param {Partial<State>} fields */
  #change(fields) {
    const sameTrip = tripOf({ ...readState(), ...fields }) === this.#trip;
    writeState(sameTrip ? fields : { ...fields, route: 0 }, "step");
    this.#show();
  }

  #show() {
    const state = readState();
    this.form.show(state, this.clock);
    this.stops.show(state);
    this.speeds.show(state, "if changed");
    this.reach.show(state, this.clock, "if changed");
    this.#markStops(state);
    this.markStart(state.from);
    this.markDestination(state.to);
    for (const input of switches) input.checked = !state.hidden.includes(input.value);
    if (this.#plan && tripOf(state) === this.#trip) {
      setProblem("trip", "");
      this.#draw();
      return;
    }
    this.#trip = tripOf(state);
    this.#plan = undefined; // it does not fit the state any more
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
        if (placesOf(state).length > 0) plan = await planTrip(state, signal);
      } catch (error) {
        problem = reasonOf(error);
      }
      this.#plan = plan;
      setProblem("trip", problem);
      document.body.removeAttribute("aria-busy");
      this.#draw();
      const places = [
        ...(plan?.routes.flatMap(({ geometry }) => geometry.coordinates) ?? []),
        ...placesOf(state),
      ];
      if (plan && this.#fitPlan) fit(this.map, L.latLngBounds(places.map(latLng)));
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
    this.form.showRoadNames(state, plan?.waypoints ?? []);
    this.stops.showArrivals(state, plan);
    showDirections(plan && route && { route, waypoints: plan.waypoints }, (places) =>
      reveal(this.map, places),
    );
    if (!plan || !route) {
      const missing = state.from ? "the destination, B" : "the start, A";
      showNoPlan(
        placesOf(state).length > 0 ? "" : `Type a street, or click the map to place ${missing}.`,
      );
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
