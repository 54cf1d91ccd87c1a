// Planning on the map page, as a dispatcher does it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { accident, example, report } from "./example.js";
import { projectFile, scratchFile, serveMap, sharedFile } from "./harness.js";
import {
  call,
  eventually,
  farTrip,
  nearTrip,
  openMap,
  places,
  porto,
  proxy,
  servePorto,
} from "./page-user.js";

test("a trip is planned by clicking, and an incident changes its route", async (t) => {
  const url = await serveMap(t, example);
  const { page, text, sees, reads, field, press, pixelOf, clickMap, drawn, painted } =
    await openMap(t, url, "view=5.2,52.35,10");
  assert.match(await text(".leaflet-control-attribution"), /© OpenStreetMap contributors/);
  await eventually(async () => assert.ok((await painted("tile")) > 2000));
  assert.equal(await painted("traffic"), 0);

  await clickMap(places.diemen);
  await sees("#answer", /place the destination/);
  await clickMap(places.lelystad);
  await reads(/Arrive about 12:25/);
  await sees(".choice", /Best via A1, A6 25 min/);
  const direct = await drawn("route");

  await clickMap(places.bridge);
  assert.ok(
    await page.$eval(".menu", (menu) => menu.scrollWidth <= menu.parentElement.clientWidth),
  );
  await page.click(".menu button:last-child");
  await sees("#report-dialog h2", /Incident on A6/);
  await page.select("#report-kind", "closure");
  await press("#report-dialog .primary");
  await sees(".choice", /Best via .*A27/);
  assert.notEqual(await drawn("route"), direct);
  const [incident] = (await call(`${url}/incidents/v1`)).incidents;
  assert.equal(incident.description, "Heading north-east");
  assert.equal(incident.state.lines.length, 1);
  await eventually(async () => assert.ok((await painted("traffic")) > 0));

  await press(".badge .incident");
  await sees(".card", /Closure on A6.*Closed for 50 m, until it is cleared/);
  await page.click(".card .clear");
  await sees(".choice", /Best via A1, A6/);
  assert.deepEqual((await call(`${url}/incidents/v1`)).incidents, []);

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
  const prepare = (tab) => tab.emulateTimezone("Asia/Tokyo");
  const { page, sees, reads, field, finds, press, type, follow } = await openMap(t, url, farTrip, {
    prepare,
  });
  const route = async (options) =>
    (await call(`${url}/route/v1/car/${places.theHague};${places.lelystad}?${options}`)).routes[0];
  const [best, live] = [await route(""), await route("algorithm=live")];
  const minutes = (seconds) => Math.round(seconds / 60);

  await sees("header", /Tue 10 Mar, 13:00 Europe\/Amsterdam/);
  await reads(new RegExp(`Arrive about 14:0${minutes(best.reliability.mean) - 60}`));
  await sees(".percentiles", new RegExp(`Within .* 1 h ${minutes(best.reliability.p95) - 60}$`));
  const loss = minutes(live.reliability.mean - best.reliability.mean);
  await sees("#comparison", new RegExp(`A27.*, ${loss} min more than the best`));
  await sees(
    "#incidents",
    new RegExp(`to go ${Math.round(100 * best.incidents[0].probability_on_arrival)}% likely`),
  );
  await sees("#decisions", /If the accident on A6 heading north-east has (not )?cleared, \w+/);
  await finds(".curve circle", 4);
  for (const part of ["path.live", "path.corridor", "path.alternative", "path.slow", ".decision"])
    assert.ok(await page.$(`#map ${part}`), part);

  await press("#legend button");
  await page.click("[name=live]");
  await press("#routes li:nth-child(2) .choice");
  await page.reload();
  await sees(".choice[aria-pressed=true]", /Alternative/);
  await sees("#comparison", /Another route/);
  await finds("#map path.live", 0);

  await press("#routes .choice");
  await page.select("#mode", "arrive");
  await type("#time", "5pm\n");
  assert.equal(await field("arrive"), "2026-03-10T16:00Z");
  const departure = new Date((await route("arrive_by=2026-03-10T16:00Z")).depart_at);
  await reads(
    new RegExp(
      `Leave by ${departure.getUTCHours() + 1}:0?${departure.getUTCMinutes()} There by 17:00: 9\\d%`,
    ),
  );
  await type("#time", "1330\n");
  await reads(/Leave now: time is short .*: 0%/);

  await page.select("#mode", "depart");
  await page.select("#day", String(Date.parse("2026-03-30T10:00Z"))); // in summer time
  await type("#time", "2\n");
  assert.equal(await field("depart"), "2026-03-30T00:00Z");
  await reads(/Arrive about 02:5\d Leave at 02:00 on Mon 30 Mar/);
  await page.select("#day", String(Date.parse("2026-03-29T10:00Z")));
  await type("#time", "2:30\n");
  await sees("#time-problem", /The clocks skip that time/);
  await follow(`${farTrip}&depart=2026-05-01T08:00Z`);
  await sees("#time-problem", /within the next 31 days/);
  await follow("from=a,b&to=1e99,0&depart=soon&route=x&view=,,&roads=;;&tab=none&stop=");
  await sees("#answer", /place the start/);
});

