import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import makeInstructions from "osrm-text-instructions";

import { openPage, projectFile, serveFiles, serveMap, sharedFile } from "./harness.js";

const instructions = makeInstructions("v5");
const example = projectFile("examples/amsterdam-almere.osm");

/** What a sentence must say for each type of manoeuvre. */
const wording = {
  "depart": /^Head (north|south|east|west)/,
  "arrive": /^You have arrived/,
  "turn": /^(Turn|Make a|Go straight)/,
  "continue": /^(Turn|Make a|Continue)/,
  "new name": /^(Continue|Take a sharp)/,
  "end of road": /^Turn (left|right)/,
  "fork": /^Keep (left|right)/,
  "merge": /^Merge (left|right)/,
  "on ramp": /^Take the ramp/,
  "off ramp": /^Take (the ramp|exit)/,
  "roundabout": /^Enter the /,
  "rotary": /^Enter /,
  "roundabout turn": /^(Turn|Make a|Continue straight)/,
  "exit roundabout": /^(Exit|Turn|Make a|Go straight)/,
  "exit rotary": /^(Exit|Turn|Make a|Go straight)/,
  "notification": /^(Continue|Take the ferry)/,
};

/** Checks the sentence for each step of a trip, and returns them. */
async function sentencesOf(url, ends) {
  const answer = await (await fetch(`${url}/route/v1/driving/${ends}?steps=true`)).json();
  assert.equal(answer.code, "Ok");
  return answer.routes[0].legs[0].steps.map((step) => {
    const sentence = instructions.compile("en", step);
    const { type, modifier = "", exit, bearing_before, bearing_after } = step.maneuver;
    const context = `${ends}: ${type} ${modifier}: ${sentence}`;
    assert.match(sentence, step.mode === "ferry" && type !== "arrive" ? /ferry/ : wording[type], context);
    assert.doesNotMatch(sentence, /[{}]|undefined|null|NaN| $/, context);
    if (exit <= 10 && ["roundabout", "rotary"].includes(type)) assert.match(sentence, /\d(st|nd|rd|th) exit/, context);
    if (["turn", "end of road"].includes(type) && modifier !== "straight") {
      const toTheRight = (bearing_after - bearing_before + 360) % 360;
      if (toTheRight !== 180) assert.match(sentence, toTheRight < 180 ? /right/ : /left/, context);
    }
    return sentence;
  });
}

test("osrm-text-instructions reads the steps of the example", async (t) => {
  const sentences = await sentencesOf(await serveMap(t, example), "4.37,52.06;5.46,52.48");
  assert.match(sentences[0], /^Head northeast on A4/);
  assert.ok(sentences.some((sentence) => sentence.includes("A6")));
});

for (const name of ["malta", "newport", "porto"]) {
  test(`osrm-text-instructions reads every step on ${name}`, async (t) => {
    const extract = sharedFile(t, `data/maps/${name}.osm.pbf`);
    if (!extract) return;
    const url = await serveMap(t, extract);
    const trips = readFileSync(sharedFile(t, `data/osrm/${name}.csv`), "utf8").trim().split("\n");
    let count = 0;
    for (const trip of trips.slice(1, 201)) {
      const [a, b, c, d] = trip.split(",");
      count += (await sentencesOf(url, `${a},${b};${c},${d}`)).length;
    }
    t.diagnostic(`${count} steps`);
    assert.ok(count > 1000);
  });
}

test("Leaflet Routing Machine shows a route from another origin", async (t) => {
  const url = await serveMap(t, example);
  const { page, errors } = await openPage(t);
  await page.goto(`${await serveFiles(t, projectFile("test/clients"))}/routing-machine.html`);
  const summary = await page.evaluate(
    (serviceUrl) =>
      new Promise((resolve, reject) => {
        const { L } = globalThis;
        L.Routing.control({ serviceUrl, waypoints: [L.latLng(52.06, 4.37), L.latLng(52.48, 5.46)] })
          .on("routesfound", (event) => resolve(event.routes[0].summary))
          .on("routingerror", (event) => reject(new Error(JSON.stringify(event.error))))
          .addTo(L.map("map").setView([52.3, 4.9], 9));
      }),
    `${url}/route/v1`,
  );
  const answer = await (await fetch(`${url}/route/v1/driving/4.37,52.06;5.46,52.48`)).json();
  assert.equal(summary.totalDistance, answer.routes[0].distance);
  assert.equal(summary.totalTime, answer.routes[0].duration);

  const line = await page.waitForSelector(".leaflet-overlay-pane path[stroke=red]");
  assert.ok((await line.boundingBox()).width > 200);
  const itinerary = await page.$eval(".leaflet-routing-alt", (element) => element.textContent);
  assert.match(itinerary, /Head northeast on A4.*You have arrived/s);
  assert.deepEqual(errors, []);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});
