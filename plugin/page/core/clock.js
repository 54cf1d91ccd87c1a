// The server's time, told in the time zone of its map and never in that of the browser.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export class Clock {
  /** @type {Map<Instant, string>} A browser is slow to work these out, and each view asks anew. */
  #locals = new Map();

  /**
   * @param {Pick<Region, "timezone" | "now">} region
   * @param {string} [locale] Says whether the clock has 12 or 24 hours. By default the browser's.
   */
  constructor(region, locale = globalThis.navigator?.language) {
    this.zone = region.timezone;
    /** @type {Instant} */
    this.now = Date.parse(region.now);
    this.hour12 = new Intl.DateTimeFormat(locale, { hour: "numeric" }).resolvedOptions().hour12;
    this.fields = new Intl.DateTimeFormat("en-GB", {
      timeZone: this.zone,
      hourCycle: "h23",
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
    });
    this.days = new Intl.DateTimeFormat("en-GB", {
      timeZone: this.zone,
      weekday: "short",
      day: "numeric",
      month: "short",
    });
  }

  /**
   * @param {Instant} instant
   * @returns {string} As in "2026-03-10T08:15".
   */
  local(instant) {
    const known = this.#locals.get(instant);
    if (known) return known;
    const part = Object.fromEntries(
      this.fields.formatToParts(instant).map(({ type, value }) => [type, value]),
    );
    const local = `${part.year}-${part.month}-${part.day}T${part.hour}:${part.minute}`;
    this.#locals.set(instant, local);
    return local;
  }

  /**
   * @param {string} local As in "2026-03-10T08:15".
   * @returns {Instant | undefined} The first time that clocks show it; none if they skip it.
   */
  instant(local) {
    const asUtc = Date.parse(`${local}Z`);
    if (Number.isNaN(asUtc)) return undefined;
    const offsets = [asUtc - DAY, asUtc + DAY].map(
      (near) => Date.parse(`${this.local(near)}Z`) - near,
    );
    return offsets.map((offset) => asUtc - offset).find((at) => at && this.local(at) === local);
  }

  /**
   * @param {Instant} instant Gives the day.
   * @param {TimeOfDay} time
   * @param {number} [days] Moves the day on or back.
   * @returns {Instant} If clocks skip that time, then an hour later.
   */
  on(instant, time, days = 0) {
    const wall = Date.parse(`${this.local(instant).slice(0, 10)}T${time}Z`) + days * DAY;
    const find = (/** @type {number} */ at) =>
      this.instant(new Date(at).toISOString().slice(0, 16));
    return find(wall) ?? find(wall + HOUR) ?? wall;
  }

  /**
   * @param {number} days
   * @returns {Instant[]} Noon on that many days, from today on.
   */
  noons(days) {
    return Array.from({ length: days }, (_, day) => this.on(this.now, "12:00", day));
  }

  /**
   * @param {Instant} instant
   * @returns {TimeOfDay} With the seconds dropped.
   */
  timeOfDay(instant) {
    return this.local(instant).slice(-5);
  }

  /**
   * @param {TimeOfDay} time
   * @returns {string} As the user writes it: "20:15" or "8:15 PM".
   */
  spell(time) {
    if (!this.hour12 || !time) return time;
    const hour = Number(time.slice(0, 2));
    return `${hour % 12 || 12}${time.slice(2)}\u00a0${hour < 12 ? "AM" : "PM"}`;
  }

  /**
   * @param {Instant} instant
   * @returns {string}
   */
  time(instant) {
    return this.spell(this.timeOfDay(instant));
  }

  /**
   * @param {Instant} instant
   * @returns {string} As in "Tue 10 Mar".
   */
  day(instant) {
    return this.days.format(instant).replace(/,? /g, "\u00a0");
  }

  /**
   * @param {Instant} instant
   * @param {Instant} [known] A time whose day goes without saying.
   * @returns {string} The time, and the day if it is another.
   */
  tell(instant, known = this.now) {
    const day = this.day(instant);
    return day === this.day(known) ? this.time(instant) : `${this.time(instant)} on ${day}`;
  }

  /**
   * @param {TimeWindow} window
   * @param {Instant} [known] A time whose day goes without saying.
   * @returns {string} Such as "08:00–10:30" or "by 10:30"; empty if it has no limit.
   */
  span([opens, closes], known = this.now) {
    if (opens === null) return closes === null ? "" : `by ${this.tell(closes, known)}`;
    if (closes === null) return `from ${this.tell(opens, known)}`;
    if (this.day(opens) === this.day(closes))
      return `${this.time(opens)}–${this.tell(closes, known)}`;
    return `${this.tell(opens, known)}–${this.tell(closes, opens)}`;
  }
}

/**
 * @param {TimeOfDay} time
 * @returns {number} From midnight.
 */
export function minutesOf(time) {
  return 60 * parseInt(time) + Number(time.slice(3));
}

/**
 * @param {string} text Such as "8", "830", "08.30", "8h30" or "8:30 pm".
 * @returns {TimeOfDay | undefined}
 */
export function readTimeOfDay(text) {
  const match = text.trim().match(/^(\d\d?)(?:[:.,hu ]?(\d\d))?h?\s*(?:([ap])\.?(?:m\.?)?)?$/i);
  if (!match) return undefined;
  const [hour, minutes, half] = [Number(match[1]), match[2] ?? "00", match[3]?.toLowerCase()];
  const latest = half ? "1259" : "2400";
  if (Number(minutes) > 59 || match[1].padStart(2, "0") + minutes > latest) return undefined;
  const hours = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour % 24;
  return `${String(hours).padStart(2, "0")}:${minutes}`;
}

/**
 * @param {Instant} start
 * @param {number} seconds
 * @returns {Instant} To the nearest minute.
 */
export function after(start, seconds) {
  return Math.round((start + seconds * 1000) / MINUTE) * MINUTE;
}

/**
 * @param {Instant} start
 * @param {number} seconds
 * @returns {Instant} The first whole minute that is not before it, to a second.
 */
export function by(start, seconds) {
  return Math.ceil((start + (seconds - 1) * 1000) / MINUTE) * MINUTE;
}
