// The part of the state that a link holds. It is in the URL's fragment, which stays out of every
// log. docs/map.md gives the format.
import { rounded } from "./geometry.js";

let stopCount = 0;

/**
 * @param {Partial<Stop>} fields
 * @returns {Stop} With an id of its own.
 */
export function newStop(fields) {
  const blank = { place: undefined, name: "", label: "", minutes: 5, opens: "", closes: "" };
  return { ...blank, ...fields, id: `stop-${++stopCount}` };
}

/**
 * @param {string[]} parts
 * @param {number} count
 * @returns {any} The first `count` as numbers, if they are numbers and begin with a place.
 */
function readNumbers(parts, count) {
  const numbers = parts.slice(0, count).map((part) => (part.trim() ? Number(part) : NaN));
  const fits = numbers.length === count && numbers.every(Number.isFinite);
  return fits && Math.abs(numbers[0]) <= 180 && Math.abs(numbers[1]) <= 90 ? numbers : undefined;
}

/**
 * @param {string[]} parts
 * @param {number} first Where the texts begin. They come last, since they may have commas.
 * @returns {Spot | undefined}
 */
function readSpot(parts, first) {
  const [name, label = ""] = parts.slice(first).join().split("\t");
  const place = readNumbers(parts, 2);
  return place || (name && !parts[0]) ? { place, name, label } : undefined;
}

/**
 * @param {string} text
 * @returns {Stop[]} Empty if it cannot be read.
 */
function readStop(text) {
  const parts = text.split(",");
  const spot = readSpot(parts, 5);
  const [opens = "", closes = ""] = parts
    .slice(3, 5)
    .map((time) => time.match(/^([01]\d|2[0-3]):[0-5]\d$|^24:00$/)?.[0].replace("24:00", "00:00"));
  const minutes = Math.max(0, Number(parts[2]) || 0);
  return spot ? [newStop({ ...spot, minutes, opens, closes })] : [];
}

/**
 * @param {string} text
 * @returns {Roads | undefined}
 */
function readRoads(text) {
  const [fingerprint, ...points] = text.split(";");
  const through = points.map((point) => readNumbers(point.split(","), 3));
  if (!fingerprint || !through.every(Boolean)) return undefined;
  return through.length > 0 ? { fingerprint, through } : { fingerprint };
}

/**
 * @param {string} text
 * @returns {Link["speeds"]}
 */
function readSpeeds(text) {
  const at = text.includes("T") && Date.parse(text);
  return at ? { at } : { minutes: Math.max(0, Number(text) || 0) };
}

/**
 * @param {Instant} instant
 * @returns {string}
 */
function writeTime(instant) {
  return new Date(instant).toISOString().replace(":00.000", "");
}

/**
 * @param {string} fragment
 * @returns {Link} A field that cannot be read has its default.
 */
export function readLink(fragment) {
  const fields = new URLSearchParams(fragment.slice(1).replaceAll("+", "%2B"));
  const text = (/** @type {string} */ name) => fields.get(name) ?? "";
  const number = (/** @type {string} */ name) => Math.max(0, Number(text(name)) || 0);
  const time = Date.parse(text("arrive") || text("depart")) || 0;
  const timed = text("arrive") ? "arrive" : "depart";
  const usualTab = fields.has("speeds") && !fields.has("from") ? "traffic" : "plan";
  return {
    tab: /** @type {Tab} */ (text("tab").match(/^(plan|fleet|traffic)$/)?.[0] ?? usualTab),
    follow: text("follow"),
    journey: text("journey"),
    trip: {
      from: readSpot(text("from").split(","), 2),
      stops: fields.getAll("stop").flatMap(readStop),
      to: readSpot(text("to").split(","), 2),
      mode: time ? timed : "now",
      time,
      confidence: [50, 80, 95].includes(number("confidence")) ? number("confidence") : 90,
      vehicle: text("vehicle").match(/^[\w.-]+$/)?.[0] ?? "",
      height: number("height"),
      weight: number("weight"),
    },
    roads: readRoads(text("roads")),
    alternative: number("route"),
    reach: [15, 30, 60].includes(number("reach")) ? number("reach") : 0,
    reachSurely: fields.has("surely"),
    speeds: fields.has("speeds") ? readSpeeds(text("speeds")) : undefined,
    hidden: text("hide").match(/[a-z]+/g) ?? [],
    camera: readNumbers(text("view").split(","), 3),
  };
}

/**
 * @param {string} text
 * @returns {string} Also with the characters escaped at which mail programs end a link.
 */
function escaped(text) {
  return new URLSearchParams({ "": text })
    .toString()
    .slice(1)
    .replaceAll("+", "%20")
    .replace(/\.$/, "%2E");
}

/**
 * @param {Spot} spot
 * @param {(string | number)[]} terms
 * @returns {string}
 */
function writeSpot({ place, name, label }, ...terms) {
  const texts = escaped(label ? `${name}\t${label}` : name);
  return [place ? rounded(place) : ",", ...terms, ...(texts ? [texts] : [])].join();
}

/**
 * @param {Link} link
 * @returns {string} With its "#".
 */
export function writeLink(link) {
  if (link.follow) return `#follow=${escaped(link.follow)}`;
  const { from, stops, to, mode, time, confidence, vehicle, height, weight } = link.trip;
  const { speeds } = link;
  const fields = [
    (link.tab !== "plan" || (speeds && !from)) && `tab=${link.tab}`,
    link.journey && `journey=${escaped(link.journey)}`,
    from && `from=${writeSpot(from)}`,
    ...stops.map((stop) => `stop=${writeSpot(stop, stop.minutes, stop.opens, stop.closes)}`),
    to && `to=${writeSpot(to)}`,
    mode !== "now" && `${mode}=${writeTime(time)}`,
    mode === "arrive" && confidence !== 90 && `confidence=${confidence}`,
    vehicle && `vehicle=${vehicle}`,
    height > 0 && `height=${height}`,
    weight > 0 && `weight=${weight}`,
    link.roads &&
      `roads=${[escaped(link.roads.fingerprint), ...(link.roads.through ?? [])].join(";")}`,
    link.alternative > 0 && `route=${link.alternative}`,
    link.reach > 0 && `reach=${link.reach}`,
    link.reachSurely && "surely",
    speeds && `speeds=${"at" in speeds ? writeTime(speeds.at) : speeds.minutes}`,
    link.hidden.length > 0 && `hide=${link.hidden}`,
    link.camera && `view=${rounded(link.camera)}`,
  ];
  return `#${fields.filter(Boolean).join("&")}`;
}
