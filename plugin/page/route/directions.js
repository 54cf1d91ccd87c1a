// A route's directions, with each of its stops by name and time.
import { button } from "../core/controls.js";
import { h } from "../core/dom.js";
import { distance } from "../core/words.js";
import { reveal } from "../map/map.js";

/**
 * @typedef {object} Halt
 * @property {string} title Such as "Stop 3".
 * @property {string} name
 * @property {LonLat} place
 * @property {Instant | null} time When the route leaves the first, or arrives at any other.
 * @property {TimeWindow} window
 */

/**
 * @typedef {object} Itinerary
 * @property {Clock} clock
 * @property {Route} route
 * @property {Halt[]} halts One more than the route has legs.
 */

/**
 * @param {Itinerary} itinerary
 * @param {number} index Of a halt.
 * @returns {[string, string]} Which it is, and when.
 */
export function describeHalt({ clock, halts }, index) {
  const { title, name, time, window } = halts[index];
  const day = index === 0 ? clock.now : (halts[0].time ?? clock.now);
  const when =
    time === null
      ? "Arrival unknown"
      : `${index === 0 ? "Leave at" : "Arrive about"} ${clock.tell(time, day)}`;
  const hours = clock.span(window, day);
  return [name ? `${title}: ${name}` : title, hours ? `${when}, window ${hours}` : when];
}

/**
 * @param {Itinerary} itinerary
 * @returns {({halt: number} | {step: Step})[]} In driving order. A halt stands for the arrival there.
 */
export function entriesOf({ route }) {
  const legs = route.legs.flatMap(({ steps }, leg) =>
    steps.map((step) => (step.maneuver.type === "arrive" ? { halt: leg + 1 } : { step })),
  );
  return [{ halt: 0 }, ...legs];
}

/**
 * @param {Itinerary} itinerary
 * @returns {Child}
 */
export function directions(itinerary) {
  const rows = entriesOf(itinerary).map((entry) => {
    if ("halt" in entry) {
      const [which, when] = describeHalt(itinerary, entry.halt);
      const show = () => reveal([itinerary.halts[entry.halt].place]);
      return button({ class: "entry halt" }, show, h("b.what", which), h("span.note", when));
    }
    const { maneuver, distance: metres } = entry.step;
    return button(
      { class: "entry" },
      () => reveal([maneuver.location]),
      h("span.what", maneuver.instruction),
      h("span.figure.note", distance(metres)),
    );
  });
  return h(
    "ol.entries",
    rows.map((row) => h("li", row)),
  );
}
