// How roads and traffic look.
import { colour } from "../core/dom.js";
import { pathOf } from "./tiles.js";

/**
 * From the bottom up. Each width is in pixels at zoom 12. Roads are pale, so that routes stand out.
 * @type {{classes: RegExp, width: number, fill: string, dash?: number[]}[]}
 */
const STYLES = [
  { classes: /^ferry$/, width: 1, fill: "#8fb4d4", dash: [5, 5] },
  { classes: /^(service|track)$/, width: 0.35, fill: "#d9dad8" },
  { classes: /^(unclassified|residential|living_street|road)$/, width: 0.7, fill: "#d6d7d6" },
  { classes: /^tertiary/, width: 1.1, fill: "#c9cbcc" },
  { classes: /^secondary/, width: 1.5, fill: "#bcbfc3" },
  { classes: /^primary/, width: 1.9, fill: "#b3b5b6" },
  { classes: /^(trunk|motorway)_link$/, width: 1.2, fill: "#b9ae94" },
  { classes: /^(trunk|motorway)$/, width: 2.7, fill: "#b0a384" },
];

/** @type {import("./tiles.js").Paint} */
export function paintRoads(context, features, zoom) {
  const scale = Math.max(0.65, 1.32 ** (zoom - 12));
  for (const { classes, width, fill, dash = [] } of STYLES) {
    context.strokeStyle = fill;
    context.lineWidth = width * scale;
    context.setLineDash(dash);
    context.stroke(pathOf(features.filter((feature) => classes.test(feature.properties.class))));
  }
}

/** The least percentage of free flow in each class of speed, from the slowest. */
export const FLOW_CLASSES = [0, 40, 55, 70, 85];

/**
 * @param {number} percent Of free flow.
 * @returns {string} The name of its colour.
 */
export function flowClass(percent) {
  return `flow-${FLOW_CLASSES.filter((least) => percent >= least).at(-1)}`;
}

/** @type {import("./tiles.js").Paint} */
export function paintFlow(context, features, zoom) {
  const scale = Math.max(0.8, 1.32 ** (zoom - 12));
  const colours = new Map(FLOW_CLASSES.map(flowClass).map((name) => [name, colour(name)]));
  for (const feature of features) {
    const { percent, measured, class: roadClass } = feature.properties;
    const width = STYLES.find(({ classes }) => classes.test(roadClass))?.width ?? 1;
    context.strokeStyle = colours.get(flowClass(percent)) ?? "";
    context.lineWidth = width * scale + (measured ? 4 : 0);
    context.globalAlpha = measured || width > 1 ? 1 : 0.35; // so that main roads stand out
    context.stroke(pathOf([feature]));
  }
}

/** @type {import("./tiles.js").Paint} */
export function paintTraffic(context, features) {
  const stateOf = (/** @type {import("./mvt.js").Feature} */ { properties }) => {
    if (properties.speed === 0) return "closed";
    return properties.spillback ? "approach" : "slow";
  };
  context.lineWidth = 4.5;
  for (const state of ["approach", "slow", "closed"]) {
    context.strokeStyle = colour(state);
    context.stroke(pathOf(features.filter((feature) => stateOf(feature) === state)));
  }
}