test("a dispatcher searches two roads, adds stops with windows and reorders them", async (t) => {
  const url = await serveMap(t, example);
  const { page, text, sees, reads, field, press, type, focused, gpx } = await openMap(t, url);
  await page.type("#from", "a 8");
  await sees("#from-found:not(.stale)", /^A8 .*by A10$/);
  await page.click("#from-found li");
  await page.type("#to", "A2");
  await sees("#to-found:not(.stale)", /^A2 .*A27/);
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await reads(/Arrive about/);
  await sees("#grounds", /rest on assumed speeds/);
  assert.match(await text("#to"), /^A27/);

  await press("#add-stop");
  await page.keyboard.type("A12\n");
  await sees("#stops", /A12.* About/);
  await page.keyboard.type("A4\n");
  await sees("#stops li:nth-child(2)", /A4.* About/);
  await press("#best-order");
  await sees("#stops", /^1 Stop 1: A4.* 2 Stop 2: A12/);

  await press("#stops li:nth-child(2) .entry");
  await type("#stops .closes", "12:36\n");
  await reads(/Every window met: [12]?\d%/);
  await press("#best-order");
  await sees("#stops li:nth-child(1)", /A12.* ([89]\d|over 99)% on time/);
  assert.match(await field("stop"), /,5,,12:36,A12/);
  await page.goBack();
  await sees("#stops li:nth-child(2)", /A12.* min late/);
  await press("#stops li:nth-child(2) .entry");
  await press("#stops .editor .buttons button");
  await sees("#stops li:nth-child(1)", /A12.* on time/);
  assert.equal(await focused(), "Visit sooner");

  await reads(/Arrive about/);
  await press("#directions button");
  await sees(
    "#directions",
    /A: A8.* Leave at 12:00 Head .* Stop 1: A12.* Arrive about 12:\d\d, window by 12:36 .* Stop 2: A4.* B: A27/,
  );
  const file = await gpx();
  assert.match(
    file,
    /<wpt [^>]*><time>2026-03-10T12:\d\d:00.000Z<\/time><name>Stop 1: A12[^<]* \(12:\d\d\)<\/name>/,
  );
  assert.equal(file.match(/<wpt/g).length, 4);
  assert.ok(file.match(/<rtept/g).length > 6 && file.match(/<trkpt/g).length > 10);
});

test("GPX is valid against its schema, whatever its stops are called", async (t) => {
  const schema = projectFile("build/gpx.xsd");
  if (!existsSync(schema) && !process.env.EDSGER_REQUIRE_SHARED)
    return t.skip(`there is no ${schema}`);
  const name = encodeURIComponent('R&D <"yard"> \u0001]]>');
  const { reads, gpx } = await openMap(
    t,
    await serveMap(t, example),
    `${nearTrip}&stop=${places.muiderberg},5,12:00,13:00,${name}`,
  );
  await reads(/Arrive about/);
  const file = await gpx();
  assert.match(file, /Stop 1: R&amp;D &lt;"yard"&gt;/);
  const check = (text) =>
    execFileSync(
      "xmllint",
      ["--noout", "--nonet", "--schema", schema, scratchFile("route.gpx", text)],
      { stdio: "pipe" },
    );
  check(file);
  return assert.throws(
    () => check(file.replace("<trkseg>", "<trkseg><name/>")),
    /fails to validate/,
  );
});

