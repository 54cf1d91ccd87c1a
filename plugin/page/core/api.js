// Requests to the server. Every path is relative, so that a proxy may serve it under any prefix.

const PATIENCE_MS = 30_000;

/** A failure, with a message for the user. */
export class Refusal extends Error {
  /**
   * @param {string} code The server's, or "Unreachable".
   * @param {string} message
   * @param {string} [field] The id of the field that it is about.
   */
  constructor(code, message, field) {
    super(message);
    this.code = code;
    this.field = field;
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
    init.signal?.removeEventListener("abort", stop);
    init.signal?.throwIfAborted();
  }
  if (response.ok) return bytes;
  const { code = "Unreachable", message = `The server answered with error ${response.status}` } =
    parse(bytes);
  if (/^(Overloaded|DeadlineExceeded|Draining)$/.test(code))
    throw new Refusal(code, "The server is too busy to answer.");
  throw new Refusal(code, message.replace(/\.?$/, "."));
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
 * @returns {Refusal} Any other error is a fault, and is thrown on.
 */
export function refusalOf(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
