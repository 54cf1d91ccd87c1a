// Starts Edsger and a browser on loopback, for tests that use them as their users do.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

import puppeteer from "puppeteer-core";

/** @typedef {import("node:test").TestContext} TestContext */

/**
 * @param {string} relative
 * @returns {string} The path of a file of the project.
 */
export function projectFile(relative) {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

/**
 * @param {TestContext} test Is marked as skipped if the file is missing.
 * @param {string} relative
 * @returns {string | undefined} The path of a file under ../shared.
 */
export function sharedFile(test, relative) {
  const path = projectFile(`../shared/${relative}`);
  if (existsSync(path)) return path;
  if (process.env.EDSGER_REQUIRE_SHARED) throw new Error(`there is no ${path}`);
  test.skip(`there is no ${path}`);
  return undefined;
}

const binary = process.env.EDSGER_BINARY ?? projectFile("build/edsger");
const scratch = mkdtempSync(join(tmpdir(), "edsger-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
const datasets = new Map();

/**
 * @param {string} name
 * @param {string | Uint8Array} [content]
 * @returns {string} The path of a file that goes when the tests end.
 */
export function scratchFile(name, content) {
  const path = join(mkdtempSync(join(scratch, "file-")), name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** Imports an extract, once for all tests of a file. */
function datasetOf(extract, profile, timezone) {
  const key = [extract, profile, timezone].join();
  if (!datasets.has(key)) {
    datasets.set(key, scratchFile(`${profile}.edsger`));
    const options = ["--profile", profile, "--timezone", timezone];
    execFileSync(binary, ["import", extract, "-o", datasets.get(key), ...options], {
      stdio: "pipe",
    });
  }
  return datasets.get(key);
}

/**
 * Serves an extract until the test ends.
 * @param {TestContext} test
 * @param {string} extract
 * @param {{timezone?: string, token?: string, now?: string, profiles?: string[], flags?: string[]}} [options]
 * @returns {Promise<string>} The server's URL.
 */
export async function serveMap(test, extract, options = {}) {
  const {
    timezone = "UTC",
    token,
    now = "2026-03-10T12:00Z",
    profiles = ["car"],
    flags = [],
  } = options;
  const maps = profiles.map((profile) => datasetOf(extract, profile, timezone));
  const server = spawn(binary, ["serve", ...maps, "--port", "0", "--now", now, ...flags], {
    env: { ...process.env, EDSGER_TOKEN: token },
  });
  test.after(() => server.kill());
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (text) => {
      log += text;
      const url = log.match(/(http:\/\/127\.0\.0\.1:\d+)\D/);
      if (url) resolve(url[1]);
    });
    server.on("exit", () => reject(new Error(`the server stopped: ${log}`)));
  });
}

/**
 * Runs a server on loopback until the test ends.
 * @param {TestContext} test
 * @param {import("node:http").Server} server
 * @returns {Promise<string>} Its URL.
 */
export async function listen(test, server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  test.after(() => {
    server.close(); // in Debian's Node.js 18 it returns nothing
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * Serves some files until the test ends, from an origin of their own.
 * @param {TestContext} test
 * @param {string} folder
 * @returns {Promise<string>} Its URL.
 */
export async function serveFiles(test, folder) {
  /** @type {Record<string, string>} */
  const types = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
  const server = createServer((request, response) => {
    const path = join(folder, new URL(request.url ?? "/", "http://127.0.0.1").pathname);
    if (extname(path) === "" || !existsSync(path)) return response.writeHead(404).end();
    response.setHeader("Content-Type", types[extname(path)] ?? "application/octet-stream");
    return response.end(readFileSync(path));
  });
  return listen(test, server);
}

const BROWSERS = {
  chromium: {
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // The sandbox refuses to run as root, as CI does.
    args: ["--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  },
  firefox: {
    executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
    product: "firefox",
    protocol: "webDriverBiDi",
    extraPrefsFirefox: { "network.dns.disabled": true },
  },
};

/**
 * A page in a headless browser, which closes when the test ends. It can resolve no host name.
 * @param {TestContext} test
 * @param {"chromium" | "firefox"} [name]
 * @returns {Promise<{page: import("puppeteer-core").Page, errors: Error[]}>}
 */
export async function openPage(test, name = "chromium") {
  const browser = await puppeteer.launch({
    ...BROWSERS[name],
    defaultViewport: { width: 1280, height: 800 },
    timeout: 120_000,
  });
  test.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  /** @type {Error[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  return { page, errors };
}
