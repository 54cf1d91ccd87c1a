// The arrival curve: the chance of having arrived by each time.
import { by, MINUTE } from "../core/clock.js";
import { h } from "../core/dom.js";
import { duration } from "../core/words.js";

/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").Planned} Planned */

const SIZE = { width: 360, height: 150 };
const FRAME = { left: 38, right: 352, top: 16, bottom: 130 };
const PERCENTILES = /** @type {const} */ ([
  ["p50", 50],
  ["p80", 80],
  ["p90", 90],
  ["p95", 95],
]);

/**
 * @param {Reliability[]} curves
 * @param {number | undefined} budget
 * @returns {[number, number]} The seconds that the chart spans. It leaves out the far tail.
 */
function spanOf(curves, budget) {
  const times = curves.flatMap(({ distribution, free_flow, p50, p95 }) => [
    distribution[0]?.[0] ?? free_flow,
    p95 ?? p50 ?? free_flow,
  ]);
  const [first, last] = [Math.min(...times, budget ?? Infinity), Math.max(...times, budget ?? 0)];
  const width = Math.max(last - first, 240);
  return [Math.max(0, first - 0.12 * width), first + 1.2 * width];
}

/**
 * @param {Instant} from
 * @param {Instant} to
 * @returns {Instant[]} A few round times between them.
 */
function ticksBetween(from, to) {
  const MOST = 4;
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 240, 720].map((minutes) => minutes * MINUTE);
  const day = 2 * steps[steps.length - 1];
  const step =
    steps.find((size) => to - from <= size * MOST) ?? Math.ceil((to - from) / MOST / day) * day;
  const first = Math.ceil(from / step) * step;
  return Array.from(
    { length: Math.floor((to - first) / step) + 1 },
    (_, index) => first + index * step,
  );
}

/**
 * @param {Plan} plan
 * @param {Planned} route
 * @param {Reliability | undefined} live That of another route, to compare.
 * @returns {View}
 */
export function arrivalCurve({ clock, deadline }, { departure, reliability }, live) {
  const budget = deadline && (deadline - departure) / 1000;
  const [first, last] = spanOf(live ? [reliability, live] : [reliability], budget);
  const x = (/** @type {number} */ seconds) =>
    FRAME.left + ((seconds - first) / (last - first)) * (FRAME.right - FRAME.left);
  const y = (/** @type {number} */ chance) => FRAME.bottom - chance * (FRAME.bottom - FRAME.top);
  const lineOf = (/** @type {Reliability} */ { distribution }) => {
    const points = distribution.flatMap(([seconds, chance]) =>
      seconds === null ? [] : [[x(seconds), y(chance)]],
    );
    const [endX, endY] = points.at(-1) ?? [FRAME.right, y(0)];
    return `M${FRAME.left},${y(0)} H${points[0]?.[0] ?? endX} ${points.map((point) => `L${point}`).join(" ")} L${Math.max(endX, FRAME.right)},${endY}`;
  };

  const levels = [0, 0.5, 1].flatMap((chance) => [
    h("path", { class: "grid", d: `M${FRAME.left},${y(chance)} H${FRAME.right}` }),
    h("text", { x: FRAME.left - 5, y: y(chance) + 4, "text-anchor": "end" }, `${chance * 100}%`),
  ]);
  const times = ticksBetween(departure + first * 1000, departure + last * 1000).flatMap((tick) => {
    const at = x((tick - departure) / 1000);
    return [
      h("path", { class: "grid", d: `M${at},${FRAME.top} V${FRAME.bottom + 3}` }),
      h(
        "text",
        { x: Math.min(at, SIZE.width - 28), y: FRAME.bottom + 16, "text-anchor": "middle" },
        clock.time(tick),
      ),
    ];
  });
  const dots = PERCENTILES.map(([key, share]) => {
    const seconds = reliability[key];
    return seconds !== null && h("circle", { cx: x(seconds), cy: y(share / 100), r: 3.5 });
  });
  const due =
    budget === undefined
      ? []
      : [
          h("path", { class: "deadline", d: `M${x(budget)},${FRAME.top - 3} V${FRAME.bottom}` }),
          h(
            "text",
            { class: "deadline", x: x(budget), y: FRAME.top - 6, "text-anchor": "middle" },
            "Deadline",
          ),
        ];
  // An inner svg cuts off what runs past the frame.
  const lines = h(
    "svg",
    { width: FRAME.right },
    h("path", { class: "area", d: `${lineOf(reliability)} V${y(0)} Z` }),
    live && h("path", { class: "live", d: lineOf(live) }),
    h("path", { class: "route", d: lineOf(reliability) }),
  );
  const label = "The chance of having arrived by each time. The table below gives its figures.";
  return h(
    "svg",
    {
      class: "curve",
      viewBox: `0 0 ${SIZE.width} ${SIZE.height}`,
      role: "img",
      "aria-label": label,
    },
    ...levels,
    ...times,
    lines,
    ...due,
    ...dots,
    live &&
      h(
        "text",
        { class: "live", x: FRAME.right - 4, y: FRAME.bottom - 6, "text-anchor": "end" },
        "Dashed: live-speed route",
      ),
  );
}

/**
 * @param {Plan} plan
 * @param {Planned} route
 * @returns {View} The dots of the curve, in figures.
 */
export function percentileTable({ clock }, { departure, reliability }) {
  /** @type {(title: string, tell: (seconds: number) => string) => View} */
  const row = (title, tell) =>
    h(
      "tr",
      h("th", { scope: "row" }, title),
      ...PERCENTILES.map(([key]) => {
        const seconds = reliability[key];
        return h("td", seconds === null ? "–" : tell(seconds));
      }),
    );
  return h(
    "table",
    { class: "percentiles" },
    h(
      "tr",
      h("th", { scope: "row" }, "Chance"),
      ...PERCENTILES.map(([, share]) => h("th", { scope: "col" }, `${share}%`)),
    ),
    row("There by", (seconds) => clock.time(by(departure, seconds)).replace("\u00a0", " ")),
    row("Within", (seconds) => duration(seconds).replace(/(h\s\d+)\smin/, "$1")),
  );
}
