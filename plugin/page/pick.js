// Finds the road that a click means: the nearest of those that can be seen.
import * as L from "./leaflet.js";
import { latLng, lonLat } from "./map.js";
import { fetchTile, TILE_SIZE } from "./tiles.js";

/**
 * @typedef {object} Spot
 * @property {LonLat} location
 * @property {number} bearing Of the road, in the direction of a one-way road or of the route.
 * @property {Record<string, any>} road Its properties in the tile.
 */

/** How far from a road a finger may land, in pixels. */
const REACH = 20;
const EXACT_ZOOM = 16;

/**
 * @template {{points: L.Point[]}} Line
 * @param {L.Point} point
 * @param {Line[]} lines
 * @param {number} [facing] Passes over the one-way parts that run another way.
 * @returns {{line: Line, foot: L.Point, bearing: number} | undefined}
 */
function nearest(point, lines, facing) {
  let found;
  let least = REACH;
  for (const line of lines) {
    line.points.slice(1).forEach((end, index) => {
      const start = line.points[index];
      const foot = L.LineUtil.closestPointOnSegment(point, start, end);
      if (foot.distanceTo(point) >= least || start.equals(end)) return;
      let bearing = ((Math.atan2(end.x - start.x, start.y - end.y) * 180) / Math.PI + 360) % 360;
      const along = Math.cos(((bearing - (facing ?? bearing)) * Math.PI) / 180);
      if (along < -0.5 && !("oneway" in line && line.oneway)) bearing = (bearing + 180) % 360;
      else if (along < 0.5) return;
      least = foot.distanceTo(point);
      found = { line, foot, bearing };
    });
  }
  return found;
}

/**
 * @param {L.Map} map
 * @param {number} zoom
 * @param {Pick<Spot, "location"> & Partial<Spot>} near What is known so far.
 * @returns {Promise<Spot | undefined>}
 */
async function pickAt(map, zoom, { location, bearing, road }) {
  const point = map.project(latLng(location), zoom);
  const tile = point.divideBy(TILE_SIZE).floor();
  const lines = (await fetchTile("roads", { x: tile.x, y: tile.y, z: zoom }))
    .filter(
      ({ properties }) => !road || (properties.class === road.class && properties.ref === road.ref),
    )
    .flatMap(({ properties, lines: parts }) =>
      parts.map((part) => ({
        properties,
        oneway: properties.oneway,
        points: part.map(({ x, y }) => tile.add([x, y]).multiplyBy(TILE_SIZE)),
      })),
    );
  const found = nearest(point, lines, bearing);
  return (
    found && {
      location: lonLat(map.unproject(found.foot, zoom)),
      bearing: found.bearing,
      road: found.line.properties,
    }
  );
}

/**
 * @param {L.Map} map
 * @param {L.LatLng} place
 * @param {Route | undefined} route A click near it means its side of the road.
 * @param {L.LatLngBounds} bounds Of the dataset.
 * @returns {Promise<Spot | undefined>}
 */
export async function pickRoad(map, place, route, bounds) {
  if (!bounds.pad(0.5).contains(place)) return undefined;
  let zoom = Math.round(map.getZoom());
  const points =
    route?.geometry.coordinates.map((corner) => map.project(latLng(corner), zoom)) ?? [];
  const point = map.project(place, zoom);
  const onRoute = nearest(point, [{ points }]);
  if (onRoute && onRoute.foot.distanceTo(point) < REACH / 2) {
    return pickAt(map, EXACT_ZOOM, {
      location: lonLat(map.unproject(onRoute.foot, zoom)),
      bearing: onRoute.bearing,
    });
  }
  // The lines of a low zoom are simplified, so it follows the same road into finer tiles.
  let spot = await pickAt(map, zoom, { location: lonLat(place) });
  while (spot && zoom < EXACT_ZOOM) {
    zoom = Math.min(zoom + 4, EXACT_ZOOM);
    spot = (await pickAt(map, zoom, spot)) ?? spot;
  }
  return spot;
}
