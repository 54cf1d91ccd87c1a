// The map page shows an answer only beside the question that it answers.
import assert from "node:assert/strict";
import { test } from "node:test";

import { report } from "./example.js";
import { scratchFile, serveMap } from "./harness.js";
import { call, eventually, openMap, porto, proxy, servePorto } from "./page-user.js";

const ends = "-8.66853,41.23878;-8.60581,41.12589";

test("each route has its own time to leave, and a round one that meets its windows", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const { reads, sees, press, follow, finds } = await openMap(
    t,
    url,
    `${porto.trip}&arrive=2026-12-26T09:00Z`,
  );
  const { routes } = await call(
    `${url}/route/v1/car/${ends}?alternatives=2&arrive_by=2026-12-26T09:00Z`,
  );
  const times = routes.map((route) => route.depart_at.slice(11, 16));
  assert.notEqual(times[2], times[0]);
  await reads(new RegExp(`Leave by ${times[0]} There by 09:00: 90%`));
  await press("#routes li:nth-child(3) button");
  await reads(new RegExp(`Leave by ${times[2]} There by 09:00: 90%`));

  await follow(`${porto.stops}&arrive=2026-12-26T13:00Z&reach=15`);
  await reads(/Leave by 08:15 .* Every window met: 90%/);
  await finds("#stops .tag.safe", 6);
  await sees("#reach-key :not(.stale) h2", /Reach from A, leaving at 08:15/);
});

test("the reach under a deadline is that of the trip's time", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const camera = "reach=15&view=-8.65,41.22,11";
  const { sees, follow, drawn } = await openMap(t, url, `${porto.trip}&${camera}`);
  await sees("#reach-key", /leaving now/);
  const now = await drawn("reach");
  await follow(`${porto.trip}&${camera}&arrive=2026-12-28T08:45Z`);
  await sees("#reach-key", /leaving at 08:\d\d on Mon 28 Dec/);
  assert.notEqual(await drawn("reach"), now);
});

test("a route that waits for a closure says so", async (t) => {
  const nodes = [0, 1, 2, 3].map((i) => `<node id="${i + 1}" lon="5.${i}" lat="52"/>`);
  const way = `<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/>
    <tag k="highway" v="motorway"/><tag k="ref" v="A7"/></way>`;
  const road = scratchFile("road.osm", `<osm version="0.6">${nodes.join("")}${way}</osm>`);
  const url = await serveMap(t, road);
  const geometry = [5.1, 5.2].map((lon) => [lon, 52]);
  await report(url, { id: "dike", kind: "closure", geometry, end: "2026-03-24T12:00:00Z" });
  const { sees } = await openMap(t, url, "from=5,52&to=5.3,52");
  await sees("#answer .warning", /waits about 14 days until A7 reopens at 12:00 on Tue 24 Mar/);
});

test("a chosen route keeps its roads, or the page says that it cannot", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const camera = "view=-8.63,41.18,12";
  const { page, sees, reads, press, returns, follow, drawn, copy, field } = await openMap(
    t,
    url,
    `${porto.trip}&${camera}`,
  );
  await reads(/Arrive about/);
  const best = await drawn("route");
  const links = [];
  for (const position of [2, 3]) {
    await press(`#routes li:nth-child(${position}) button`);
    await page.waitForNetworkIdle({ idleTime: 300 });
    links.push({
      roads: await drawn("route"),
      link: `${(await copy("#copy-link")).split("#")[1]}&${camera}`,
    });
  }
  assert.equal(new Set([best, ...links.map(({ roads }) => roads)]).size, 3);

  // Released links name the route by its position.
  await follow(`${porto.trip}&route=2&${camera}`);
  await eventually(async () => assert.match(await field("roads"), /;/));
  assert.equal(await drawn("route"), links[1].roads);

  const { routes } = await call(
    `${url}/route/v1/car/${ends}?alternatives=2&geometries=geojson&overview=full`,
  );
  const others = new Set(
    routes.slice(0, 2).flatMap(({ geometry }) => geometry.coordinates.map(String)),
  );
  const own = routes[2].geometry.coordinates.filter((point) => !others.has(String(point)));
  const onChoice = { id: "jam", kind: "accident", geometry: own.slice(20, 50), speed_kmh: 4 };
  await report(url, porto.accident, onChoice);
  await returns();
  await reads(/The route that you chose now takes \d+ min more than the best/);
  await sees("#routes [aria-pressed=true]", /Your choice/);
  assert.equal(await drawn("route"), links[1].roads);
  for (const { roads, link } of links) {
    await follow(link);
    await reads(/Arrive about/);
    assert.equal(await drawn("route"), roads);
  }

  await report(url, { ...onChoice, kind: "closure", speed_kmh: 0 });
  await returns();
  await reads(/The route that you chose (cannot be taken now|is closed)/);
  await press("#answer .warning button");
  await sees("#routes [aria-pressed=true]", /^Best/);
});

