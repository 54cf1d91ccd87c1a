// Short accounts of what has happened, and the way to undo it.
import { button, guardedButton } from "./controls.js";
import { h } from "./dom.js";
import { change, state } from "./state.js";

const MOST_SHOWN = 3;
const UNDO_MS = 30_000;
let count = 0;

/** @param {number} id */
export function dismiss(id) {
  change({ notices: state.notices.filter((notice) => notice.id !== id) });
}

/**
 * @param {string} text
 * @param {() => unknown} [undo]
 * @param {number} [milliseconds] For which it stands. By default, long enough to read or to undo.
 * @returns {number} Its id.
 */
export function tell(text, undo, milliseconds = undo ? UNDO_MS : 4000 + 70 * text.length) {
  const id = ++count;
  // One that can still be undone is only hidden by newer ones, and returns when they go.
  change({ notices: [...state.notices.filter((notice) => notice.undo), { id, text, undo }] });
  setTimeout(() => dismiss(id), milliseconds);
  return id;
}

/** @returns {Child} */
export function noticeList() {
  return state.notices.slice(-MOST_SHOWN).map(({ id, text, undo }) =>
    h(
      "div.notice",
      { key: id },
      h("span", text),
      undo &&
        button(
          { class: "undo" },
          // The notice may have appeared under the pointer, or the one before it may move there.
          ({ detail }) => {
            if (detail > 1) return;
            dismiss(id);
            undo();
          },
          "Undo",
        ),
      guardedButton({ "aria-label": "Dismiss" }, () => dismiss(id), "×"),
    ),
  );
}

/**
 * @param {string} fragment With its "#".
 * @param {string} what Such as "The driver's link".
 */
export async function copyLink(fragment, what) {
  const url = new URL(fragment, location.href).href;
  try {
    await navigator.clipboard.writeText(url);
    tell(`${what} is copied.`);
  } catch {
    // Browsers keep their clipboard from a page that came without HTTPS.
    prompt(`${what}, to copy:`, url);
  }
}
