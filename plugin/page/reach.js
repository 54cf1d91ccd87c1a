// The areas that can be reached from the start.
import { Latest, reasonOf, request } from "./api.js";
import { colour, element, find, note, section, show } from "./dom.js";
import * as L from "./leaflet.js";
import { fit } from "./map.js";
import { setProblem } from "./messages.js";
import { pathFor, reworded } from "./query.js";

const key = find("reach-key", HTMLElement);

export class ReachView {
  #asking = new Latest();
  #shown = "";

  /** @param {L.Map} map */
  constructor(map) {
    this.map = map;
    this.layer = L.featureGroup().addTo(map);
  }

  /**
   * @param {import("./state.js").State} state
   * @param {import("./clock.js").Clock} clock
   * @param {"if changed" | "anew"} when
   * @returns {Promise<void>}
   */
  async show(state, clock, when) {
    const minutes = [3, 2, 1].map((thirds) => (thirds * state.reach) / 3);
    const options =
      `contours=${minutes.map((each) => 60 * each)}` +
      (state.reachSurely ? "&confidence=0.9" : "") +
      (state.mode === "depart" ? `&depart_at=${state.time / 1000}` : "");
    const path =
      state.from && state.reach ? pathFor("isochrone", state, [state.from], options) : "";
    if (path === this.#shown && when === "if changed") return;
    const first = !this.#shown;
    this.#shown = path;
    await this.#asking.run(async (signal) => {
      const areas =
        path &&
        (await request(path, { signal }).catch((error) => reasonOf(reworded(error, clock, 2))));
      this.layer.clearLayers();
      setProblem("reach", typeof areas === "string" ? areas : "");
      if (typeof areas === "string") return show(key);
      const style = { color: colour("reach"), weight: 1, fillOpacity: 0.16, className: "reach" };
      L.geoJSON(areas, { style, interactive: false }).addTo(this.layer).bringToBack();
      if (first) fit(this.map, this.layer.getBounds());
      const swatches = minutes
        .reverse()
        .map((each, index) =>
          element(
            "span",
            { class: "swatch" },
            element("i", { class: `shade-${3 - index}` }),
            `${each} min`,
          ),
        );
      const sureness = state.reachSurely
        ? "Nine trips out of ten get this far."
        : "An average trip gets this far.";
      return show(key, section("Reach from A", element("p", {}, ...swatches), note(sureness)));
    });
  }
}
