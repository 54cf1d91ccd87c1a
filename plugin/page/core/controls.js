// The parts that all views are made of.
import { askAgain } from "./answer.js";
import { h } from "./dom.js";
import { change, state } from "./state.js";

const DOUBLE_CLICK_MS = 600;
let lastGuardedPress = -Infinity;

/**
 * One that is `disabled` does nothing, but keeps the focus.
 * @param {Props} props
 * @param {(event: MouseEvent) => unknown} action
 * @param {Child[]} children
 * @returns {View}
 */
export function button({ disabled, ...props }, action, ...children) {
  const onclick = disabled ? undefined : action;
  const marks = { type: "button", "aria-disabled": disabled ? true : undefined, onclick };
  return h("button", { ...marks, ...props }, ...children);
}

/**
 * For what makes its row go, so that the next moves under the pointer or takes the focus. It
 * ignores the second half of a double click, and a key that is held.
 * @param {Props} props
 * @param {() => unknown} action
 * @param {Child[]} children
 * @returns {View}
 */
export function guardedButton(props, action, ...children) {
  const once = (/** @type {MouseEvent} */ { detail, timeStamp }) => {
    const repeats = detail > 1 || timeStamp - lastGuardedPress < DOUBLE_CLICK_MS;
    lastGuardedPress = timeStamp;
    if (!repeats) action();
  };
  return button(props, once, ...children);
}

/**
 * @param {Props} props
 * @param {[string | number, string][]} options Each a value and its text.
 * @param {(value: string) => unknown} choose
 * @returns {View}
 */
export function select(props, options, choose) {
  return h(
    "select",
    { ...props, onchange: ({ target }) => choose(target.value) },
    options.map(([value, text]) => h("option", { key: value, value }, text)),
  );
}

/**
 * @param {Child[]} children
 * @returns {View} A line of small print.
 */
export function note(...children) {
  return h("p.note", ...children);
}

/**
 * @param {string} id Of a fold, or of a row that opens.
 * @param {boolean} open
 */
export function unfold(id, open) {
  if (state.unfolded[id] !== open) change({ unfolded: { ...state.unfolded, [id]: open } });
}

/**
 * @param {string} id
 * @param {Child} title
 * @param {() => Child} content Is only asked for while the fold is open.
 * @param {"closed" | "open" | "held open"} [start] One that is held open has an error to show.
 * @returns {View}
 */
export function fold(id, title, content, start = "closed") {
  const open = start === "held open" || (state.unfolded[id] ?? start === "open");
  return h(
    "section.fold",
    { id, key: id, oninput: () => unfold(id, true) },
    h(
      "h2",
      button({ "aria-expanded": open }, () => unfold(id, !open), h("span", title)),
    ),
    open && h("div", content()),
  );
}

/**
 * @param {Known<unknown>} known
 * @returns {Child} Why an answer is missing or old, if the server has failed.
 */
export function failure({ error, value }) {
  if (!error) return undefined;
  const text = `${error.message}${value ? " What you see may be out of date." : ""}`;
  return h(
    "p.problem",
    { role: "alert" },
    text,
    " ",
    button({ class: "link" }, askAgain, "Try again"),
  );
}

/**
 * @param {Known<unknown>} known
 * @returns {Props} For the element that shows it.
 */
export function freshness({ fresh, error }) {
  return { class: !fresh && "stale", "aria-busy": !fresh && !error };
}

/**
 * A modal form, which is open for as long as it is part of the view.
 * @param {object} form
 * @param {string} form.id
 * @param {string} form.title
 * @param {string} form.action The text of its main button.
 * @param {string} [form.busy] That button's text while it is being sent.
 * @param {string} [form.problem]
 * @param {() => unknown} form.submit
 * @param {() => unknown} form.cancel
 * @param {Child[]} fields
 * @returns {View}
 */
export function dialog({ id, title, action, busy, problem, submit, cancel }, ...fields) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!busy) submit();
  };
  // The fields cannot keep the focus while they are disabled.
  /** @type {Props} */
  const waiting = { key: "busy", "aria-disabled": true, mounted: (element) => element.focus() };
  const unmounted = (/** @type {HTMLDialogElement} */ element) => {
    element.onclose = null;
    element.close(); // which gives the focus back
  };
  return h(
    "dialog",
    {
      id,
      key: id,
      "aria-label": title,
      mounted: (it) => it.showModal(),
      unmounted,
      onclose: cancel,
    },
    h(
      "form",
      { onsubmit, novalidate: true, "aria-busy": Boolean(busy) },
      h("h2", title),
      h("fieldset", { disabled: Boolean(busy) }, ...fields),
      problem && h("p.problem", { role: "alert" }, problem),
      h(
        "div.buttons",
        busy ? h("button.primary", waiting, busy) : h("button.primary", action),
        button({ class: "cancel" }, cancel, "Cancel"),
      ),
    ),
  );
}

/**
 * @param {string} id
 * @param {Clock} clock
 * @param {Instant} chosen
 * @param {number} days How many it offers, from today on.
 * @param {(noon: Instant) => unknown} choose
 * @returns {View}
 */
export function daySelect(id, clock, chosen, days, choose) {
  const value = clock.on(chosen, "12:00");
  const noons = clock.noons(days);
  /** @type {[Instant, string][]} */
  const options = noons.map((noon, day) => [noon, ["Today", "Tomorrow"][day] ?? clock.day(noon)]);
  if (!noons.includes(value)) options.unshift([value, clock.day(value)]);
  return select({ id, value }, options, (noon) => choose(Number(noon)));
}
