// What the server has been told and cannot act on.
import { Answer } from "../core/answer.js";
import { request } from "../core/api.js";
import { freshness } from "../core/controls.js";
import { h } from "../core/dom.js";
import { count } from "../core/words.js";

/** @type {Answer<{unplaced_incidents: number, status: string}>} */
const answers = new Answer();

/** @returns {Child} Nothing while all is well. */
export function serverWarnings() {
  const known = answers.to("", (signal) => request("health", { signal }));
  const { unplaced_incidents: unplaced = 0, status } = known.value ?? {};
  const warnings = [
    unplaced > 0 && `Left out of routes, with no road on this map: ${count(unplaced, "incident")}.`,
    status === "degraded" && "The server cannot store new reports just now.",
  ].filter(Boolean);
  if (warnings.length === 0) return undefined;
  return h(
    "div",
    freshness(known),
    warnings.map((text) => h("p.warning", text)),
  );
}
