// Changes to the server's incidents. The token is asked for when it is needed, and never stored.
import { Refusal, request } from "./api.js";
import { find } from "./dom.js";

let token = "";

/** @returns {Promise<string>} Empty if the user cancels. */
function askForToken() {
  const dialog = find("token-dialog", HTMLDialogElement);
  const input = find("token", HTMLInputElement);
  find("token-note", HTMLElement).textContent = token
    ? "That token was refused. Try again."
    : "Ask whoever runs the server. This page forgets it when you close or reload it.";
  input.value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue && input.value.trim()), {
      once: true,
    });
  });
}

/**
 * @param {string} path
 * @param {RequestInit} init
 * @returns {Promise<any>}
 */
async function write(path, init) {
  for (;;) {
    try {
      return await request(path, {
        ...init,
        headers: token ? { Authorization: `Bearer ${token}` } : {},
      });
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "Unauthorized")) throw error;
      token = await askForToken();
      if (!token) throw new Refusal(error.code, "It needs the server's token.");
    }
  }
}

/**
 * @param {object} record As the server takes it.
 * @returns {Promise<void>}
 */
export async function postIncident(record) {
  const { skipped } = await write("incidents/v1", {
    method: "POST",
    body: JSON.stringify({ incidents: [record] }),
  });
  if (skipped.length > 0)
    throw new Refusal("Skipped", `The server skipped it: ${skipped[0].reason}.`);
}

/**
 * @param {string} id
 * @returns {Promise<void>} It is no failure if somebody else has cleared it first.
 */
export async function deleteIncident(id) {
  try {
    await write(`incidents/v1/${encodeURIComponent(id)}`, { method: "DELETE" });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === "NotFound")) throw error;
  }
}
