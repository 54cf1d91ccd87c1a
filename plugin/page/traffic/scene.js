// The view of the traffic: speeds, incidents, named routes, detectors and feeds.
import { failure, fold, freshness, note } from "../core/controls.js";
import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { count } from "../core/words.js";
import { isInView } from "../map/map.js";
import { feeds } from "./feeds.js";
import {
  allIncidents,
  incidentCard,
  incidentList,
  incidentShapes,
  lookOf,
  placeOf,
} from "./incidents.js";
import { namedRoutes } from "./named-routes.js";
import { beginReport } from "./report.js";
import { sitesInView } from "./sites.js";
import { speedsAt, speedsSection } from "./speeds.js";
import { serverWarnings } from "./warnings.js";

/**
 * @param {Incident[]} incidents
 * @param {number} slowRoutes
 * @returns {[string, string]} What there is now, and the rest in a line.
 */
function headline(incidents, slowRoutes) {
  const those = (/** @type {string} */ look) =>
    incidents.filter((one) => lookOf(one) === look).length;
  const [closed, planned] = [those("closed"), those("planned")];
  const present = incidents.length - planned;
  const more = [
    closed > 0 && `${count(closed, "road")} closed.`,
    planned > 0 && `${planned} more planned.`,
    slowRoutes > 0 && `${count(slowRoutes, "named route")} slow.`,
  ];
  return [
    present > 0 ? `${count(present, "incident")} now` : "No incidents now",
    more.filter(Boolean).join(" "),
  ];
}

/**
 * @param {World} world
 * @returns {Scene}
 */
export function trafficScene({ clock }) {
  const at = speedsAt(clock);
  const incidents = allIncidents();
  const [routes, sites, sources] = [namedRoutes(clock, at), sitesInView(), feeds()];
  const inView = incidents.value?.filter((incident) => isInView(placeOf(incident))) ?? [];
  const [title, more] = incidents.value ? headline(incidents.value, routes.slow) : [];
  const list = () =>
    h(
      "div",
      freshness(incidents),
      inView.length > 0 ? incidentList(inView, clock) : note("None here."),
    );
  const { popup, namedRoute } = state;
  return {
    panel: [
      h(
        "div",
        { id: "answer", role: "status" },
        failure(incidents),
        h(
          "div",
          freshness(incidents),
          h("p.headline", title ?? (!incidents.error && "Asking the server…")),
          h(
            "p",
            `${more ?? ""} `,
            h("span", { class: !sources.isWell && "threat" }, sources.health),
          ),
        ),
      ),
      serverWarnings(),
      speedsSection(clock),
      fold("incidents", "Incidents in view", list, "open"),
      routes.section,
      sites.section,
      sources.section,
    ],
    shapes: [...routes.shapes, ...sites.shapes, ...incidentShapes()],
    extent:
      namedRoute && !routes.line
        ? undefined
        : { subject: `traffic ${namedRoute}`, places: routes.line ?? [] },
    legend: [
      ["route", "Named route"],
      ["site", "Detector"],
    ],
    speedsAt: at,
    popup: popup?.incident ? incidentCard(popup.incident, clock) : sites.card,
    point: (place, how) => how === "menu" && beginReport(place, undefined),
  };
}
