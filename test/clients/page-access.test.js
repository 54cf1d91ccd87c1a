// Every view of the map page can be read and used: on any screen, by keyboard, and in Firefox.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import axe from "axe-core";

import { accident, example, report } from "./example.js";
import { scratchFile, serveMap } from "./harness.js";
import {
  call,
  eventually,
  farTrip,
  incidentIds,
  linkTo,
  nearTrip,
  openMap,
  places,
  porto,
  proxy,
  servePorto,
  startFleet,
} from "./page-user.js";

const SCREENS = [
  [1280, 800],
  [390, 660],
  [320, 568],
];
const round = `${nearTrip}&stop=${places.muiderberg},10,14:00,15:00&stop=5.31,52.31,5,,14:45&stop=5.31,52.385,5`;

/** Each view: its link, the element with its answer, what that says, and a button that opens more. */
async function viewsOf(url) {
  const { "van-7": journey } = await startFleet(url);
  await report(url, accident);
  return [
    ["", "#answer", /place the start/, "#paste"],
    [farTrip, "#answer", /Arrive about/, "#directions button"],
    [`${round}&depart=2026-03-11T13:45Z`, "#answer", /Arrive about/, "#stops .entry"],
    [`${round}&arrive=2026-03-11T16:45Z&reach=15&height=3`, "#answer", /Leave/, "#start"],
    ["tab=fleet", "#journeys li", /Take the better route/, "#legend button"],
    ["tab=fleet&journey=van-7", ".advice", /Present/],
    ["tab=traffic", "#answer", /1 incident now/, "#incidents .entry"],
    [linkTo(journey.driver_link), "#advice", /better way/, "#all-stops button"],
    [linkTo(journey.stops[1].link), "#arrival", /Expect the driver/],
  ];
}

/** Runs in the page. It lists what is cut off, too small for a finger, or out of sight. */
function layoutFaults(answer) {
  const { document, innerWidth, innerHeight, getComputedStyle } = globalThis;
  const faults = [];
  const name = (node) =>
    `${node.tagName} ${node.id} ${node.className} ${node.textContent.slice(0, 30)}`;
  const pen = document.createElement("canvas").getContext("2d");
  for (const node of document.querySelectorAll(
    "html, header *, main, main *, dialog *, #over-map *",
  )) {
    const box = node.getBoundingClientRect();
    if (box.width <= 1 || node.closest("svg, option") || getComputedStyle(node).clipPath !== "none")
      continue;
    if (box.left < 0 || box.right > innerWidth) faults.push(`off the screen: ${name(node)}`);
    if (
      node.matches("html, main, button, .entry, .headline") &&
      node.scrollWidth > node.clientWidth + 1
    )
      faults.push(`overflows: ${name(node)}`);
    if (node.matches("button, select, input:not([type=checkbox])") && box.height < 44)
      faults.push(`too low: ${name(node)}`);
    if (node.matches("select, .fields input")) {
      pen.font = getComputedStyle(node).font;
      const shown = node.selectedOptions?.[0].text ?? (node.value || node.placeholder);
      if (pen.measureText(shown).width + 22 > box.width)
        faults.push(`cut off: ${name(node)} ${shown}`);
    }
  }
  const box = answer && document.querySelector(answer).getBoundingClientRect();
  if (box && box.bottom > innerHeight + 1) faults.push(`needs scrolling: ${answer}`);
  return faults;
}

