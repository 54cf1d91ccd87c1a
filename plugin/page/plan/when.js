// The fields for when a trip leaves or must arrive.
import { HOUR, MINUTE, readTimeOfDay } from "../core/clock.js";
import { daySelect, select } from "../core/controls.js";
import { h } from "../core/dom.js";
import { textField } from "../core/field.js";
import { state } from "../core/state.js";
import { editTrip, MOST_DAYS_AHEAD } from "./trip.js";

const QUARTER = 15 * MINUTE;

/**
 * @param {Trip["mode"]} mode
 * @param {Clock} clock
 */
function setMode(mode, clock) {
  const { trip } = state;
  const soon = Math.ceil(clock.now / QUARTER) * QUARTER + (mode === "arrive" ? 3 * HOUR : QUARTER);
  const stays = trip.mode === "arrive" && trip.time > clock.now;
  editTrip({ mode, time: stays ? trip.time : Math.max(soon, trip.time) });
}

/**
 * @param {string} text
 * @param {Clock} clock
 * @returns {string | void} Why it is no time.
 */
function setTime(text, clock) {
  const wanted = readTimeOfDay(text);
  if (!wanted) return `Give a time such as ${clock.spell("14:30")}.`;
  const time = clock.on(state.trip.time, wanted);
  if (clock.timeOfDay(time) !== wanted) return "The clocks skip that time on that day.";
  return editTrip({ time });
}

/**
 * @param {import("./scene.js").Planning} planning
 * @returns {Child}
 */
export function whenFields({ world: { clock }, problems }) {
  const { mode, time, confidence } = state.trip;
  const modes = select(
    { id: "mode", value: mode },
    [
      ["now", "Leave now"],
      ["depart", "Leave at"],
      ["arrive", "Arrive by"],
    ],
    (word) => setMode(/** @type {Trip["mode"]} */ (word), clock),
  );
  const sureness = select(
    { id: "confidence", value: confidence },
    [
      [50, "5 trips out of 10"],
      [80, "8 trips out of 10"],
      [90, "9 trips out of 10"],
      [95, "19 trips out of 20"],
    ],
    (percent) => editTrip({ confidence: Number(percent) }),
  );
  const field = {
    id: "time",
    label: "Time",
    value: clock.time(time),
    problem: problems.time,
    take: (/** @type {string} */ text) => setTime(text, clock),
  };
  const setDay = (/** @type {Instant} */ day) =>
    editTrip({ time: clock.on(day, clock.timeOfDay(time)) });
  return h(
    "div.fields",
    { id: "when" },
    h("label", h("span", "When"), modes),
    mode !== "now" && [
      textField(field),
      h("label", h("span", "Day"), daySelect("day", clock, time, MOST_DAYS_AHEAD, setDay)),
    ],
    mode === "arrive" && h("label", h("span", "On time in"), sureness),
  );
}
