// Journeys on the map page, as their dispatcher, their drivers and their customers see them.
import assert from "node:assert/strict";
import { test } from "node:test";

import { accident, example, report } from "./example.js";
import { serveMap } from "./harness.js";
import {
  call,
  eventually,
  linkTo,
  nearTrip,
  openMap,
  places,
  proxy,
  startFleet,
} from "./page-user.js";

test("an accident flags only the journey that it lies ahead of, whose driver gets the advice", async (t) => {
  const url = await serveMap(t, example);
  await startFleet(url);
  const line = await proxy(t, url);
  const { page, sees, text, finds, press, copy } = await openMap(
    t,
    line.url,
    "tab=fleet&view=5,52.3,10",
  );
  await sees("#answer", /All is well 3 under way/);
  await sees(
    "#journeys",
    /^van-2 Driving .* van-7 Driving .*Stop 1: Bakery About 12:0\d van-10 Driving/,
  );
  await finds("#map .vehicle", 3);

  await report(url, accident);
  await sees("#answer", /1 journey needs a look/);
  await finds("#journeys .flagged", 1);
  await finds("#map .vehicle.flagged", 1);
  await sees(
    "#journeys li",
    /^van-7 .*Least sure is End: Harbour office. Accident on A6 adds about \d+ min. Take the better route/,
  );

  await press("#journeys .entry");
  await sees(".advice", /Present \d+ min, \d+% on time .* via .*A6.* Better \d+ min, .* via .*A27/);
  await finds("#map path.better", 1);
  const [driverLink, customerLink] = [
    await copy("#driver-link"),
    await copy(".visits li:last-child button"),
  ];

  const driver = await openMap(t, line.url, driverLink.split("#")[1]);
  await driver.sees(
    "#advice",
    /Accident on A6 adds about \d+ min. There is a better way. In [\d.]+ km: \w+/,
  );
  await driver.sees("#next", /Stop 1: Bakery About 12:0\d/);
  await driver.sees(
    "#directions",
    /Stop 1: Bakery Arrive about .* End: Harbour office Arrive about 12:\d\d, window 12:00–12:39/,
  );
  await driver.finds("nav, #report, .clear", 0);

  const answers = [];
  const prepare = (tab) =>
    tab.on(
      "response",
      (answer) => /\/v1|json/.test(answer.url()) && answers.push(answer.text().catch(() => "")),
    );
  const customer = await openMap(t, line.url, customerLink.split("#")[1], { prepare });
  await customer.sees("#arrival", /Expect the driver today 12:[23][05]–1[23]:\d[05]/);
  await customer.sees("main", /Agreed: 12:00–12:39/);
  const known = `${await customer.page.content()} ${await Promise.all(answers)}`;
  assert.doesNotMatch(known, /Bakery|Depot|van-7|Stop 1|52\.312|A27/);
  await customer.finds("#map canvas, #map path, #map .badge", 0);

  line.holds = /^GET \/follow/; // so that the driver still sees advice that has been taken
  await press("#all-journeys");
  await press("#journeys .accept");
  await sees("#answer", /All is well/);
  await press("#latest button");
  await sees("#latest", /van-7 took the better route.*van-7 has an incident ahead/);
  await driver.press("#advice .accept");
  await driver.sees("#notices", /no longer offered/);
  line.release();
  await driver.sees("#directions", /A27/);
  assert.doesNotMatch(await text("#journeys"), /Accident/);
  assert.equal(await page.$("#map path.better"), null);
});

test("the fleet follows events, tells of a failing server, and counts kept promises", async (t) => {
  const url = await serveMap(t, example);
  await startFleet(url);
  const line = await proxy(t, url);
  // With no regular look at the server, only an event can bring the news.
  const prepare = (tab) =>
    tab
      .evaluateOnNewDocument(() => {
        const { setTimeout } = globalThis;
        globalThis.setTimeout = (task, delay) => (delay >= 15_000 ? 0 : setTimeout(task, delay));
      })
      .then(() =>
        tab.on("response", (answer) => (line.isStreaming ||= answer.url().includes("/events/"))),
      );
  const { sees, finds, press, returns } = await openMap(t, line.url, "tab=fleet", { prepare });
  await sees("#answer", /All is well/);
  await eventually(() => assert.ok(line.isStreaming));
  await report(url, accident);
  await sees("#journeys .flagged", /^van-7/);

  const fixes =
    "vehicle,time,lon,lat\nvan-7,1773144190,5.0575,52.322\nvan-7,1773144300,5.1,52.312\n";
  await call(`${url}/positions/v1`, "POST", fixes);
  await sees("#promises", /Promised for 50% 80% 90% 95% Held for \d+% 100% 100% 100% Of 1 leg /);

  line.fails = /journeys/;
  await returns();
  await sees("#answer", /error 502. What you see may be out of date/);
  await finds("#journeys.stale li", 3);
  await press("#journeys .accept");
  await sees("#notices", /The route may not have changed/);
  [line.fails, line.holds] = [undefined, /journeys\/v1\/van-2/];
  await press("#journeys .entry");
  await sees("#answer", /^van-7/);
  await press("#all-journeys");
  await press("#journeys li:nth-child(2) .entry");
  await sees("main", /^‹ All journeys Asking the server…$/);
  line.release();
  await sees("#answer", /^van-2/);
});

