// Uses the map page as a person does: by clicks and keys, and by what can be seen.
import assert from "node:assert/strict";
import { createServer, request as forward } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

import { mercator } from "./example.js";
import { listen, openPage, serveMap, sharedFile } from "./harness.js";

export const places = {
  diemen: [4.987, 52.335],
  muiderberg: [5.1, 52.312],
  theHague: [4.37, 52.06],
  lelystad: [5.46, 52.48],
  bridge: [5.15, 52.3325],
};
export const nearTrip = `from=${places.diemen}&to=${places.lelystad}`;
export const farTrip = `from=${places.theHague}&to=${places.lelystad}`;

/** A trip, a round and an accident in Porto. */
export const porto = {
  trip: "from=-8.66853,41.23878&to=-8.60581,41.12589",
  stops:
    "from=-8.64401,41.17338&stop=-8.6881,41.18011,7,08:00,12:00&stop=-8.68138,41.15653,3,08:00,10:30" +
    "&stop=-8.65564,41.16242,10,08:00,09:00&stop=-8.61866,41.15404,12,08:30,09:30" +
    "&stop=-8.60466,41.15573,15,09:00,10:00&stop=-8.59045,41.16901,20,10:00,11:00",
  get round() {
    return `${this.stops}&depart=2026-12-26T08:00Z`;
  },
  accident: { id: "x", kind: "accident", location: [-8.6092, 41.2006], bearing: 100 },
};

/** Resolves to nothing if the map is missing. */
export async function servePorto(t, options) {
  const extract = sharedFile(t, "data/maps/porto.osm.pbf");
  return (
    extract &&
    serveMap(t, extract, { timezone: "Europe/Lisbon", now: "2026-12-26T07:30Z", ...options })
  );
}

export async function call(url, method = "GET", body = undefined) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  return (await fetch(url, { method, body: text })).json();
}

export const incidentIds = async (url) =>
  (await call(`${url}/incidents/v1`)).incidents.map(({ id }) => id);

