// A field that takes an address, with suggestions, or else two coordinates. It takes a place only
// if the user has picked it, or if the text can mean no other.
import { Answer } from "../core/answer.js";
import { pause, refusalOf } from "../core/api.js";
import { h } from "../core/dom.js";
import { bringIntoSight, problemAt, setDraft } from "../core/field.js";
import { halfWay, metresBetween } from "../core/geometry.js";
import { tell } from "../core/notices.js";
import { state } from "../core/state.js";
import { capital, compass, distance } from "../core/words.js";
import { caveatOf, readCoordinates, search, spotOf } from "./search.js";

/**
 * @typedef {object} PlaceField
 * @property {string} id
 * @property {string} label
 * @property {string} [placeholder]
 * @property {string} value
 * @property {string} [problem] With that value.
 * @property {boolean} [isUnsettled] Whether that value is an address that has no place yet.
 * @property {[LonLat, LonLat]} corners Of the dataset.
 * @property {(spot: Pick<Spot, "place" | "name"> | undefined) => void} take It gets nothing if the
 *   field was emptied.
 */

const TYPING_PAUSE_MS = 150;

/** @type {Answer<Search>} For the field that has the focus. */
const searches = new Answer();

/**
 * @param {PlaceField} field
 * @param {Found} found
 */
function pick({ id, take }, found) {
  setDraft(id, undefined);
  take(spotOf(found));
  if (caveatOf(found)) tell(caveatOf(found));
}

/**
 * @param {PlaceField} field
 * @param {string} text
 * @returns {Promise<string | void>} Why the text gives no place.
 */
async function findOne(field, text) {
  const { results, sure } = await search(text);
  if (state.drafts[field.id]?.text.trim() !== text) return;
  if (sure) return pick(field, results[0]);
  if (results.length > 0) return "Choose from the list which you mean.";
  const [lon, lat] = [0, 1].map((axis) => (field.corners[0][axis] + field.corners[1][axis]) / 2);
  const example = `${lat.toFixed(3)}, ${lon.toFixed(3)}`;
  return `The map has no “${text}”. Click the map, or type a position such as ${example}.`;
}

/**
 * Takes the draft, or gives it an error that stays until it is changed.
 * @param {PlaceField} field
 */
async function settle(field) {
  const { id, corners, take } = field;
  const draft = state.drafts[id];
  if (!draft) return;
  const text = draft.text.trim();
  const place = readCoordinates(text, corners);
  if (place || !text) {
    setDraft(id, undefined);
    return take(place && { place, name: "" });
  }
  const problem = await findOne(field, text).catch((error) => refusalOf(error).message);
  const suggests = document.activeElement?.id === id;
  if (problem && state.drafts[id]?.text === draft.text)
    setDraft(id, { text: draft.text, problem, suggests });
}

/**
 * @param {PlaceField} field
 * @param {Found[]} results
 * @param {KeyboardEvent} event
 */
function press(field, results, event) {
  const draft = state.drafts[field.id];
  if (!draft) return;
  const { marked = -1 } = draft;
  const moves = /** @type {Record<string, number>} */ ({
    ArrowDown: marked + 1,
    ArrowUp: Math.max(marked, 0) - 1 + results.length,
  });
  if (event.key === "Escape") setDraft(field.id, undefined);
  else if (event.key === "Enter") results[marked] ? pick(field, results[marked]) : settle(field);
  else if (event.key in moves && results.length > 0)
    setDraft(field.id, { ...draft, marked: moves[event.key] % results.length });
  else return;
  event.preventDefault();
}

/**
 * @param {Found} found
 * @returns {string} What tells it from its namesakes.
 */
function whereabouts({ kind, place, town, meets, location }) {
  const what = kind === "exit" ? "motorway exit" : place?.replaceAll("_", " ");
  // A map that knows no towns there leaves only the direction.
  const middle = /** @type {LonLat} */ (state.camera?.slice(0, 2) ?? location);
  const side = `${distance(metresBetween(middle, location))} ${compass(halfWay(middle, location)[2])} of the map's middle`;
  return capital(
    [what, town || (!what && side), meets && `by ${meets}`].filter(Boolean).join(", "),
  );
}

/**
 * @param {PlaceField} field
 * @returns {Child} The input with its suggestions, and its error.
 */
export function placeField(field) {
  const { id, label, placeholder, value, corners } = field;
  const draft = state.drafts[id];
  const text = draft?.suggests && !readCoordinates(draft.text, corners) ? draft.text.trim() : "";
  const known = text
    ? searches.to(text, (signal) => pause(TYPING_PAUSE_MS).then(() => search(text, signal)))
    : undefined;
  // Those for the text before stay while the next are on their way, so that the list does not blink.
  const results = (!known?.error && known?.value?.results) || [];
  const { marks, message } = problemAt(id, draft ? draft.problem : field.problem);
  const input = h("input", {
    id,
    value: draft?.text ?? value,
    placeholder,
    autocomplete: "off",
    spellcheck: "false",
    role: "combobox",
    "aria-label": label,
    "aria-autocomplete": "list",
    "aria-expanded": results.length > 0,
    "aria-controls": results.length > 0 ? `${id}-found` : undefined,
    "aria-activedescendant": results[draft?.marked ?? -1] && `${id}-found-${draft.marked}`,
    ...marks,
    oninput: ({ target }) => setDraft(id, { text: target.value, suggests: true }),
    onkeydown: (event) => press(field, results, event),
    onfocus: ({ target }) => {
      target.select();
      searches.forget();
      if (draft || field.isUnsettled)
        setDraft(id, { ...(draft ?? { text: value }), suggests: true });
    },
    onblur: ({ target }) => {
      const left = state.drafts[id];
      if (!left || target === document.activeElement) return; // only the window has lost the focus
      setDraft(id, left.text === value ? undefined : { ...left, suggests: false, marked: -1 });
      settle(field);
    },
  });
  const options = results.map((found, index) =>
    h(
      "li",
      {
        id: `${id}-found-${index}`,
        role: "option",
        "aria-selected": index === draft?.marked,
        onclick: () => pick(field, found),
      },
      found.name,
      h("small.note", whereabouts(found)),
    ),
  );
  const list = {
    id: `${id}-found`,
    role: "listbox",
    "aria-label": "Suggestions",
    class: !known?.fits && "stale",
    onmousedown: (/** @type {Event} */ event) => event.preventDefault(), // keeps the focus
    mounted: bringIntoSight,
  };
  return h("div.place", input, message, options.length > 0 && h("ul.found", list, options));
}
