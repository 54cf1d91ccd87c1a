// The legend, in which some layers can be turned off.
import { fold } from "../core/controls.js";
import { h } from "../core/dom.js";
import { change, state, step } from "../core/state.js";

/**
 * The look of a line or marker, its meaning, and whether it can be hidden under that name.
 * @typedef {[string, string, string?]} Entry
 */

/** @type {Entry[]} */
const TRAFFIC = [
  ["closed", "Closed"],
  ["slow", "Incident, or measured as slow"],
  ["approach", "Slower on the approach"],
];

/**
 * @param {string} name
 * @param {boolean} checked
 * @param {() => void} onchange
 * @returns {View}
 */
function checkbox(name, checked, onchange) {
  return h("input", { type: "checkbox", name, checked, onchange });
}

/**
 * @param {Entry[]} entries Those of the view.
 * @returns {View}
 */
export function legend(entries) {
  const row = (/** @type {Entry} */ [look, meaning, layer]) => {
    const key = h("i.key", { class: look });
    if (!layer) return h("li", key, meaning);
    const others = state.hidden.filter((name) => name !== layer);
    const shown = others.length === state.hidden.length;
    const toggle = () => step({ hidden: shown ? [...others, layer] : others });
    return h("li", h("label", key, meaning, checkbox(layer, shown, toggle)));
  };
  const baseMap = checkbox("base-map", state.baseMap, () => change({ baseMap: !state.baseMap }));
  return fold("legend", "Legend", () =>
    h(
      "ul",
      [...entries, ...TRAFFIC].map(row),
      h("li", h("label", "Base map (uses the internet)", baseMap)),
    ),
  );
}
