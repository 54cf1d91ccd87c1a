// The map page, used in Chromium as a dispatcher would use it.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { accident, example, mercator, report } from "./example.js";
import { listen, openPage, serveMap, sharedFile } from "./harness.js";

const places = {
  diemen: [4.987, 52.335],
  theHague: [4.37, 52.06],
  lelystad: [5.46, 52.48],
  bridge: [5.15, 52.3325],
};
const nearTrip = `from=${places.diemen}&to=${places.lelystad}`;
const farTrip = `from=${places.theHague}&to=${places.lelystad}`;

const getJson = async (url) => (await fetch(url)).json();

/** Opens the page, and fails the test on a fault in its scripts or a request to another origin. */
async function openMap(t, url, fragment = "", prepare = () => {}) {
  const { page, errors } = await openPage(t);
  page.setDefaultTimeout(45_000);
  const elsewhere = [];
  page.on(
    "request",
    (request) =>
      request.url().startsWith(url) ||
      request.url().startsWith("data:") ||
      elsewhere.push(request.url()),
  );
  page.on(
    "console",
    (message) => message.text().includes("Content Security") && errors.push(message.text()),
  );
  t.after(() => assert.deepEqual([...errors, ...elsewhere], []));
  await prepare(page);
  await page.goto(`${url}/#${fragment}`);

  const text = (selector) => page.$eval(selector, (node) => node.innerText.replace(/\s+/g, " "));
  const sees = (selector, pattern) =>
    page
      .waitForFunction(
        (where, source) =>
          new RegExp(source).test(
            globalThis.document.querySelector(where)?.innerText.replace(/\s+/g, " "),
          ),
        { polling: 50 },
        selector,
        pattern.source,
      )
      .catch(async () => assert.match(await text(selector), pattern));
  const field = (name) =>
    page.evaluate((key) => new URLSearchParams(globalThis.location.hash.slice(1)).get(key), name);
  const pixelOf = async (place) => {
    const [lon, lat, zoom] = (await field("view")).split(",").map(Number);
    const box = await (await page.$("#map")).boundingBox();
    const [centre, point] = [mercator([lon, lat]), mercator(place)];
    const middle = [box.x + box.width / 2, box.y + box.height / 2];
    return middle.map((pixel, axis) => pixel + (point[axis] - centre[axis]) * 256 * 2 ** zoom);
  };
  const click = async (place) => page.mouse.click(...(await pixelOf(place)));
  const tabTo = async (selector) => {
    for (let presses = 0; presses < 100; ++presses) {
      if (
        await page.evaluate((where) => globalThis.document.activeElement.matches(where), selector)
      )
        return;
      await page.keyboard.press("Tab");
    }
    assert.fail(`Tab never reaches ${selector}`);
  };
  await sees("#now", /Mar/);
  return { page, text, sees, field, pixelOf, click, tabTo, elsewhere };
}

