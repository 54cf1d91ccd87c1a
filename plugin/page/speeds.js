// The layer of typical and measured speeds, and the slider for its time.
import { find } from "./dom.js";
import { paintFlow } from "./paint.js";
import { VectorLayer } from "./tiles.js";

const QUARTER = 15 * 60_000;
const toggle = find("speeds", HTMLInputElement);
const slider = find("speeds-ahead", HTMLInputElement);

export class SpeedView {
  /**
   * @param {import("./trip-form.js").Host} page
   */
  constructor({ map, bounds, clock, change }) {
    this.map = map;
    this.clock = clock;
    this.layer = new VectorLayer("flow", paintFlow, { bounds, zIndex: 3 });
    toggle.addEventListener("change", () => change({ speeds: toggle.checked ? 0 : undefined }));
    slider.addEventListener("input", () => this.#label(Number(slider.value)));
    slider.addEventListener("change", () => change({ speeds: Number(slider.value) }));
  }

  /**
   * @param {number} minutes From now.
   * @returns {Instant} On a quarter of an hour.
   */
  #instant(minutes) {
    return Math.floor(this.clock().now / QUARTER) * QUARTER + minutes * 60_000;
  }

  /** @param {number} minutes From now. */
  #label(minutes) {
    const when = minutes > 0 ? `at ${this.clock().tell(this.#instant(minutes))}` : "now";
    find("speeds-time", HTMLElement).textContent = `Speeds ${when}`;
  }

  /**
   * @param {import("./state.js").State} state
   * @param {"if changed" | "anew"} when
   */
  show({ speeds }, when) {
    toggle.checked = speeds !== undefined;
    find("speeds-bar", HTMLElement).hidden = speeds === undefined;
    if (speeds === undefined) {
      this.layer.remove();
      return;
    }
    const query = speeds >= 15 ? `&depart_at=${this.#instant(speeds) / 1000}` : "";
    if (this.map.hasLayer(this.layer) && query === this.layer.query && when === "if changed")
      return;
    slider.value = String(speeds);
    this.#label(speeds);
    this.layer.query = query;
    this.layer.refresh();
    this.layer.addTo(this.map);
  }
}
