// One journey, as its dispatcher sees it.
import { Answer, askAgain } from "../core/answer.js";
import { refusalOf, request } from "../core/api.js";
import { button, failure, freshness, note, guardedButton } from "../core/controls.js";
import { isUnderway, setUnderway } from "../core/deeds.js";
import { h } from "../core/dom.js";
import { copyLink, tell } from "../core/notices.js";
import { state, step } from "../core/state.js";
import { credentials } from "../core/token.js";
import {
  acceptButton,
  forkAdvice,
  FULL_ROUTES,
  journeyShapes,
  routeComparison,
  visitList,
  whereabouts,
} from "./parts.js";
import { activityOf, journeyPath, standingOf } from "./standing.js";

const GRACE_MS = 10_000;

/** @type {Answer<Journey>} */
const answers = new Answer();

/** @param {string} journey Its id, or empty for the list of all. */
export function openJourney(journey) {
  step({ journey, popup: undefined });
}

/**
 * @param {string} id
 * @returns {boolean}
 */
export function isEnding(id) {
  return isUnderway(`end ${id}`);
}

/**
 * The server cannot bring back a journey's links and fixes. So it is told only after a time in
 * which the user can undo it, or when the page closes.
 * @param {Journey} journey
 */
function end({ id, vehicle }) {
  const stopWaiting = () => {
    clearTimeout(timer);
    removeEventListener("pagehide", remove);
  };
  const remove = async () => {
    stopWaiting();
    try {
      await request(journeyPath(id), { method: "DELETE", headers: credentials(), keepalive: true });
    } catch (error) {
      if (refusalOf(error).code !== "NotFound")
        tell(`The journey of ${vehicle} goes on. ${refusalOf(error).message}`);
    }
    setUnderway(`end ${id}`, false);
    askAgain();
  };
  const undo = () => {
    stopWaiting();
    setUnderway(`end ${id}`, false);
  };
  tell(`The journey of ${vehicle} is ended, and its links with it.`, undo, GRACE_MS);
  const timer = setTimeout(remove, GRACE_MS);
  addEventListener("pagehide", remove);
  setUnderway(`end ${id}`, true);
  openJourney("");
}

/**
 * @param {string | undefined} path Of a link, as the server gives it.
 * @returns {string} The fragment that opens it.
 */
function fragmentOf(path = "") {
  return `#follow=${path.split("/").at(-1)}`;
}

/**
 * @param {Journey} journey
 * @param {Known<Journey>} known
 * @param {Clock} clock
 * @returns {Child}
 */
function describe(journey, known, clock) {
  const { reason } = standingOf(journey, clock);
  const { id, vehicle, position, better_route: better, decision } = journey;
  const heard = position
    ? `Last position at ${clock.tell(position.time * 1000)}.`
    : "No position yet.";
  const customerLink = (/** @type {JourneyStop} */ { link }, /** @type {string} */ title) =>
    button(
      { class: "customer-link", "aria-label": `Copy the customer's link: ${title}` },
      () => copyLink(fragmentOf(link), "The customer's link"),
      "Link",
    );
  return [
    h(
      "div",
      { id: "answer", role: "status", ...freshness(known) },
      h("p.headline", vehicle),
      h("p", `${activityOf(journey, clock)}. ${heard}`),
      reason && h("p.threat", reason),
    ),
    better &&
      h(
        "div.advice",
        freshness(known),
        routeComparison(journey),
        note(forkAdvice(journey)),
        acceptButton(journey, journeyPath(id)),
      ),
    !better && decision && h("p.hint", decision.instruction),
    h(
      "div.buttons",
      button(
        { id: "driver-link" },
        () => copyLink(fragmentOf(journey.driver_link), "The driver's link"),
        "Copy driver's link",
      ),
      guardedButton({ id: "end-journey" }, () => end(journey), "End journey"),
    ),
    h(
      "section",
      freshness(known),
      h("h2", "Stops, each with a link for its customer"),
      visitList(journey, clock, customerLink),
    ),
    note(`Journey ${id}`),
  ];
}

/**
 * @param {string} id
 * @param {Clock} clock
 * @returns {Pick<Scene, "panel" | "shapes" | "extent" | "route">}
 */
export function journeyDetail(id, clock) {
  const ask = async (/** @type {AbortSignal} */ signal) =>
    (await request(`${journeyPath(id)}?${FULL_ROUTES}`, { headers: credentials(), signal }))
      .journey;
  const known = answers.onlyTo(id, ask, state.happenings.find((event) => event.journey === id)?.id);
  const isGone = known.error?.code === "NotFound";
  const journey = isGone ? undefined : known.value;
  const back = button(
    { id: "all-journeys", class: "back" },
    () => openJourney(""),
    "‹ All journeys",
  );
  if (!journey) {
    const why = isGone ? "This journey has been ended." : "Asking the server…";
    return {
      panel: [back, (!isGone && failure(known)) || h("p.hint", why)],
    };
  }
  const lines = [journey.route, journey.better_route].flatMap(
    (route) => route?.geometry.coordinates ?? [],
  );
  const places = [whereabouts(journey), ...journey.stops.map(({ location }) => location), ...lines];
  return {
    panel: [back, failure(known), describe(journey, known, clock)],
    shapes: journeyShapes(journey),
    extent: { subject: `journey ${id} ${journey.better_route?.offer}`, places },
    route: journey.route ?? undefined,
  };
}
