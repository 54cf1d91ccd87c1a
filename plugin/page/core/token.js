// Requests that may need the server's token. It is asked for when it is needed, and never stored.
import { Refusal, refusalOf, request } from "./api.js";
import { dialog, note } from "./controls.js";
import { find, h } from "./dom.js";
import { change, state } from "./state.js";

let token = "";
/** @type {Promise<boolean> | undefined} */
let asking;

/** @returns {Record<string, string>} */
export function credentials() {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** @returns {Promise<boolean>} False if the user cancels. */
export function askForToken() {
  return (asking ??= new Promise((resolve) => {
    const settle = (/** @type {string} */ given) => {
      token = given || token;
      asking = undefined;
      change({ tokenRequest: undefined });
      resolve(given !== "");
    };
    change({
      tokenRequest: { problem: token ? "That token was refused. Try again." : "", settle },
    });
  }));
}

/**
 * @param {"POST" | "PUT" | "DELETE"} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function write(method, path, body) {
  for (;;) {
    try {
      return await request(path, { method, body: JSON.stringify(body), headers: credentials() });
    } catch (error) {
      if (refusalOf(error).code !== "Unauthorized") throw error;
      if (!(await askForToken())) throw new Refusal("Unauthorized", "It needs the server's token.");
    }
  }
}

/** @returns {Child} */
export function tokenDialog() {
  if (!state.tokenRequest) return undefined;
  const { problem, settle } = state.tokenRequest;
  const submit = () => {
    const given = /** @type {HTMLInputElement} */ (find("token")).value.trim();
    if (/^[ -~]+$/.test(given)) settle(given);
    else change({ tokenRequest: { settle, problem: "A token has only plain letters and signs." } });
  };
  const title = "This needs the server's token";
  return dialog(
    { id: "token-dialog", title, action: "Continue", problem, submit, cancel: () => settle("") },
    note("Ask whoever runs the server. This page forgets it when you close or reload it."),
    h(
      "label",
      "Token",
      h("input", { id: "token", type: "password", autocomplete: "current-password" }),
    ),
  );
}
