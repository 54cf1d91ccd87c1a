// The server's answers, each tied to the question that it answers. A view says what it wants to know
// each time that it is drawn, and is drawn again when the answer has come.
import { pause, Refusal } from "./api.js";
import { redraw } from "./state.js";

const PAUSE_MS = 15_000;
const LEAST_REST_MS = 500;

/** Counts how often everything has been asked again. */
let round = 0;
/** An answer from before this round may be out of date. */
let oldestFreshRound = 0;
/** @type {Set<Promise<unknown>>} */
const underway = new Set();

/**
 * @template T
 * @typedef {object} Known
 * @property {T | undefined} value The last good answer, which may be to an earlier question.
 * @property {boolean} fits Whether that is to this question.
 * @property {boolean} fresh Whether it also is up to date. If not, it must look stale.
 * @property {Refusal | undefined} error Why this question was refused when it was last asked.
 */

/** @template T */
export class Answer {
  /** @type {{key: string, round: number, value: T} | undefined} */
  #last;
  /** @type {Refusal | undefined} */
  #error;
  #key = "";
  #askedIn = -1;
  /** @type {AbortController | undefined} */
  #asking;
  /** @type {unknown} */
  #news;
  #resting = 0;

  /**
   * @param {unknown} question Any JSON. A new one cancels the request for the one before.
   * @param {(signal: AbortSignal) => Promise<T>} ask
   * @param {unknown} [news] When this changes, the same question is asked again soon.
   * @returns {Known<T>}
   */
  to(question, ask, news) {
    const key = JSON.stringify(question);
    if (key !== this.#key) this.#error = undefined;
    const isDue = this.#askedIn !== round || (news !== this.#news && !this.#resting);
    if (key !== this.#key || (isDue && !this.#asking)) {
      this.#news = news;
      const asking = this.#ask(key, ask).finally(() => underway.delete(asking));
      underway.add(asking);
    }
    const last = this.#last;
    const fits = last?.key === key;
    const fresh = fits && !this.#error && last.round >= oldestFreshRound;
    return { value: last?.value, fits, fresh, error: this.#error };
  }

  /**
   * The same as `to`, for what must not be shown beside another question even as stale.
   * @param {unknown} question
   * @param {(signal: AbortSignal) => Promise<T>} ask
   * @param {unknown} [news]
   * @returns {Known<T>} It has a value only if that is to this question.
   */
  onlyTo(question, ask, news) {
    const known = this.to(question, ask, news);
    return known.fits ? known : { ...known, value: undefined };
  }

  /** @returns {Known<T>} For a question that cannot be asked as it stands. */
  stale() {
    return { value: this.#last?.value, fits: false, fresh: false, error: undefined };
  }

  forget() {
    this.#asking?.abort();
    this.#last = this.#asking = undefined;
    this.#key = "";
  }

  /**
   * @param {string} key
   * @param {(signal: AbortSignal) => Promise<T>} ask
   */
  async #ask(key, ask) {
    this.#asking?.abort();
    const { signal } = (this.#asking = new AbortController());
    const [askedIn, start] = [round, performance.now()];
    [this.#key, this.#askedIn] = [key, askedIn];
    try {
      const value = await ask(signal);
      if (!signal.aborted) [this.#last, this.#error] = [{ key, round: askedIn, value }, undefined];
    } catch (error) {
      if (signal.aborted) return;
      this.#error =
        error instanceof Refusal ? error : new Refusal("Fault", "The page has a fault.");
      if (error !== this.#error) throw error;
    } finally {
      if (!signal.aborted) this.#rest(performance.now() - start);
    }
  }

  /** @param {number} took In milliseconds. News may keep the server busy for a fifth of its time. */
  #rest(took) {
    this.#asking = undefined;
    clearTimeout(this.#resting);
    const wake = () => {
      this.#resting = 0;
      redraw();
    };
    this.#resting = setTimeout(wake, Math.max(LEAST_REST_MS, 4 * took));
    redraw();
  }
}

/** Has all that is shown asked again, since it may have changed. It looks stale until then. */
export function askAgain() {
  oldestFreshRound = ++round;
  redraw();
}

/** Keeps what is shown up to date, for as long as the page is visible. */
export async function keepAsking() {
  document.addEventListener("visibilitychange", () => (document.hidden ? redraw() : askAgain()));
  addEventListener("online", askAgain);
  for (;;) {
    const start = performance.now();
    await pause(0);
    await Promise.allSettled(underway);
    // A server that is slow is asked less often.
    await pause(Math.min(Math.max(PAUSE_MS, 10 * (performance.now() - start)), 4 * PAUSE_MS));
    if (document.hidden) continue;
    oldestFreshRound = round++;
    redraw();
  }
}
