// Finds the road that a click means: the nearest of those that can be seen.
import * as L from "../leaflet.js";
import { map } from "./map.js";
import { latLng, lonLat } from "./shapes.js";
import { fetchTile, TILE_SIZE } from "./tiles.js";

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
 * @param {number} zoom
 * @param {Pick<RoadPoint, "location"> & Partial<RoadPoint>} near What is known so far.
 * @returns {Promise<RoadPoint | undefined>}
 */
async function pickAt(zoom, { location, bearing, road }) {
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
 * @param {LonLat} place
 * @param {Route | undefined} route A click near it means its side of the road.
 * @returns {Promise<RoadPoint | undefined>}
 */
export async function pickRoad(place, route) {
  if (Math.abs(place[1]) > 85) return undefined; // there are no tiles
  let zoom = Math.round(map.getZoom());
  const points =
    route?.geometry.coordinates.map((corner) => map.project(latLng(corner), zoom)) ?? [];
  const point = map.project(latLng(place), zoom);
  const onRoute = nearest(point, [{ points }]);
  if (onRoute && onRoute.foot.distanceTo(point) < REACH / 2) {
    return pickAt(EXACT_ZOOM, {
      location: lonLat(map.unproject(onRoute.foot, zoom)),
      bearing: onRoute.bearing,
    });
  }
  // The lines of a low zoom are simplified, so it follows the same road into finer tiles.
  let found = await pickAt(zoom, { location: place });
  while (found && zoom < EXACT_ZOOM) {
    zoom = Math.min(zoom + 4, EXACT_ZOOM);
    found = (await pickAt(zoom, found)) ?? found;
  }
  return found;
}
