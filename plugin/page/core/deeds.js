// Changes that the server makes, and that a button waits for.
import { askAgain } from "./answer.js";
import { refusalOf } from "./api.js";
import { tell } from "./notices.js";
import { change, state } from "./state.js";

/**
 * @param {string} name Of a deed.
 * @returns {boolean}
 */
export function isUnderway(name) {
  return state.underway.includes(name);
}

/**
 * @param {string} name Of a deed.
 * @param {boolean} is
 */
export function setUnderway(name, is) {
  change({
    underway: is ? [...state.underway, name] : state.underway.filter((other) => other !== name),
  });
}

/**
 * Does something once at a time, and says so if it fails.
 * @param {string} name Such as "clear a6-bridge".
 * @param {string} failed What to say before the reason.
 * @param {() => Promise<unknown>} deed
 * @param {"undoing"} [purpose] An undo that may yet succeed is offered again.
 */
export async function attempt(name, failed, deed, purpose) {
  if (isUnderway(name)) return;
  setUnderway(name, true);
  try {
    await deed();
  } catch (error) {
    const { code, message } = refusalOf(error);
    const again =
      purpose && code !== "Skipped" ? () => attempt(name, failed, deed, purpose) : undefined;
    tell(`${failed} ${message}`, again);
  } finally {
    setUnderway(name, false);
    askAgain();
  }
}

/** @returns {string} For something new on the server, so that sending it twice makes only one. */
export function randomId() {
  return crypto.getRandomValues(new Uint32Array(1))[0].toString(36);
}
