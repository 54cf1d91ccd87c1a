// Follows the events of all journeys, and puts them into words. EventSource cannot send a token, so
// this reads the stream itself.
import { pause } from "../core/api.js";
import { change, state } from "../core/state.js";
import { credentials } from "../core/token.js";
import { duration, percent } from "../core/words.js";

const MOST_KEPT = 20;
const RETRY_MS = 3000;

/** @type {AbortController | undefined} */
let following;
let lastId = "";

/** @param {string[]} blocks Each is one event, or only an id, or a sign of life. */
function take(blocks) {
  const field = (/** @type {string} */ block, /** @type {string} */ name) =>
    block
      .split("\n")
      .find((line) => line.startsWith(`${name}: `))
      ?.slice(name.length + 2);
  const news = blocks.flatMap((block) => {
    lastId = field(block, "id") ?? lastId;
    const data = field(block, "data");
    return data ? [{ ...JSON.parse(data), id: lastId }] : [];
  });
  if (news.length > 0)
    change({ happenings: [...news.reverse(), ...state.happenings].slice(0, MOST_KEPT) });
}

/** @param {AbortSignal} signal */
async function readStream(signal) {
  const response = await fetch(`events/v1${lastId && `?after=${lastId}`}`, {
    headers: credentials(),
    signal,
  });
  const reader = response.ok
    ? response.body?.pipeThrough(new TextDecoderStream()).getReader()
    : undefined;
  let rest = "";
  for (let chunk; (chunk = await reader?.read()) && !chunk.done; ) {
    const blocks = (rest + chunk.value).split("\n\n");
    rest = blocks.pop() ?? "";
    take(blocks);
  }
}

/**
 * A browser has few connections to one server, so a page that is hidden gives its own back.
 * @param {boolean} wanted
 */
export async function followEvents(wanted) {
  if (!wanted || document.hidden) {
    following?.abort();
    following = undefined;
  } else if (!following) {
    const { signal } = (following = new AbortController());
    while (!signal.aborted) {
      // The list of journeys tells of a server that fails, and is asked for regularly in any case.
      await readStream(signal).catch(() => {});
      await pause(RETRY_MS);
    }
  }
}

/**
 * @param {Happening} event
 * @returns {string} What follows the vehicle's name.
 */
export function describeEvent({
  type,
  stop = 0,
  saving,
  expected_delay: delay,
  on_time_probability: chance = 0,
}) {
  const which = `stop ${stop + 1}`;
  /** @type {Record<string, string>} */
  const sentences = {
    planned: "has a new journey",
    departed: "has left",
    finished: "has finished",
    deleted: "had its journey ended",
    arrived: `arrived at ${which}`,
    left: `left ${which}`,
    skipped: `skipped ${which}`,
    incident: `has an incident ahead${delay ? `, which adds about ${duration(delay)}` : ""}`,
    incident_cleared: "no longer has that incident ahead",
    window_at_risk: `may be late at ${which}: ${percent(chance)} on time`,
    window_safe: `should be on time at ${which} again`,
    better_route: `has a better route${saving ? `, which saves ${duration(saving)}` : ""}`,
    better_route_withdrawn: "no longer has a better route",
    route_changed: "took the better route",
    left_route: "left its route",
    silent: "has gone silent",
    heard_again: "is heard again",
  };
  return sentences[type] ?? "";
}
