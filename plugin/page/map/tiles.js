// A Leaflet layer that paints one layer of the server's vector tiles.
import { refusalOf, requestBytes } from "../core/api.js";
import * as L from "../leaflet.js";
import { readLayer } from "./mvt.js";

/** @typedef {import("./mvt.js").Feature} Feature */
/** @typedef {(context: CanvasRenderingContext2D, features: Feature[], zoom: number) => void} Paint */

/** In pixels. That is twice Leaflet's own size, so a tile's zoom is one less than the map's. */
export const TILE_SIZE = 512;

/** @type {Map<string, Promise<Feature[]>>} */
const underway = new Map();

/**
 * @param {string} layer
 * @param {{x: number, y: number, z: number}} tile With the map's zoom.
 * @param {string} [query] Options to append.
 * @returns {Promise<Feature[]>}
 */
export function fetchTile(layer, { x, y, z }, query = "") {
  const path = `tile/v1/driving/tile(${x},${y},${z - 1}).mvt?layers=${layer}${query}`;
  const features =
    underway.get(path) ??
    requestBytes(path)
      .then(readLayer)
      .finally(() => underway.delete(path));
  // Roads and labels share a request. One for traffic might be older than the last report.
  if (layer === "roads") underway.set(path, features);
  return features;
}

/**
 * @param {Feature[]} features
 * @returns {Path2D}
 */
export function pathOf(features) {
  const path = new Path2D();
  for (const line of features.flatMap((feature) => feature.lines)) {
    line.forEach(({ x, y }, index) =>
      path[index === 0 ? "moveTo" : "lineTo"](x * TILE_SIZE, y * TILE_SIZE),
    );
  }
  return path;
}

export class VectorLayer extends L.GridLayer {
  /** @type {Map<HTMLCanvasElement, {tile: L.Coords, loading?: boolean, outdated?: boolean}>} */
  #shown = new Map();

  /**
   * @param {string} layer
   * @param {Paint} paint
   * @param {L.GridLayerOptions} options
   */
  constructor(layer, paint, options) {
    super({ tileSize: TILE_SIZE, noWrap: true, updateWhenZooming: false, ...options });
    this.layer = layer;
    this.paint = paint;
    /** Options to append to each request. */
    this.query = "";
    /** Whether a tile has failed since the last refresh. */
    this.incomplete = false;
    this.on("tileunload", ({ tile }) => this.#shown.delete(/** @type {any} */ (tile)));
  }

  /**
   * @param {L.Coords} tile
   * @param {L.DoneCallback} done
   * @returns {HTMLElement}
   */
  createTile(tile, done) {
    const canvas = document.createElement("canvas");
    this.#shown.set(canvas, { tile });
    this.#load(canvas).then(() => this.#shown.has(canvas) && done(undefined, canvas));
    return canvas;
  }

  /** Whether every tile shows what `query` asks for. */
  get isCurrent() {
    return !this.incomplete && [...this.#shown.values()].every(({ loading }) => !loading);
  }

  /** Paints each tile again once its new bytes are there, so that nothing flickers. */
  refresh() {
    this.incomplete = false;
    for (const canvas of this.#shown.keys()) this.#load(canvas);
  }

  /**
   * A tile has one request at a time. So the map keeps up with a slider as well as the server can.
   * @param {HTMLCanvasElement} canvas
   */
  async #load(canvas) {
    const shown = this.#shown.get(canvas);
    if (!shown) return;
    shown.outdated = true;
    if (shown.loading) return;
    shown.loading = true;
    while (shown.outdated && this.#shown.has(canvas)) {
      shown.outdated = false;
      try {
        this.#paint(canvas, await fetchTile(this.layer, shown.tile, this.query), shown.tile.z);
      } catch (error) {
        this.incomplete = Boolean(refusalOf(error));
      }
    }
    shown.loading = false;
    this.fire("settled");
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Feature[]} features
   * @param {number} zoom
   */
  #paint(canvas, features, zoom) {
    // An empty tile takes no memory.
    canvas.width = canvas.height =
      features.length > 0 ? TILE_SIZE * Math.min(devicePixelRatio, 2) : 1;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(canvas.width / TILE_SIZE, canvas.width / TILE_SIZE);
    context.lineCap = context.lineJoin = "round";
    this.paint(context, features, zoom);
  }
}
