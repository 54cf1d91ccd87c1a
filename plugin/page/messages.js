// What the page tells the user: problems in the panel, and short notices over the map.
import { find } from "./dom.js";

const notice = find("notice", HTMLElement);
/** @type {Record<string, string>} */
const problems = {};
let timer = 0;

/**
 * @param {"trip" | "reach" | "server"} topic Each has one message at a time.
 * @param {string} message Empty once it is solved.
 */
export function setProblem(topic, message) {
  problems[topic] = message;
  const text = problems.server || problems.trip || problems.reach || "";
  const node = find("problem", HTMLElement);
  if (node.textContent !== text) node.textContent = text;
}

/** @param {string} message Stays until the next one. */
export function prompt(message) {
  clearTimeout(timer);
  notice.textContent = message;
}

/** @param {string} message Goes by itself, after time to read it. */
export function tell(message) {
  prompt(message);
  timer = setTimeout(() => prompt(""), 3000 + 60 * message.length);
}