/** A proxy that serves `url` under /maps/edsger. `intercept` may take a request over. */
async function proxy(t, url, intercept) {
  const prefix = "/maps/edsger";
  const server = createServer((request, response) => {
    const pass = () =>
      request.pipe(
        forward(
          url + request.url.slice(prefix.length),
          { method: request.method, headers: request.headers },
          (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
        ).on("error", () => response.destroy()),
      );
    if (!request.url.startsWith(`${prefix}/`)) response.writeHead(404).end();
    else intercept(request, response, pass);
  });
  return (await listen(t, server)) + prefix;
}

/** How many pixels of a pane's tiles are painted. */
const inked = (page, pane) =>
  page.$$eval(`.leaflet-${pane}-pane canvas`, (tiles) =>
    tiles
      .map(
        (tile) =>
          tile
            .getContext("2d")
            .getImageData(0, 0, tile.width, tile.height)
            .data.filter((byte, index) => index % 4 === 3 && byte).length,
      )
      .reduce((sum, count) => sum + count, 0),
  );

test("a trip is planned by clicking, and an incident changes its route", async (t) => {
  const url = await serveMap(t, example);
  const { page, text, sees, field, pixelOf, click } = await openMap(t, url, "view=5.2,52.35,10");
  const drawnRoute = () => page.$eval("#map path.route", (path) => path.getAttribute("d"));
  assert.match(await text(".leaflet-control-attribution"), /© OpenStreetMap contributors/);
  await page.waitForNetworkIdle({ idleTime: 200 });
  assert.ok((await inked(page, "tile")) > 2000);
  assert.equal(await inked(page, "traffic"), 0);

  await click(places.diemen);
  await sees("#answer", /place the destination/);
  await click(places.lelystad);
  await sees("#answer", /Arrive about 12:25/);
  await sees(".choice", /Best via A1, A6 25 min/);
  const direct = await drawnRoute();

  await click(places.bridge);
  assert.ok(
    await page.$eval(".menu", (menu) => menu.scrollWidth <= menu.parentElement.clientWidth),
  );
  await page.click(".menu button:last-child");
  await sees("#report-title", /Incident on A6/);
  await page.select("#report-kind", "closure");
  await page.click("#report-send");
  await sees(".choice", /Best via .*A27/);
  assert.notEqual(await drawnRoute(), direct);
  const [incident] = (await getJson(`${url}/incidents/v1`)).incidents;
  assert.equal(incident.description, "on A6, heading north-east");
  assert.equal(incident.state.lines.length, 1);
  await page.waitForNetworkIdle({ idleTime: 200 });
  assert.ok((await inked(page, "traffic")) > 0);

  await page.click(".badge .incident");
  await sees(".card", /Closed for 50 m, until it is cleared/);
  await page.click(".card .clear");
  await sees(".choice", /Best via A1, A6/);
  assert.deepEqual((await getJson(`${url}/incidents/v1`)).incidents, []);

  const to = await field("to");
  const [x, y] = await pixelOf(to.split(",").map(Number));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 4, y); // the first move only starts the drag
  await page.mouse.move(...(await pixelOf([5.18, 52.29])), { steps: 4 });
  await page.evaluate(() => new Promise(globalThis.requestAnimationFrame)); // in which the marker follows
  await page.mouse.up();
  await sees(".choice", /Best via A1 /);
  await page.goBack();
  await sees(".choice", /Best via A1, A6/);
  assert.equal(await field("to"), to);
});

test("a link shows the server's figures, in the time zone of the map", async (t) => {
  const url = await serveMap(t, example, { timezone: "Europe/Amsterdam" });
  await report(url, accident);
  const { page, text, sees, field } = await openMap(t, url, farTrip, (tab) =>
    tab.emulateTimezone("Asia/Tokyo"),
  );
  const route = async (options) =>
    (await getJson(`${url}/route/v1/car/${places.theHague};${places.lelystad}?${options}`))
      .routes[0];
  const [best, live] = [await route(""), await route("algorithm=live")];
  const minutes = (seconds) => Math.round(seconds / 60);

  await sees("header", /Tue 10 Mar, 13:00 Europe\/Amsterdam/);
  await sees("#answer", new RegExp(`Arrive about 14:0${minutes(best.reliability.mean) - 60}`));
  await sees(".percentiles", new RegExp(`Within .* 1 h ${minutes(best.reliability.p95) - 60}$`));
  await sees(
    "#details",
    new RegExp(
      `A27.*, ${minutes(live.reliability.mean - best.reliability.mean)} min more than the best`,
    ),
  );
  await sees(
    "#incidents",
    new RegExp(
      `on this route.*${Math.round(100 * best.incidents[0].probability_on_arrival)}% likely`,
    ),
  );
  await sees("#decisions", /If the accident on A6 (is still there|has cleared), take A/);
  await page.click("#decisions .link");
  await page.waitForSelector("#map .ring");
  assert.equal((await page.$$(".curve circle")).length, 4);
  for (const part of ["path.live", "path.corridor", "path.alternative", "path.slow", ".decision"])
    assert.ok(await page.$(`#map ${part}`), part);

  await page.click("[name=show][value=live]");
  await page.click(".entries li:nth-child(2) .choice");
  await page.reload();
  await sees(".choice[aria-pressed=true]", /Alternative/);
  assert.equal(await page.$("#map path.live"), null);

  const setTime = (value) =>
    page.$eval(
      "#time",
      (input, local) => {
        input.value = local;
        input.dispatchEvent(new globalThis.Event("change"));
      },
      value,
    );
  await page.select("#mode", "arrive");
  await setTime("2026-03-10T17:00");
  assert.equal(await field("arrive"), "2026-03-10T16:00Z");
  const departure = new Date((await route("arrive_by=2026-03-10T16:00Z")).depart_at);
  await sees(
    "#answer",
    new RegExp(
      `Leave by ${departure.getUTCHours() + 1}:0?${departure.getUTCMinutes()} .* by 17:00 is 9\\d%`,
    ),
  );
  assert.match(await text("#when"), /local to the map: Europe\/Amsterdam/);
  await setTime("2026-03-10T13:30");
  await sees("#answer", /Leave now: time is short .* is 0%/);

  await page.select("#mode", "depart");
  await setTime("2026-03-30T02:00"); // summer time
  assert.equal(await field("depart"), "2026-03-30T00:00Z");
  await sees("#answer", /Arrive about 02:5\d on Mon 30 Mar/);
  await setTime("2026-03-29T02:30");
  await sees("#problem", /never show that time/);
  await setTime("2026-03-09T08:00");
  await sees("#problem", /within the next 31 days. It is now 13:00/);
});

