// Starts a plan as a journey that the server follows.
import { askAgain } from "../core/answer.js";
import { refusalOf } from "../core/api.js";
import { dialog, note } from "../core/controls.js";
import { randomId } from "../core/deeds.js";
import { h } from "../core/dom.js";
import { tell } from "../core/notices.js";
import { change, state, step } from "../core/state.js";
import { write } from "../core/token.js";
import { clipped } from "../core/words.js";
import { journeyPath } from "../journeys/standing.js";
import { nameOf } from "./names.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */

export function openStart() {
  change({ start: { id: `round-${randomId()}`, vehicle: "" } });
}

/**
 * @param {Plan} plan
 * @param {Planned} route
 * @param {import("./names.js").Snaps} snaps
 * @returns {object} As the server takes it, but for its vehicle.
 */
function journeyOf({ trip, clock, calls, places, routes }, route, snaps) {
  return {
    profile: trip.vehicle || "driving",
    locations: places,
    names: calls.map((call) => clipped(nameOf(call, snaps))),
    depart_at: route.departure > clock.now ? route.departure / 1000 : undefined,
    service_times: calls.map(({ minutes = 0 }) => Math.round(60 * minutes)),
    time_windows: calls.map(({ window }, index) => {
      const [opens, closes] =
        index === calls.length - 1 && trip.mode === "arrive" ? [null, trip.time] : window;
      return opens || closes ? [opens && opens / 1000, closes && closes / 1000] : null;
    }),
    geometry: route === routes[0] ? undefined : route.geometry,
    height: trip.height || undefined,
    weight: trip.weight || undefined,
  };
}

/**
 * @param {NonNullable<State["start"]>} form
 * @param {object} journey
 */
async function send(form, journey) {
  const vehicle = clipped(form.vehicle, 100);
  if (!vehicle)
    return change({ start: { ...form, problem: "Say which vehicle or driver it is for." } });
  change({ start: { ...form, problem: "", busy: true } });
  const isOpen = () => state.start?.id === form.id;
  const path = journeyPath(form.id);
  try {
    await write("PUT", `${path}?overview=false`, { ...journey, vehicle });
    if (isOpen()) return step({ start: undefined, tab: "fleet", journey: form.id, pointing: "" });
    await write("DELETE", path);
    tell("Cancelled. The journey had started already, and is removed again.");
  } catch (error) {
    const { code, message } = refusalOf(error);
    const problem = `${code === "Unreachable" ? "It may not have started." : "It has not started."} ${message}`;
    if (isOpen()) change({ start: { ...form, problem } });
    else tell(`${message} Look under Fleet whether the journey has started.`);
  } finally {
    askAgain();
  }
}

/**
 * @param {import("./scene.js").Planning} planning
 * @returns {Child}
 */
export function startDialog({ plan, route, snaps }) {
  const form = state.start;
  if (!form || !plan || !route) return undefined;
  const when = route.departure > plan.clock.now ? `at ${plan.clock.tell(route.departure)}` : "now";
  return dialog(
    {
      id: "start-dialog",
      title: "Start as a journey",
      action: "Start",
      busy: form.busy ? "Starting…" : "",
      problem: form.problem,
      submit: () => send(form, journeyOf(plan, route, snaps)),
      cancel: () => change({ start: undefined }),
    },
    h(
      "label",
      h("span", "Vehicle or driver"),
      h("input", {
        id: "start-vehicle",
        value: form.vehicle,
        maxlength: 100,
        placeholder: "Such as van-7",
        oninput: ({ target }) => change({ start: { ...form, vehicle: target.value } }),
      }),
    ),
    note(
      `It leaves ${when}, and gets links for the driver and the customers. `,
      "If the vehicle has a tracker, use the name that the tracker sends. ",
      route !== plan.routes[0] && "It keeps to the route that you chose, and so gets no advice.",
    ),
  );
}
