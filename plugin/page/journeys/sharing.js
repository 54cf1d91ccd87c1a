// Sends the phone's position to its journey, from when the driver agrees until the driver stops it.
import { Refusal, refusalOf, request } from "../core/api.js";
import { button, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state } from "../core/state.js";

const PAUSE_MS = 10_000;
/** An hour's worth, for a phone that has no connection. */
const MOST_WAITING = 360;

/** @type {{watch: number, timer: number, screen?: Promise<WakeLockSentinel | void>} | undefined} */
let running;
/** @type {GeolocationPosition | undefined} The newest, until it joins those that wait. */
let newest;
/** @type {object[]} */
let waiting = [];

/** @param {Partial<State["sharing"]>} fields */
function report(fields) {
  change({ sharing: { ...state.sharing, ...fields } });
}

/** @param {string} path Of the driver's link. */
async function send(path) {
  if (newest) {
    const { timestamp, coords } = newest;
    const fix = { time: Math.round(timestamp / 1000), lon: coords.longitude, lat: coords.latitude };
    const speed = coords.speed === null ? undefined : 3.6 * coords.speed;
    const bearing = Number.isFinite(coords.heading) ? coords.heading : undefined;
    waiting = [...waiting, { ...fix, accuracy: coords.accuracy, bearing, speed_kmh: speed }].slice(
      -MOST_WAITING,
    );
    newest = undefined;
  }
  const fixes = waiting.splice(0);
  if (fixes.length === 0) return;
  const answer = await request(`${path}/positions`, {
    method: "POST",
    body: JSON.stringify(fixes),
  }).catch(refusalOf);
  if (!running) return;
  if (answer instanceof Refusal) {
    waiting.unshift(...fixes);
    report({ problem: `${answer.message} Your positions are kept, and sent later.` });
  } else {
    const problem =
      answer.applied > 0 ? "" : `The position was not used: ${answer.skipped[0]?.reason}.`;
    report({ sent: state.sharing.sent + 1, problem });
  }
}

/** A browser gives no position while the screen is off, and drops this lock when it is hidden. */
function keepScreenOn() {
  if (running && !document.hidden)
    running.screen = navigator.wakeLock?.request("screen").catch(() => {});
}

/** @param {string} path Of the driver's link. */
function start(path) {
  let isFirst = true;
  const located = (/** @type {GeolocationPosition} */ position) => {
    newest = position;
    if (isFirst) send(path);
    isFirst = false;
  };
  const failed = (/** @type {GeolocationPositionError} */ { code, PERMISSION_DENIED }) => {
    if (code === PERMISSION_DENIED)
      report({ on: false, problem: "The phone does not allow this page to know its position." });
    else report({ problem: "The phone cannot find its position." });
  };
  const watch = navigator.geolocation.watchPosition(located, failed, { enableHighAccuracy: true });
  running = { watch, timer: setInterval(() => send(path), PAUSE_MS) };
  keepScreenOn();
}

document.addEventListener("visibilitychange", keepScreenOn);

/** @param {string} path Of the driver's link to share with; empty for none. */
export function shareWith(path) {
  if (path && !running) start(path);
  if (path || !running) return;
  navigator.geolocation.clearWatch(running.watch);
  clearInterval(running.timer);
  running.screen?.then((lock) => lock?.release());
  [running, newest, waiting] = [undefined, undefined, []];
}

/** @returns {Child} */
export function sharingControl() {
  const { on, sent, problem } = state.sharing;
  if (!isSecureContext)
    return note("This page came without HTTPS, so it cannot send your position.");
  const what = !on
    ? "Your dispatcher then sees where you are, and customers see when you come. Nothing is sent until you press it."
    : sent > 0
      ? "Your position is being sent. Keep this page open."
      : "Waiting for the phone's position…";
  return h(
    "div",
    { id: "sharing" },
    button(
      { id: "share", "aria-pressed": on },
      () => report({ on: !on, sent: 0, problem: "" }),
      on ? "Stop sharing my position" : "Share my position",
    ),
    problem ? h("p.problem", { role: "alert" }, problem) : note(what),
  );
}
