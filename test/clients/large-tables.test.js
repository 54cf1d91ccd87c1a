// The tables that VROOM and R's package osrm ask for, in the form in which each sends them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { test } from "node:test";

import { serveMap, sharedFile } from "./harness.js";

/** Google's encoded polyline, of points with the longitude first. */
function polyline(points) {
  const encode = (number) => {
    let rest = number < 0 ? ~(number << 1) : number << 1;
    let letters = "";
    for (; rest >= 32; rest >>= 5) letters += String.fromCharCode(95 + (rest & 31));
    return letters + String.fromCharCode(63 + rest);
  };
  const whole = points.map((point) => point.map((degrees) => Math.round(degrees * 1e5)));
  const step = (i, axis) => encode(whole[i][axis] - (whole[i - 1]?.[axis] ?? 0));
  return whole.map((_, i) => step(i, 1) + step(i, 0)).join("");
}

/** VROOM reads until the server closes, and takes all from the first brace on as JSON. */
async function askAsVroom(url, service, points, options) {
  const { hostname, port } = new URL(url);
  const places = points.map((point) => point.map((degrees) => degrees.toFixed(6))).join(";");
  const radiuses = points.map(() => 35000).join(";");
  const socket = connect(port, hostname);
  socket.write(
    `GET /${service}/v1/car/${places}?${options}&radiuses=${radiuses} HTTP/1.1\r\n` +
      `Host: ${hostname}\r\nAccept: */*\r\nConnection: close\r\n\r\n`,
  );
  const answer = await text(socket);
  return JSON.parse(answer.slice(answer.indexOf("{")));
}

async function askAsR(url, points, options) {
  const target = `/table/v1/car/polyline(${polyline(points)})?${options}&generate_hints=false`;
  return (await fetch(url + encodeURI(target))).json();
}

test("VROOM and R get tables of 1,000 locations", async (t) => {
  const extract = sharedFile(t, "data/maps/malta.osm.pbf");
  if (!extract) return;
  const url = await serveMap(t, extract);
  const rows = readFileSync(sharedFile(t, "data/osrm/malta.csv"), "utf8").trim().split("\n");
  const points = rows.slice(1).flatMap((row) => {
    const numbers = row.split(",").map((cell) => Number(Number(cell).toFixed(5)));
    return [numbers.slice(0, 2), numbers.slice(2, 4)];
  });
  assert.equal(points.length, 1000);

  const vroom = await askAsVroom(url, "table", points, "annotations=duration,distance");
  for (const matrix of [vroom.durations, vroom.distances]) {
    assert.equal(matrix.flat().filter(Number.isFinite).length, 1e6);
  }
  const options = "alternatives=false&steps=false&overview=full&continue_straight=false";
  const { legs } = (await askAsVroom(url, "route", points.slice(0, 20), options)).routes[0];
  assert.equal(legs.length, 19);
  assert.ok(Math.abs(legs[0].duration / vroom.durations[0][1] - 1) < 0.015);

  const positions = (first) => points.map((_, i) => first + i).join(";");
  const sides = `sources=${positions(0)}&destinations=${positions(1000)}`;
  const r = await askAsR(url, [...points, ...points], `${sides}&annotations=duration`);
  assert.equal(r.durations.flat().filter(Number.isFinite).length, 1e6);
  assert.ok(Math.abs(r.durations[2][3] / vroom.durations[2][3] - 1) < 0.02);
  assert.equal(r.destinations[999].location.length, 2);
});
