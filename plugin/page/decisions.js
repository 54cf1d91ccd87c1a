// The forks at which news of the traffic should change a driver's way.
import { after } from "./clock.js";
import { button, element, note, section } from "./dom.js";
import { duration, percent } from "./words.js";

/** @typedef {import("./plan-panel.js").Actions} Actions */
/** @typedef {import("./dom.js").Child} Child */
/** @typedef {Decision & {label: string}} Labelled */

const MOST_NUMBERED = 3;
/** Whether the list of minor ones is open. It stays so from one plan to the next. */
let minorOpen = false;

/**
 * @param {Policy} policy
 * @returns {Labelled[]} In driving order. Only those that save most on average have a number.
 */
export function labelDecisions({ policy: { decisions } }) {
  const worth = (/** @type {Decision} */ { rules }) =>
    rules.reduce((sum, { probability, saving }) => sum + probability * saving, 0);
  const major = [...decisions].sort((a, b) => worth(b) - worth(a)).slice(0, MOST_NUMBERED);
  let count = 0;
  return decisions.map((decision) => ({ ...decision, label: major.includes(decision) ? String(++count) : "" }));
}

/**
 * @param {Condition} condition
 * @param {string} key
 * @param {Actions} actions
 * @returns {Child[]}
 */
function conditionOf({ incident, clear, name, location }, key, actions) {
  const road = name.split(";")[0];
  const link = (/** @type {string} */ text) =>
    button({ class: "link", "data-key": key }, () => actions.reveal(location), text);
  if (!incident) return [link(`this stretch${road && ` of ${road}`}`), clear ? " is clear" : " has a queue"];
  return [link(`the ${actions.kindOf(incident)}${road && ` on ${road}`}`), clear ? " has cleared" : " is still there"];
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Labelled} decision
 * @param {Actions} actions
 * @returns {HTMLElement}
 */
function rowOf({ clock, departure }, { label, location, reached_after: reached, rules, otherwise }, actions) {
  const advice = rules.flatMap((rule, index) => [
    element("p", {}, "If ",
      ...rule.if.flatMap((condition, place) => [
        place > 0 && " and ",
        ...conditionOf(condition, `condition ${location} ${index} ${place}`, actions),
      ]),
      `${rule.text.slice(rule.text.lastIndexOf(", take "))}.`),
    note(`Saves ${duration(rule.saving)}, on ${percent(rule.probability)} of trips.`),
  ]);
  const marks = { class: "decision", "aria-label": `Show decision point ${label}`, "data-key": `decision ${location}` };
  return element("li", {},
    button(marks, () => actions.reveal(location), label),
    element("div", {}, ...advice, note(`${otherwise.text}. Decide at ${clock.time(after(departure, reached))}.`)));
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Actions} actions
 * @returns {HTMLElement}
 */
export function decisionList(plan, actions) {
  const title = "Decision points";
  if (typeof plan.policy === "string") return section(title, note(`They could not be worked out. ${plan.policy}`));
  const decisions = labelDecisions(plan.policy);
  if (decisions.length === 0) return section(title, note("None: no news on the way is likely to make a detour pay."));

  const list = (/** @type {Labelled[]} */ some) =>
    element("ul", { class: "decisions" }, ...some.map((decision) => rowOf(plan, decision, actions)));
  const minor = decisions.filter(({ label }) => !label);
  const rest = element("details", minorOpen ? { open: "" } : {},
    element("summary", { "data-key": "minor" }, `${minor.length} more, of less weight`), list(minor));
  rest.addEventListener("toggle", () => (minorOpen = rest.open));
  return section(title, list(decisions.filter(({ label }) => label)), minor.length > 0 && rest);
}
