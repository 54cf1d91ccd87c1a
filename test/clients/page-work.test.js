// The map page loses no work: not to the clock, a slip of the hand, or a server that fails.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { accident, example, report } from "./example.js";
import { serveMap } from "./harness.js";
import {
  call,
  eventually,
  incidentIds,
  nearTrip,
  openMap,
  places,
  porto,
  proxy,
  servePorto,
} from "./page-user.js";

test("a plan outlasts its departure, and its arrivals stay right", async (t) => {
  const early = await servePorto(t);
  if (!early) return;
  const line = await proxy(t, early);
  const { page, sees, reads, text, finds, press, returns, follow, gpx } = await openMap(
    t,
    line.url,
    porto.round,
  );
  await reads(/Leave at 08:00/);
  assert.match(await text("#stops li"), /Avenida da República.*08:00–12:00.*About 08:10/);

  for (const [now, arrival] of [
    ["08:05", /About 08:15/],
    ["08:06", /About 08:16/],
  ]) {
    line.upstream = await servePorto(t, { now: `2026-12-26T${now}Z` });
    for (const open of [returns, () => follow(porto.round)]) {
      await open();
      await reads(/The departure, 08:00, has passed. These times are for leaving now/);
      await sees("#stops li", arrival);
      await sees("#stops li", /Avenida da República/);
      await finds("#map path.route", 1);
    }
  }
  await press("#directions button");
  await sees("#directions", /Leave at 08:06 Head/);
  assert.match(await gpx(), /Stop 1: Avenida da República \(08:16\)/);
  await press("#answer .warning button");
  await reads(/Leave at 08:00 on Sun 27 Dec/);

  await follow(`${porto.trip}&arrive=2026-12-26T08:00Z`);
  await reads(/Arrive about 08:2\d.*The deadline, 08:00, has passed/);
  assert.ok(await page.$("#map path.route"));
});

test("a double click removes one stop, and whatever is removed can be brought back", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const { page, sees, reads, text, finds, press, remove, field } = await openMap(
    t,
    url,
    `${porto.round}&to=-8.60581,41.12589`,
  );
  await reads(/Arrive about/);
  await sees("#to", /Avenida da República/);
  const whole = await text("#stops");
  const undo = async () => {
    await press(".notice:last-child .undo");
    await eventually(async () => assert.equal(await text("#stops"), whole));
    assert.equal(await field("to"), "-8.60581,41.12589");
  };

  await press("#stops li:nth-child(2) .remove", { count: 2, delay: 40 });
  await sees("#notices", /Stop 2 is removed: Avenida do Brasil/);
  await finds("#stops li", 5);
  await undo();

  await remove("#no-end");
  await reads(/Back about/);
  assert.equal(await field("to"), null);
  await finds("#stops li", 6);
  await undo();

  await press("#reset");
  await sees("#answer", /place the start/);
  await undo();

  // A key that is held repeats on whichever button has taken the focus.
  await sleep(700);
  await page.focus("#stops .remove");
  for (let repeats = 0; repeats < 4; ++repeats) await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  await finds("#stops li", 5);
});

test("a double click clears one incident, which comes back as it was", async (t) => {
  const url = await serveMap(t, example);
  await report(url, accident, { id: "other", kind: "roadworks", location: [4.665, 52.235] });
  const before = await call(`${url}/incidents/v1`);
  const line = await proxy(t, url);
  const { sees, finds, press, remove } = await openMap(t, line.url, "tab=traffic");
  await finds("#incidents li", 2);
  await press("#incidents .clear", { count: 2, delay: 150 });
  await sees("#notices", /Accident on A6 is cleared/);
  await finds("#incidents li", 1);
  assert.deepEqual(await incidentIds(url), ["other"]);
  await press(".undo");
  await finds("#incidents li", 2);
  assert.deepEqual(await call(`${url}/incidents/v1`), before);

  line.fails = /^DELETE/;
  await remove("#incidents .clear");
  await sees("#notices", /Accident on A6 may still be there. The server answered with error 502/);
  line.fails = undefined;
  line.holds = /^DELETE/;
  await remove("#incidents .clear");
  await sees("#incidents .clear[aria-disabled]", /Clearing/);
  line.release();
  await finds("#incidents li", 1);

  line.fails = /^POST/;
  await press(".undo");
  await sees("#notices", /It is not back. The server answered with error 502/);
  line.fails = undefined;
  await press(".undo");
  await finds("#incidents li", 2);
});

