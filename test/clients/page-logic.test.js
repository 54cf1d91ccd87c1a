// The parts of the map page that need no browser: its clock, its windows and its links.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Clock, readTimeOfDay } from "../../plugin/page/core/clock.js";
import { readLink, writeLink } from "../../plugin/page/core/link.js";
import { windowOf, windowProblem } from "../../plugin/page/plan/windows.js";

const region = { timezone: "Europe/Amsterdam", now: "2026-03-10T12:00Z" };
const clock = new Clock(region, "nl-NL");

test("a clock reads the hour that comes twice as its first", () => {
  assert.equal(clock.instant("2026-10-25T02:30"), Date.parse("2026-10-25T00:30Z"));
  assert.equal(clock.instant("2026-10-25T03:30"), Date.parse("2026-10-25T02:30Z"));
  assert.equal(clock.instant(""), undefined);
});

test("a time of day is read as people type it, and as either kind of clock spells it", () => {
  const typed = {
    8: "08:00",
    830: "08:30",
    "08.30": "08:30",
    "20h": "20:00",
    "8h05": "08:05",
    "12 a.m.": "00:00",
    "24:00": "00:00",
  };
  for (const [text, time] of Object.entries(typed)) assert.equal(readTimeOfDay(text), time, text);
  for (const text of ["", "25", "8:60", "24:01", "13 pm", "8:5", "soon"])
    assert.equal(readTimeOfDay(text), undefined, text);
  const american = new Clock(region, "en-US");
  assert.deepEqual([american.spell("00:05"), clock.spell("00:05")], ["12:05\u00a0AM", "00:05"]);
  for (let hour = 0; hour < 24; ++hour) {
    const time = `${String(hour).padStart(2, "0")}:30`;
    assert.equal(readTimeOfDay(american.spell(time)), time);
  }
});

test("a window is on the day that a dispatcher means", () => {
  for (const [mode, time, opens, closes, expected] of [
    ["depart", "03-10T05:00", "18:00", "19:00", "03-10T18:00 03-10T19:00"],
    ["depart", "03-10T16:00", "08:00", "09:00", "03-10T08:00 03-10T09:00"],
    ["depart", "03-10T23:30", "00:30", "01:30", "03-11T00:30 03-11T01:30"],
    ["depart", "03-10T23:30", "23:30", "00:30", "03-10T23:30 03-11T00:30"],
    ["depart", "03-10T23:30", "", "00:30", " 03-11T00:30"],
    ["depart", "03-11T00:15", "23:30", "00:30", "03-10T23:30 03-11T00:30"],
    ["depart", "03-10T17:00", "22:00", "06:00", "03-10T22:00 03-11T06:00"],
    ["depart", "03-28T23:30", "02:30", "04:00", "03-29T03:30 03-29T04:00"], // clocks skip 02:30
    ["arrive", "03-11T02:00", "22:00", "23:00", "03-10T22:00 03-10T23:00"],
    ["arrive", "03-11T02:00", "23:30", "00:30", "03-10T23:30 03-11T00:30"],
    ["arrive", "03-11T22:00", "06:00", "07:00", "03-11T06:00 03-11T07:00"],
    ["arrive", "03-11T13:00", "14:00", "", "03-11T14:00 "],
  ]) {
    const window = windowOf(
      { opens, closes },
      { mode, time: clock.instant(`2026-${time}`) },
      clock,
    );
    assert.equal(window.map((end) => end && clock.local(end).slice(5)).join(" "), expected);
    assert.equal(windowProblem({ opens, closes }, clock), "");
  }
  assert.match(windowProblem({ opens: "10:00", closes: "09:00" }, clock), /before it starts/);
});

test("a released link reads as it did, and any name survives a link", () => {
  const released =
    "#from=-8.63,41.06&stop=-8.6,41.15,10,09:00,10:30&stop=-8.61,41.16,5,,&to=-8.67,41.235" +
    "&arrive=2026-03-10T09:00Z&confidence=80&vehicle=truck&height=3.8&weight=7.5&route=1&reach=30" +
    "&surely&speeds=45&hide=live,corridor&view=-8.6,41.1,12";
  assert.equal(writeLink(readLink(released)), released);
  assert.equal(
    readLink("#depart=2026-03-10T09:00+01:00").trip.time,
    Date.parse("2026-03-10T08:00Z"),
  );

  const link = readLink(released);
  const texts = { name: "Rua 5, 1.º & 2 #3 + 100% (a).", label: "Café=“x”;" };
  Object.assign(link.trip.from, texts);
  Object.assign(link.trip.stops[0], texts, { place: undefined });
  const { from, stops } = readLink(writeLink(link)).trip;
  assert.deepEqual(
    [from, { ...stops[0], id: "" }],
    [link.trip.from, { ...link.trip.stops[0], id: "" }],
  );
});
