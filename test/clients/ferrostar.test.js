import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import * as ferrostar from "@stadiamaps/ferrostar/ferrostar_bg.js";

import { projectFile, serveMap, sharedFile } from "./harness.js";

// The package is built for a bundler, which would do this.
const binary = readFileSync(projectFile("test/clients/node_modules/@stadiamaps/ferrostar/ferrostar_bg.wasm"));
const { instance } = await WebAssembly.instantiate(binary, { "./ferrostar_bg.js": ferrostar });
ferrostar.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start();
globalThis.crypto ??= (await import("node:crypto")).webcrypto;

const options = "steps=true&banner_instructions=true&voice_instructions=true&geometries=polyline6&overview=full&annotations=distance,duration,speed";

/** The steps of a trip as Ferrostar's parser gives them. Each but the arrivals has a banner and speech. */
async function stepsOf(url, points) {
  const body = await (await fetch(`${url}/route/v1/driving/${points}?${options}`)).arrayBuffer();
  const [route] = new ferrostar.RouteAdapter(url, "auto").parseResponse(new Uint8Array(body));
  let segments = 0;
  for (const step of route.steps) {
    assert.doesNotMatch(step.instruction, /TODO|[{}]| $/);
    if (step.instruction.startsWith("You have arrived")) continue;
    segments += step.geometry.length - 1;
    assert.ok(step.visualInstructions[0].primaryContent.text, step.instruction);
    assert.ok(step.visualInstructions[0].primaryContent.maneuverType, step.instruction);
    assert.ok(step.spokenInstructions.length > 0, step.instruction);
    for (const spoken of step.spokenInstructions) {
      assert.match(spoken.text, /^[A-Z][^{}]*\.$/);
      assert.ok(spoken.triggerDistanceBeforeManeuver <= step.distance);
    }
  }
  // Ferrostar shares the annotations out by the steps' points.
  assert.equal(segments, route.geometry.length - 1, points);
  return route.steps;
}

test("Ferrostar reads the banners and speech of the example", async (t) => {
  const url = await serveMap(t, projectFile("examples/amsterdam-almere.osm"));
  const steps = await stepsOf(url, "4.37,52.06;5.46,52.48");
  assert.match(steps[0].spokenInstructions[0].text, /^Head northeast on A4 for \d+ kilometers\.$/);
  assert.ok(steps.some((step) => step.visualInstructions[0]?.primaryContent.text.includes("A6")));
  assert.equal(steps.at(-2).spokenInstructions.at(-1).text.slice(0, 16), "You have arrived");
});

test("Ferrostar reads lanes and roundabouts on a real map", async (t) => {
  const extract = sharedFile(t, "data/maps/rhein-neckar.osm.pbf");
  if (!extract) return;
  const url = await serveMap(t, extract);
  const trips = readFileSync(sharedFile(t, "data/osrm/rhein-neckar.csv"), "utf8").trim().split("\n");
  const banners = [];
  for (const trip of trips.slice(1, 61)) {
    const [a, b, c, d] = trip.split(",");
    for (const step of await stepsOf(url, `${a},${b};${c},${d}`)) banners.push(...step.visualInstructions);
  }
  assert.ok(banners.some((banner) => banner.subContent?.laneInfo?.some((lane) => lane.active)));
  assert.ok(banners.some((banner) => banner.primaryContent.roundaboutExitDegrees > 0));
});
