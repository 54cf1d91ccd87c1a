// A round from a spreadsheet: pasted, chosen as a file or dropped on the page. The server reads the
// table, as it reads every other, and the addresses are then searched one by one.
import { refusalOf, request } from "../core/api.js";
import { button, dialog, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { rounded } from "../core/geometry.js";
import { newStop } from "../core/link.js";
import { change, state, step } from "../core/state.js";
import { count } from "../core/words.js";
import { askWorld } from "../core/world.js";
import { search, spotOf } from "./search.js";
import { replaceInTrip } from "./trip.js";

/** @typedef {StopList["stops"][number]} Row */

const EXAMPLE = "address,from,to,minutes\nHarbour Road 2\nHigh Street 12,8:00,10:30,5";
let reading = new AbortController();

/**
 * @param {Row} row
 * @param {number[]} vague Gets its number if a part of its address was of no use.
 * @param {AbortSignal} signal
 * @returns {Promise<Spot>} With no place unless its address is certain.
 */
async function locate({ row, name: label, address, location }, vague, signal) {
  if (location) return { place: rounded(location), name: address, label };
  const { results, sure } = await search(address || label, signal);
  if (!sure) return { place: undefined, name: address || label, label };
  if (results[0].ignored.length > 0) vague.push(row);
  return { ...spotOf(results[0]), label: address ? label : "" };
}

/**
 * @param {StopList} list
 * @param {string[]} notes
 * @param {AbortSignal} signal
 * @returns {Promise<Partial<Trip>>} The departure, if the list's date is not that of the trip.
 */
async function departureOf({ date, stops }, notes, signal) {
  const { clock } = await askWorld(signal);
  const { mode, time } = state.trip;
  const noon = date && clock.instant(`${date}T12:00`);
  if (!noon || noon === clock.on(mode === "now" ? clock.now : time, "12:00")) return {};
  if (noon < clock.on(clock.now, "12:00")) {
    notes.push(`The round is dated ${clock.day(noon)}, which has passed. Its date is not used.`);
    return {};
  }
  const first = stops.find(({ opens }) => opens)?.opens ?? "08:00";
  const departure = clock.on(noon, mode === "now" ? first : clock.timeOfDay(time));
  notes.push(
    `The round is dated ${clock.day(noon)}, so the trip is set to ${clock.tell(departure)}.`,
  );
  return { mode: mode === "now" ? "depart" : mode, time: departure };
}

/**
 * @param {string | Blob} table
 * @param {AbortSignal} signal
 */
async function readRound(table, signal) {
  /** @type {StopList} */
  const list = await request("stops/v1/driving", { method: "POST", body: table, signal });
  const notes = [
    ...list.skipped.map(({ row, reason }) => `Row ${row} is left out: ${reason}`),
    ...list.notes,
  ];
  const spots = new Map();
  /** @type {number[]} */
  const vague = [];
  for (const row of list.stops) spots.set(row, await locate(row, vague, signal));
  if (vague.length > 0) {
    const rows = `${vague.length > 1 ? "Rows" : "Row"} ${vague.join(", ")}`;
    notes.push(`${rows}: the map lacks the house number or town, so the street's middle is used.`);
  }
  let start = list.stops.find(({ role }) => role === "start");
  const end = list.stops.filter(({ role }) => role === "end").at(-1);
  if (!start && !state.trip.from) {
    [start] = list.stops;
    notes.push(`There was no start, so row ${start.row} is A.`);
  }
  for (const row of [start, end]) {
    if (row && (row.opens || row.closes))
      notes.push(`Row ${row.row} is ${row === start ? "A" : "B"}, so its window is not used.`);
  }
  const stops = list.stops
    .filter((row) => row !== start && row !== end)
    .map((row) =>
      newStop({
        ...spots.get(row),
        minutes: (row.service_time ?? 300) / 60,
        opens: row.opens,
        closes: row.closes,
      }),
    );
  const ends = { ...(start && { from: spots.get(start) }), ...(end && { to: spots.get(end) }) };
  const departure = await departureOf(list, notes, signal);
  step({ tab: "plan", paste: undefined, pasteNotes: notes, drafts: {} });
  replaceInTrip({ stops, ...ends, ...departure }, `The round has ${count(stops.length, "stop")}.`);
}

/** @param {string | File} table */
async function take(table) {
  const text = typeof table === "string" ? table : "";
  reading.abort();
  const { signal } = (reading = new AbortController());
  change({ paste: { text, busy: true } });
  try {
    await readRound(table, signal);
  } catch (error) {
    const file = typeof table === "string" ? "" : `${table.name}: `;
    if (!signal.aborted) change({ paste: { text, problem: file + refusalOf(error).message } });
  }
}

export function openPaste() {
  change({ paste: { text: "" } });
}

/** Takes several lines that are pasted, or a file that is dropped, anywhere on the plan. */
export function listenForRounds() {
  const isPlanning = () => state.tab === "plan" && !state.follow && !state.report && !state.start;
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!isPlanning() || state.paste || !text.trim().includes("\n")) return;
    event.preventDefault();
    take(text);
  });
  document.addEventListener("dragover", (event) => isPlanning() && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!isPlanning() || !file) return;
    event.preventDefault();
    take(file);
  });
}

/** @returns {Child} */
export function pasteDialog() {
  if (!state.paste) return undefined;
  const { text, busy, problem } = state.paste;
  const cancel = () => {
    reading.abort();
    change({ paste: undefined });
  };
  const submit = () =>
    text.trim() ? take(text) : change({ paste: { text, problem: "Paste some rows first." } });
  return dialog(
    {
      id: "paste-dialog",
      title: "Paste a round",
      action: "Plan it",
      busy: busy ? "Reading…" : "",
      problem,
      submit,
      cancel,
    },
    note("Rows from a spreadsheet, or an address on each line. They replace the stops."),
    h("textarea", {
      "aria-label": "Rows",
      rows: 6,
      wrap: "off",
      placeholder: EXAMPLE,
      value: text,
      oninput: ({ target }) => change({ paste: { text: target.value } }),
    }),
    h(
      "label",
      h("span", "Or a CSV file"),
      h("input", {
        type: "file",
        accept: ".csv,.tsv,.txt,text/*",
        onchange: ({ target }) => {
          take(target.files[0]);
          target.value = ""; // so that the same file can be chosen again, once it is mended
        },
      }),
    ),
  );
}

/** @returns {Child} */
export function pasteNotes() {
  return (
    state.pasteNotes.length > 0 &&
    h(
      "div.warning",
      { id: "paste-notes" },
      h(
        "ul",
        { "aria-label": "Notes on the round" },
        state.pasteNotes.map((text) => h("li", text)),
      ),
      button(
        { class: "icon", "aria-label": "Dismiss the notes" },
        () => change({ pasteNotes: [] }),
        "×",
      ),
    )
  );
}
