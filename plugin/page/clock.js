const DAY = 24 * 3600 * 1000;

/** The server's time, told in the time zone of its map and never in that of the browser. */
export class Clock {
  /** @param {Region} region */
  constructor(region) {
    this.zone = region.timezone;
    /** @type {Instant} */
    this.now = Date.parse(region.now);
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
    const part = Object.fromEntries(
      this.fields.formatToParts(instant).map(({ type, value }) => [type, value]),
    );
    return `${part.year}-${part.month}-${part.day}T${part.hour}:${part.minute}`;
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
   * @param {Instant} instant
   * @returns {string} As in "08:15", with the seconds dropped.
   */
  time(instant) {
    return this.local(instant).slice(-5);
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
}

/**
 * @param {Instant} start
 * @param {number} seconds
 * @returns {Instant} To the nearest minute.
 */
export function after(start, seconds) {
  return Math.round((start + seconds * 1000) / 60_000) * 60_000;
}

/**
 * @param {Instant} start
 * @param {number} seconds
 * @returns {Instant} The first whole minute that is not before it, to a second.
 */
export function by(start, seconds) {
  return Math.ceil((start + (seconds - 1) * 1000) / 60_000) * 60_000;
}