test("directions and GPX show no raw tags", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const { sees, reads, text, press, follow, gpx } = await openMap(t, url);
  for (const link of [
    porto.trip,
    porto.round,
    "from=-8.69,41.187&to=-8.575,41.201",
    "from=-8.58,41.11&to=-8.6,41.25",
  ]) {
    await follow(link);
    await reads(/about/);
    await press("#directions button");
    await sees("#directions .halt", /^A: .* Leave at/);
    assert.doesNotMatch(
      `${await text("#details")} ${await text("#trip")} ${await gpx()}`,
      /;|IP ?1 \/|Arrive at stop/,
    );
  }
});

test("the search forgives, and takes nothing that was not meant", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const { page, sees, text, field, type, finds } = await openMap(t, url, "view=-8.61,41.155,13");
  for (const [typed, first] of [
    ["A28", /^A 28/],
    ["Rua de Santa Catarina, Porto", /^Rua de Santa Catarina/],
    ["Rua de Santa Catarina 312", /^Rua de Santa Catarina/],
    ["Rua de do Almada", /^Rua do Almada/],
    ["Matosinhos", /^Matosinhos/],
  ]) {
    await type("#from", typed);
    await sees("#from-found:not(.stale) li", first);
    await page.keyboard.press("Escape");
    await page.click("h1");
    await finds("#from-found", 0);
    assert.deepEqual([await text("#from"), await field("from")], ["", null]);
  }

  await type("#from", "Avenida da República\n");
  await sees("#from-problem", /Choose from the list/);
  await page.waitForSelector("#from-found:not(.stale)");
  const namesakes = await page.$$eval("#from-found li", (rows) => rows.map((row) => row.innerText));
  assert.ok(
    namesakes.length > 1 && new Set(namesakes).size === namesakes.length,
    String(namesakes),
  );
  await page.click("h1");
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.equal(await field("from"), null);

  await type("#from", "Avenida de Boavista 9999\n");
  await sees("#notices", /does not know “9999”, so this is the middle of Avenida da Boavista/);
  assert.match(await field("from"), /^-8\.6\d*,41\.16\d*,Avenida da Boavista 9999/);
});

test("a slow search takes no place for a text that has changed since", async (t) => {
  const line = await proxy(t, await serveMap(t, example));
  const { page, sees, field, type } = await openMap(t, line.url);
  line.holds = /search/;
  await type("#from", "Diemen\n");
  await eventually(() => assert.ok(line.held.length > 0));
  await type("#from", "Lelys");
  line.release();
  await sees("#from-found:not(.stale)", /^Lelystad/);
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.equal(await field("from"), null);
});

