// The form that reports an incident.
import { reasonOf } from "./api.js";
import { element, find } from "./dom.js";
import { badge } from "./map.js";
import { compass } from "./words.js";
import { postIncident } from "./writes.js";

/** @typedef {import("./pick.js").Spot} Spot */

const dialog = find("report-dialog", HTMLDialogElement);
const kind = find("report-kind", HTMLSelectElement);
const direction = find("report-direction", HTMLSelectElement);
const minutes = find("report-minutes", HTMLSelectElement);
const note = find("report-note", HTMLInputElement);
const problem = find("report-problem", HTMLElement);
const send = find("report-send", HTMLButtonElement);

/**
 * @param {Spot} spot
 * @returns {string}
 */
function roadName({ road }) {
  const unnamed = road.class.endsWith("_link")
    ? "a slip road"
    : `a ${road.class === "motorway" ? "motorway" : "road"}`;
  return road.ref.split(";")[0] || road.name || unnamed;
}

/**
 * @param {Spot} spot
 * @returns {HTMLOptionElement[]} A major road that is one-way has its other carriageway beside it.
 */
function directionsAt({ bearing, road }) {
  const options = [
    element("option", { value: "along" }, `Heading ${compass(bearing)}`),
    element("option", { value: "against" }, `Heading ${compass(bearing + 180)}`),
    element("option", { value: "both" }, "Both directions"),
  ];
  return road.oneway && !/^(motorway|trunk|primary)$/.test(road.class)
    ? options.slice(0, 1)
    : options;
}

/**
 * @param {Spot} spot
 * @returns {number}
 */
function chosenBearing({ bearing }) {
  return Math.round(bearing + (direction.value === "against" ? 180 : 0)) % 360;
}

/**
 * @param {Spot} spot
 * @param {string} id
 * @returns {object} As the server takes it.
 */
function recordOf(spot, id) {
  const bearing = chosenBearing(spot);
  const both = direction.value === "both";
  const place = `on ${roadName(spot)}, ${both ? "both directions" : `heading ${compass(bearing)}`}`;
  return {
    id,
    kind: kind.value,
    location: spot.location,
    bearing,
    direction: both ? "both" : undefined,
    mean_remaining_s: Number(minutes.value) * 60 || undefined,
    description: note.value.trim() ? `${place}: ${note.value.trim()}` : place,
  };
}

/**
 * Shows the form until it is sent or cancelled.
 * @param {import("./leaflet.js").Map} map
 * @param {Spot} spot
 * @returns {Promise<boolean>} Whether an incident was reported.
 */
export function reportIncident(map, spot) {
  // Sending again after a failure that came too late replaces the incident, and adds no second.
  const id = `map-${crypto.getRandomValues(new Uint32Array(2)).reduce((text, part) => text + part.toString(36), "")}`;
  const form = /** @type {HTMLFormElement} */ (send.form);
  const marker = badge(spot.location, "pending", "↑").addTo(map);
  const showChoice = () => {
    const arrow = /** @type {HTMLElement} */ (marker.getElement()?.firstElementChild);
    arrow.textContent = direction.value === "both" ? "↕" : "↑";
    arrow.style.rotate = `${chosenBearing(spot)}deg`;
    find("report-usual", HTMLElement).textContent =
      kind.value === "closure" ? "Until it is cleared" : "As long as usual";
  };

  form.reset();
  find("report-title", HTMLElement).textContent = `Incident on ${roadName(spot)}`;
  direction.replaceChildren(...directionsAt(spot));
  problem.textContent = dialog.returnValue = "";
  showChoice();
  form.onchange = showChoice;
  find("report-cancel", HTMLElement).onclick = () => dialog.close();
  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      await postIncident(recordOf(spot, id));
      dialog.close("reported");
    } catch (error) {
      problem.textContent = `Not reported. ${reasonOf(error)}`;
    }
  };
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      marker.remove();
      resolve(dialog.returnValue === "reported");
    };
  });
}