test("a route has only its own decisions, and an approach is called so", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  await report(url, porto.accident);
  const { sees, reads, press, finds, text, page } = await openMap(t, url, porto.trip);
  await sees(
    "#decisions",
    /If the accident on A 4 heading east has not cleared, take the exit on the right/,
  );
  await sees("#incidents", /Accident on A 4.*Only its approach is on this route/);
  await press("#decisions .fork");
  await page.waitForSelector("#map .ring");

  await sees("#routes li:nth-child(2)", /A 28/);
  await press("#routes li:nth-child(2) button");
  await reads(/Arrive about/);
  await finds("#incidents", 0);
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.doesNotMatch(await text("#decisions"), /A 4 /);
});

test("an unknown place stays an error, above an answer that looks stale", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const line = await proxy(t, url);
  const { page, sees, reads, text, finds, press, type, returns, gpx } = await openMap(
    t,
    line.url,
    porto.round,
  );
  await reads(/Back about/);
  await press("#stops .entry");
  for (const selector of ["#from", "#stops .place input"]) {
    const before = await text(selector);
    await type(selector, "Qxzzy Wrpl\n");
    await sees(".place .problem", /The map has no “Qxzzy Wrpl”/);
    await page.focus("#time");
    await returns();
    await page.waitForNetworkIdle({ idleTime: 300 });
    await sees(".place .problem", /The map has no/);
    await sees("#answer", /This is the last good plan/);
    await finds("#answer .stale .headline", 1);
    assert.equal(await gpx(), undefined);
    await page.focus(selector);
    await page.keyboard.press("Escape");
    await reads(/Back about/);
    assert.equal(await text(selector), before);
  }
  line.fails = /search/;
  await type("#to", "Rua de Cedofeita\n");
  await sees("#to-problem", /error 502/);
});

test("while the server is slow, figures stay with their stops and look stale", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const line = await proxy(t, url);
  const { page, sees, reads, text, finds, press, follow, gpx } = await openMap(
    t,
    line.url,
    porto.round,
  );
  await reads(/Back about/);
  await sees("#stops", /Avenida do Brasil/);
  const third = (await text("#stops li:nth-child(3)")).replaceAll(/^3 Stop 3/g, "");
  line.holds = /\/(route|table)\//;
  await press("#stops li:nth-child(2) .remove");
  await sees("#answer", /Working it out/);
  assert.equal((await text("#stops li:nth-child(2)")).replaceAll(/^2 Stop 2/g, ""), third);
  await finds("#stops .arrival.stale", 5);
  assert.equal(await gpx(), undefined);
  line.release();
  await reads(/Back about/);
  await finds("#stops .stale", 0);
  assert.doesNotMatch(await gpx(), /Stop \d: Avenida do Brasil/);

  await follow(porto.trip);
  await reads(/Arrive about/);
  await sees("#from", /Aeroporto/);
  const there = await text("#grounds");
  line.holds = /route\/v1/;
  await press("#swap");
  assert.deepEqual(
    [await text("#from"), await text("#to")],
    ["Avenida da República", "Avenida do Aeroporto"],
  );
  await finds("#details.stale", 1);
  assert.equal(await gpx(), undefined);

  // The answer to the first question comes after that to the second, and is not shown.
  await eventually(() => assert.ok(line.held.length > 0));
  line.holds = undefined;
  await press("#swap");
  await reads(/Arrive about/);
  line.release();
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.equal(await text("#grounds"), there);
});

test("a window past midnight is on the next day, and one that is missed is named", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const stops = "stop=-8.6881,41.18011,5,23:30,00:30&stop=-8.68138,41.15653,5,00:30,01:30";
  const { sees, reads, finds, follow } = await openMap(
    t,
    url,
    `from=-8.64401,41.17338&${stops}&depart=2026-12-26T23:30Z`,
  );
  await reads(/Back about 00:4\d on Sun 27 Dec.*Every window met: over 99%/);
  await finds("#stops .tag.safe", 2);
  await sees("#stops li:nth-child(2)", /00:30–01:30 on Sun 27 Dec/);

  await follow(porto.round.replace("12,08:30,09:30", "12,08:00,08:20"));
  await reads(/Every window met: 0%. Stop 4, Rua de Cedofeita, will be about 3\d min late/);
  await sees("#stops li:nth-child(4) .tag.late", /^3\d min late/);
});

test("a stop that another vehicle cannot get to has a notice", async (t) => {
  const url = await servePorto(t, { profiles: ["car", "truck"] });
  if (!url) return;
  const { page, sees, reads, finds, press } = await openMap(
    t,
    url,
    `${porto.round}&stop=-8.64868,41.18252,5,,`,
  );
  await reads(/Back about/);
  await finds(".warning", 0);
  await press("#more button");
  await page.select("#vehicle", "truck");
  await sees(
    "#stops .warning",
    /This vehicle cannot get to stop 7. It stops 60 m away, on Avenida Senhora da Hora/,
  );
  await sees("#more h2", /truck/);
});