test("a wrong field has its error beside it, and the rest of the plan stays", async (t) => {
  const url = await servePorto(t);
  if (!url) return;
  const { page, sees, reads, text, finds, press, type, field, follow } = await openMap(
    t,
    url,
    porto.round,
  );
  await reads(/Back about 10:2/);
  const isInSight = async (selector) =>
    assert.ok(
      await page.$eval(selector, (node) => {
        const { x, y, height } = node.getBoundingClientRect();
        return node.contains(globalThis.document.elementFromPoint(x + 9, y + height - 4));
      }),
      selector,
    );

  await press("#stops li:nth-child(6) .entry");
  await type("#stops .closes", "9:30\n");
  await sees("#stops .problem", /This window ends at 09:30, before it starts at 10:00/);
  await isInSight("#stops .problem");
  await sees("#answer", /This is the last good plan.*Back about 10:2/);
  assert.match(await text("#stops"), /Avenida do Brasil.*Rua de Costa Cabral/);
  await finds("#map path.route", 1);
  await type("#stops .opens", "9\n");
  await reads(/Back about/);
  await finds(".problem", 0);

  for (const [selector, keys, problem] of [
    ["#stops .minutes", "2000", /^A stay can last a day: 1440 minutes/],
    ["#stops .minutes", "long", /^Give the stay in minutes/],
    ["#stops .opens", "25:00", /^Give a time such as 14:30/],
  ]) {
    await type(selector, `${keys}\n`);
    await sees("#stops .problem", problem);
    await type("#stops .minutes", "20\n");
  }
  await type("#stops .opens", "9\n");

  await type("#stops .opens", "never\n");
  await press("#stops li:nth-child(6) .remove");
  await reads(/Back about/);

  await press("#more button");
  await type("#height", "3,8\n");
  await reads(/Back about/);
  assert.equal(await field("height"), "3.8");
  await type("#height", "380\n");
  await sees("#height-problem", /in metres, up to 10/);
  await isInSight("#height-problem");

  await follow(
    porto.round.replace("10:00,11:00", "11:00,10:00").replace("-8.68138,41.15653", "3,48"),
  );
  await sees("#stops li:nth-child(6)", /Rua de Costa Cabral.*before it starts/);
  await type("#stops li:nth-child(6) .closes", "12\n");
  await sees("#stops li:nth-child(2) .problem", /Stop 2 is off the map/);
  await press("#answer .problem button");
  await isInSight("#stops li:nth-child(2) .problem");
});

test("a report that is slow or fails gets a true account", async (t) => {
  const url = await serveMap(t, example);
  const line = await proxy(t, url);
  const { sees, finds, press, clickMap } = await openMap(t, line.url, "view=5.2,52.35,10");
  const send = async () => {
    await press("#report");
    await clickMap(places.bridge);
    await press("#report-dialog .primary");
  };

  line.holds = /^POST/;
  await send();
  await sees("#report-dialog [aria-busy=true] .primary", /Reporting…/);
  await press("#report-dialog .cancel");
  await sees("#notices", /Taking the report back/);
  line.release();
  await sees("#notices", /The report had been saved, and is now taken back/);
  assert.deepEqual(await incidentIds(url), []);

  line.fails = /^POST/;
  await send();
  await sees("#report-dialog .problem", /It may not be saved. The server answered with error 502/);
  await press("#report-dialog .cancel");
  await sees("#notices", /The report was not saved/);

  [line.fails, line.loses] = [undefined, /^POST/];
  await send();
  await sees("#report-dialog .problem", /It may not be saved/);
  line.loses = undefined;
  await press("#report-dialog .primary");
  await finds("#report-dialog", 0);
  assert.equal((await incidentIds(url)).length, 1);
  await press(".undo");
  await eventually(async () => assert.deepEqual(await incidentIds(url), []));
});

test("the last good plan stays while the server fails", async (t) => {
  const line = await proxy(t, await serveMap(t, example));
  const { sees, reads, text, finds, press, returns, follow } = await openMap(t, line.url, nearTrip);
  await reads(/Arrive about 12:25/);
  line.fails = /./;
  await returns();
  await sees("#answer", /error 502. What you see may be out of date.*Arrive about 12:25/);
  await finds("#answer .stale", 1);
  await finds("#map path.route", 1);
  assert.equal(await text("#from"), "A1");
  line.fails = undefined;
  await press("#answer .problem button");
  await reads(/Arrive about 12:25/);

  line.fails = /region\.json/;
  await follow(nearTrip);
  await sees("main", /error 502/);
  line.fails = undefined;
  await reads(/Arrive about 12:25/); // it tries again by itself
});
