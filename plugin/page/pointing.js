// What a click on the map does, or Enter on its centre.
import { button, element, find } from "./dom.js";
import { lonLat, openPopup } from "./map.js";
import { readState, withStop } from "./state.js";

/** @typedef {import("./leaflet.js").LatLng} LatLng */

/**
 * @param {import("./leaflet.js").Map} map
 * @param {object} page
 * @param {(change: Partial<import("./state.js").State>) => void} page.change
 * @param {() => boolean} page.addingStops
 * @param {(place: LatLng) => unknown} page.report
 * @param {(message: string) => void} page.prompt Shows it until the next message.
 */
export function listenToMap(map, { change, addingStops, report, prompt }) {
  const container = map.getContainer();
  const toggle = find("report", HTMLButtonElement);
  let reporting = false;
  let popupIsOpen = false;

  const setReporting = (/** @type {boolean} */ on) => {
    reporting = on;
    toggle.setAttribute("aria-pressed", String(on));
    toggle.textContent = on ? "Cancel" : "Report an incident";
    container.classList.toggle("reporting", on);
    prompt(on ? "Click the road where the incident is." : "");
  };
  const openMenu = (/** @type {LatLng} */ place) => {
    /** @type {(text: string, action: () => unknown) => HTMLElement} */
    const item = (text, action) =>
      button(
        {},
        () => {
          map.closePopup();
          action();
        },
        text,
      );
    openPopup(
      map,
      place,
      element(
        "div",
        { class: "menu" },
        item("Start here", () => change({ from: lonLat(place) })),
        item("Stop here", () => change(withStop(readState(), lonLat(place)))),
        item("End here", () => change({ to: lonLat(place) })),
        item("Reach from here", () =>
          change({ from: lonLat(place), reach: readState().reach || 15 }),
        ),
        item("Report an incident here", () => report(place)),
      ),
    );
  };
  const point = (/** @type {LatLng} */ place) => {
    const { from, to, stops } = readState();
    if (popupIsOpen) {
      map.closePopup();
    } else if (reporting) {
      setReporting(false);
      report(place);
    } else if (from && addingStops()) {
      change(withStop(readState(), lonLat(place)));
    } else if (from && (to || stops.length > 0)) {
      openMenu(place);
    } else {
      change({ [from ? "to" : "from"]: lonLat(place) });
    }
  };

  toggle.addEventListener("click", () => {
    map.closePopup();
    setReporting(!reporting);
    if (reporting) container.focus();
  });
  map.on("popupopen popupclose", ({ type }) => (popupIsOpen = type === "popupopen"));
  map.on("click", (/** @type {import("./leaflet.js").LeafletMouseEvent} */ event) =>
    point(event.latlng),
  );
  map.on("contextmenu", (event) => openMenu(event.latlng));
  container.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && reporting) setReporting(false);
    if (event.key !== "Enter" || event.target !== container) return;
    event.preventDefault();
    point(map.getCenter());
  });
}