test("a dispatcher searches two streets, adds stops with windows and reorders them", async (t) => {
  const url = await serveMap(t, example);
  const { page, text, sees, field } = await openMap(t, url);
  const setValue = (selector, value) =>
    page.$eval(
      selector,
      (input, wanted) => {
        input.value = wanted;
        input.dispatchEvent(new globalThis.Event("change"));
      },
      value,
    );
  const stopNames = () => page.$$eval("#stops .place span", (names) => names.map((name) => name.textContent));
  await page.type("#from", "a8");
  await sees("#from ~ .streets", /^A8 by A10$/);
  await page.click("#from ~ .streets li");
  await page.type("#to", "A2");
  await sees("#to ~ .streets", /^A2 .*A27/);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await sees("#answer", /Arrive about .* rest on assumed speeds/);
  assert.equal(await text("#to-name"), "A27");

  await page.click("#add-stop");
  await page.keyboard.type("A12\n");
  await sees("#stops", /A12 .* About/);
  await page.keyboard.type("A4\n");
  await sees("#stops li:nth-child(2)", /A4 .* About/);
  await page.click("#best-order");
  await sees("#stops li:nth-child(1)", /A4 .* About/);
  assert.deepEqual(await stopNames(), ["A4", "A12"]);

  await setValue("#stops li:nth-child(2) .closes", "12:36");
  await sees("#stops li:nth-child(2)", /On time: [12]?\d%/);
  await sees("#answer", /meeting every window is [12]?\d%/);
  await page.click("#best-order");
  await sees("#stops li:nth-child(1)", /A12 .* On time: ([89]\d|over 99)%/);
  assert.match(await field("stop"), /,5,,12:36$/);
  await setValue("#stops li:nth-child(1) .opens", "12:55");
  await sees("#problem", /window of stop 1 ends before it starts/);
  await page.goBack();
  await sees("#stops li:nth-child(1)", /On time/);
  await page.click("#stops .up");
  await sees("#stops li:nth-child(2)", /On time: [12]?\d%/);

  await page.click("#driving summary");
  await sees("#directions", /^Head .* Arrive at stop 1 .* Arrive at stop 2 .*arrived/);
  const gpx = await page.evaluate(async () => {
    const { document, DOMParser, URL } = globalThis;
    const saved = new Promise((resolve) => (URL.createObjectURL = (file) => resolve(file) ?? "blob:none"));
    globalThis.HTMLAnchorElement.prototype.click = () => {};
    document.getElementById("gpx").click();
    const file = new DOMParser().parseFromString(await (await saved).text(), "application/xml");
    return ["wpt", "rtept", "trkpt"].map((tag) => file.getElementsByTagName(tag).length);
  });
  assert.ok(gpx[0] === 4 && gpx[1] > 6 && gpx[2] > 10, String(gpx));
});