test("every view fits every screen in both kinds of locale, and axe finds no serious fault", async (t) => {
  const url = await serveMap(t, example);
  const views = await viewsOf(url);
  const { page, sees, finds, press, follow } = await openMap(t, url);
  const faults = [];
  for (const locale of ["en-US", "de-DE"]) {
    await page.evaluate(
      (language) => globalThis.sessionStorage.setItem("locale", language),
      locale,
    );
    for (const [width, height] of SCREENS) {
      await page.setViewport({ width, height });
      for (const [link, answer, pattern, opener] of views) {
        const note = (found) =>
          faults.push(...found.map((fault) => `${locale} ${width} #${link}: ${fault}`));
        await follow(link);
        await sees(answer, pattern);
        await finds(".stale, [aria-busy=true]", 0);
        await sees("#now b", locale === "en-US" ? /^12:00 PM$/ : /^12:00$/);
        note(await page.evaluate(layoutFaults, answer));
        for (const step of [undefined, opener]) {
          if (step) await press(step);
          if (step) note(await page.evaluate(layoutFaults));
          if (locale !== "en-US" || width === 390) continue;
          await page.evaluate(axe.source);
          const { violations } = await page.evaluate(() => globalThis.axe.run());
          const serious = violations.filter(
            ({ impact }) => impact === "serious" || impact === "critical",
          );
          note(serious.map(({ id, nodes }) => `${id} at ${nodes.map(({ target }) => target)}`));
        }
      }
    }
  }
  assert.deepEqual(faults, []);
});

test("every view works in Firefox", async (t) => {
  const url = await serveMap(t, example);
  const views = await viewsOf(url);
  const { page, sees, reads, finds, press, type, follow, ink, gpx } = await openMap(t, url, "", {
    browser: "firefox",
  });
  for (const [link, answer, pattern, opener] of views) {
    await follow(link);
    await sees(answer, pattern);
    await finds(".stale, [aria-busy=true]", 0);
    assert.deepEqual(await page.evaluate(layoutFaults, answer), [], link);
    if (answer !== "#arrival") await eventually(async () => assert.ok((await ink("tile")) > 0));
    if (opener) await press(opener);
  }
  await follow("");
  await finds("#from", 1);
  await type("#from", "Diemen\n");
  await sees("#answer", /place the destination/);
  await type("#to", "52.48, 5.46\n");
  await reads(/Arrive about/);
  assert.match(await gpx(), /<name>A: Diemen \(12:00\)/);
  await press("#tab-fleet");
  await press("#journeys .accept");
  await sees("#answer", /All is well/);
});

test("a link from a large screen shows all its stops on a phone", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const line = await proxy(t, url);
  const { page, sees, reads, follow, copy, field } = await openMap(t, line.url, porto.round);
  await reads(/Back about/);
  await eventually(async () => assert.match(await field("view"), /,13$/));
  const [copied, address] = [await copy("#copy-link"), page.url()];
  assert.equal(copied, `${line.url}/#${porto.round}`);
  await page.setViewport({ width: 320, height: 568, isMobile: true, hasTouch: true });
  for (const link of [copied, address]) {
    line.holds = /route\/v1/;
    await follow(link.split("#")[1]);
    await sees("#answer", /Working it out/);
    line.release();
    await reads(/Back about/);
    const reachable = await page.$$eval(
      "#map .pin",
      (pins) =>
        pins.filter((pin) => {
          const { x, y } = pin.getBoundingClientRect();
          return globalThis.document.elementFromPoint(x + 14, y + 14)?.closest(".badge");
        }).length,
    );
    assert.equal(reachable, 7);
  }
});

test("it works by keyboard alone, with a token", async (t) => {
  const url = await serveMap(t, example, { token: "open sesame" });
  const { page, sees, finds, field, tabTo, focused } = await openMap(
    t,
    url,
    `view=${places.diemen},10`,
  );
  const { keyboard } = page;
  await finds("#from", 1);
  assert.equal(await tabTo("#from"), 4); // after the three views
  await tabTo("#map");
  await keyboard.press("Enter");
  await tabTo("#to");
  await keyboard.type("5,46; 52,48\n");
  await sees(".choice", /Best via A1, A6/);

  await tabTo(".badge:has(.to)");
  await keyboard.press("ArrowLeft");
  assert.ok(parseFloat(await field("to")) < 5.46);
  assert.ok(await page.$(".badge:focus .to"));

  await page.evaluate(
    (hash) => (globalThis.location.hash = hash),
    `tab=traffic&view=${places.bridge},12`,
  );
  await finds(".traffic", 1);
  await tabTo("#report");
  await keyboard.press("Enter");
  await keyboard.press("Enter");
  await page.waitForSelector("#report-dialog[open]");
  await keyboard.type("Road c");
  await tabTo("#report-dialog .primary");
  await keyboard.press("Enter");
  await page.waitForSelector("#token-dialog[open]");
  await keyboard.type("wrong\n");
  await sees("#token-dialog[open]", /That token was refused/);
  await keyboard.type("open sesame\n");
  await sees("#incidents", /Closure on A6/);
  assert.ok(await page.$("#map:focus"));

  await tabTo("#incidents .clear");
  await keyboard.press("Enter");
  await finds("#incidents li", 0);
  assert.equal(await focused(), "Incidents in view");
});

