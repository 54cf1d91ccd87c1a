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
 * @param {Rule[]} rules
 * @returns {number} The seconds that they save on the average trip.
 */
function worthOf(rules) {
  return rules.reduce((sum, { probability, saving }) => sum + probability * saving, 0);
}

/**
 * @param {Policy} policy
 * @returns {Labelled[]} In driving order. Only those that save most on average have a number.
 */
export function labelDecisions({ policy: { decisions } }) {
  const major = [...decisions]
    .sort((a, b) => worthOf(b.rules) - worthOf(a.rules))
    .slice(0, MOST_NUMBERED);
  let count = 0;
  return decisions.map((decision) => ({
    ...decision,
    label: major.includes(decision) ? String(++count) : "",
  }));
}

/**
 * @param {Condition} condition
 * @param {Actions} actions
 * @returns {string}
 */
function conditionOf({ incident, clear, name }, actions) {
  const road = name.split(";")[0];
  if (!incident) return `${road || "the road"} ahead ${clear ? "is clear" : "has a queue"}`;
  return `the ${actions.kindOf(incident)}${road && ` on ${road}`} ${clear ? "has cleared" : "is still there"}`;
}

/**
 * @param {Decision} decision
 * @param {Actions} actions
 * @returns {Child[]} Rules that read the same, such as for two stretches of one road, are one.
 */
function adviceOf({ location, rules }, actions) {
  /** @type {Map<string, Rule[]>} */
  const alike = new Map();
  for (const rule of rules) {
    const conditions = new Set(rule.if.map((condition) => conditionOf(condition, actions)));
    const text = `If ${[...conditions].join(" and ")}${rule.text.slice(rule.text.lastIndexOf(", take "))}.`;
    alike.set(text, [...(alike.get(text) ?? []), rule]);
  }
  return [...alike].flatMap(([text, group]) => {
    const chance = group.reduce((sum, { probability }) => sum + probability, 0);
    const saving = chance > 0 ? worthOf(group) / chance : group[0].saving;
    const places = group.flatMap((rule) => rule.if.map((condition) => condition.location));
    const reveal = () => actions.reveal(places);
    return [
      element("p", {}, text),
      note(
        `Saves ${duration(saving)}, on ${percent(chance)} of trips. `,
        button({ class: "link", "data-key": `rule ${location} ${places}` }, reveal, "Show where"),
      ),
    ];
  });
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Labelled} decision
 * @param {Actions} actions
 * @returns {HTMLElement}
 */
function rowOf({ clock, departure }, decision, actions) {
  const { label, location, reached_after: reached, otherwise } = decision;
  const marks = {
    class: "decision",
    "aria-label": `Show decision point ${label}`,
    "data-key": `decision ${location}`,
  };
  return element(
    "li",
    {},
    button(marks, () => actions.reveal([location]), label),
    element(
      "div",
      {},
      ...adviceOf(decision, actions),
      note(`${otherwise.text}. Decide at ${clock.time(after(departure, reached))}.`),
    ),
  );
}

/**
 * @param {import("./plan.js").Plan} plan
 * @param {Actions} actions
 * @returns {HTMLElement}
 */
export function decisionList(plan, actions) {
  const title = "Decision points";
  if (typeof plan.policy === "string")
    return section(title, note(`They could not be worked out. ${plan.policy}`));
  const decisions = labelDecisions(plan.policy);
  if (decisions.length === 0)
    return section(title, note("None: no news on the way is likely to make a detour pay."));

  const list = (/** @type {Labelled[]} */ some) =>
    element(
      "ul",
      { class: "decisions" },
      ...some.map((decision) => rowOf(plan, decision, actions)),
    );
  const minor = decisions.filter(({ label }) => !label);
  const rest = element(
    "details",
    minorOpen ? { open: "" } : {},
    element("summary", { "data-key": "minor" }, `${minor.length} more, of less weight`),
    list(minor),
  );
  rest.addEventListener("toggle", () => (minorOpen = rest.open));
  return section(title, list(decisions.filter(({ label }) => label)), minor.length > 0 && rest);
}
