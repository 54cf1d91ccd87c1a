// Opens a journey's link. Only the server's answer says whether it is a driver's or a customer's.
import { Answer } from "../core/answer.js";
import { request } from "../core/api.js";
import { failure } from "../core/controls.js";
import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { customerScene } from "./customer.js";
import { driverScene } from "./driver.js";
import { FULL_ROUTES } from "./parts.js";

/** @type {Answer<{journey?: Journey, stop?: Visit & {as_of: number}}>} */
const answers = new Answer();

/**
 * @param {World} world
 * @returns {Scene}
 */
export function followScene({ clock }) {
  const path = `follow/v1/${encodeURIComponent(state.follow)}`;
  const known = answers.onlyTo(
    path,
    (signal) => request(`${path}?${FULL_ROUTES}`, { signal }),
    state.sharing.sent,
  );
  const { journey, stop } = known.value ?? {};
  if (known.error?.code === "NotFound")
    return {
      panel: h("p.problem", { role: "alert" }, "This link is wrong, or its journey is over."),
    };
  if (stop) return customerScene(stop, known, clock);
  if (!journey) return { panel: failure(known) ?? h("p.hint", "Asking the server…") };
  const shares = state.sharing.on && journey.status !== "finished";
  return { ...driverScene(journey, known, path, clock), sharesWith: shares ? path : "" };
}
