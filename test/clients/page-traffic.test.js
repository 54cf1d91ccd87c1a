// The traffic view of the map page.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";

import { accident, example, report } from "./example.js";
import { scratchFile, serveMap } from "./harness.js";
import { call, eventually, nearTrip, openMap, places, proxy, servePorto } from "./page-user.js";

test("it shows incidents, detectors, named routes and the feeds' health", async (t) => {
  const config = `[routes.east]\ntitle = "Diemen to Lelystad"\nlocations = [[${places.diemen}], [${places.lelystad}]]\n`;
  const flags = [
    "--config",
    scratchFile("routes.toml", config),
    "--feed",
    scratchFile("city.xml", "<broken"),
  ];
  const url = await serveMap(t, example, { flags });
  await report(url, accident);
  await call(
    `${url}/feeds/v1/loops`,
    "PUT",
    "site,lon,lat,bearing,time,speed_kmh\nA1-1,5.00004,52.3336,100,2026-03-10T11:59Z,31\n",
  );
  const line = await proxy(t, url);
  const { page, sees, finds, press, returns } = await openMap(t, line.url, "tab=traffic");

  await sees("#answer", /1 incident now 1 named route slow. The feed “city.*” is failing/);
  await sees("#feeds", /Failing Never heard.* loops Well Heard 0 s ago, 1 of 1 record used/);
  await press("#sites button");
  await sees(
    "#sites",
    /1 of 1 live A1-1 on A1 heading east 31 km\/h Usually \d+ km\/h, read 1 min ago/,
  );
  await press("#map .site");
  await sees(".card", /A1-1 on A1/);
  await page.keyboard.press("Escape");

  const [route] = (await call(`${url}/routes/v1`)).routes;
  await sees(
    "#named-routes",
    new RegExp(`Diemen to Lelystad ${Math.round(route.duration / 60)} min 39.6 km, usually 25 min`),
  );
  await press("#named-routes .choice");
  await finds("#map path.route", 1);
  await page.select("#speeds-day", String(Date.parse("2026-03-15T12:00Z")));
  await sees("#named-routes", /Leaving at 12:00 on Sun 15 Mar: 2\d min, 9 in 10 within/);

  line.fails = /incidents|sites/;
  await returns();
  await sees("#answer", /error 502. What you see may be out of date.*1 incident now/);
  await sees("#sites", /error 502/);
  await finds("#incidents .stale li", 1);
});

test("it warns of an incident that fits no road of a new map", async (t) => {
  const [state, copy] = [scratchFile("region.state"), scratchFile("region.state")];
  await report(await serveMap(t, example, { flags: ["--state", state] }), accident);
  cpSync(dirname(state), dirname(copy), { recursive: true });
  const road = `<osm version="0.6"><node id="1" lon="6" lat="52"/><node id="2" lon="6.1" lat="52"/>
    <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>`;
  const url = await serveMap(t, scratchFile("road.osm", road), { flags: ["--state", copy] });
  const { sees } = await openMap(t, url, "tab=traffic");
  await sees("p.warning", /no road on this map: 1 incident/);
});

test("the map follows the slider of speeds while it is held, through the whole week", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const line = await proxy(t, url);
  const { page, sees, text, field, ink, returns } = await openMap(
    t,
    line.url,
    "tab=traffic&view=-8.62,41.16,14",
  );
  const shows = async (pattern) => {
    await sees("#speeds-time:not(.stale)", pattern);
    return ink("tile");
  };
  await shows(/Speeds now/);
  assert.match(await text("#speeds"), /<40 40–55 55–70 70–85 85\+ Percent of/);
  await page.select("#speeds-day", String(Date.parse("2027-01-01T12:00Z")));
  await shows(/Speeds at 07:30 on Fri 1 Jan/);

  const { x, y, width, height } = await (await page.$("#speeds-slider")).boundingBox();
  await page.mouse.move(x + width / 8, y + height / 2);
  await page.mouse.down();
  const night = await shows(/Speeds at 0[23]:\d\d on Fri/);
  line.holds = /layers=flow/;
  await page.mouse.move(x + 0.72 * width, y + height / 2, { steps: 5 });
  await sees("#speeds-time.stale", /Speeds at 17:\d\d on Fri/);
  line.release();
  assert.notEqual(await shows(/Speeds at 17:\d\d on Fri/), night);
  await page.mouse.up();
  await eventually(async () => assert.match(await field("speeds"), /^2027-01-01T17:/));

  line.fails = /layers=flow/;
  await page.keyboard.press("Home");
  await page.waitForNetworkIdle({ idleTime: 300 });
  await sees("#speeds-time.stale", /Speeds at 00:00 on Fri/);
  line.fails = undefined;
  await returns();
  await shows(/Speeds at 00:00 on Fri/);
});

test("a released link to the speeds opens them, with or without a trip", async (t) => {
  const { sees, reads, follow, press, painted } = await openMap(
    t,
    await serveMap(t, example),
    "speeds=15",
  );
  await sees(".traffic #speeds-time:not(.stale)", /Speeds at 12:15/);
  await follow(`${nearTrip}&speeds=1440&hide=live,corridor&reach=15&surely&view=5.2,52.35,10`);
  await reads(/Arrive about 12:25/);
  await sees("#speeds-time:not(.stale)", /Speeds at 12:00 on Wed 11 Mar/);
  await sees("#reach-key", /Nine trips out of ten/);
  const withSpeeds = await painted("tile");
  await press("#speeds .link");
  await eventually(async () => assert.ok(withSpeeds > 1.5 * (await painted("tile"))));
});