/** Repeats a check until it passes. */
export async function eventually(check, seconds = 45) {
  for (const end = Date.now() + 1000 * seconds; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/**
 * A proxy that serves `upstream` under a prefix. It answers 502 to what matches `fails`, and holds
 * back what matches `holds` until `release`. For `loses`, the server acts but its answer is lost.
 */
export async function proxy(t, upstream) {
  const prefix = "/maps/edsger";
  const line = { upstream, held: [], fails: undefined, holds: undefined, loses: undefined };
  line.release = () => {
    line.holds = undefined;
    for (const pass of line.held.splice(0)) pass();
  };
  const server = createServer((request, response) => {
    const what = `${request.method} ${request.url.slice(prefix.length)}`;
    const fail = () => response.writeHead(502).end("<h1>Bad Gateway</h1>");
    const pass = () => {
      const { method, headers } = request;
      const onward = forward(line.upstream + what.split(" ")[1], { method, headers }, (answer) =>
        line.loses?.test(what)
          ? fail()
          : answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      );
      request.pipe(onward.on("error", () => response.destroy()));
    };
    if (!request.url.startsWith(`${prefix}/`)) response.writeHead(404).end();
    else if (line.fails?.test(what)) fail();
    else if (line.holds?.test(what)) line.held.push(pass);
    else pass();
  });
  line.url = (await listen(t, server)) + prefix;
  return line;
}

/** Opens the page, and fails the test on a fault in its scripts or a request to another origin. */
export async function openMap(t, url, fragment = "", { locale = "en-GB", browser, prepare } = {}) {
  const { page, errors } = await openPage(t, browser);
  page.setDefaultTimeout(45_000);
  const elsewhere = [];
  page.on("request", (request) => {
    if (![url, "data:", "blob:"].some((start) => request.url().startsWith(start)))
      elsewhere.push(request.url());
  });
  page.on(
    "console",
    (message) => message.text().includes("Content Security") && errors.push(message.text()),
  );
  t.after(() => assert.deepEqual([...errors, ...elsewhere], []));
  await page.evaluateOnNewDocument((language) => {
    const get = () => globalThis.sessionStorage.getItem("locale") ?? language;
    Object.defineProperty(globalThis.navigator, "language", { get });
  }, locale);
  await prepare?.(page);
  await page.goto(`${url}/#${fragment}`);

  const text = (selector) =>
    page.$eval(selector, (node) =>
      (node.matches("input") ? node.value : node.innerText).replace(/\s+/g, " ").trim(),
    );
  const count = (selector) => page.$$eval(selector, (nodes) => nodes.length);
  const sees = (selector, pattern) =>
    eventually(async () => assert.match(await text(selector), pattern));
  const user = { page, text, count, sees, elsewhere };

  user.finds = (selector, number) =>
    eventually(async () => assert.equal(await count(selector), number, selector));
  /** Waits for the answer to the question as it stands. */
  user.reads = (pattern) => sees("#answer[aria-busy=false] > div:not(.stale)", pattern);
  user.field = (name) =>
    page.evaluate((key) => new URLSearchParams(globalThis.location.hash.slice(1)).get(key), name);
  user.follow = async (hash) => {
    await page.goto("about:blank");
    await page.goto(`${url}/#${hash}`);
  };
  /** As when the user comes back to its tab, which has it ask the server again. */
  user.returns = () =>
    page.evaluate(() =>
      globalThis.document.dispatchEvent(new globalThis.Event("visibilitychange")),
    );
  user.press = async (selector, options) => {
    await page.waitForSelector(`${selector}:not([aria-disabled=true])`);
    await page.$eval(selector, (node) => node.scrollIntoView({ block: "center" }));
    await page.click(selector, options);
  };
  /** Later than the second half of a double click. */
  user.remove = async (selector) => {
    await sleep(700);
    await user.press(selector);
  };
  user.type = async (selector, keys) => {
    await page.$eval(selector, (input) => {
      input.focus();
      input.select();
    });
    await page.keyboard.type(keys);
  };
  user.pixelOf = (place) =>
    eventually(async () => {
      const [lon, lat, zoom] = (await user.field("view")).split(",").map(Number);
      const box = await (await page.$("#map")).boundingBox();
      const [centre, point] = [mercator([lon, lat]), mercator(place)];
      const middle = [box.x + box.width / 2, box.y + box.height / 2];
      return middle.map((pixel, axis) => pixel + (point[axis] - centre[axis]) * 256 * 2 ** zoom);
    });
  user.clickMap = async (place) => page.mouse.click(...(await user.pixelOf(place)));
  user.focused = () =>
    page.evaluate(() => {
      const { id, ariaLabel, innerText } = globalThis.document.activeElement;
      return ariaLabel || id || innerText;
    });
  /** Resolves to the number of presses. */
  user.tabTo = async (selector) => {
    for (let presses = 0; presses < 150; ++presses) {
      if (
        await page.evaluate((where) => globalThis.document.activeElement.matches(where), selector)
      )
        return presses;
      await page.keyboard.press("Tab");
    }
    return assert.fail(`Tab never reaches ${selector}`);
  };
  /** The line as it is drawn, whatever part of the map is in view. */
  user.drawn = (selector) => page.$eval(`#map path.${selector}`, (path) => path.getAttribute("d"));
  /** A sum over the pixels of a pane's tiles, which is 0 if none is painted. */
  user.ink = (pane) =>
    page.$$eval(`.leaflet-${pane}-pane canvas`, (tiles) =>
      tiles
        .map((tile) => tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data)
        .reduce((sum, bytes) => bytes.reduce((part, byte) => part + byte, sum), 0),
    );
  /** How many pixels of a pane's tiles are painted. */
  user.painted = (pane) =>
    page.$$eval(`.leaflet-${pane}-pane canvas`, (tiles) =>
      tiles
        .map((tile) => tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data)
        .reduce((sum, bytes) => sum + bytes.filter((byte, at) => at % 4 === 3 && byte).length, 0),
    );
  /** Presses a button, and resolves to what that copies. */
  user.copy = async (selector) => {
    await page.evaluate(() => {
      globalThis.copied = undefined;
      globalThis.navigator.clipboard.writeText = async (link) => (globalThis.copied = link);
    });
    await user.press(selector);
    return (await page.waitForFunction(() => globalThis.copied)).jsonValue();
  };
  /** Presses the button for GPX, and resolves to the file if one is saved. */
  user.gpx = () =>
    page.evaluate(() => {
      let saved;
      globalThis.URL.createObjectURL = (file) => (saved = file) && "blob:none";
      globalThis.HTMLAnchorElement.prototype.click = () => {};
      globalThis.document.getElementById("gpx").click();
      return saved?.text();
    });
  await sees("#now", /\d:\d\d/);
  return user;
}

/** Starts three journeys on the example map, and replays their first minutes. */
export async function startFleet(url) {
  const start = Date.parse("2026-03-10T12:00Z") / 1000;
  const plans = {
    "van-7": {
      locations: [places.diemen, places.muiderberg, places.lelystad],
      names: ["Depot", "Bakery", "Harbour office"],
      service_times: [0, 60, 0],
      time_windows: [null, null, [start, start + 39 * 60]],
    },
    "van-2": {
      locations: [places.theHague, [4.845, 52.34]],
      time_windows: [null, [null, start + 7200]],
    },
    "van-10": { locations: [[5.25, 52.235], places.lelystad] },
  };
  const journeys = {};
  for (const [vehicle, plan] of Object.entries(plans)) {
    const path = `${url}/journeys/v1/${vehicle}?geometries=geojson&overview=full`;
    journeys[vehicle] = (await call(path, "PUT", plan)).journey;
    const [from, to] = journeys[vehicle].route.geometry.coordinates;
    const along = (axis, share) => from[axis] + share * (to[axis] - from[axis]);
    const metres = 111_000 * Math.hypot(0.61 * (to[0] - from[0]), to[1] - from[1]);
    const fixes = [0, 0.4, 0.8].map((share) => ({
      vehicle,
      time: start + Math.round((share * metres) / 27),
      lon: along(0, share),
      lat: along(1, share),
    }));
    assert.equal((await call(`${url}/positions/v1`, "POST", fixes)).applied, 3);
  }
  return journeys;
}

/** The fragment that opens a link of the server. */
export const linkTo = (path) => `follow=${path.split("/").at(-1)}`;
