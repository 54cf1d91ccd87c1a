// The time of the week whose speeds are on the map, and their key.
import { DAY, MINUTE, minutesOf } from "../core/clock.js";
import { button, daySelect, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state } from "../core/state.js";
import { showsSpeedsAt } from "../map/backdrop.js";
import { FLOW_CLASSES, flowClass } from "../map/paint.js";

const STEP_MIN = 15;
/** With today, so that this morning can be seen as it will be in a week. */
const DAYS = 8;

/**
 * @param {Clock} clock
 * @returns {Instant} 0 for now.
 */
export function speedsAt(clock) {
  const { speeds = { minutes: 0 } } = state;
  const lastStep = clock.now - (clock.now % (STEP_MIN * MINUTE));
  const at = "at" in speeds ? speeds.at : lastStep + speeds.minutes * MINUTE;
  return at > clock.now ? Math.min(at, lastStep + 30 * DAY) : 0;
}

/**
 * @param {Clock} clock
 * @returns {Child}
 */
export function speedsSection(clock) {
  const at = speedsAt(clock);
  const shown = at || clock.now;
  /** @type {(day: Instant, minutes: number) => void} */
  const set = (day, minutes) => {
    const wanted = clock.on(day, new Date(minutes * MINUTE).toISOString().slice(11, 16));
    change({ speeds: wanted > clock.now ? { at: wanted } : { minutes: 0 } });
  };
  const minutes = minutesOf(clock.timeOfDay(shown));
  const value = minutes - (minutes % STEP_MIN);
  const when = at ? `at ${clock.tell(at)}` : "now";
  const swatches = FLOW_CLASSES.map((least, index) => {
    const next = FLOW_CLASSES[index + 1];
    return h(
      "span",
      h(`i.${flowClass(least)}`),
      least === 0 ? `<${next}` : next ? `${least}–${next}` : `${least}+`,
    );
  });
  return h(
    "section",
    { id: "speeds" },
    h("h2", { id: "speeds-time", class: !showsSpeedsAt(at) && "stale" }, `Speeds ${when}`),
    h(
      "div.slider",
      h(
        "label",
        h("span.unseen", "Day"),
        daySelect("speeds-day", clock, shown, DAYS, (day) => set(day, value)),
      ),
      h("input", {
        id: "speeds-slider",
        type: "range",
        min: 0,
        max: 24 * 60 - STEP_MIN,
        step: STEP_MIN,
        value,
        "aria-label": "Time of day",
        "aria-valuetext": when,
        oninput: ({ target }) => set(shown, Number(target.value)),
      }),
    ),
    h("p.swatches.scale", swatches),
    note(
      "Percent of the speed on an empty road. A thick line is measured. ",
      state.tab === "plan"
        ? button({ class: "link" }, () => change({ speeds: undefined }), "Hide speeds")
        : at > 0 && button({ class: "link" }, () => change({ speeds: undefined }), "Back to now"),
    ),
  );
}
