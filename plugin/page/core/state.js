// The page's one state. Whatever is shown follows from it and from the server's answers. Part of it
// is also in the address, so that a link or the back button restores it.
import { readLink, writeLink } from "./link.js";

/** Browsers refuse to rewrite the address as often as a slider moves. */
const ADDRESS_PAUSE_MS = 200;

/**
 * What belongs to the link that was open, and goes when another is opened.
 * @satisfies {Partial<State>}
 */
const AT_REST = {
  drafts: {},
  pointing: "",
  filter: "",
  popup: undefined,
  namedRoute: "",
  pasteNotes: [],
  sharing: { on: false, sent: 0 },
};

/** @type {State} */
const current = {
  ...readLink(location.hash),
  ...AT_REST,
  fits: 0,
  report: undefined,
  paste: undefined,
  start: undefined,
  tokenRequest: undefined,
  underway: [],
  notices: [],
  baseMap: false,
  unfolded: {},
  happenings: [],
};

/** @type {Readonly<State>} */
export const state = current;

let draw = () => {};
let drawIsDue = false;
let addressTimer = 0;

/** Draws the page once the running action is over. */
export function redraw() {
  if (drawIsDue) return;
  drawIsDue = true;
  queueMicrotask(() => {
    drawIsDue = false;
    draw();
  });
}

/** @param {"pushState" | "replaceState"} how */
function writeAddress(how) {
  clearTimeout(addressTimer);
  const fragment = writeLink(state);
  if (fragment !== (location.hash || "#")) history[how]({ madeHere: true }, "", fragment);
}

/** @param {Partial<State>} fields */
export function change(fields) {
  Object.assign(current, fields);
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => writeAddress("replaceState"), ADDRESS_PAUSE_MS);
  redraw();
}

/** @param {Partial<State>} fields A change that the back button undoes. */
export function step(fields) {
  writeAddress("replaceState");
  change(fields);
  writeAddress("pushState");
}

/**
 * @param {() => void} drawPage
 * @param {(origin: "own" | "foreign") => void} opened Is called at the start, and for each other
 *   link that is opened. One that this tab has written is its own, as after a reload.
 */
export function followState(drawPage, opened) {
  draw = drawPage;
  const origin = () => (history.state?.madeHere ? "own" : "foreign");
  addEventListener("popstate", () => {
    change({ ...AT_REST, ...readLink(location.hash) });
    opened(origin());
  });
  opened(origin());
  redraw();
}
