// Whether the feeds that bring traffic to the server are well.
import { Answer } from "../core/answer.js";
import { request } from "../core/api.js";
import { failure, fold, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { capital, count, duration } from "../core/words.js";

/** A feed that has not been heard of for this long is called quiet. */
const QUIET_S = 15 * 60;

/** @type {Answer<Feed[]>} */
const answers = new Answer();

/**
 * @param {Feed} feed
 * @returns {[string, string]} Its look, and its health in a word.
 */
function healthOf({ error, warning, age_s: age }) {
  if (error) return ["late", "Failing"];
  if (warning) return ["tight", "Unused"];
  return age === null || age >= QUIET_S ? ["tight", "Quiet"] : ["safe", "Well"];
}

/**
 * @param {Feed} feed
 * @returns {Child}
 */
function row(feed) {
  const { source, age_s: age, records, applied, error, warning } = feed;
  const [look, word] = healthOf(feed);
  const heard = age === null ? "Never heard" : `Heard ${duration(age)} ago`;
  const used =
    records === undefined
      ? count(feed.incidents, "incident")
      : `${applied} of ${count(records, "record")} used`;
  return h(
    "li.entry",
    { key: source },
    h("b.what", source),
    h("span.figure", h("b.tag", { class: look }, word)),
    h("span.note", `${heard}, ${used}`),
    h("span.threat", capital(error ?? warning ?? "")),
  );
}

/** @returns {{section: Child, health: string, isWell: boolean}} */
export function feeds() {
  const known = answers.to("", async (signal) => (await request("feeds/v1", { signal })).feeds);
  const all = known.value ?? [];
  const unwell = all.filter((feed) => healthOf(feed)[0] !== "safe");
  const content = () => [
    failure(known),
    known.value && all.length === 0 && note("The server has no feeds."),
    h("ul.entries", freshness(known), all.map(row)),
  ];
  const trouble =
    unwell.length === 1
      ? `The feed “${unwell[0].source}” is ${healthOf(unwell[0])[1].toLowerCase()}.`
      : `${unwell.length} feeds need a look.`;
  return {
    section: fold("feeds", "Feeds", content, unwell.length > 0 ? "open" : "closed"),
    health: unwell.length > 0 ? trouble : all.length > 0 ? "The feeds are well." : "",
    isWell: unwell.length === 0,
  };
}
