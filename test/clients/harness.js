// Starts Edsger and a browser on loopback, for tests that use them as their users do.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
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

/**
 * Imports an extract and serves it until the test ends.
 * @param {TestContext} test
 * @param {string} extract
 * @param {{timezone?: string, token?: string}} [options]
 * @returns {Promise<string>} The server's URL.
 */
export async function serveMap(test, extract, { timezone = "UTC", token } = {}) {
  const binary = process.env.EDSGER_BINARY ?? projectFile("build/edsger");
  const folder = mkdtempSync(join(tmpdir(), "edsger-"));
  test.after(() => rmSync(folder, { recursive: true }));
  const dataset = join(folder, "map.edsger");
  execFileSync(binary, ["import", extract, "-o", dataset, "--timezone", timezone], { stdio: "pipe" });
  const server = spawn(binary, ["serve", dataset, "--port", "0", "--now", "2026-03-10T12:00Z"], {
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

/**
 * A page in headless Chromium, which closes when the test ends. It can resolve no host name.
 * @param {TestContext} test
 * @returns {Promise<{page: import("puppeteer-core").Page, errors: Error[]}>}
 */
export async function openPage(test) {
  const browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // The sandbox refuses to run as root, as CI does.
    args: ["--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    defaultViewport: { width: 1100, height: 700 },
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
