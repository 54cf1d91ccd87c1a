// The areas that can be reached from the start.
import { Answer } from "../core/answer.js";
import { failure, freshness, note, select } from "../core/controls.js";
import { h } from "../core/dom.js";
import { state, step } from "../core/state.js";
import { area } from "../map/shapes.js";
import { ask, leaving, reword } from "./query.js";

/** @typedef {{minutes: number[], departure: Instant, surely: boolean, geometries: any[]}} Reach */

/** @type {Answer<Reach>} */
const answers = new Answer();

/** @returns {Child} */
export function reachFields() {
  const reach = select(
    { id: "reach", value: state.reach },
    [
      [0, "Not shown"],
      [15, "5, 10, 15 min"],
      [30, "10, 20, 30 min"],
      [60, "20, 40, 60 min"],
    ],
    (minutes) => step({ reach: Number(minutes) }),
  );
  const surely = select(
    { id: "reach-sure", value: state.reachSurely ? "sure" : "average" },
    [
      ["average", "On average"],
      ["sure", "9 trips in 10"],
    ],
    (word) => step({ reachSurely: word === "sure" }),
  );
  return h(
    "div.fields.wide",
    h("label", h("span", "Reach from A"), reach),
    h("label", h("span", "How surely"), surely),
  );
}

/**
 * @param {import("./scene.js").Planning} planning
 * @returns {Instant | undefined} When the trip leaves, or 0 for now. It is undefined while the
 *   departure for a deadline is not known.
 */
function departureOf({ world: { clock }, route, isFresh, isWhole }) {
  const { mode, time } = state.trip;
  if (mode === "arrive" && isWhole && !isFresh) return undefined;
  const departure = mode === "arrive" && isWhole ? (route?.departure ?? 0) : time;
  return mode !== "now" && departure > clock.now ? departure : 0;
}

/**
 * @param {import("./scene.js").Planning} planning
 * @returns {{key?: Child, shapes: Shape[],
 *   places?: LonLat[]}} The places are the outline, once it is known.
 */
export function reachOf(planning) {
  const { clock } = planning.world;
  const { trip, reach, reachSurely: surely } = state;
  const place = trip.from?.place;
  if (!reach || !place) return { shapes: [] };
  const departure = departureOf(planning);
  const minutes = [1, 2, 3].map((thirds) => (thirds * reach) / 3);
  const question = [place, trip.vehicle, trip.height, trip.weight, reach, surely, departure];
  const known =
    departure === undefined || Object.keys(planning.problems).length > 0
      ? answers.stale()
      : answers.to(question, async (signal) => {
          const contours = `contours=${minutes.map((each) => 60 * each)}`;
          const options = [contours, surely && "confidence=0.9", leaving(departure, clock)];
          const { features } = await ask("isochrone", trip, [place], options, signal).catch(
            (error) => reword(error, [{ place, id: "from", title: "A", name: "", label: "" }]),
          );
          return {
            minutes,
            departure,
            surely,
            geometries: features.map((/** @type {any} */ one) => one.geometry),
          };
        });
  const shown = known.value;
  const key = h(
    "section",
    { id: "reach-key" },
    failure(known),
    shown &&
      h(
        "div",
        freshness(known),
        h(
          "h2",
          `Reach from A, leaving ${shown.departure ? `at ${clock.tell(shown.departure)}` : "now"}`,
        ),
        h(
          "p.swatches",
          shown.minutes.map((each, index) => h("span", h(`i.shade-${3 - index}`), `${each} min`)),
        ),
        note(
          shown.surely ? "Nine trips out of ten get this far." : "An average trip gets this far.",
        ),
      ),
  );
  const widest = known.fits && shown?.geometries.at(-1);
  const places = widest ? widest.coordinates.flat(widest.type === "Polygon" ? 1 : 2) : undefined;
  return { key, shapes: shown?.geometries.map(area) ?? [], places };
}
