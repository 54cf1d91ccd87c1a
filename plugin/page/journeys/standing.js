// How a journey stands: what it does next, how endangered it is, and why.
import { duration, incidentName } from "../core/words.js";
import { costliestFirst, RISKY } from "../route/odds.js";

/**
 * @typedef {object} Standing
 * @property {Journey} journey
 * @property {JourneyStop | undefined} next
 * @property {JourneyStop | undefined} weakest The stop ahead whose window is least sure.
 * @property {number} chance That of its window: 1 if there is none, and 0 if no road leads on.
 * @property {boolean} isFlagged Whether a dispatcher should look at it.
 * @property {string} reason Why.
 */

/** Less than this is no reason: in seconds for an incident and a start, and as a factor for pace. */
const NOTABLE = { delay: 60, lateStart: 300, pace: 1.15 };

/**
 * @param {string} id
 * @returns {string}
 */
export function journeyPath(id) {
  return `journeys/v1/${encodeURIComponent(id)}`;
}

/**
 * @param {Visit} visit
 * @returns {TimeWindow}
 */
export function windowAt({ time_window: [opens, closes] = [null, null] }) {
  return [opens && opens * 1000, closes && closes * 1000];
}

/**
 * @param {Journey} journey
 * @param {JourneyStop} stop
 * @returns {{title: string, name: string}}
 */
export function stopName({ stops }, stop) {
  const index = stops.indexOf(stop);
  return {
    title: index + 1 < stops.length ? `Stop ${index + 1}` : "End",
    name: stop.name || stop.road,
  };
}

/**
 * @param {Journey} journey
 * @returns {string} The incident ahead that costs most, if any costs much.
 */
export function incidentAhead({ route }) {
  const [worst] = costliestFirst(route);
  if (!worst || (worst.expected_delay ?? Infinity) < NOTABLE.delay) return "";
  const cost =
    worst.expected_delay === null
      ? "blocks the route"
      : `adds about ${duration(worst.expected_delay)}`;
  return `${incidentName(worst.kind, worst.road)} ${cost}.`;
}

/**
 * @param {Journey} journey
 * @param {Clock} clock
 * @returns {string} What has cost it time, other than an incident ahead.
 */
function timeLost({ status, as_of: now, depart_at: due, departed_at: left, pace }, clock) {
  if (status === "planned" && now - due > NOTABLE.lateStart)
    return `It has not left, and was due to at ${clock.tell(due * 1000)}.`;
  if (left && left - due > NOTABLE.lateStart) return `It left ${duration(left - due)} late.`;
  if (pace > NOTABLE.pace)
    return `Its driving takes ${Math.round(100 * (pace - 1))}% longer than usual.`;
  return "The time left is short.";
}

/**
 * @param {Journey} journey
 * @param {Clock} clock
 * @returns {Standing}
 */
export function standingOf(journey, clock) {
  const { stops, silent, position, better_route: better, status } = journey;
  const ahead = stops.filter((stop) => "arrival" in stop);
  const chanceOf = (/** @type {JourneyStop} */ { arrival }) =>
    !arrival || arrival.mean === null ? 0 : (arrival.on_time_probability ?? 1);
  const [weakest] = ahead
    .filter((stop) => windowAt(stop)[1] !== null || chanceOf(stop) === 0)
    .sort((one, other) => chanceOf(one) - chanceOf(other));
  const chance = weakest ? chanceOf(weakest) : 1;
  const isAtRisk = chance < RISKY || ahead.some((stop) => stop.at_risk);
  const isCutOff = ahead.some(({ arrival }) => !arrival) && "No open road leads to a stop.";
  const since = position ? ` since ${clock.tell(position.time * 1000)}` : "";
  const reasons = [
    incidentAhead(journey) ||
      isCutOff ||
      (isAtRisk && timeLost(journey, clock)) ||
      (better && "Its roads are slower than another way."),
    silent && status !== "finished" && `No position${since}.`,
  ].filter(Boolean);
  return {
    journey,
    next: ahead[0],
    weakest,
    chance,
    isFlagged: reasons.length > 0,
    reason: reasons.join(" "),
  };
}

/**
 * @param {Standing} one
 * @param {Standing} other
 * @returns {number} For sorting the most endangered first. The rest keep an order that stays put.
 */
export function byDanger(one, other) {
  const waits = (/** @type {Standing} */ { journey }) =>
    journey.status === "planned" ? journey.depart_at : 0;
  return (
    Number(other.isFlagged) - Number(one.isFlagged) ||
    Math.round(20 * one.chance) - Math.round(20 * other.chance) ||
    waits(one) - waits(other) ||
    one.journey.vehicle.localeCompare(other.journey.vehicle, "en", { numeric: true })
  );
}

/**
 * @param {Journey} journey
 * @param {Clock} clock
 * @returns {string} What it is doing.
 */
export function activityOf({ status, depart_at: due, as_of: now, leaves_in: stays = 0 }, clock) {
  if (status === "planned")
    return due > now ? `Leaves at ${clock.tell(due * 1000)}` : "Due to leave";
  if (status === "at_stop")
    return stays >= 60 ? `At a stop until ${clock.tell((now + stays) * 1000)}` : "At a stop";
  return status === "driving" ? "Driving" : "Finished";
}
