// The vector tiles, read by an established decoder and by the page's own.
import assert from "node:assert/strict";
import { test } from "node:test";

import { VectorTile } from "@mapbox/vector-tile";
import Pbf from "pbf";

import { readLayer } from "../../plugin/page/map/mvt.js";
import { accident, example, mercator, report } from "./example.js";
import { serveMap } from "./harness.js";

test("Mapbox's decoder reads the tiles, and the page's own agrees", async (t) => {
  const url = await serveMap(t, example);
  await report(url, { ...accident, id: "Brücke ☂" });
  const muiderberg = [5.1, 52.312];
  for (const zoom of [0, 6, 9, 12, 15]) {
    const [x, y] = mercator(muiderberg).map((share) => Math.floor(share * 2 ** zoom));
    const bytes = async (query) =>
      (await fetch(`${url}/tile/v1/car/tile(${x},${y},${zoom}).mvt${query}`)).arrayBuffer();
    const { layers } = new VectorTile(new Pbf(await bytes("")));
    const featuresOf = (layer) =>
      Array.from({ length: layer?.length ?? 0 }, (_, index) => layer.feature(index));
    assert.equal(layers.roads.version, 2);
    assert.equal("speeds" in layers, zoom >= 12);
    if (zoom >= 6) assert.equal(layers.traffic.feature(0).properties.incident, "Brücke ☂");
    if (zoom === 15) {
      const [lon, lat] = layers.turns.feature(0).toGeoJSON(x, y, zoom).geometry.coordinates;
      assert.ok(Math.hypot(lon - muiderberg[0], lat - muiderberg[1]) < 1e-5);
      assert.deepEqual(
        featuresOf(layers.roads)
          .map(({ properties }) => properties.name)
          .sort(),
        ["A1", "A6"],
      );
    }
    for (const name of ["roads", "traffic"]) {
      assert.deepEqual(
        readLayer(await bytes(`?layers=${name}`)),
        featuresOf(layers[name]).map((feature) => ({
          properties: { ...feature.properties },
          lines: feature
            .loadGeometry()
            .map((line) => line.map((point) => ({ x: point.x / 4096, y: point.y / 4096 }))),
        })),
      );
    }
  }
});
