// The form with a trip's places, its time and its vehicle.
import { button, fold, guardedButton, select } from "../core/controls.js";
import { attempt, isUnderway } from "../core/deeds.js";
import { find, h } from "../core/dom.js";
import { problemAt, readAmount, setDraft, textField } from "../core/field.js";
import { tell } from "../core/notices.js";
import { change, state } from "../core/state.js";
import { nameOf } from "./names.js";
import { openPaste, pasteNotes } from "./paste.js";
import { placeField } from "./place-field.js";
import { bestOrder } from "./plan.js";
import { reachFields } from "./reach.js";
import { stopList } from "./stops.js";
import { addStop, editTrip, replaceInTrip, reverseTrip } from "./trip.js";
import { whenFields } from "./when.js";

/** @typedef {import("./scene.js").Planning} Planning */

const ENDS = {
  from: { letter: "A", label: "Start", placeholder: "Start: type, or click the map" },
  to: { letter: "B", label: "Destination", placeholder: "Destination" },
};

/** @param {"from" | "to"} end */
function removeEnd(end) {
  setDraft(end, undefined);
  if (state.trip[end]) replaceInTrip({ [end]: undefined }, `${ENDS[end].letter} is removed.`);
}

/**
 * @param {Planning} planning
 * @param {"from" | "to"} end
 * @param {Child} control Stands beside it.
 * @returns {Child}
 */
function endRow({ world, problems, snaps }, end, control) {
  const { letter, label, placeholder } = ENDS[end];
  const spot = state.trip[end];
  const returns = end === "to" && state.trip.stops.length > 0;
  const isUnsettled = spot !== undefined && !spot.place;
  return h(
    "div.row",
    h("b.pin", { class: end, "aria-hidden": true }, letter),
    placeField({
      id: end,
      label,
      placeholder: returns ? "Back to A, or a destination" : placeholder,
      value: spot ? (isUnsettled ? spot.name : nameOf(spot, snaps)) : "",
      problem: isUnsettled ? "Choose where this is." : problems[end],
      isUnsettled,
      corners: world.corners,
      take: (found) =>
        found ? editTrip({ [end]: { ...found, label: "" } }, "fit") : removeEnd(end),
    }),
    control,
  );
}

/**
 * @param {Planning} planning
 * @returns {Child} While it is there, a click on the map adds a stop too.
 */
function newStopRow({ world }) {
  const close = () => {
    setDraft("new-stop", undefined);
    change({ pointing: "" });
  };
  return h(
    "div.row",
    { mounted: () => find("new-stop").focus() },
    h("b.pin.between", { "aria-hidden": true }, "+"),
    placeField({
      id: "new-stop",
      label: "Next stop",
      placeholder: "Next stop: type, or click the map",
      value: "",
      corners: world.corners,
      take: (found) => found && addStop({ ...found, label: "" }, "fit"),
    }),
    button({ class: "icon", "aria-label": "Add no more stops" }, close, "✓"),
  );
}

/** @param {import("./plan.js").Plan} plan */
async function reorder(plan) {
  const { trip } = state;
  const ids = await bestOrder(plan);
  if (state.trip !== trip) return tell("The round has changed meanwhile, so its order stays.");
  const rank = (/** @type {Stop} */ { id }) => (ids.includes(id) ? ids.indexOf(id) : ids.length);
  const stops = [...trip.stops].sort((one, other) => rank(one) - rank(other));
  if (stops.every((stop, index) => stop === trip.stops[index]))
    return tell("This is the best order already.");
  return replaceInTrip({ stops }, "The stops are now in the best order.");
}

/**
 * @param {Planning} planning
 * @returns {Child}
 */
function roundButtons({ plan, isFresh }) {
  const { from, stops, to } = state.trip;
  const order = () => plan && attempt("order", "The order stays.", () => reorder(plan));
  const clear = () => {
    change({ drafts: {}, pasteNotes: [] });
    replaceInTrip({ from: undefined, stops: [], to: undefined }, "The trip is cleared.");
  };
  return h(
    "div.buttons.quiet",
    button(
      { id: "add-stop", disabled: state.pointing === "stop" },
      () => change({ pointing: "stop" }),
      "Add stops",
    ),
    button({ id: "paste" }, openPaste, "Paste a round"),
    stops.length > 1 &&
      button({ id: "best-order", disabled: !isFresh || isUnderway("order") }, order, "Best order"),
    (from || to || stops.length > 0) && button({ id: "reset" }, clear, "Clear all"),
  );
}

/**
 * @param {Planning} planning
 * @returns {Child}
 */
function vehicleFold({ world: { vehicles }, problems }) {
  const { trip, reach, drafts } = state;
  const vehicle = trip.vehicle || (vehicles.find((word) => word === "car") ?? vehicles[0]);
  const { marks, message } = problemAt("vehicle", problems.vehicle);
  const words = [...new Set([...vehicles, vehicle])];
  /** @type {(key: "height" | "weight", label: string, unit: string, example: string) => Child} */
  const size = (key, label, unit, example) =>
    textField(
      {
        id: key,
        label: `${label}, ${unit}`,
        value: String(trip[key] || ""),
        problem: problems[key],
        take: (text) => {
          const amount = readAmount(text, unit);
          return amount === undefined
            ? `Give a number, such as ${example}.`
            : editTrip({ [key]: amount });
        },
      },
      { inputmode: "decimal", placeholder: "As usual" },
    );
  const choice = select(
    { id: "vehicle", value: vehicle, ...marks },
    words.map((word) => [word, word]),
    (word) => editTrip({ vehicle: word }),
  );
  const content = () => [
    h(
      "div.fields",
      words.length > 1 && [h("label", h("span", "Vehicle"), choice), message],
      size("height", "Height", "m", "3.8"),
      size("weight", "Weight", "t", "7.5"),
    ),
    reachFields(),
  ];
  // What changes the answer is never out of sight.
  const settings = [
    trip.vehicle,
    trip.height && `${trip.height} m`,
    trip.weight && `${trip.weight} t`,
  ];
  const title = ["Vehicle and reach", settings.filter(Boolean).join(", ")]
    .filter(Boolean)
    .join(": ");
  const hasFault = ["vehicle", "height", "weight"].some((id) => problems[id] || drafts[id]);
  return fold("more", title, content, hasFault ? "held open" : reach > 0 ? "open" : "closed");
}

/**
 * @param {Planning} planning
 * @returns {Child}
 */
export function tripForm(planning) {
  const swap = { id: "swap", class: "icon", "aria-label": "Reverse the trip", title: "Reverse" };
  const remove = { id: "no-end", class: "icon", "aria-label": "Remove the destination" };
  return h(
    "div",
    { id: "trip", role: "group", "aria-label": "Trip" },
    pasteNotes(),
    endRow(planning, "from", button(swap, reverseTrip, "⇅")),
    stopList(planning),
    state.pointing === "stop" && newStopRow(planning),
    endRow(
      planning,
      "to",
      guardedButton(remove, () => removeEnd("to"), "×"),
    ),
    roundButtons(planning),
    whenFields(planning),
    vehicleFold(planning),
  );
}