test("a round is pasted or dropped in, and started as a journey", async (t) => {
  const url = await serveMap(t, example);
  const line = await proxy(t, url);
  const { page, sees, reads, text, finds, press, type } = await openMap(t, line.url);
  const paste = (rows) =>
    page.evaluate((data) => {
      const clipboardData = new globalThis.DataTransfer();
      clipboardData.setData("text/plain", data);
      globalThis.document.body.dispatchEvent(
        new globalThis.ClipboardEvent("paste", { clipboardData, bubbles: true }),
      );
    }, rows);
  const rows =
    "Name\tAddress\tFrom\tTo\tMinutes\nDepot\tDiemen\nHarbour office\tLelystad\t12:00\t13:30\t10\nKiosk\tQxzzy Wrpl 3\nBakery\tAlmere\tnoonish\n";

  line.fails = /stops/;
  await paste(rows);
  await sees("#paste-dialog .problem", /error 502/);
  line.fails = undefined;
  await press("#paste-dialog .primary");
  await reads(/Back about.*Left out, with no place yet: 1 stop/);
  await sees("#paste-notes", /Row 5 is left out: .*noonish.* row 2 is A/);
  await sees("#stops li", /Harbour office, Lelystad.*12:00–13:30 · 10 min/);
  await finds("#start[aria-disabled]", 1);
  await type("#stops .place input", "52.312, 5.1\n");
  await sees("#stops li:nth-child(2)", /Kiosk.* About/);
  await page.reload();
  await sees("#stops", /Harbour office, Lelystad.*Kiosk/);

  const bytes = [...readFileSync(projectFile("examples/amsterdam-almere-round.csv"))];
  await page.evaluate((data) => {
    const dataTransfer = new globalThis.DataTransfer();
    dataTransfer.items.add(new globalThis.File([new Uint8Array(data)], "round.csv"));
    globalThis.document.body.dispatchEvent(
      new globalThis.DragEvent("drop", { dataTransfer, bubbles: true }),
    );
  }, bytes);
  await sees("#notices", /The round has \d stops/);
  assert.doesNotMatch(await text("#stops"), /Kiosk/);
  await press(".undo");
  await sees("#stops", /Harbour office, Lelystad.*Kiosk/);

  await press("#start");
  await page.keyboard.type("van/7 <b>");
  line.loses = /^PUT/;
  await page.keyboard.press("Enter");
  await sees("#start-dialog .problem", /It may not have started/);
  line.loses = undefined;
  await press("#start-dialog .primary");
  await sees(".fleet #answer", /van\/7 <b> Due to leave/);
  await sees(".visits", /Stop 1: Harbour office, Lelystad.*window 12:00–13:30.*Stop 2: Kiosk/);
  const { journeys } = await call(`${url}/journeys/v1`);
  assert.deepEqual(
    journeys.map(({ stops }) => stops.map((stop) => stop.service_time)),
    [[600, 300, 0]],
  );
});

test("a file of addresses is read as a spreadsheet saves it", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const rows = [
    "Cliente;Morada;Janela;Minutos",
    "Armazém;Rua Engenheiro Ferreira Dias;;",
    "Padaria São João;Rua de Santa Catarina 312, Porto;8h-10h30;7",
    "Café;Avenida da República;;5",
  ];
  const { page, sees, reads, press } = await openMap(t, url);
  await press("#paste");
  await (
    await page.waitForSelector("[type=file]")
  ).uploadFile(scratchFile("round.csv", Buffer.from(rows.join("\r\n"), "latin1")));
  await sees(
    "#stops li",
    /Padaria São João, Rua de Santa Catarina 312, Porto .* 08:00–10:30 · 7 min/,
  );
  await sees("#paste-notes", /Row 3: the map lacks the house number/);
  await press("#stops .place input");
  await press(".found:not(.stale) li");
  await sees("#stops li:nth-child(2)", /Café, Avenida da República .* About/);
  await reads(/Every window met: over 99%.$/);
});

test("the reach from a point is drawn", async (t) => {
  const { page, sees, finds, press, drawn } = await openMap(
    t,
    await serveMap(t, example),
    `from=${places.diemen}`,
  );
  await press("#more button");
  await page.select("#reach", "30");
  await sees("#reach-key", /10 min ?20 min ?30 min An average trip/);
  await finds("#map path.reach", 3);
  const average = await drawn("reach");
  await page.select("#reach-sure", "sure");
  await sees("#reach-key", /Nine trips out of ten/);
  assert.notEqual(await drawn("reach"), average);
});

test("a point beside a motorway takes the carriageway that suits the trip", async (t) => {
  const extract = sharedFile(t, "data/maps/nl-motorways.osm.pbf");
  if (!extract) return;
  const url = await serveMap(t, extract);
  const [nearest] = (await call(`${url}/route/v1/car/${places.theHague};${places.lelystad}`))
    .routes;
  const { text, sees } = await openMap(t, url, farTrip);
  await sees("main", /B is 1.8 km from the nearest road/);
  assert.ok(parseInt(await text("#grounds .note")) < nearest.distance / 1000 - 50);
});
