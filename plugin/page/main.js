// Starts the page once the server answers, and keeps it up to date.
import { reasonOf, request } from "./api.js";
import { find } from "./dom.js";
import { setProblem } from "./messages.js";
import { Page } from "./page.js";

const PAUSE_MS = 15_000;

/** @type {Page | undefined} */
let page;
let timer = 0;

async function update() {
  clearTimeout(timer);
  const start = performance.now();
  try {
    const region = page ? undefined : await request("page/region.json");
    page ??= new Page(region);
    await page.refresh();
  } catch (error) {
    setProblem("server", `${reasonOf(error)} The page keeps trying.`);
  } finally {
    // A server that is slow, or has very many incidents, is asked less often.
    const pause = Math.min(Math.max(PAUSE_MS, 10 * (performance.now() - start)), 8 * PAUSE_MS);
    clearTimeout(timer);
    timer = setTimeout(() => document.hidden || update(), pause);
  }
}

document.addEventListener("visibilitychange", () => document.hidden || update());
find("legend", HTMLDetailsElement).open = matchMedia("(min-width: 761px)").matches;
update();
