// Text fields. What is typed is a draft until it can be read, and its error stands at the field.
import { h } from "./dom.js";
import { change, state } from "./state.js";

/**
 * @param {string} id Of a field.
 * @param {Draft | undefined} draft With none, the field shows its value again.
 */
export function setDraft(id, draft) {
  const others = Object.entries(state.drafts).filter(([key]) => key !== id);
  change({ drafts: Object.fromEntries(draft ? [...others, [id, draft]] : others) });
}

/** @param {Element} element Once the rest of the page has been drawn. */
export function bringIntoSight(element) {
  queueMicrotask(() => element.scrollIntoView({ block: "nearest" }));
}

/**
 * @param {string} id Of a field.
 * @param {string | undefined} problem
 * @returns {{marks: Props, message: Child}} For the input, and to stand beneath it.
 */
export function problemAt(id, problem) {
  if (!problem) return { marks: {}, message: undefined };
  return {
    marks: { "aria-invalid": true, "aria-describedby": `${id}-problem` },
    message: h(
      "p.problem",
      { id: `${id}-problem`, role: "alert", mounted: bringIntoSight },
      problem,
    ),
  };
}

/**
 * @param {object} field
 * @param {string} field.id
 * @param {string} field.label
 * @param {string} field.value
 * @param {string | undefined} field.problem With that value.
 * @param {(text: string) => string | void} field.take Returns why the text cannot be read.
 * @param {Props} [props]
 * @returns {Child[]} The labelled input, and its error.
 */
export function textField({ id, label, value, problem, take }, props = {}) {
  const draft = state.drafts[id];
  const { marks, message } = problemAt(id, draft ? draft.problem : problem);
  const settle = () => {
    const text = state.drafts[id]?.text;
    if (text === undefined) return;
    const refusal = take(text.trim());
    setDraft(id, refusal ? { text, problem: refusal } : undefined);
  };
  const input = h("input", {
    id,
    value: draft?.text ?? value,
    autocomplete: "off",
    oninput: ({ target }) => setDraft(id, { text: target.value }),
    onfocus: ({ target }) => target.select(),
    onblur: settle,
    onkeydown: ({ key }) => {
      if (key === "Enter") settle();
      if (key === "Escape") setDraft(id, undefined);
    },
    ...marks,
    ...props,
  });
  return [h("label", h("span", label), input), message];
}

/**
 * @param {string} text With a decimal point or comma, and perhaps its unit.
 * @param {string} unit
 * @returns {number | undefined} 0 for no text.
 */
export function readAmount(text, unit) {
  const digits = text.replace(new RegExp(`\\s*${unit}$`, "i"), "").replace(",", ".");
  return /^(\d+\.?\d*|\.\d+|)$/.test(digits) ? Number(digits) : undefined;
}
