// The clock of the map page, which needs no browser.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Clock } from "../../plugin/page/clock.js";

test("a clock reads the hour that comes twice as its first", () => {
  const clock = new Clock({ timezone: "Europe/Amsterdam", now: "2026-03-10T12:00Z" });
  assert.equal(clock.instant("2026-10-25T02:30"), Date.parse("2026-10-25T00:30Z"));
  assert.equal(clock.instant("2026-10-25T03:30"), Date.parse("2026-10-25T02:30Z"));
  assert.equal(clock.instant(""), undefined);
});