test("the reach from a point and the speeds through the day are drawn", async (t) => {
  const url = await serveMap(t, example);
  const { page, sees, field } = await openMap(t, url, `from=${places.diemen}`);
  await page.click("#more summary");
  await page.select("#reach", "30");
  await sees("#reach-key", /10 min ?20 min ?30 min An average trip/);
  assert.equal((await page.$$("#map path.reach")).length, 3);
  const average = await page.$eval("#map path.reach", (path) => path.getAttribute("d"));
  await page.select("#reach-sure", "sure");
  await sees("#reach-key", /Nine trips out of ten/);
  assert.notEqual(await page.$eval("#map path.reach", (path) => path.getAttribute("d")), average);

  await page.waitForNetworkIdle({ idleTime: 200 });
  const roadsAlone = await inked(page, "tile");
  await page.click("#speeds");
  await sees("#speeds-time", /Speeds now/);
  await page.waitForNetworkIdle({ idleTime: 200 });
  assert.ok((await inked(page, "tile")) > 1.5 * roadsAlone);
  await page.focus("#speeds-ahead");
  await Promise.all([
    page.waitForRequest((request) => request.url().endsWith("layers=flow&depart_at=1773144900")),
    page.keyboard.press("ArrowRight"),
  ]);
  await sees("#speeds-time", /Speeds at 12:15/);
  assert.equal(await field("speeds"), "15");
});

test("it works by keyboard alone, with a token", async (t) => {
  const url = await serveMap(t, example, { token: "open sesame" });
  const { page, sees, field, tabTo } = await openMap(t, url, `view=${places.diemen},10`);
  const { keyboard } = page;
  await tabTo("#map");
  await keyboard.press("Enter");
  await tabTo("#to");
  await keyboard.type("Lelystad\n");
  await sees("#problem", /no street called “Lelystad”.* latitude and longitude, such as 52/);
  await page.$eval("#to", (input) => input.select());
  await keyboard.type("5,46; 52,48\n");
  await sees(".choice", /Best via A1, A6/);

  await tabTo(".badge:has(.to)");
  await keyboard.press("ArrowLeft");
  assert.ok(parseFloat(await field("to")) < 5.46);

  await page.evaluate(
    (view) => (globalThis.location.hash = globalThis.location.hash.replace(/view=.*/, view)),
    `view=${places.bridge},12`,
  );
  await tabTo("#report");
  await keyboard.press("Enter");
  await keyboard.press("Enter");
  await page.waitForSelector("#report-dialog[open]");
  await keyboard.type("Road c");
  await tabTo("#report-send");
  await keyboard.press("Enter");
  await page.waitForSelector("#token-dialog[open]");
  await keyboard.type("wrong\n");
  await sees("#token-dialog[open]", /That token was refused/);
  await keyboard.type("open sesame\n");
  await sees(".choice", /Best via .*A27/);

  await tabTo("#incidents .clear");
  await keyboard.press("Enter");
  await sees(".choice", /Best via A1, A6/);
});

