// The stops of a round: a row for each with its odds, which opens to change it.
import { after, by, readTimeOfDay } from "../core/clock.js";
import { button, guardedButton, unfold } from "../core/controls.js";
import { h } from "../core/dom.js";
import { readAmount, textField } from "../core/field.js";
import { state } from "../core/state.js";
import { duration } from "../core/words.js";
import { oddsTag } from "../route/odds.js";
import { addressOf, nameOf, shortfallAt } from "./names.js";
import { placeField } from "./place-field.js";
import { editStop, putStopAt, removeStop } from "./trip.js";
import { windowOf } from "./windows.js";

/** @typedef {import("./scene.js").Planning} Planning */

/**
 * @param {Planning} planning
 * @param {Stop} stop
 * @returns {{odds?: Child, arrival?: string, warning?: string}} By the last good plan.
 */
function figuresOf({ plan, route, snaps }, { id }) {
  const index = plan?.calls.findIndex((call) => call.id === id) ?? -1;
  const arrival = route?.legs[index - 1]?.arrival;
  if (!plan || !route || !arrival) return {};
  const { mean, p90, wait = 0 } = arrival;
  const tell = (/** @type {Instant} */ time) => plan.clock.tell(time, route.departure);
  const warning = shortfallAt(plan, index, snaps);
  if (mean === null || p90 === null) return { arrival: "Arrival unknown", warning };
  const then =
    wait >= 60 ? `waits ${duration(wait)}` : `9 in 10 by ${tell(by(route.departure, p90))}`;
  return {
    odds: oddsTag(arrival, route.departure, plan.calls[index].window),
    arrival: `About ${tell(after(route.departure, mean))}, ${then}`,
    warning,
  };
}

/**
 * @param {Planning} planning
 * @param {Stop} stop
 * @param {number} index
 * @returns {Child}
 */
function editor({ world: { clock, corners }, problems, snaps }, stop, index) {
  const { id } = stop;
  /** @type {(key: "opens" | "closes", label: string) => Child[]} */
  const timeField = (key, label) =>
    textField(
      {
        id: `${id}-${key}`,
        label,
        value: clock.spell(stop[key]),
        problem: problems[`${id}-${key}`],
        take: (text) => {
          const time = text && readTimeOfDay(text);
          if (time === undefined) return `Give a time such as ${clock.spell("14:30")}, or none.`;
          return editStop(id, { [key]: time });
        },
      },
      { class: key, placeholder: "Any time" },
    );
  const stay = textField(
    {
      id: `${id}-minutes`,
      label: "Stay, min",
      value: String(stop.minutes),
      problem: problems[`${id}-minutes`],
      take: (text) => {
        const minutes = readAmount(text, "min");
        return minutes === undefined ? "Give the stay in minutes." : editStop(id, { minutes });
      },
    },
    { class: "minutes", inputmode: "decimal" },
  );
  /** @type {(by: number, text: string) => Child} */
  const move = (by, text) =>
    button({ disabled: !state.trip.stops[index + by] }, () => putStopAt(stop, index + by), text);
  return h(
    "div.editor",
    placeField({
      id,
      label: `Place of stop ${index + 1}`,
      value: addressOf(stop, snaps),
      problem:
        problems[id] ??
        (stop.place ? undefined : "Choose where this is. Until then it is left out."),
      isUnsettled: !stop.place,
      corners,
      take: (spot) => (spot ? editStop(id, spot, "fit") : removeStop(stop, nameOf(stop, snaps))),
    }),
    h("div.fields.terms", timeField("opens", "Not before"), timeField("closes", "Not after"), stay),
    h("div.buttons", move(-1, "Visit sooner"), move(1, "Visit later")),
  );
}

/**
 * @param {Planning} planning
 * @param {Stop} stop
 * @param {number} index
 * @returns {Child}
 */
function row(planning, stop, index) {
  const { world, problems, snaps, isFresh } = planning;
  const { id } = stop;
  const { trip, unfolded, drafts } = state;
  const hasFault =
    !stop.place ||
    Object.keys({ ...problems, ...drafts }).some(
      (field) => field === id || field.startsWith(`${id}-`),
    );
  // A row with a fault is open, and stays so once the user works in it.
  const open = hasFault || (unfolded[id] ?? false);
  const { odds, arrival, warning } = figuresOf(planning, stop);
  const name = nameOf(stop, snaps);
  const day = trip.mode === "now" ? world.clock.now : trip.time;
  const hours = problems[`${id}-closes`]
    ? ""
    : world.clock.span(windowOf(stop, trip, world.clock), day);
  return h(
    "li.stop",
    { key: id, oninput: () => unfold(id, true) },
    h("b.pin.between", { "aria-hidden": true }, String(index + 1)),
    button(
      { class: "entry", "aria-expanded": open },
      () => unfold(id, !open),
      h("b.what", h("span.unseen", `Stop ${index + 1}: `), name),
      h("span.figure", { class: !isFresh && "stale" }, odds),
      h(
        "span.note",
        [hours, `${stop.minutes}\u00a0min`].filter(Boolean).join(" · "),
        " ",
        h("u", open ? "Close" : "Edit"),
      ),
      h("span.arrival", { class: !isFresh && "stale" }, arrival),
    ),
    guardedButton(
      { class: "icon remove", "aria-label": `Remove stop ${index + 1}` },
      () => removeStop(stop, name),
      "×",
    ),
    warning && h("p.warning", warning),
    open && editor(planning, stop, index),
  );
}

/**
 * @param {Planning} planning
 * @returns {Child}
 */
export function stopList(planning) {
  const rows = state.trip.stops.map((stop, index) => row(planning, stop, index));
  return rows.length > 0 && h("ol", { id: "stops" }, rows);
}
