// Requests to the server. Every path is relative, so that a proxy may serve it under any prefix.

const PATIENCE_MS = 30_000;

/** A failure, with a message for the user. */
export class Refusal extends Error {
  /**
   * @param {string} code The server's, or "Unreachable".
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} init
 * @returns {Promise<ArrayBuffer>} Rejects with a Refusal, or with the reason of `init.signal`.
 */
export async function requestBytes(path, init = {}) {
  const controller = new AbortController();
  const stop = () => controller.abort();
  const timer = setTimeout(stop, PATIENCE_MS);
  init.signal?.throwIfAborted();
  init.signal?.addEventListener("abort", stop);
  let response, bytes;
  try {
    response = await fetch(path, { ...init, signal: controller.signal });
    bytes = await response.arrayBuffer();
  } catch {
    const cause = controller.signal.aborted ? "takes too long to answer" : "cannot be reached";
    throw new Refusal("Unreachable", `The server ${cause}.`);
  } finally {
    clearTimeout(timer);
    init.signal?.throwIfAborted();
  }
  if (response.ok) return bytes;
  const { code = "Unreachable", message = `The server answered with error ${response.status}` } =
    parse(bytes);
  throw new Refusal(code, `${message}.`);
}

/**
 * @param {ArrayBuffer} bytes
 * @returns {any} Empty if it is not JSON, as from a proxy whose server is down.
 */
function parse(bytes) {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? {};
  } catch {
    return {};
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [init]
 * @returns {Promise<any>}
 */
export async function request(path, init) {
  const answer = parse(await requestBytes(path, init));
  if (answer.code !== "Ok") throw new Refusal("Unreachable", "The server's answer cannot be read.");
  return answer;
}

/**
 * @param {unknown} error
 * @returns {string} The message of a Refusal. Any other error is a fault, and is thrown on.
 */
export function reasonOf(error) {
  if (error instanceof Refusal) return error.message;
  throw error;
}

/** A line of requests in which each cancels the one before, so that a late answer is never shown. */
export class Latest {
  #controller = new AbortController();

  /**
   * @param {(signal: AbortSignal) => Promise<void>} task Passes the signal to all that it awaits.
   * @returns {Promise<void>}
   */
  async run(task) {
    this.#controller.abort();
    const { signal } = (this.#controller = new AbortController());
    try {
      await task(signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
}
