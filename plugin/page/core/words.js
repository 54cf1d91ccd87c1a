// Figures as a dispatcher would say them.

/**
 * @param {(string | number)[]} parts
 * @returns {string} With spaces at which no line breaks.
 */
function together(...parts) {
  return parts.join("\u00a0");
}

/**
 * @param {number | null} seconds Null stands for a time without end.
 * @returns {string}
 */
export function duration(seconds) {
  if (seconds === null) return "no known end";
  if (seconds < 59.5) return together(Math.round(seconds), "s");
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return together(minutes, "min");
  if (minutes >= 48 * 60) return together(Math.round(minutes / (24 * 60)), "days");
  return together(Math.floor(minutes / 60), "h", String(minutes % 60).padStart(2, "0"), "min");
}

/**
 * @param {number} metres
 * @returns {string}
 */
export function distance(metres) {
  if (metres < 995) return together(Math.round(metres / 10) * 10, "m");
  return together((metres / 1000).toFixed(metres < 100_000 ? 1 : 0), "km");
}

/**
 * @param {number} probability
 * @returns {string} It never promises 100%, since the model does not know of everything.
 */
export function percent(probability) {
  if (probability > 0 && probability < 0.01) return together("under", "1%");
  if (probability > 0.99) return together("over", "99%");
  return `${Math.round(probability * 100)}%`;
}

/**
 * @param {number} bearing Degrees clockwise from north, not below 0.
 * @returns {string}
 */
export function compass(bearing) {
  const points = [
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
  ];
  return points[Math.round(bearing / 45) % points.length];
}

/**
 * @param {string} kind
 * @param {string} road May be empty.
 * @returns {string} Such as "Accident on A6".
 */
export function incidentName(kind, road) {
  /** @type {Record<string, string>} */
  const names = {
    accident: "Accident",
    congestion: "Queue",
    roadworks: "Roadworks",
    closure: "Closure",
  };
  return (names[kind] ?? "Incident") + (road ? ` on ${road}` : "");
}

/**
 * @param {number} number
 * @param {string} noun Whose plural ends in "s".
 * @returns {string}
 */
export function count(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * @param {string} text
 * @returns {string}
 */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {string} tag A road's name or number as the map has it, which may be a list.
 * @returns {string} The first of the list.
 */
export function roadName(tag) {
  return tag.split(/;| \/ /)[0].trim();
}

/**
 * @param {Route} route
 * @returns {Map<string, number>} The metres on each road that has a name, in driving order.
 */
function roadsOf(route) {
  const roads = new Map();
  const bare = (/** @type {string} */ name) => name.replace(/[ -]/g, "");
  for (const step of route.legs.flatMap(({ steps }) => steps)) {
    // A map spells one number in several ways, such as "IP1" and "IP 1".
    const name = roadName(step.ref || step.name);
    const same = [...roads.keys()].find((known) => bare(known) === bare(name)) ?? name;
    if (name) roads.set(same, (roads.get(same) ?? 0) + step.distance);
  }
  return roads;
}

/**
 * @param {Route} route
 * @param {Route[]} others The name tells the route from these.
 * @returns {string} Such as "via A1, A6", or empty if its roads have no names.
 */
export function via(route, others) {
  const theirs = others.map(roadsOf);
  const roads = [...roadsOf(route)].map(([name, metres]) => ({
    name,
    own: metres - Math.max(0, ...theirs.map((other) => other.get(name) ?? 0)),
  }));
  const longest = [...roads].sort((a, b) => b.own - a.own).slice(0, 2);
  const names = roads.filter((road) => longest.includes(road)).map((road) => road.name);
  return names.length > 0 ? `via ${names.join(", ")}` : "";
}

/**
 * @param {string} text
 * @param {number} [bytes] The server's limit, in UTF-8.
 * @returns {string} On one line, and cut to that length.
 */
export function clipped(text, bytes = 200) {
  const line = text.replace(/[\s\p{Cc}\p{Cs}]+/gu, " ").trim();
  return line.slice(0, new TextEncoder().encodeInto(line, new Uint8Array(bytes)).read).trim();
}
