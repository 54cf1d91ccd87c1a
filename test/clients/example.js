// The example map and its accident, for the tests of the page and of its tiles.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { projectFile } from "./harness.js";

export const example = projectFile("examples/amsterdam-almere.osm");
export const accident = JSON.parse(
  readFileSync(projectFile("examples/amsterdam-almere-accident.json"), "utf8"),
).incidents[0];

export async function report(url, ...incidents) {
  const answer = await fetch(`${url}/incidents/v1`, {
    method: "POST",
    body: JSON.stringify({ incidents }),
  });
  assert.equal((await answer.json()).applied, incidents.length);
}

/** From 0 to 1 across the world. */
export function mercator([lon, lat]) {
  return [(lon + 180) / 360, (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2];
}