test("names stay text, and nothing is fetched from elsewhere unless the user asks", async (t) => {
  const markup = `<img src=x onerror=alert(1)><b class=injected>${"W".repeat(80)}`;
  const extract = readFileSync(example, "utf8").replace(
    /v="A\d+"/g,
    (name) => `${name.slice(0, -1)} ${markup.replaceAll("<", "&lt;")}"`,
  );
  const url = await serveMap(t, scratchFile("map.osm", extract));
  const plan = {
    vehicle: markup.slice(0, 90),
    locations: [places.diemen, places.lelystad],
    names: [markup, markup],
  };
  const { journey } = await call(
    `${url}/journeys/v1/${encodeURIComponent("a?b#<c>")}`,
    "PUT",
    plan,
  );
  await report(url, { ...accident, id: `a/b?${markup}"]`, description: markup });
  const prepare = (tab) =>
    tab.setViewport({ width: 340, height: 640, isMobile: true, hasTouch: true });
  const { page, sees, press, follow, finds, pixelOf, elsewhere } = await openMap(t, url, farTrip, {
    prepare,
  });
  const showsText = async (...parts) => {
    for (const part of parts) await sees(part, /<img src=x/);
    await finds("img, .injected", 0);
    for (const part of ["html", "main"])
      assert.ok((await page.$eval(part, (node) => node.scrollWidth)) <= 340, part);
  };

  await showsText("#to", ".choice", "#decisions", "#incidents");
  const box = await (await page.$(".leaflet-control-attribution")).boundingBox();
  assert.ok(box.x >= 0 && box.x + box.width <= 340);
  await follow("tab=fleet");
  await showsText("#journeys", "#map .vehicle");
  await press("#journeys .entry");
  await showsText("#answer", ".visits");
  await follow(linkTo(journey.driver_link));
  await showsText("#next", "#directions");

  await follow("tab=traffic&view=4.9,52.3,8");
  await press("#report");
  await page.touchscreen.tap(...(await pixelOf([4.665, 52.235])));
  await showsText("#report-dialog h2");
  await press("#report-dialog .cancel");
  await press("#incidents .entry");
  await showsText(".card");
  await page.$eval(".card .clear", (button) => button.click());
  await showsText("#notices");
  assert.deepEqual(await incidentIds(url), []);

  const policy = (await fetch(url)).headers.get("content-security-policy");
  assert.match(policy, /default-src 'none'; script-src 'self';/);
  assert.match(
    await (await fetch(`${url}/page/leaflet-licence.txt`)).text(),
    /Redistribution and use/,
  );
  assert.equal((await fetch(`${url}/page/none.js`)).status, 404);

  // The base map's requests are answered here, and never leave the browser.
  assert.deepEqual(elsewhere, []);
  await page.setRequestInterception(true);
  page.on("request", (request) =>
    request.url().startsWith(url) ? request.continue() : request.respond({ status: 204 }),
  );
  const toggle = () => page.$eval("[name=base-map]", (box) => box.click());
  await page.$eval("#legend button", (button) => button.click());
  await Promise.all([page.waitForRequest((request) => !request.url().startsWith(url)), toggle()]);
  await toggle();
  await page.waitForNetworkIdle({ idleTime: 200 });
  for (const address of elsewhere.splice(0))
    assert.match(address, /^https:\/\/tile\.openstreetmap\.org\/\d+\/\d+\/\d+\.png$/);
});
