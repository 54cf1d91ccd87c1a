// Reporting an incident: the button, the click on a road, and the form.
import { askAgain } from "../core/answer.js";
import { Refusal, refusalOf } from "../core/api.js";
import { button, dialog, note, select } from "../core/controls.js";
import { randomId } from "../core/deeds.js";
import { find, h } from "../core/dom.js";
import { dismiss, tell } from "../core/notices.js";
import { change, state } from "../core/state.js";
import { write } from "../core/token.js";
import { compass, roadName } from "../core/words.js";
import { pickRoad } from "../map/pick.js";
import { badge } from "../map/shapes.js";

/** @type {[string, string][]} */
const KINDS = [
  ["accident", "Accident"],
  ["incident", "Breakdown or obstacle"],
  ["congestion", "Queue"],
  ["roadworks", "Roadworks"],
  ["closure", "Road closed"],
];
/** @type {[number, string][]} */
const MINUTES = [
  [15, "About 15 minutes"],
  [30, "About 30 minutes"],
  [60, "About 1 hour"],
  [120, "About 2 hours"],
  [240, "About 4 hours"],
];

/** @type {Promise<unknown>} The last attempt to send a report. */
let sending = Promise.resolve();

/** @returns {Child} */
export function reportButton() {
  const isOn = state.pointing === "incident";
  const toggle = () => {
    change({ pointing: isOn ? "" : "incident", popup: undefined });
    if (!isOn) find("map").focus();
  };
  return [
    button(
      { id: "report", "aria-pressed": isOn, "aria-label": "Report an incident" },
      toggle,
      h("span", isOn ? "Cancel" : "Report an incident"),
    ),
    isOn && h("p.prompt", { role: "status" }, "Click the road where the incident is."),
  ];
}

/**
 * @param {LonLat} place
 * @param {Route | undefined} route A click near it means its side of the road.
 */
export async function beginReport(place, route) {
  change({ pointing: "" });
  const at = await pickRoad(place, route).catch(refusalOf);
  if (at instanceof Refusal) tell(at.message);
  else if (!at) tell("There is no road there. Zoom in, and click on one.");
  else
    change({
      report: {
        id: `map-${randomId()}`,
        at,
        kind: "accident",
        direction: "along",
        minutes: 0,
        note: "",
      },
    });
}

/**
 * @param {object} body As the server takes it, with one incident.
 * @returns {Promise<void>}
 */
export async function postIncidents(body) {
  const { skipped } = await write("POST", "incidents/v1", body);
  if (skipped.length > 0) throw new Refusal("Skipped", `The server says: ${skipped[0].reason}.`);
}

/**
 * @param {IncidentForm} form
 * @returns {number}
 */
function bearingOf({ at, direction }) {
  return Math.round(at.bearing + (direction === "against" ? 180 : 0)) % 360;
}

/**
 * @param {IncidentForm} form
 * @returns {object} As the server takes it.
 */
function recordOf(form) {
  const { id, kind, at, direction, minutes } = form;
  const side = direction === "both" ? "Both directions" : `Heading ${compass(bearingOf(form))}`;
  return {
    id,
    kind,
    location: at.location,
    bearing: bearingOf(form),
    direction: direction === "both" ? "both" : undefined,
    mean_remaining_s: minutes * 60 || undefined,
    description: [side, form.note.trim()].filter(Boolean).join(": "),
  };
}

/**
 * Takes back a report that the server has, or may have, and says truly how that went.
 * @param {string} id
 */
async function withdraw(id) {
  const waiting = tell("Taking the report back…", undefined, 120_000);
  await sending;
  const outcome = await write("DELETE", `incidents/v1/${id}`).catch(refusalOf);
  dismiss(waiting);
  if (!(outcome instanceof Refusal)) tell("The report had been saved, and is now taken back.");
  else if (outcome.code === "NotFound") tell("The report was not saved.");
  else tell(`The report may be saved. ${outcome.message}`, () => withdraw(id));
  askAgain();
}

/**
 * Sending again after a failure that came too late replaces the incident, and adds no second.
 * @param {IncidentForm} form
 */
async function send(form) {
  change({ report: { ...form, busy: true, problem: "" } });
  const failure = await postIncidents({ incidents: [recordOf(form)] }).catch(refusalOf);
  if (state.report?.id !== form.id) return;
  if (failure) {
    const inDoubt = form.inDoubt || failure.code === "Unreachable";
    const problem = `${inDoubt ? "It may not be saved." : "It is not saved."} ${failure.message}`;
    change({ report: { ...form, problem, inDoubt } });
  } else {
    change({ report: undefined });
    tell("The incident is reported.", () => withdraw(form.id));
    askAgain();
  }
}

/**
 * @param {RoadPoint} at
 * @returns {[string, string][]} A major road that is one-way has its other carriageway beside it.
 */
function directionsAt({ bearing, road }) {
  /** @type {[string, string][]} */
  const options = [
    ["along", `Heading ${compass(bearing)}`],
    ["against", `Heading ${compass(bearing + 180)}`],
    ["both", "Both directions"],
  ];
  return road.oneway && !/^(motorway|trunk|primary)$/.test(road.class)
    ? options.slice(0, 1)
    : options;
}

/** @returns {Child} */
export function reportDialog() {
  const form = state.report;
  if (!form) return undefined;
  const { id, at, kind, direction, minutes, busy, problem, inDoubt } = form;
  const edit = (/** @type {Partial<IncidentForm>} */ fields) =>
    change({ report: { ...form, ...fields } });
  const cancel = () => {
    change({ report: undefined });
    if (busy || inDoubt) withdraw(id);
  };
  const road =
    roadName(at.road.ref || at.road.name) ||
    (at.road.class.endsWith("_link") ? "a slip road" : "this road");
  const usual = kind === "closure" ? "Until it is cleared" : "As long as usual";
  const labelled = (/** @type {string} */ label, /** @type {Child} */ control) =>
    h("label.beside", h("span", label), control);
  return dialog(
    {
      id: "report-dialog",
      title: `Incident on ${road}`,
      action: "Report",
      busy: busy ? "Reporting…" : "",
      problem,
      submit: () => (sending = send(form)),
      cancel,
    },
    labelled(
      "What",
      select({ id: "report-kind", value: kind }, KINDS, (word) => edit({ kind: word })),
    ),
    labelled(
      "Direction",
      select({ id: "report-direction", value: direction }, directionsAt(at), (word) =>
        edit({ direction: word }),
      ),
    ),
    labelled(
      "Will last",
      select({ id: "report-minutes", value: minutes }, [[0, usual], ...MINUTES], (text) =>
        edit({ minutes: Number(text) }),
      ),
    ),
    labelled(
      "Note",
      h("input", {
        id: "report-note",
        value: form.note,
        maxlength: 400,
        placeholder: "Optional",
        autocomplete: "off",
        oninput: ({ target }) => edit({ note: target.value }),
      }),
    ),
    note("A queue reaches back from this point. Everyone on this server is routed by it."),
  );
}

/** @returns {Shape[]} An arrow where the incident will be. */
export function reportShapes() {
  const form = state.report;
  if (!form) return [];
  const eighth = Math.round(bearingOf(form) / 45);
  const text = form.direction === "both" ? "↕⤢↔⤡"[eighth % 4] : "↑↗→↘↓↙←↖"[eighth % 8];
  return [badge(form.at.location, { id: form.id, look: "pending-report", text })];
}