test("the end of a journey can be undone, and then takes its links with it", async (t) => {
  const url = await serveMap(t, example);
  const journeys = await startFleet(url);
  const { page, sees, finds, press, remove, follow } = await openMap(
    t,
    url,
    "tab=fleet&journey=van-2",
  );
  const ids = async () => (await call(`${url}/journeys/v1`)).journeys.map(({ id }) => id);
  await press("#end-journey");
  await finds("#journeys li", 2);
  await press(".undo");
  await finds("#journeys li", 3);

  await press("#journeys li:last-child .entry");
  await remove("#end-journey");
  await eventually(async () => assert.deepEqual(await ids(), ["van-2", "van-7"]));
  await press("#journeys li:last-child .entry");
  await remove("#end-journey");
  await follow(linkTo(journeys["van-10"].driver_link));
  await sees("main", /This link is wrong, or its journey is over/);
  await eventually(async () => assert.deepEqual(await ids(), ["van-2"]));

  // The link that the API gives leads a browser to the page, and a program to its JSON.
  const line = await proxy(t, url);
  const user = await openMap(t, line.url);
  await user.page.goto(line.url + journeys["van-2"].driver_link);
  await user.sees("#next", /End: /);
  const asJava = { headers: { Accept: "text/html, image/gif, image/jpeg, */*; q=.2" } };
  assert.equal(
    (await (await fetch(url + journeys["van-2"].driver_link, asJava)).json()).journey.id,
    "van-2",
  );
  assert.ok(page.url().includes("#follow="));
});

test("a driver's phone sends its position only once the driver agrees", async (t) => {
  const url = await serveMap(t, example, { token: "open sesame" });
  const headers = { Authorization: "Bearer open sesame" };
  const journeyOf = async (init) =>
    (await (await fetch(`${url}/journeys/v1/round`, { headers, ...init })).json()).journey;
  const plan = { locations: [places.diemen, places.lelystad], depart_at: "2026-03-10T12:20Z" };
  const { driver_link: link } = await journeyOf({ method: "PUT", body: JSON.stringify(plan) });
  const line = await proxy(t, url);
  const prepare = async (tab) => {
    await tab.browserContext().overridePermissions(line.url, ["geolocation"]);
    await tab.setGeolocation({ longitude: 4.987, latitude: 52.335, accuracy: 10 });
    // The server's clock stands still, so the phone's is set to it.
    await tab.evaluateOnNewDocument(() =>
      Object.defineProperty(globalThis.GeolocationPosition.prototype, "timestamp", {
        get: () => Date.parse("2026-03-10T12:00:30Z"),
      }),
    );
  };
  const { page, sees, press, returns } = await openMap(t, line.url, linkTo(link), { prepare });
  await sees("#next", /Leave at 12:20/);
  await page.waitForNetworkIdle({ idleTime: 300 });
  assert.equal((await journeyOf()).position, undefined);

  line.fails = /^POST/;
  await press("#share");
  await sees("#sharing", /error 502. Your positions are kept, and sent later/);
  line.fails = undefined;
  await sees("#sharing", /Your position is being sent/);
  assert.deepEqual((await journeyOf()).position.location, places.diemen);
  await press("#share");
  await sees("#sharing", /Nothing is sent until/);

  line.fails = /./;
  await returns();
  await sees("main", /may be out of date.*Leave at 12:20.*Directions/);

  const dispatcher = await openMap(t, url, "tab=fleet");
  await dispatcher.sees("#answer", /Journeys are private/);
  await dispatcher.press("#unlock");
  await dispatcher.page.keyboard.type("open sesame\n");
  await dispatcher.sees("#journeys", /round Leaves at 12:20/);
});

test("a driver's link keeps its route after the departure has passed", async (t) => {
  const url = await serveMap(t, example);
  const plan = { locations: [places.diemen, places.lelystad], depart_at: "2026-03-10T11:54Z" };
  const { journey } = await call(`${url}/journeys/v1/late`, "PUT", plan);
  const { sees, finds, gpx } = await openMap(t, url, linkTo(journey.driver_link));
  await sees("main", /Leave now .* About 12:25 The departure, 11:54, has passed/);
  await finds("#map path.route", 1);
  assert.match(await gpx(), /End: A6 \(12:25\)/);
});

test("a chosen alternative is started on its own roads", async (t) => {
  const url = await serveMap(t, example);
  await report(url, accident);
  const { page, sees, press } = await openMap(
    t,
    url,
    `${nearTrip}&route=1&height=3&arrive=2026-03-10T12:55Z`,
  );
  await sees("#routes [aria-pressed=true]", /Alternative via .*A6/);
  await press("#start");
  await sees("#start-dialog", /It keeps to the route that you chose/);
  await page.keyboard.type("van-7\n");
  await sees(".fleet #answer", /van-7 .*Accident on A6/);
  await sees(".visits", /End: .*window by 12:55/);
});

test("a large fleet is narrowed by a name", async (t) => {
  const url = await serveMap(t, example);
  for (let van = 1; van <= 12; ++van) {
    const plan = { locations: [places.diemen, places.lelystad], names: [null, `Shop ${van}`] };
    await call(`${url}/journeys/v1/van-${van}`, "PUT", plan);
  }
  const { page, sees, finds, press } = await openMap(t, url, "tab=fleet");
  await finds("#journeys li", 12);
  await press("[type=search]");
  await page.keyboard.type("shop 11");
  await sees("#journeys", /^van-11 Due to leave End: Shop 11 About 12:25$/);
});