test("names stay text, and all fits a phone", async (t) => {
  const markup = `<img src=x onerror=alert(1)><b class=injected>${"W".repeat(80)}`;
  const folder = mkdtempSync(join(tmpdir(), "edsger-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const extract = join(folder, "map.osm");
  writeFileSync(
    extract,
    readFileSync(example, "utf8").replace(
      /v="A\d+"/g,
      (name) => `${name.slice(0, -1)} ${markup.replaceAll("<", "&lt;")}"`,
    ),
  );
  const url = await serveMap(t, extract);
  await report(url, { ...accident, id: `a/b?${markup}"]`, description: markup });
  const { page, sees, pixelOf } = await openMap(t, url, farTrip, (tab) =>
    tab.setViewport({ width: 340, height: 640, isMobile: true, hasTouch: true }),
  );

  for (const part of ["#to-name", ".choice", "#decisions", "#incidents"])
    await sees(part, /<img src=x/);
  const box = await (await page.$(".leaflet-control-attribution")).boundingBox();
  assert.ok(box.x >= 0 && box.x + box.width <= 340);
  for (const part of ["html", "main"])
    assert.ok((await page.$eval(part, (node) => node.scrollWidth)) <= 340, part);

  await page.tap("#report");
  await page.touchscreen.tap(...(await pixelOf([4.665, 52.235])));
  await sees("#report-title", /Incident on A4 <img src=x/);
  await page.tap("#report-cancel");
  await page.tap("#incidents .entry");
  await sees(".card", /<img src=x/);
  assert.equal(await page.$("img, .injected"), null);
  await page.$eval(".card .clear", (button) => button.click());
  await sees("#incidents", /^$/);
  assert.deepEqual((await getJson(`${url}/incidents/v1`)).incidents, []);

  const policy = (await fetch(url)).headers.get("content-security-policy");
  assert.match(policy, /default-src 'none'; script-src 'self';/);
  assert.match(
    await (await fetch(`${url}/page/leaflet-licence.txt`)).text(),
    /Redistribution and use/,
  );
  assert.equal((await fetch(`${url}/page/none.js`)).status, 404);
});

test("behind a proxy it tells of failures, and shows no late answer", async (t) => {
  let trouble = "";
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  const url = await proxy(t, await serveMap(t, example), (request, response, pass) => {
    if (trouble === "down") response.writeHead(502).end("<h1>Bad Gateway</h1>");
    else if (trouble === "slow" && request.url.includes(`/policy/v1/driving/${places.theHague}`))
      hold(pass);
    else pass();
  });
  const { page, text, sees, click, elsewhere } = await openMap(
    t,
    url,
    "from=a,b&to=1e99,0&depart=soon&route=x&view=,,",
  );
  const follow = (fragment) => page.evaluate((hash) => (globalThis.location.hash = hash), fragment);
  await sees("#answer", /place the start/);

  trouble = "slow";
  await follow(farTrip);
  const release = await held;
  await follow(nearTrip);
  await sees("#answer", /39.6 km/);
  trouble = "";
  release();
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.match(await text("#answer"), /39.6 km/);

  await page.click("#report");
  await click(places.bridge);
  await page.waitForSelector("#report-dialog[open]");
  trouble = "down";
  await page.click("#report-send");
  await sees("#report-problem", /Not reported. The server answered with error 502/);
  trouble = "";
  await page.click("#report-send");
  await sees("#incidents", /Accident on A6/);

  await follow(`from=${places.diemen}&to=9,48`);
  await sees("#problem", /B, the destination, is off the map/);
  assert.equal(await page.$("#map path.route"), null);
  trouble = "down";
  await follow(farTrip);
  await sees("#problem", /error 502/);
  trouble = "";
  await page.evaluate(() =>
    globalThis.document.dispatchEvent(new globalThis.Event("visibilitychange")),
  );
  await sees("#answer", /96.4 km/);
  assert.equal(await text("#problem"), "");

  // The base map's requests are answered here, and never leave the browser.
  assert.deepEqual(elsewhere, []);
  await page.setRequestInterception(true);
  page.on("request", (request) =>
    request.url().startsWith(url) ? request.continue() : request.respond({ status: 204 }),
  );
  await Promise.all([
    page.waitForRequest((request) => !request.url().startsWith(url)),
    page.click("#base-map"),
  ]);
  await page.click("#base-map");
  await page.waitForNetworkIdle({ idleTime: 200 });
  for (const address of elsewhere.splice(0))
    assert.match(address, /^https:\/\/tile\.openstreetmap\.org\/\d+\/\d+\/\d+\.png$/);
});

test("a point beside a motorway takes the carriageway that suits the trip", async (t) => {
  const extract = sharedFile(t, "data/maps/nl-motorways.osm.pbf");
  if (!extract) return;
  const url = await serveMap(t, extract);
  const nearest = (await getJson(`${url}/route/v1/car/${places.theHague};${places.lelystad}`))
    .routes[0];
  const { text, sees } = await openMap(t, url, farTrip);
  await sees("#answer", /B is 1.8 km from the nearest road/);
  assert.ok(Number((await text("#answer .note")).match(/^\d+/)) < nearest.distance / 1000 - 50);
});
