// The detectors in view, with their latest readings.
import { Answer } from "../core/answer.js";
import { request } from "../core/api.js";
import { button, failure, fold, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state } from "../core/state.js";
import { capital, compass, duration } from "../core/words.js";
import { boxInView, spacedOut } from "../map/map.js";
import { flowClass } from "../map/paint.js";
import { badge } from "../map/shapes.js";

const MOST_LISTED = 10;

/** @type {Answer<Site[]>} */
const answers = new Answer();

/**
 * @param {Site} site
 * @returns {number} Its reading in percent of free flow; infinite if it has no speed that counts.
 */
function percentOf({ counts, speed_kmh: speed, free_flow_kmh: freeFlow }) {
  return counts && speed !== null && freeFlow ? (100 * speed) / freeFlow : Infinity;
}

/**
 * @param {Site} site
 * @returns {LonLat}
 */
function placeOf({ geometry }) {
  const points = /** @type {LonLat[]} */ (geometry.coordinates);
  return Array.isArray(points[0])
    ? points[points.length >> 1]
    : /** @type {LonLat} */ (geometry.coordinates);
}

/**
 * @param {Site} site
 * @returns {Child}
 */
function describe(site) {
  const {
    id,
    road,
    bearing,
    counts,
    status,
    reason,
    speed_kmh: speed,
    typical_kmh: typical,
    age_s: age,
  } = site;
  const reading = speed === null ? (site.state ?? "Live") : `${Math.round(speed)} km/h`;
  const facts = [
    typical !== null && `usually ${Math.round(typical)} km/h`,
    age !== null && `read ${duration(age)} ago`,
  ];
  return [
    h(
      "span.what",
      h("b", id),
      road && ` on ${road}`,
      bearing !== null && ` heading ${compass(bearing)}`,
    ),
    h("b.figure", counts ? reading : capital(status)),
    h("span.note", capital(reason ?? facts.filter(Boolean).join(", "))),
  ];
}

/** @returns {{section: Child, shapes: Shape[], card: Child}} */
export function sitesInView() {
  const box = boxInView();
  const known = answers.to(box, async (signal) => {
    /** @type {{sites: Site[]}} */
    const { sites } = await request(`sites/v1?bbox=${box}`, { signal });
    return sites.sort((one, other) => percentOf(one) - percentOf(other) || 0);
  });
  const sites = known.value ?? [];
  const open = (/** @type {Site} */ site) =>
    change({ popup: { place: placeOf(site), site: site.id } });
  const list = (/** @type {Site[]} */ some, /** @type {string} */ rest) => [
    h(
      "ul.entries",
      some.slice(0, MOST_LISTED).map((site) =>
        h(
          "li",
          { key: site.id },
          button({ class: "entry" }, () => open(site), describe(site)),
        ),
      ),
    ),
    some.length > MOST_LISTED &&
      note(`And ${some.length - MOST_LISTED} more ${rest}. Zoom in to list them.`),
  ];
  const [live, idle] = [
    sites.filter(({ counts }) => counts),
    sites.filter(({ counts }) => !counts),
  ];
  const content = () => [
    failure(known),
    h(
      "div",
      freshness(known),
      sites.length === 0 && note("None here."),
      list(live, "that are less slow"),
      list(idle, "that do not count"),
    ),
  ];
  const title =
    sites.length > 0
      ? `Detectors in view: ${live.length} of ${sites.length} live`
      : "Detectors in view";
  const shapes = spacedOut(sites, placeOf).map((site) => {
    const look = `site ${site.counts ? flowClass(percentOf(site)) : "idle"}`;
    return badge(placeOf(site), {
      id: `${site.id} ${placeOf(site)}`,
      look,
      raised: -500,
      click: () => open(site),
    });
  });
  const opened = sites.find(({ id }) => id === state.popup?.site);
  return { section: fold("sites", title, content), shapes, card: opened && describe(opened) };
}
